"""Subsumption: a goal goes if another clause is contained in it, and loses a literal if a resolvent is.

The premises and goals together stay equivalent to what they were, and the premises do not change. H is among
the premises, so the answer under test removes resolvents that a solver would have had to keep.
"""

from pqecheck.engine.clause_store import Store


class Subsumption:
    """Forward and backward subsumption, and self-subsuming resolution, on the goals of a store."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self.work = 0
        """How many clauses and literals have been looked at."""
        self._used: dict[int, None] = {}  # the clauses that have subsumed a goal, which a certificate has to name

    def covers_begun(self) -> bool:
        """Return whether the clause that is being built contains a present one, and so need not enter the table."""
        store = self._store
        signature = 0
        for slot in range(store.starts[store.count], store.end):
            signature |= store.bits[store.literals[slot]]
        if subsumer := self._within(store.starts[store.count], store.end, signature):
            self._used[subsumer] = None
        return bool(subsumer)

    def forget(self) -> None:
        """Forget what `covers_begun` has used, since those resolvents are not added after all."""
        self._used.clear()

    def apply(self, present: list[int], goals: list[int]) -> None:
        """Add the goals that are not subsumed. Then simplify the other goals with them and with `present`."""
        store = self._store
        goals = [goal for _, goal in sorted([(store.size(goal), goal) for goal in goals])]
        pending = present + [goal for goal in goals if self._add(goal)]
        while pending:
            for goal in self._use(pending.pop()):
                if self._add(goal):
                    self._used[goal] = None
                    pending.append(goal)
        if self._used:  # whatever has gone contains one of these that is still here
            store.record("subsume", 0, [clause for clause in self._used if store.has(clause)])
            self._used.clear()

    def _add(self, goal: int) -> bool:
        """Add the goal unless it is subsumed, and return whether it was added."""
        if subsumer := self._subsumer(goal):
            self._used[subsumer] = None
        else:
            self._store.add_goal(goal)
        return not subsumer

    def _subsumer(self, clause: int) -> int:
        """Return a present clause that this one contains, or else 0."""
        store = self._store
        if store.present[clause]:
            return clause
        if store.present[store.empty]:
            return store.empty
        store.mark(clause)
        return self._within(store.starts[clause], store.starts[clause + 1], store.signatures[clause])

    def _within(self, first: int, end: int, signature: int) -> int:
        """Return a present clause among the literals of these slots, which are marked, or else 0."""
        store = self._store
        outside = ~signature
        for own in range(first, end):
            slot = store.heads[2 * store.literals[own] + 1]
            while slot:
                other = store.owners[slot]
                if not store.signatures[other] & outside and store.marked(other) == store.size(other):
                    return other
                slot = store.nexts[slot]
                self.work += 1
        return 0

    def _use(self, clause: int) -> list[int]:
        """Remove the goals that the clause subsumes or shortens, and return the shortened ones."""
        store = self._store
        if not store.present[clause]:
            return []
        shortened = []
        affected = self._near(clause) if store.size(clause) else store.all_goals()
        for goal in affected:
            if goal != clause:
                store.remove(goal)
                if pivot := self._clashing(goal, clause):
                    store.begin()
                    store.push_all(goal, pivot)
                    shortened.append(store.finish())
                else:
                    self._used[clause] = None
        return shortened

    def _near(self, clause: int) -> list[int]:
        """Return the goals that have all its literals, but for at most one, which they have negated."""
        store = self._store
        goals = []
        size = store.size(clause)
        rarest = store.literals[store.starts[clause]] & ~1
        for slot in range(store.starts[clause], store.starts[clause + 1]):
            if store.occurrences(store.literals[slot]) < store.occurrences(rarest):
                rarest = store.literals[slot] & ~1
        store.mark(clause)
        self.work += store.occurrences(rarest) + size
        for head in range(2 * rarest, 2 * rarest + 4):  # the two lists of each of the variable's two literals
            slot = store.heads[head]
            while slot:
                other = store.owners[slot]
                slot = store.nexts[slot]
                lacking = store.signatures[clause] & ~store.signatures[other]
                at_most_one = lacking & (lacking - 1) == 0
                if at_most_one and store.is_goal[other] and store.size(other) >= size:
                    self.work += store.size(other)
                    same = store.marked(other)
                    if same == size or (same == size - 1 and store.clashes(other)):
                        goals.append(other)
        return goals

    def _clashing(self, goal: int, clause: int) -> int:
        """Return the literal of the goal that the clause has negated, or else 0."""
        store = self._store
        store.mark(clause)
        for slot in range(store.starts[goal], store.starts[goal + 1]):
            if store.marks[store.literals[slot] ^ 1] == store.stamp:
                return store.literals[slot]
        return 0
