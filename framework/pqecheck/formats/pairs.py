"""From the two formulas of `equiv`, files or lists of integers, to a checked pair."""

import os
from collections.abc import Iterable
from typing import NamedTuple

from pqecheck.errors import InputError
from pqecheck.formats import dialects
from pqecheck.formats.counts import drop_last_zeros, join_wrapped
from pqecheck.formats.dimacs import Dimacs, format_cnf, line_of
from pqecheck.formats.inputs import Cnf, ProblemSource, check_standard_input, ordinary_file
from pqecheck.formats.limits import Limits
from pqecheck.formats.names import common_names, names_in
from pqecheck.formats.objects import clauses_of, integers
from pqecheck.formats.pqe import check_problem
from pqecheck.formats.projections import Show, all_of, doubt_another, listed, stated
from pqecheck.formats.solutions import check_solution
from pqecheck.formats.text import Path
from pqecheck.problem import Clause, Pair, Problem, Side


class Reading(NamedTuple):
    pair: Pair
    names: dict[int, str]
    """Of the original's variables."""
    why: str
    """What Y is, for the user."""


class _Formula(NamedTuple):
    clauses: list[Clause]
    variables: int
    """The largest that it has, or declares."""
    file: Dimacs | None = None


class PairInputs(NamedTuple):
    original: ProblemSource
    result: Path | Cnf
    show: Show | None = None
    by_name: bool = False
    strict: bool = False
    reading: Reading | None = None
    """In place of all the above."""

    def read(self, limits: Limits) -> Reading:
        if self.reading:
            return self.reading
        check_standard_input(self[:2], "the original and the result")
        if self.by_name and self.show is not None:
            raise InputError("Y is either listed (--show) or found by name (--by-name); give one of the two")
        original, result = self._original(limits), self._result(limits)
        if not self.by_name:
            y, why = self._shown(original, result)
            theirs = y
        elif original.file and result.file:
            numbers = common_names(original.file, result.file)
            y, theirs, why = list(numbers), list(numbers.values()), "that both files name"
        else:
            raise InputError("`by_name` needs two files, whose comments give the names")
        pair = Pair(_side(original, y), _side(result, theirs))
        names = names_in(original.file.comments.values()) if original.file else {}
        return Reading(pair, names, f"Y is the {len(y)} variable{'s' * (len(y) != 1)} {why}")

    def portable(self, limits: Limits) -> "PairInputs":
        """The same inputs for another interpreter, which has neither our objects nor our open files."""
        if not all(files := list(map(ordinary_file, self[:2]))):
            return PairInputs([], [], reading=self.read(limits))
        show = self.show if isinstance(self.show, str | None) else integers(self.show, "show")
        return PairInputs(files[0], files[1], show, self.by_name, self.strict)

    def _original(self, limits: Limits) -> _Formula:
        if not isinstance(source := self.original, str | os.PathLike):
            return _given(source.clauses if isinstance(source, Problem) else source, "the original", limits)
        file = Dimacs(source, self.strict, limits)
        join_wrapped(file, file.lists)
        drop_last_zeros(file)
        check_problem(file, file.variables)
        return _Formula(file.clauses, max(file.variables, file.declared), file)

    def _result(self, limits: Limits) -> _Formula:
        if not isinstance(self.result, str | os.PathLike):
            return _given(self.result, "the result", limits)
        file = Dimacs(self.result, self.strict, limits)
        check_solution(file)
        return _Formula(file.clauses, max(file.variables, file.declared), file)

    def _shown(self, original: _Formula, result: _Formula) -> tuple[list[int], str]:
        both, source = (original.clauses, result.clauses), self.original
        if self.show is not None:
            return listed(self.show, max(original.variables, result.variables), both, self.strict), "listed"
        y, why = all_of(original.variables, both), "of ORIGINAL: all that it has, since it names none as free"
        if isinstance(source, Problem):
            y, why = y.difference(integers(source.quantified, "quantified")), "outside X"
        elif original.file is None:
            _refuse_comments(getattr(source, "comments", ()))
        elif (named := stated(original.file, y)) is not None:
            y, why = named, "that ORIGINAL names as free"
        if result.file:
            doubt_another(result.file, y)
        return sorted(y), why


def format_side(side: Side) -> str:
    """DIMACS, with Y as model counters write it."""
    _, clauses = format_cnf(side.clauses).split("\n", 1)
    return f"p cnf {side.variables} {len(side.clauses)}\n{line_of(side.shown, 'c p show')}{clauses}"


def _given(cnf: object, what: str, limits: Limits) -> _Formula:
    clauses, variables = clauses_of(cnf, what, limits)
    return _Formula(clauses, variables)


def _side(formula: _Formula, shown: list[int]) -> Side:
    largest = formula.file.variables if formula.file else formula.variables
    return Side(formula.clauses, shown, max([largest, *shown]))


def _refuse_comments(comments: Iterable[str]) -> None:
    """PySAT keeps a file's comments, and whoever hands those over expects them to count."""
    for comment in comments:
        listing = dialects.listing(0, str(comment).strip().encode(errors="replace"))
        if listing and listing.keyword in dialects.PROJECTIONS:
            raise InputError(f"the original: `{listing.keyword}` is read only in a file; give its path, or `show`")
