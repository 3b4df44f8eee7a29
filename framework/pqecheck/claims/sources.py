"""A formula as the user gives it, seen as variables that may have numbers and names.

Every variable has a number here. That of a CNF, an NNF or a cube is the file's own. An input of a circuit, a BDD or a
term is *unnumbered*: its number is only its place, and means nothing to the other file.
"""

import os
import re
from collections.abc import Mapping, Sequence, Set
from functools import cached_property

from pqecheck.claims.encoding import support
from pqecheck.claims.options import Options
from pqecheck.errors import InputError, unknown
from pqecheck.formats.completeness import settle_clauses
from pqecheck.formats.dimacs import Dimacs
from pqecheck.formats.forms import FORMS, parse
from pqecheck.formats.forms.graph import Graph, Input
from pqecheck.formats.names import Naming, namings_in, plain
from pqecheck.formats.python_values import clauses_of, is_formula
from pqecheck.formats.text import name_of, read_bytes, some
from pqecheck.problem import Clause, variables_in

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


class GraphSource(Source):
    def __init__(self, graph: Graph, roots: Sequence[int], inputs: Sequence[Input] | None = None) -> None:
        """The variables are the `inputs`, by default the graph's own. Those that the `roots` read are in use."""
        self.graph, self.roots = graph, roots
        self.inputs = graph.inputs if inputs is None else inputs
        self.name = graph.file
        self.width = graph.width if inputs is None else len(inputs)
        form = FORMS.get(graph.form)
        self.description = form.description if form else "a formula of PySAT"
        self.numbered_form = form.numbered if form else True

        numbers = {entry.edge: entry.number for entry in self.inputs if entry.number and self.numbered_form}
        above = max(numbers.values(), default=0)
        self.literals = {entry.edge: numbers.get(entry.edge) or above + entry.place + 1 for entry in self.inputs}
        """The literal of each input, by edge."""
        self.unnumbered = {literal for edge, literal in self.literals.items() if edge not in numbers}
        self.largest = max(self.literals.values(), default=0)
        self.labels = self._labels()

    def renumbered(self, literals: Mapping[int, int], meaningful: bool) -> "GraphSource":
        """Return the same graph with a literal in place of each variable."""
        source = GraphSource(self.graph, self.roots)
        source.literals = {edge: literals[variable] for edge, variable in self.literals.items()}
        variables = set(map(abs, source.literals.values()))
        source.unnumbered = frozenset() if meaningful else variables
        source.largest = max(variables, default=0)
        source.labels = source._labels()
        return source

    @property
    def quantified(self) -> set[int]:
        """The variables that an outer `exists` binds. Their names mean nothing outside it."""
        return {abs(self.literals[edge]) for edge in self.graph.quantified}

    @cached_property
    def variables(self) -> set[int]:
        return set(map(abs, self.literals.values()))

    @cached_property
    def namings(self) -> Sequence[Naming]:
        namings = []
        for entry in self.inputs:
            if entry.name and entry.edge not in self.graph.quantified:
                literal, name = self.literals[entry.edge], plain(entry.name)
                namings.append(Naming(abs(literal), name, name, entry.line, sign=-1 if literal < 0 else 1))
        return namings

    @cached_property
    def used(self) -> Set[int]:
        return {abs(self.literals[edge]) for edge in self.used_edges}

    @cached_property
    def used_edges(self) -> list[int]:
        """The inputs that are in use, in the file's order. Ports that are outputs always are."""
        outputs = [entry.edge for entry in self.inputs if entry.edge >= len(self.graph.nodes)]
        return [entry.edge for entry in support(self.graph, self.roots)] + outputs

    def has(self, variable: int) -> bool:
        return variable <= self.largest if self.labels is None else variable in self.variables

    def _labels(self) -> dict[str, int] | None:
        """AIGER's ports go by `i0` and `o0`, or by their literals. A BDD's go by their indices."""
        if self.numbered_form and all(entry.number for entry in self.inputs):
            return None
        places, numbers = {}, {}
        outputs = len(self.graph.nodes)
        for entry in self.inputs:
            place = f"i{entry.place}" if entry.edge < outputs else f"o{entry.edge - outputs}"
            places[place] = self.literals[entry.edge]
            if entry.number is not None:
                numbers[str(entry.number)] = self.literals[entry.edge]
        return numbers | places if self.graph.form == "dddmp" else places | numbers


Formula = CnfSource | GraphSource


def load(given: object, role: str, form: str | None, options: Options, partial: bool = False) -> CnfSource | Graph:
    """Read a file, clauses or a formula of PySAT. Messages call it `role`. `partial` allows a partial answer."""
    if form is not None and form not in FORMS:
        raise InputError(f"--format: {unknown('format', form, FORMS)}")
    if isinstance(given, str | os.PathLike):
        data = read_bytes(given, options.limits)
        parsed = parse(data, name_of(given), form, options.strict, options.limits)
        if isinstance(parsed, Graph):
            return parsed
        settle_clauses(parsed, options.force, partial)
        return CnfSource(parsed.name, parsed.clauses, parsed.variables, parsed.comments, parsed)
    if form not in (None, "cnf"):
        raise InputError(f"{role}: `format` is for a file")
    if is_formula(given):
        from pqecheck.formats.forms.pysat_formula import graph_of

        return graph_of(given, role, options.limits)
    return CnfSource(role, *clauses_of(given, role, options.limits), {})


def load_answer(given: object, role: str, options: Options, partial: bool = False) -> CnfSource | Graph:
    """Read the second file of a claim, which must be an answer and not the question."""
    answer = load(given, role, options.format, options, partial)
    if isinstance(answer, Graph) and answer.question:
        line, word = answer.question
        raise answer.error(line, f"`{word}` is left, as in a solver's input; an answer has no quantifier or command")
    return answer


def root_of(graph: Graph, name: str | None) -> int:
    """Return the edge of the output with this name, or else of the only one."""
    if name in graph.roots:
        return graph.roots[name]
    if name is not None:
        raise InputError(f"{graph.file}: --root: {unknown('output', name, list(graph.roots)[:20])}")
    if graph.whole is None:
        names = some(graph.roots) or "none"
        raise InputError(f"{graph.file}: it has {len(graph.roots)} outputs; choose one with --root: {names}")
    return graph.whole
