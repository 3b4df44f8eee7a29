"""Subsumption: a goal goes if another clause is contained in it, and loses a literal if a resolvent is.

The premises and goals together stay equivalent to what they were, and the premises do not change. H is among
the premises, so the answer under test removes resolvents that a solver would have had to keep.
"""

from collections.abc import Iterable
from itertools import chain

from pqecheck.engine.clause_store import Literals, Store


class Subsumption:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._used: dict[Literals, None] = {}
        self.work = 0

    def unsubsumed(self, goals: Iterable[Literals], most: int) -> list[Literals] | None:
        """The goals that contain no present clause, unless they are too many. The others count as applied."""
        kept, used = list[Literals](), dict[Literals, None]()
        for goal in goals:
            if (subsumer := self._subsumer(goal)) is not None:
                used[subsumer] = None
            elif len(kept) >= most:
                return None
            else:
                kept.append(goal)
        self._used |= used
        return kept

    def apply(self, present: Iterable[Literals] = (), goals: Iterable[Literals] = ()) -> None:
        """Add the goals that are not subsumed. Use them, some present clauses, and all that follow on the others."""
        store = self._store
        pending = [*present, *(goal for goal in sorted(goals, key=len) if self._add(goal))]
        while pending:
            if (clause := pending.pop()) in store:
                shortened = list(filter(self._add, self._use(clause)))
                self._used.update(dict.fromkeys(shortened))
                pending += shortened
        # Whatever has gone contains one of these that is still here.
        if used := list(filter(store.__contains__, self._used)):
            store.record("subsume", 0, used)
        self._used.clear()

    def _add(self, goal: Literals) -> bool:
        if (subsumer := self._subsumer(goal)) is None:
            self._store.add_goal(goal)
        else:
            self._used[subsumer] = None
        return subsumer is None

    def _subsumer(self, clause: Literals) -> Literals | None:
        if clause in self._store:
            return clause
        candidates = list(map(self._store.watches.__getitem__, clause))
        self.work += len(clause) + sum(map(len, candidates)) // 4
        return next(filter(clause.issuperset, chain.from_iterable(candidates)), None)

    def _use(self, clause: Literals) -> list[Literals]:
        """Remove the goals that the clause subsumes or shortens, and return the shortened ones."""
        store, occurrences, size = self._store, self._store.occurrences, len(clause)
        if clause:
            rarest = min(clause, key=lambda literal: len(occurrences[literal]) + len(occurrences[-literal]))
            candidates = list(store.clauses_of(rarest))
        else:
            candidates = list(store.goals)
        self.work += len(candidates) * (1 + size // 8) + size
        shortened = []
        for other in [other for other in candidates if len(other) >= size and len(clause - other) < 2]:
            if other in store.goals and other != clause:
                (missing,) = clause - other or (0,)
                if not missing:
                    store.remove(other)
                    self._used[clause] = None
                elif -missing in other:
                    store.remove(other)
                    shortened.append(other - {-missing})
        return shortened
