"""VerPQE, the paper's Figure 1: F implies H, and under H the clauses of G are redundant, one after the other."""

from collections.abc import Generator, Iterator, Sequence

from pqecheck.engine import bounds
from pqecheck.engine.chkred import chk_red
from pqecheck.engine.formula import IndexedFormula
from pqecheck.engine.parts import Part
from pqecheck.engine.search import Search
from pqecheck.engine.steps import Outcome, Redundant, Removable, Step, Undecided
from pqecheck.engine.tools import Tools
from pqecheck.engine.windows import in_windows
from pqecheck.problem import Assignment, Renumbering, rename


class VerPQE:
    """What it finds is in the claim's numbering. `search` has a denser one where that pays."""

    def __init__(self, part: Part, tools: Tools) -> None:
        (f, quantified, take), self._h, variables = part.claim
        names: Sequence[int] = range(variables + 1)
        if part.claim.sparse:
            numbers = Renumbering()
            f, self._h = list(map(numbers.of, f)), list(map(numbers.of, self._h))
            quantified, names = set(numbers.of(numbers.keys() & quantified)), numbers.names
        self.search = Search(IndexedFormula(f, quantified, names, part.origins), [p - 1 for p in take], tools)
        self._tools = tools

    def not_implied(self) -> Iterator[tuple[list[int], Assignment]]:
        """Lines 1 to 4: the index of a clause of H, and a model of F that falsifies it."""
        for index, clause in enumerate(self._h):
            if (point := self.search.falsify(clause)) is None:
                self._tools.progress.add("implied")
            else:
                yield [index], set(rename(point, self.search.formula.names))

    def take_out(self) -> Iterator[Step | Removable]:
        """Lines 5 to 9. A verifier stops at a removable point; a solver adds a clause against it, and goes on."""
        search, config, count = self.search, self._tools.config, len(self.search.taken)
        much_of_f = count >= bounds.LARGE_SHARE * len(search.formula.all_clauses)
        for clause in self._h:
            search.add(clause)
        if config.joint and count > 1 and (much_of_f or len(search.formula.free) <= bounds.SMALL_Y):
            search.begin(range(count))
            if (yield from self._settle(Undecided(), bounds.JOINT_PLUGS * count)):
                return
        for place in range(count):
            search.begin(range(place, place + 1))
            yield from self._settle(in_windows(search) if config.windows else Undecided())

    def close(self) -> None:
        self.search.close()

    def _settle(self, outcome: Outcome, plugs: float = float("inf")) -> Generator[Step | Removable, None, bool]:
        """Go on from a first outcome, and return whether the clauses under test have left F."""
        formula = self.search.formula
        while not isinstance(outcome, Redundant):
            if isinstance(outcome, Removable):
                yield Removable(set(rename(outcome.point, formula.names)))
            outcome = chk_red(self.search, plugs)
            if isinstance(outcome, Undecided):
                return False
        yield Step([formula.origins[index] for index in self.search.under_test], outcome.evidence)
        self.search.remove_step()
        return True
