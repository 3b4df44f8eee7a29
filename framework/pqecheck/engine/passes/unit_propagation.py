"""Unit propagation: the goals give way to the literals that are forced, and to what those leave of them.

The premises and the goals together stay equivalent to what they were.
"""

from pqecheck.engine.clause_store import Store
from pqecheck.engine.context import Context
from pqecheck.engine.propagator import Propagator
from pqecheck.engine.technique import Pass


def propagate(store: Store, context: Context) -> None:
    """Simplify the goals with all that the units force."""
    simplify(store, Propagator(store))


PASS = Pass("units", "Propagate the unit clauses of a large G.", propagate, requires="resolution")


def simplify(store: Store, propagator: Propagator) -> None:
    """Simplify the goals with the propagator's assignment. Each goal that goes contains a new one."""
    if not propagator.assigned and not propagator.conflict:
        return
    new = {}
    for goal in store.all_goals():
        shorter = store.empty if propagator.conflict else _simplified(store, propagator, goal)
        if shorter != goal:
            store.remove(goal)
            new[shorter] = True
    for goal in new:
        store.add_goal(goal)
    if new:
        store.record("subsume", 0, new)


def _simplified(store: Store, propagator: Propagator, goal: int) -> int:
    """Return the unit clause of a true literal of the goal, or else the goal without its false literals."""
    false = 0
    for slot in range(store.starts[goal], store.starts[goal + 1]):
        literal = store.literals[slot]
        if propagator.true[literal]:
            store.begin()
            store.push(literal)
            return store.finish()
        false += propagator.true[literal ^ 1]
    if not false:
        return goal
    store.begin()
    for slot in range(store.starts[goal], store.starts[goal + 1]):
        if not propagator.true[store.literals[slot] ^ 1]:
            store.push(store.literals[slot])
    return store.finish()
