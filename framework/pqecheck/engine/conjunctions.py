"""AND gates in a solver, with structural hashing, so that each is defined once."""

from collections.abc import Iterable
from operator import neg

from pqecheck.engine.guarded_backend import GuardedBackend


class Conjunctions:
    """The gates of one solver. `true` is a literal that always holds there."""

    def __init__(self, sat: GuardedBackend) -> None:
        self.true = sat.new_variable()
        sat.add([[self.true]])
        self._sat = sat
        self._gates: dict[frozenset[int], int] = {}

    def of(self, literals: Iterable[int]) -> int:
        """Return a literal that is equal to their conjunction."""
        inputs = frozenset(literals) - {self.true}
        if -self.true in inputs or not inputs.isdisjoint(map(neg, inputs)):
            return -self.true
        if not inputs:
            return self.true
        if len(inputs) == 1:
            return min(inputs)
        if inputs not in self._gates:
            gate = self._sat.new_variable()
            self._sat.add([[gate, *map(neg, inputs)]])
            self._sat.add([-gate, literal] for literal in inputs)
            self._gates[inputs] = gate
        return self._gates[inputs]
