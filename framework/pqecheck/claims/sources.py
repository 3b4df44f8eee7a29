"""A formula as the user gives it, seen as variables that may have numbers and names.

Every variable has a number here. That of a CNF, an NNF or a cube is the file's own. An input of a circuit, a BDD or a
term is *unnumbered*: its number is only its place, and means nothing to the other file.
"""

import os
import re
from collections.abc import Mapping, Sequence, Set
from functools import cached_property
from typing import TYPE_CHECKING

from pqecheck.claims.options import Options
from pqecheck.errors import InputError, unknown
from pqecheck.formats.completeness import settle_clauses
from pqecheck.formats.dimacs import Dimacs
from pqecheck.formats.forms import FORMS, parse
from pqecheck.formats.names import Naming, namings_in
from pqecheck.formats.text import name_of, read_bytes
from pqecheck.problem import Clause, variables_in

if TYPE_CHECKING:
    from pqecheck.formats.forms.graph import Graph

NUMBER = re.compile(r"-?[0-9]{1,18}")


class Source:
    """What pairing needs to know of a formula."""

    name: str
    """For messages: its file, or words like `the result`."""
    description: str
    largest: int
    """The largest variable that it uses or declares."""
    unnumbered: Set[int] = frozenset()
    labels: Mapping[str, int] | None = None
    """The other words by which a map may call its variables. None if those are simply their numbers."""
    width = 0
    """How many inputs it declares, if it is a graph."""

    @cached_property
    def namings(self) -> Sequence[Naming]:
        raise NotImplementedError

    @cached_property
    def used(self) -> Set[int]:
        """The variables on which its value may depend."""
        raise NotImplementedError

    def has(self, variable: int) -> bool:
        return variable <= self.ceiling

    @cached_property
    def ceiling(self) -> int:
        """No variable that it uses, declares or names is larger."""
        return max([self.largest, *(naming.variable for naming in self.namings)])

    def lookup(self, word: str) -> int:
        """Return the literal that a word of a map stands for, or 0."""
        if NUMBER.fullmatch(word) and self.labels is None:
            return int(word)
        if word not in self._words and word[0] in "-!~":
            return -self._words.get(word[1:], 0)
        return self._words.get(word, 0)

    def word_for(self, variable: int) -> str:
        """Return what a map, and a message, would call a variable."""
        name = next((naming.written for naming in self.namings if naming.variable == variable), None)
        label = next((label for label, literal in (self.labels or {}).items() if abs(literal) == variable), None)
        return name or label or str(variable)

    def error(self, variable: int, cause: str) -> InputError:
        """Return an error at the line that names or declares a variable."""
        line = next((naming.line for naming in self.namings if naming.variable == variable), 1)
        return InputError(f"{self.name}:{line}: {cause}")

    @cached_property
    def _words(self) -> dict[str, int]:
        names = {name: naming.literal for naming in self.namings for name in (naming.name, naming.written)}
        return {**(self.labels or {}), **names}


class CnfSource(Source):
    """Clauses, from a DIMACS file or from Python."""

    description = FORMS["cnf"].description

    def __init__(
        self, name: str, clauses: list[Clause], variables: int, comments: Mapping[int, str], file: Dimacs | None = None
    ) -> None:
        self.name = name
        self.clauses = clauses
        self.variables = variables
        """The largest variable of its clauses."""
        self.declared = file.declared if file else 0
        self.largest = max(variables, self.declared)
        self.file = file
        self._comments = comments

    @cached_property
    def namings(self) -> Sequence[Naming]:
        return namings_in(self._comments, self.declared, len(self.clauses))

    @cached_property
    def used(self) -> Set[int]:
        return self.file.used if self.file else variables_in(self.clauses)


def load(given: object, role: str, form: str | None, options: Options, partial: bool = False) -> "CnfSource | Graph":
    """Read a file, clauses or a formula of PySAT. Messages call it `role`. `partial` allows a partial answer."""
    if form is not None and form not in FORMS:
        raise InputError(f"--format: {unknown('format', form, FORMS)}")
    if isinstance(given, str | os.PathLike):
        data = read_bytes(given, options.limits)
        parsed = parse(data, name_of(given), form, options.strict, options.limits)
        if not isinstance(parsed, Dimacs):
            return parsed
        settle_clauses(parsed, options.force, partial)
        return CnfSource(parsed.name, parsed.clauses, parsed.variables, parsed.comments, parsed)
    if form not in (None, "cnf"):
        raise InputError(f"{role}: `format` is for a file")
    from pqecheck.formats.python_values import clauses_of, is_formula  # an audit of files need not trust it

    if is_formula(given):
        from pqecheck.formats.forms.pysat_formula import graph_of

        return graph_of(given, role, options.limits)
    return CnfSource(role, *clauses_of(given, role, options.limits), {})


def load_answer(given: object, role: str, options: Options, partial: bool = False) -> "CnfSource | Graph":
    """Read the second file of a claim, which must be an answer and not the question."""
    answer = load(given, role, options.format, options, partial)
    if not isinstance(answer, CnfSource) and answer.question:
        line, word = answer.question
        raise answer.error(line, f"`{word}` is left, as in a solver's input; an answer has no quantifier or command")
    return answer
