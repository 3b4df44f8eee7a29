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
        self._clauses += map(frozenset, clauses)

    def solve(self) -> bool:
        branches: list[tuple[list[frozenset[int]], list[int]]] = [(self._clauses, [])]
        while branches:
            clauses, self._model = branches.pop()
            if not clauses:
                return True
            if shortest := min(clauses, key=len):
                choice = self._sign * abs(min(shortest))
                for literal in shortest if len(shortest) == 1 else (-choice, choice):
                    rest = [clause - {-literal} for clause in clauses if literal not in clause]
                    branches.append((rest, [*self._model, literal]))
        return False

    def model(self) -> Iterable[int]:
        return self._model


class Nearby(Strategy):
    """Changes every variable in which the point and a model near it differ."""

    near = True

    def repair(self, boundary: Boundary) -> Repair:
        return Repair(values=boundary.model - boundary.point)
