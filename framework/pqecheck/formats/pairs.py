"""From the two formulas of `equiv`, files or lists of integers, to a checked pair."""

import os
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from pqecheck.errors import InputError
from pqecheck.formats import dialects
from pqecheck.formats.dimacs import Dimacs
from pqecheck.formats.header_counts import drop_last_zeros, join_wrapped
from pqecheck.formats.inputs import Clauses, ProblemSource
from pqecheck.formats.names import Naming, believable, names_of, namings_of, some
from pqecheck.formats.pairing import CommonNames, doubt_names
from pqecheck.formats.pqe import check_problem
from pqecheck.formats.projections import (
    Hide,
    Show,
    all_of,
    doubt_another,
    doubt_everything,
    hidden,
    listed,
    stated,
)
from pqecheck.formats.python_values import clauses_of, integers
from pqecheck.formats.solutions import check_solution
from pqecheck.formats.text import Path, counted
from pqecheck.limits import Limits
from pqecheck.problem import Clause, Pair, Problem, Side


class PairReading(NamedTuple):
    claim: Pair
    names: dict[int, str]
    """Of the original's variables."""
    why: str
    """What Y is, for the user."""
    suspicions: Sequence[str] = ()
    headers: tuple[int, int] | None = None
    """The counts of variables, if nothing confirms that the two files number Y alike."""


class Formula(NamedTuple):
    clauses: list[Clause]
    variables: int
    """The largest that it has, or declares."""
    namings: Sequence[Naming] = ()
    file: Dimacs | None = None


class PairReader(NamedTuple):
    original: ProblemSource
    result: Path | Clauses
    show: Show | None = None
    by_name: bool = False
    strict: bool = False
    hide: Hide | None = None

    def read(self, limits: Limits) -> PairReading:
        return self.projected(*self.formulas(limits), limits)

    def formulas(self, limits: Limits) -> tuple[Formula, Formula]:
        return self._original(limits), self._result(limits)

    def projected(self, original: Formula, result: Formula, limits: Limits) -> PairReading:
        y, why = self._stated(original, result, limits)
        out = hidden(self.hide or (), original.namings, self.strict)
        reading = (self._by_name if self.by_name else self._by_number)(original, result, y, out)
        size = counted(len(reading.claim.original.shown), "variable")
        less = f", less {len(out)} hidden" if out else ""
        return reading._replace(why=f"Y is the {size} {why}{less}{reading.why}")

    def literally(self, original: Formula, result: Formula) -> PairReading | None:
        """By name as pqecheck 0.3 did, whose certificates rest on it."""
        if not (self.by_name and original.file and result.file) or self.show is not None or self.hide:
            return None
        pair = _pair(original, result, CommonNames(original.file, result.file).written_alike())
        return PairReading(pair, {}, f"Y is the {counted(len(pair.original.shown), 'variable')} that both files name")

    def _stated(self, original: Formula, result: Formula, limits: Limits) -> tuple[set[int] | None, str]:
        both, source = (original.clauses, result.clauses), self.original
        if self.show is not None:
            largest = max(original.variables, 0 if self.by_name else result.variables)
            return listed(self.show, largest, both, original.namings, self.strict, limits), "listed"
        if isinstance(source, Problem):
            return all_of(original.variables, both).difference(integers(source.quantified, "quantified")), "outside X"
        if original.file is None:
            _refuse_comments(getattr(source, "comments", ()))
        elif (y := stated(original.file, all_of(original.variables, both))) is not None:
            return y, "that ORIGINAL names as free"
        return (
            None,
            "that both files name" if self.by_name else "of ORIGINAL: all that it has, since it names none as free",
        )

    def _by_number(self, original: Formula, result: Formula, y: set[int] | None, out: set[int]) -> PairReading:
        suspicions, headers, names = [], None, names_of(believable(original.namings))
        if y is None:
            y = all_of(original.variables, (original.clauses, result.clauses))
            if original.file:
                doubt_everything(original.file)
            if generated := [x for x in original.namings if x.generated and x.variable not in out]:
                suspicions.append(f"Y has variables that look generated, {some(generated)}; --hide leaves them out.")
        y -= out
        if result.file:
            confirmed = self.show is None and doubt_another(result.file, y)
            if doubt_names(original.namings, result.file, y.__contains__, "--by-name"):
                suspicions.append("RESULT may be renumbered, since its names differ. If so, give --by-name.")
            elif not confirmed and not (names and believable(result.namings)):
                headers = original.variables, result.file.declared
        return PairReading(_pair(original, result, dict(zip(y, y, strict=True))), names, "", suspicions, headers)

    def _by_name(self, original: Formula, result: Formula, y: set[int] | None, out: set[int]) -> PairReading:
        """A list says what Y is, and the names pair it. Without one, Y is the common names."""
        if not (original.file and result.file):
            raise InputError("`by_name` needs two files, whose comments give the names")
        common = CommonNames(original.file, result.file)
        numbers = common.unmarked(out) if y is None else common.listed(y - out)
        if self.show is None:
            doubt_another(result.file, set(numbers.values()))
        marked = y is None and any(x.marked for x in [*original.namings, *result.namings])
        how = ", paired by name" * (y is not None) + ", but for those marked as generated" * marked
        return PairReading(_pair(original, result, numbers), names_of(original.namings), f"{how}; {common.counts()}")

    def _original(self, limits: Limits) -> Formula:
        if isinstance(source := self.original, Problem):
            return Formula(*clauses_of(source.clauses, "the original", limits), namings_of(source))
        if not isinstance(source, str | os.PathLike):
            return Formula(*clauses_of(source, "the original", limits))
        file = Dimacs(source, self.strict, limits)
        join_wrapped(file, file.lists)
        drop_last_zeros(file)
        check_problem(file, file.variables)
        return Formula(file.clauses, max(file.variables, file.declared), file.namings, file)

    def _result(self, limits: Limits) -> Formula:
        if not isinstance(self.result, str | os.PathLike):
            return Formula(*clauses_of(self.result, "the result", limits))
        file = Dimacs(self.result, self.strict, limits)
        check_solution(file)
        return Formula(file.clauses, max(file.variables, file.declared), file.namings, file)


def _pair(original: Formula, result: Formula, numbers: dict[int, int]) -> Pair:
    y = sorted(numbers)
    return Pair(_side(original, y), _side(result, list(map(numbers.__getitem__, y))))


def _side(formula: Formula, shown: list[int]) -> Side:
    largest = formula.file.variables if formula.file else formula.variables
    return Side(formula.clauses, shown, max([largest, *shown]))


def _refuse_comments(comments: Iterable[str]) -> None:
    """PySAT keeps a file's comments, and whoever hands those over expects them to count."""
    for comment in comments:
        listing = dialects.listing(0, str(comment).strip().encode(errors="replace"))
        if listing and listing.keyword in dialects.PROJECTIONS:
            raise InputError(f"the original: `{listing.keyword}` is read only in a file; give its path, or `show`")
