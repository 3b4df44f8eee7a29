"""AND gates in a solver, each of them once: structural hashing."""

from collections.abc import Iterable
from operator import neg

from pqecheck.engine.guarded_backend import GuardedBackend


class Conjunctions:
    def __init__(self, sat: GuardedBackend) -> None:
        self.true = sat.new_variable()
        sat.add([[self.true]])
        self._sat, self._gates = sat, dict[frozenset[int], int]()

    def of(self, literals: Iterable[int]) -> int:
        """A literal equal to their conjunction, with constants folded and equal gates shared."""
        key = frozenset(literals) - {self.true}
        if -self.true in key or not key.isdisjoint(map(neg, key)):
            return -self.true
        if len(key) < 2:
            return next(iter(key), self.true)
        if key not in self._gates:
            gate = self._gates[key] = self._sat.new_variable()
            self._sat.add([[gate, *map(neg, key)], *([-gate, literal] for literal in key)])
        return self._gates[key]
