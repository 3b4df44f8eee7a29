"""From the two formulas of `equiv`, files or lists of integers, to a checked pair."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from pqecheck.errors import InputError
from pqecheck.formats import dialects
from pqecheck.formats.dimacs import Dimacs
from pqecheck.formats.forms.graph import Graph
from pqecheck.formats.header_counts import drop_last_zeros, join_wrapped
from pqecheck.formats.inputs import Clauses, ProblemSource
from pqecheck.formats.names import believable, names_of, namings_of, some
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
from pqecheck.formats.sources import UserFormula, load
from pqecheck.formats.text import Path, counted
from pqecheck.limits import Limits
from pqecheck.problem import Pair, Problem, Side, variables_in

if TYPE_CHECKING:
    from pqecheck.formats.forms.counting import Census
    from pqecheck.formats.maps import Map


class PairReading(NamedTuple):
    claim: Pair
    names: dict[int, str]
    """Of the original's variables."""
    why: str
    """What Y is, for the user."""
    suspicions: Sequence[str] = ()
    headers: tuple[int, int] | None = None
    """The counts of variables, if nothing confirms that the two files number Y alike."""
    visible: Sequence[Mapping[int, int] | None] = (None, None)
    """For each side, as in `UserFormula`."""


class Counted(Pair):
    """The claim that the result is also decomposable and deterministic."""

    result_graph: UserFormula

    @cached_property
    def census(self) -> "Census":
        from pqecheck.formats.forms.counting import census

        assert isinstance(graph := self.result_graph.source, Graph)
        return census(
            graph, self.result_graph.root, self.result_graph.inputs, set(self.result.shown), self.result.variables
        )


class PairReader(NamedTuple):
    original: ProblemSource
    result: Path | Clauses
    show: Show | None = None
    by_name: bool = False
    strict: bool = False
    hide: Hide | None = None
    format: str | None = None
    map: "Map | None" = None
    root: str | None = None
    count: bool = False  # type: ignore[assignment]

    def read(self, limits: Limits) -> PairReading:
        return self.projected(*self.formulas(limits), limits)

    def formulas(self, limits: Limits) -> tuple[UserFormula, UserFormula]:
        """One that is a graph has no clauses yet."""
        if isinstance(source := self.original, Problem):
            original = UserFormula(*clauses_of(source.clauses, "the original", limits), namings_of(source))
        else:
            original = _checked(load(source, "the original", None, self.strict, limits), _as_original)
        result = _checked(load(self.result, "the result", self.format, self.strict, limits), check_solution)
        if self.count and getattr(result.source, "form", "cnf") not in ("nnf", "dddmp", "cubes"):
            raise InputError("--count needs a RESULT that is an NNF, a BDD or a list of cubes")
        return original, result

    def projected(self, original: UserFormula, result: UserFormula, limits: Limits) -> PairReading:
        if self.map or self.root is not None or any(isinstance(side.source, Graph) for side in (original, result)):
            from pqecheck.formats.graph_pairs import embedded

            return embedded(self, original, result, limits)
        y, why = self.stated(original, result, limits)
        out = hidden(self.hide or (), original.namings, self.strict, result.namings)
        reading = (self._by_name if self.by_name else self._by_number)(original, result, y, out)
        return reading._replace(why=described(reading.claim.original.shown, why, out) + reading.why)

    def literally(self, original: UserFormula, result: UserFormula) -> PairReading | None:
        """By name as pqecheck 0.3 did, whose certificates rest on it."""
        if not (self.by_name and original.file and result.file) or self.show is not None or self.hide:
            return None
        pair = pair_of(original, result, CommonNames(original.file, result.file).written_alike())
        return PairReading(pair, {}, f"Y is the {counted(len(pair.original.shown), 'variable')} that both files name")

    def stated(self, original: UserFormula, result: UserFormula, limits: Limits) -> tuple[set[int] | None, str]:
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

    def _by_number(self, original: UserFormula, result: UserFormula, y: set[int] | None, out: set[int]) -> PairReading:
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
        return PairReading(pair_of(original, result, dict(zip(y, y, strict=True))), names, "", suspicions, headers)

    def _by_name(self, original: UserFormula, result: UserFormula, y: set[int] | None, out: set[int]) -> PairReading:
        """A list says what Y is, and the names pair it. Without one, Y is the common names."""
        if not (original.file and result.file):
            raise InputError("`by_name` needs two files, whose comments give the names")
        common = CommonNames(original.file, result.file)
        numbers = common.unmarked(out) if y is None else common.listed(y - out)
        if self.show is None:
            doubt_another(result.file, set(map(abs, numbers.values())))
        marked = y is None and any(x.marked for x in [*original.namings, *result.namings])
        how = ", paired by name" * (y is not None) + ", but for those marked as generated" * marked
        if negated := {-literal for literal in numbers.values() if literal < 0}:
            result = result.renamed({v: -v if v in negated else v for v in variables_in(result.clauses) | negated})
        pair = pair_of(original, result, {variable: abs(literal) for variable, literal in numbers.items()})
        return PairReading(
            pair, names_of(original.namings), f"{how}; {common.counts()}", visible=(None, result.visible)
        )


def described(y: Collection[int], why: str, out: Collection[int]) -> str:
    return f"Y is the {counted(len(y), 'variable')} {why}" + f", less {len(out)} hidden" * bool(out)


def _checked(source: Dimacs | Graph | UserFormula, check: Callable[[Dimacs], None]) -> UserFormula:
    if isinstance(source, Dimacs):
        check(source)
        return UserFormula.of(source)
    return UserFormula([], 0, source=source) if isinstance(source, Graph) else source


def _as_original(file: Dimacs) -> None:
    join_wrapped(file, file.lists)
    drop_last_zeros(file)
    check_problem(file, file.variables)


def pair_of(original: UserFormula, result: UserFormula, numbers: dict[int, int]) -> Pair:
    y = sorted(numbers)
    return Pair(_side(original, y), _side(result, list(map(numbers.__getitem__, y))))


def _side(formula: UserFormula, shown: list[int]) -> Side:
    largest = formula.file.variables if formula.file else formula.variables
    return Side(
        formula.clauses,
        shown,
        max([largest, *shown]),
        len(formula.clauses) - 1 if isinstance(formula.source, Graph) else 0,
    )


def _refuse_comments(comments: Iterable[str]) -> None:
    """PySAT keeps a file's comments, and whoever hands those over expects them to count."""
    for comment in comments:
        listing = dialects.listing(0, str(comment).strip().encode(errors="replace"))
        if listing and listing.keyword in dialects.PROJECTIONS:
            raise InputError(f"the original: `{listing.keyword}` is read only in a file; give its path, or `show`")
