"""Blocked clauses: a goal that has a hidden literal on which all its resolvents are tautologies can go.

Where it is false, making that literal true mends it and harms no other clause. That changes no y, but it may
change a variable that both sides share, which the claim of a direction allows.
"""

from collections.abc import Set

from pqecheck.engine import effort
from pqecheck.engine.clause_store import Store
from pqecheck.engine.context import Context


def remove_blocked(store: Store, pivots: Set[int], context: Context) -> None:
    """Only literals of the user's variables `pivots` are tried."""
    pending = {literal: None for literal in range(2, len(store.names)) if abs(store.names[literal]) in pivots}
    while pending and store.goals:
        context.progress.check_time()
        pivot, _ = pending.popitem()
        for goal in _blocked(store, pivot, effort.BLOCKING_PAIRS):
            store.record("block", pivot, [goal])
            store.remove(goal)
            for literal in store.written(goal):
                if abs(literal) in pivots:
                    pending[store.code(-literal)] = None


def _blocked(store: Store, pivot: int, most: int) -> list[int]:
    """The goals that are blocked on the literal, unless that takes a look at over so many pairs."""
    goals = [clause for clause in store.holding(pivot) if store.has_goal(clause)]
    if not goals or len(goals) * store.counts[pivot ^ 1] > most:
        return []
    blocked, others = [], store.holding(pivot ^ 1)
    for goal in goals:
        store.mark(goal)
        for other in others:
            if store.marked(other, 1) == 1:
                break
        else:
            blocked.append(goal)
    return blocked
