"""Unit propagation on the clauses of a store, with two watched literals."""

from pqecheck.engine.clause_store import Store
from pqecheck.engine.clause_table import zeros


class Propagator:
    """It starts with all that the present clauses force. A watch is 2 × clause, or one more."""

    def __init__(self, store: Store) -> None:
        literals, clauses = len(store.names), store.count
        self.true, self.trail, self.assigned = zeros("b", literals), zeros("i", literals), 0
        """Whether each literal is true; and those that are, in order, and their number."""
        self.work, self.conflict = 0, False
        """The watches that were looked at, and whether the clauses are seen to have no model."""
        self._store, self._light, self._heavy = store, 0, 0
        self._heads, self._resume = zeros("i", literals), zeros("i", clauses)
        self._watched, self._nexts = zeros("i", 2 * clauses), zeros("i", 2 * clauses)
        self._start()

    def implies(self, clause: int, work: int) -> bool:
        """Whether its negation propagates to a conflict, if need be with so much work on failed literals."""
        store, fixed, consistent = self._store, self.assigned, not self.conflict
        for slot in range(store.starts[clause], store.starts[clause + 1]):
            consistent = consistent and self._assign(store.literals[slot] ^ 1)
        consistent = consistent and self._propagate() and self._look_ahead(fixed, self.work + work)
        self.backtrack(fixed)
        return not consistent

    def assume(self, literal: int) -> bool:
        """False at a conflict."""
        return self._assign(literal) and self._propagate()

    def probe(self, literal: int) -> bool:
        """If it fails, its negation stays. False if that fails too."""
        assigned, failed = self.assigned, not self.assume(literal)
        self.backtrack(assigned)
        return not failed or self.assume(literal ^ 1)

    def backtrack(self, assigned: int) -> None:
        for place in range(assigned, self.assigned):
            self.true[self.trail[place]] = False
        self.assigned = self._light = self._heavy = assigned

    def _look_ahead(self, first: int, most: int) -> bool:
        """Probe in the clauses that the trail has shortened from this place on, and again if a literal has failed."""
        place, assigned = first, self.assigned
        while place < self.assigned and self.work < most:
            false = self.trail[place] ^ 1
            for clause in self._store.holding(false) if self._store.counts[false] < 32 else ():
                if not self._satisfied(clause) and not self._probe_all(clause):
                    return False
            place += 1
            if place == self.assigned > assigned:
                place, assigned = first, self.assigned
        return True

    def _probe_all(self, clause: int) -> bool:
        store = self._store
        for slot in range(store.starts[clause], store.starts[clause + (store.size(clause) < 32)]):
            if not (self.probe(store.literals[slot]) and self.probe(store.literals[slot] ^ 1)):
                return False
        return True

    def _satisfied(self, clause: int) -> bool:
        store, true = self._store, 0
        for slot in range(store.starts[clause], store.starts[clause + 1]):
            true |= self.true[store.literals[slot]]
        return bool(true)

    def _start(self) -> None:
        store = self._store
        for clause in range(store.count):
            first = store.starts[clause]
            if not store.present[clause]:
                continue
            if store.size(clause) > 1:
                self._watch(2 * clause, store.literals[first])
                self._watch(2 * clause + 1, store.literals[first + 1])
            elif not store.size(clause) or not self._assign(store.literals[first]):
                self.conflict = True
        self.conflict = self.conflict or not self._propagate()

    def _assign(self, literal: int) -> bool:
        if not self.true[literal] and not self.true[literal ^ 1]:
            self.true[literal], self.trail[self.assigned] = True, literal
            self.assigned += 1
        return bool(self.true[literal])

    def _propagate(self) -> bool:
        """A literal that shortens many clauses waits for the others, since a conflict is usually near."""
        while self._heavy < self.assigned:
            light = self._light < self.assigned
            false = self.trail[self._light if light else self._heavy] ^ 1
            self._light += light
            self._heavy += not light
            if light == (self._store.counts[false] < 32) and not self._visit(false):
                return False
        return True

    def _visit(self, false: int) -> bool:
        previous, watch = 0, self._heads[false]
        while watch:
            following, other = self._nexts[watch], self._watched[watch ^ 1]
            literal = 0 if self.true[other] else self._unfalsified(watch >> 1, other)
            if literal and previous:
                self._nexts[previous] = following
            elif literal:
                self._heads[false] = following
            elif not self._assign(other):
                return False
            if literal:
                self._watch(watch, literal)
            else:
                previous = watch
            watch = following
            self.work += 1
        return True

    def _unfalsified(self, clause: int, but: int) -> int:
        """The search goes on where it last stopped, or a long clause would take quadratic time."""
        store = self._store
        first, size = store.starts[clause], store.size(clause)
        for _ in range(size):
            literal = store.literals[first + self._resume[clause]]
            if literal != but and not self.true[literal ^ 1]:
                return literal
            self._resume[clause] = 0 if self._resume[clause] + 1 == size else self._resume[clause] + 1
        return 0

    def _watch(self, watch: int, literal: int) -> None:
        self._watched[watch], self._nexts[watch], self._heads[literal] = literal, self._heads[literal], watch
