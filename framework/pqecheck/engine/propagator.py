"""Unit propagation on the clauses of a store, with two watched literals, and a look-ahead for failed literals."""

from pqecheck.engine.clause_store import Store
from pqecheck.engine.clause_table import zeros


class Propagator:
    """An assignment, which starts with all that the present clauses force.

    Each clause has the two watches 2 × clause and 2 × clause + 1. The watches on one literal form a linked list.
    """

    def __init__(self, store: Store) -> None:
        literals = len(store.names)
        self.true = zeros("b", literals)
        """Whether each literal is true."""
        self.trail = zeros("i", literals)
        self.assigned = 0
        """The first `assigned` entries of the trail are the true literals, in order."""
        self.work = 0
        """How many watches have been visited."""
        self.conflict = False
        """Whether the clauses are seen to have no model."""
        self._store = store
        self._many = 32  # from here on, a literal counts as frequent and a clause as long
        self._next_rare = 0  # the place on the trail up to which the rare literals have been propagated
        self._next_frequent = 0
        self._heads = zeros("i", literals)
        self._watched = zeros("i", 2 * store.count)
        self._nexts = zeros("i", 2 * store.count)
        self._resume = zeros("i", store.count)
        self._start()

    def implies(self, clause: int, work: int) -> bool:
        """Return whether the negation of the clause propagates to a conflict, with so much work on failed literals."""
        if self.conflict:
            return True
        store = self._store
        fixed = self.assigned
        consistent = True
        for slot in range(store.starts[clause], store.starts[clause + 1]):
            consistent = consistent and self._assign(store.literals[slot] ^ 1)
        consistent = consistent and self._propagate() and self._look_ahead(fixed, self.work + work)
        self.backtrack(fixed)
        return not consistent

    def assume(self, literal: int) -> bool:
        """Make the literal true and propagate. Return False at a conflict."""
        return self._assign(literal) and self._propagate()

    def probe(self, literal: int) -> bool:
        """Try the literal, and if it fails, assume its negation. Return False if that fails too."""
        assigned = self.assigned
        consistent = self.assume(literal)
        self.backtrack(assigned)
        return consistent or self.assume(literal ^ 1)

    def backtrack(self, assigned: int) -> None:
        """Undo all but the first so many assignments."""
        for place in range(assigned, self.assigned):
            self.true[self.trail[place]] = False
        self.assigned = assigned
        self._next_rare = assigned
        self._next_frequent = assigned

    def _look_ahead(self, first: int, most: int) -> bool:
        """Probe the clauses that the trail has shortened from this place on. Return False at a conflict."""
        place = first
        assigned = self.assigned
        while place < self.assigned and self.work < most:
            false = self.trail[place] ^ 1
            if self._store.counts[false] < self._many:
                for clause in self._store.holding(false):
                    if not self._probe_clause(clause):
                        return False
            place += 1
            if place == self.assigned and self.assigned > assigned:  # a literal has failed, so others may fail now
                place = first
                assigned = self.assigned
        return True

    def _probe_clause(self, clause: int) -> bool:
        """Probe both values of each variable of a short clause that is not yet true. Return False at a conflict."""
        store = self._store
        if store.size(clause) >= self._many or self._satisfied(clause):
            return True
        for slot in range(store.starts[clause], store.starts[clause + 1]):
            if not (self.probe(store.literals[slot]) and self.probe(store.literals[slot] ^ 1)):
                return False
        return True

    def _satisfied(self, clause: int) -> bool:
        store = self._store
        true = 0
        for slot in range(store.starts[clause], store.starts[clause + 1]):
            true |= self.true[store.literals[slot]]
        return bool(true)

    def _start(self) -> None:
        """Watch the present clauses, and propagate their units."""
        store = self._store
        for clause in range(store.count):
            if not store.present[clause]:
                continue
            first = store.starts[clause]
            if store.size(clause) > 1:
                self._watch(2 * clause, store.literals[first])
                self._watch(2 * clause + 1, store.literals[first + 1])
            elif store.size(clause) == 0 or not self._assign(store.literals[first]):
                self.conflict = True
        self.conflict = self.conflict or not self._propagate()

    def _assign(self, literal: int) -> bool:
        """Make the literal true if it has no value, and return whether it is true now."""
        if not self.true[literal] and not self.true[literal ^ 1]:
            self.true[literal] = True
            self.trail[self.assigned] = literal
            self.assigned += 1
        return bool(self.true[literal])

    def _propagate(self) -> bool:
        """Return False at a conflict. A frequent literal waits for the rare ones, since a conflict is usually near."""
        while self._next_frequent < self.assigned:
            if self._next_rare < self.assigned:
                false = self.trail[self._next_rare] ^ 1
                self._next_rare += 1
                due = self._store.counts[false] < self._many
            else:
                false = self.trail[self._next_frequent] ^ 1
                self._next_frequent += 1
                due = self._store.counts[false] >= self._many
            if due and not self._visit(false):
                return False
        return True

    def _visit(self, false: int) -> bool:
        """Move each watch off a false literal, or else assign its clause's other watch. Return False at a conflict."""
        previous = 0
        watch = self._heads[false]
        while watch:
            following = self._nexts[watch]
            other = self._watched[watch ^ 1]
            replacement = 0 if self.true[other] else self._unfalsified(watch >> 1, other)
            if replacement:
                if previous:
                    self._nexts[previous] = following
                else:
                    self._heads[false] = following
                self._watch(watch, replacement)
            elif self._assign(other):
                previous = watch
            else:
                return False
            watch = following
            self.work += 1
        return True

    def _unfalsified(self, clause: int, but: int) -> int:
        """Return a literal of the clause that is neither false nor `but`, or else 0.

        The search goes on where it last stopped, since a long clause would otherwise take quadratic time.
        """
        store = self._store
        first = store.starts[clause]
        size = store.size(clause)
        for _ in range(size):
            literal = store.literals[first + self._resume[clause]]
            if literal != but and not self.true[literal ^ 1]:
                return literal
            self._resume[clause] += 1
            if self._resume[clause] == size:
                self._resume[clause] = 0
        return 0

    def _watch(self, watch: int, literal: int) -> None:
        self._watched[watch] = literal
        self._nexts[watch] = self._heads[literal]
        self._heads[literal] = watch
