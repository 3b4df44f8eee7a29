"""A backend and a strategy from outside pqecheck. `pyproject.toml` gives them their names."""

from collections.abc import Iterable, Sequence

from pqecheck import Backend, Boundary, Repair, Strategy


class Dpll(Backend):
    """Plain DPLL in Python, with no optional capability."""

    def __init__(self, positive_first: bool = False) -> None:
        self._sign = 1 if positive_first else -1
        self._clauses: list[frozenset[int]] = []
        self._model: list[int] = []

    def add_clauses(self, clauses: Sequence[Sequence[int]]) -> None:
        self._clauses += [frozenset(clause) for clause in clauses]

    def solve(self) -> bool:
        # A branch is the clauses that are left, and the literals that were made true on the way to it.
        branches: list[tuple[list[frozenset[int]], list[int]]] = [(self._clauses, [])]
        while branches:
            clauses, assignment = branches.pop()
            if not clauses:
                self._model = assignment
                return True
            shortest = min(clauses, key=len)
            if len(shortest) <= 1:  # a unit leaves one choice, and the empty clause leaves none
                choices = list(shortest)
            else:
                preferred = self._sign * abs(min(shortest))
                choices = [-preferred, preferred]  # the last is tried first
            for literal in choices:
                rest = [clause - {-literal} for clause in clauses if literal not in clause]
                branches.append((rest, [*assignment, literal]))
        return False

    def model(self) -> Iterable[int]:
        return self._model


class Nearby(Strategy):
    """Changes every variable in which the point and a model near it differ."""

    near = True

    def repair(self, boundary: Boundary) -> Repair:
        return Repair(values=boundary.model - boundary.point)
