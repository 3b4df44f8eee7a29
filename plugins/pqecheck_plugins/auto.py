"""Starts with the cheapest strategy, and escalates when a clause needs many plugs."""

from pqecheck import Boundary, Formula, Repair, Strategy
from pqecheck_plugins.cascade import Cascade
from pqecheck_plugins.copies import Copies
from pqecheck_plugins.greedy import Greedy
from pqecheck_plugins.local import Local
from pqecheck_plugins.skolem import Skolem

# Below this share of gates among the variables of X, a formula is not treated as a circuit.
_FEW_GATES = 1 / 5
# Y is small up to the first size, and up to the second if X is at least `_X_PER_Y` times as large.
_SMALL_Y = 12
_SMALL_Y_BESIDE_LARGE_X = 32
_X_PER_Y = 4


class Auto(Strategy):
    """Chooses for itself: starts cheap, and escalates when progress is slow."""

    near = True

    def __init__(self, patience: int = 8) -> None:
        """`patience` is the number of plugs that a clause gets from `local` before anything costlier."""
        self._patience = patience
        self._local = Local()
        self._greedy = Greedy()
        self._cascade = Cascade()
        self._copies = Copies()
        self._skolem = Skolem()
        self._clauses_with_x = 0  # counted when it is first needed

    def repair(self, boundary: Boundary) -> Repair:
        formula = boundary.formula
        plugs = boundary.plugs
        if self._most_of_x_is_tested(formula):
            self.near = False  # a point that may falsify most clauses says nothing of where a model is
            return self._skolem.repair(boundary)
        self.near = True

        # With a small Y, every other plug is greedy's, which bounds their number.
        if len(boundary.broken) > 1 or (plugs % 2 == 1 and _y_is_small(formula)):
            return self._greedy.repair(boundary)
        if plugs < self._patience:
            return self._local.repair(boundary)

        if self._copies.circuit(formula).share_of_gates < _FEW_GATES:
            if plugs < 4 * self._patience:
                return self._local.repair(boundary)
            return self._cascade.repair(boundary)

        # This is a circuit. Copying costs a simulation, so it starts late, and every fourth plug does without.
        if plugs < 2 * self._patience or plugs % 4 == 0:
            return self._copies.repair_with_constants(boundary)
        return self._copies.repair(boundary)

    def _most_of_x_is_tested(self, formula: Formula) -> bool:
        """Return whether several clauses are under test, and more than half as many as have a variable of X."""
        if len(formula.under_test) <= 1:
            return False
        if not self._clauses_with_x:
            indices: set[int] = set()
            for variable in formula.quantified:
                indices.update(formula.occurrences[variable], formula.occurrences[-variable])
            self._clauses_with_x = len(indices)
        return 2 * len(formula.under_test) > self._clauses_with_x


def _y_is_small(formula: Formula) -> bool:
    """Return whether Y suits `greedy`, which needs at most one plug for each y, and far fewer if X has much freedom."""
    size = len(formula.free)
    return size <= _SMALL_Y or (size <= _SMALL_Y_BESIDE_LARGE_X and _X_PER_Y * size <= len(formula.quantified))
