"""A formula as the user gives it: a file in any form, or an object of Python."""

import os
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from pqecheck.errors import InputError, unknown
from pqecheck.formats.dimacs import Dimacs
from pqecheck.formats.forms import FORMS, form_of, read_graph
from pqecheck.formats.forms.graph import Graph
from pqecheck.formats.names import Naming
from pqecheck.formats.python_values import clauses_of, is_formula
from pqecheck.formats.text import name_of, read_bytes
from pqecheck.limits import Limits
from pqecheck.problem import Clause

FORM_NAMES = {
    "aiger": "an AIGER circuit",
    "nnf": "an NNF",
    "dddmp": "a BDD",
    "smtlib": "a term of SMT-LIB",
    "cubes": "a list of cubes",
    "pysat": "a formula of PySAT",
}


class UserFormula(NamedTuple):
    clauses: list[Clause]
    variables: int
    """The largest that it has, or declares."""
    namings: Sequence[Naming] = ()
    source: Dimacs | Graph | None = None
    visible: Mapping[int, int] | None = None
    """The user's literal for each variable that may be shown, if the numbers are not simply the user's."""
    inputs: Mapping[int, int] = {}
    """Of a graph: the literal of each, by edge."""
    root: int = 0

    @classmethod
    def of(cls, file: Dimacs) -> "UserFormula":
        return cls(file.clauses, max(file.variables, file.declared), file.namings, file)

    @property
    def file(self) -> Dimacs | None:
        return self.source if isinstance(self.source, Dimacs) else None

    def renamed(self, literals: Mapping[int, int]) -> "UserFormula":
        """With a literal in place of each variable."""
        clauses: list[Clause] = [[literals[x] if x > 0 else -literals[-x] for x in clause] for clause in self.clauses]
        visible = {abs(new): old if new > 0 else -old for old, new in literals.items()}
        return UserFormula(clauses, max(visible, default=0), visible=visible)


def load(source: object, what: str, form: str | None, strict: bool, limits: Limits) -> Dimacs | Graph | UserFormula:
    """The content tells the form, unless `form` does."""
    if form not in (None, *FORMS):
        raise InputError(f"--format: {unknown('format', form, FORMS)}")
    if isinstance(source, str | os.PathLike):
        data, name = read_bytes(source, limits), name_of(source)
        form = form or form_of(data, name)
        return Dimacs(source, strict, limits, data) if form == "cnf" else read_graph(data, name, form, strict, limits)
    if form not in (None, "cnf"):
        raise InputError(f"{what}: `format` is for a file")
    if is_formula(source):
        from pqecheck.formats.forms.pysat_formula import graph_of

        return graph_of(source, what, limits)
    return UserFormula(*clauses_of(source, what, limits))
