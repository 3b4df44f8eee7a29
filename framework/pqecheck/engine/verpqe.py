"""The paper's two figures. VerPQE: F implies H, and under H the clauses of G are redundant, one after the other.

ChkRed: clauses are redundant exactly if none of their boundary points is removable. It is a loop of CEGAR,
counterexample-guided abstraction refinement, in which the plugs refine.
"""

from collections.abc import Generator, Iterator, Sequence
from math import inf

from pqecheck.engine import effort
from pqecheck.engine.context import Context
from pqecheck.engine.evidence import Redundancy, Redundant, Removable, TakenOut
from pqecheck.engine.formula import IndexedFormula
from pqecheck.engine.passes import SETTLING
from pqecheck.engine.passes.independent_parts import Part
from pqecheck.engine.search import Search
from pqecheck.problem import Assignment, Renumbering, rename


class VerPQE:
    """Figure 1. What it finds is in the claim's numbering. `search` has a denser one where that pays."""

    def __init__(self, part: Part, context: Context) -> None:
        (f, quantified, take), self._h, variables = part.claim
        names: Sequence[int] = range(variables + 1)
        if part.claim.sparse:
            numbers = Renumbering()
            f, self._h = list(map(numbers.of, f)), list(map(numbers.of, self._h))
            quantified, names = set(numbers.of(numbers.keys() & quantified)), numbers.names
        self.search = Search(IndexedFormula(f, quantified, names, part.origins), [p - 1 for p in take], context)
        self._context = context

    def not_implied(self) -> Iterator[tuple[list[int], Assignment]]:
        """Lines 1 to 4: the index of a clause of H, and a model of F that falsifies it."""
        for index, clause in enumerate(self._h):
            if (point := self.search.falsify(clause)) is None:
                self._context.progress.add("implied")
            else:
                yield [index], set(rename(point, self.search.formula.names))

    def take_out(self) -> Iterator[TakenOut | Removable]:
        """Lines 5 to 9. A verifier stops at a removable point; a solver adds a clause against it, and goes on."""
        return filter(None, self.take_out_with_pauses(inf))

    def take_out_with_pauses(self, plugs: float) -> Iterator[TakenOut | Removable | None]:
        """The same, with a None each time that a clause of G has had so many more plugs."""
        search, count = self.search, len(self.search.taken)
        much_of_f = count >= effort.LARGE_SHARE * len(search.formula.all_clauses)
        for clause in self._h:
            search.add(clause)
        if "joint" in self._context.passes and count > 1 and (much_of_f or len(search.formula.free) <= effort.SMALL_Y):
            search.begin(range(count))
            if (yield from self._all_at_once()):
                return
        for place in range(count):
            search.begin(range(place, place + 1))
            tries = (attempt(search) for attempt in self._context.stage(SETTLING))
            outcome = next(filter(None, tries), None)
            while not (yield from self._settle(outcome, "plugging", search.plugs + plugs)):
                outcome = None
                yield None

    def briefly(self) -> TakenOut | None:
        """All of G at once, if a few plugs show it redundant."""
        for clause in self._h:
            self.search.add(clause)
        self.search.begin(range(len(self.search.taken)))
        outcome = next(self._settle(None, "windows", effort.NEARBY_PLUGS), None)
        return outcome if isinstance(outcome, TakenOut) else None

    def close(self) -> None:
        self.search.close()

    def _all_at_once(self) -> Generator[TakenOut | Removable, None, bool]:
        search, context = self.search, self._context
        if "enumeration" in context.passes and len(search.taken) >= effort.ENUMERATING_COUNT:
            from pqecheck.engine.passes.enumeration import enumerated, interface

            if (free := interface(search)) is not None and len(free) <= effort.SMALL_Y:
                if (yield from self._settle(None, "joint", effort.FIRST_PLUGS * 2 ** len(free))):
                    return True
                return (yield from self._settle(context.step("enumeration", enumerated, search, free), "joint"))
        return (yield from self._settle(None, "joint", effort.JOINT_PLUGS * len(search.taken)))

    def _settle(
        self, outcome: Redundancy, step: str, plugs: float = inf
    ) -> Generator[TakenOut | Removable, None, bool]:
        """Go on from a first outcome, and return whether the clauses under test have left F."""
        formula = self.search.formula
        while not isinstance(outcome, Redundant):
            if isinstance(outcome, Removable):
                yield Removable(set(rename(outcome.point, formula.names)))
            with self._context.progress.step(step, self.search.sizes):
                outcome = chk_red(self.search, plugs)
            if outcome is None:
                return False
        yield TakenOut([formula.origins[index] for index in self.search.under_test], outcome.evidence)
        self.search.remove_step()
        return True


def chk_red(search: Search, plugs: float = inf) -> Redundancy:
    """Figure 2: settle the clauses under test, unless they need more than so many plugs."""
    while search.has_boundary_point():
        if search.plugs >= plugs:
            return None
        point = search.boundary_point()
        model = search.model(point)
        if model is None:
            return Removable(point)
        search.plug(point, model)
    return Redundant(search.evidence)
