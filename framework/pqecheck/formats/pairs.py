"""From the two formulas of `equiv`, files or lists of integers, to a checked pair."""

import os
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from pqecheck.errors import InputError
from pqecheck.formats import dialects
from pqecheck.formats.counts import drop_last_zeros, join_wrapped
from pqecheck.formats.dimacs import Dimacs, format_cnf, line_of
from pqecheck.formats.inputs import Cnf, ProblemSource, check_standard_input, ordinary_file
from pqecheck.formats.limits import Limits
from pqecheck.formats.names import Naming, believable, names_of, namings_in, some
from pqecheck.formats.objects import clauses_of, integers
from pqecheck.formats.pairing import CommonNames, doubt_names, renumbering
from pqecheck.formats.pqe import check_problem
from pqecheck.formats.projections import (
    Hide,
    Show,
    all_of,
    doubt_another,
    doubt_everything,
    file_of,
    hidden,
    listed,
    stated,
)
from pqecheck.formats.solutions import check_solution
from pqecheck.formats.text import Path, counted
from pqecheck.problem import Clause, Pair, Problem, Side

_KEEP_NUMBERS = "have the tool keep the numbers of Y, or write `c 12 NAME` lines in both files and give --by-name"


class Reading(NamedTuple):
    pair: Pair
    names: dict[int, str]
    """Of the original's variables."""
    why: str
    """What Y is, for the user."""
    suspicions: Sequence[str] = ()
    headers: tuple[int, int] | None = None
    """The counts of variables, if nothing confirms that the two files number Y alike."""

    def hints(self) -> list[str]:
        """Why a difference may be no fault of the tool."""
        (original, result), sign = self.pair, ""
        if self.headers and result.clauses:
            sign, last = renumbering(original.clauses, self.headers[0], result.clauses), max(result.shown, default=0)
            if 0 < self.headers[1] < last:
                sign = f"its header counts {counted(self.headers[1], 'variable')}, and Y has a variable {last}"
        return [*self.suspicions, *[f"RESULT may be renumbered: {sign}. If so, {_KEEP_NUMBERS}."] * bool(sign)]


class Formula(NamedTuple):
    clauses: list[Clause]
    variables: int
    """The largest that it has, or declares."""
    namings: Sequence[Naming] = ()
    file: Dimacs | None = None


class PairInputs(NamedTuple):
    original: ProblemSource
    result: Path | Cnf
    show: Show | None = None
    by_name: bool = False
    strict: bool = False
    hide: Hide | None = None
    reading: Reading | None = None
    """In place of all the above."""

    def read(self, limits: Limits) -> Reading:
        return self.reading or self.projected(*self.formulas(limits), limits)

    def files(self) -> list[object]:
        return [self.original, self.result, file_of(self.show)]

    def portable(self, limits: Limits) -> "PairInputs":
        """The same inputs for another interpreter, which has neither our objects nor our open files."""
        files, show = list(map(ordinary_file, self.files()[: 2 + bool(file_of(self.show))])), self.show
        if not all(files) or not isinstance(self.hide, str | list | None):
            return PairInputs([], [], reading=self.read(limits))
        show = show if isinstance(show, str | None) else integers(show, "show")
        return self._replace(original=files[0], result=files[1], show=show)

    def formulas(self, limits: Limits) -> tuple[Formula, Formula]:
        for other, what in ((self.result, "the result"), (file_of(self.show), "the list of Y")):
            check_standard_input([self.original, other], f"the original and {what}")
        check_standard_input(self.files()[1:], "the result and the list of Y")
        return self._original(limits), self._result(limits)

    def projected(self, original: Formula, result: Formula, limits: Limits) -> Reading:
        y, why = self._stated(original, result, limits)
        out = hidden(self.hide or (), original.namings, self.strict)
        reading = (self._by_name if self.by_name else self._by_number)(original, result, y, out)
        size = counted(len(reading.pair.original.shown), "variable")
        less = f", less {len(out)} hidden" if out else ""
        return reading._replace(why=f"Y is the {size} {why}{less}{reading.why}")

    def literally(self, original: Formula, result: Formula) -> Reading | None:
        """By name as pqecheck 0.3 did, whose certificates rest on it."""
        if not (self.by_name and original.file and result.file) or self.show is not None or self.hide:
            return None
        pair = _pair(original, result, CommonNames(original.file, result.file).written_alike())
        return Reading(pair, {}, f"Y is the {counted(len(pair.original.shown), 'variable')} that both files name")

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

    def _by_number(self, original: Formula, result: Formula, y: set[int] | None, out: set[int]) -> Reading:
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
        return Reading(_pair(original, result, dict(zip(y, y, strict=True))), names, "", suspicions, headers)

    def _by_name(self, original: Formula, result: Formula, y: set[int] | None, out: set[int]) -> Reading:
        """A list says what Y is, and the names pair it. Without one, Y is the common names."""
        if not (original.file and result.file):
            raise InputError("`by_name` needs two files, whose comments give the names")
        common = CommonNames(original.file, result.file)
        numbers = common.unmarked(out) if y is None else common.listed(y - out)
        if self.show is None:
            doubt_another(result.file, set(numbers.values()))
        marked = y is None and any(x.marked for x in [*original.namings, *result.namings])
        how = ", paired by name" * (y is not None) + ", but for those marked as generated" * marked
        return Reading(_pair(original, result, numbers), names_of(original.namings), f"{how}; {common.counts()}")

    def _original(self, limits: Limits) -> Formula:
        if isinstance(source := self.original, Problem):
            return Formula(
                *clauses_of(source.clauses, "the original", limits), namings_in(dict(enumerate(source.comments)))
            )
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


def format_side(side: Side) -> str:
    """DIMACS, with Y as model counters write it."""
    _, clauses = format_cnf(side.clauses).split("\n", 1)
    return f"p cnf {side.variables} {len(side.clauses)}\n{line_of(side.shown, 'c p show')}{clauses}"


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
