"""Starts with the cheapest strategy, and escalates when a clause needs many plugs."""

from pqecheck import Boundary, Formula, Repair, Strategy
from pqecheck_plugins.cascade import Cascade
from pqecheck_plugins.copies import Copies
from pqecheck_plugins.gates import Gates
from pqecheck_plugins.greedy import Greedy
from pqecheck_plugins.local import Local
from pqecheck_plugins.skolem import Skolem


class Auto(Strategy):
    """Chooses for itself: starts cheap, and escalates when progress is slow."""

    near = True

    def __init__(self, patience: int = 8) -> None:
        """`patience` is the number of plugs that a clause gets from `local` before anything costlier."""
        self._patience = patience
        self._local, self._greedy, self._cascade, self._copies = Local(), Greedy(), Cascade(), Copies()
        self._skolem = Skolem()
        self._clauses_with_x = 0

    def repair(self, boundary: Boundary) -> Repair:
        formula, plugs = boundary.formula, boundary.plugs
        all_of_x = len(formula.under_test) > 1 and self._most_of_x_is_tested(formula)
        self.near = not all_of_x  # such a point says nothing of where a model is
        if all_of_x:
            return self._skolem.repair(boundary)
        if len(boundary.broken) > 1 or (plugs % 2 and _y_is_small(formula)):
            return self._greedy.repair(boundary)
        if plugs < self._patience:
            return self._local.repair(boundary)
        if self._copies.circuit(formula).share_of_gates < 1 / 5:
            return (self._local if plugs < 4 * self._patience else self._cascade).repair(boundary)
        if plugs < 2 * self._patience or plugs % 4 == 0:
            return Gates.repair(self._copies, boundary)
        return self._copies.repair(boundary)

    def _most_of_x_is_tested(self, formula: Formula) -> bool:
        if not self._clauses_with_x:
            occurrences = formula.occurrences
            self._clauses_with_x = len({i for x in formula.quantified for i in (*occurrences[x], *occurrences[-x])})
        return 2 * len(formula.under_test) > self._clauses_with_x


def _y_is_small(formula: Formula) -> bool:
    """`greedy` needs at most one plug for each y, and far fewer when X has much freedom."""
    return len(formula.free) <= max(12, min(32, len(formula.quantified) // 4))
