"""Unit propagation: the goals give way to the literals that are forced, and to what those leave of them.

The premises and goals together stay equivalent to what they were. That holds for the negation of a failed literal too,
from which propagation gives a conflict.
"""

from collections.abc import Sequence

from pqecheck.engine import effort
from pqecheck.engine.clause_store import Store
from pqecheck.engine.clause_table import zeros
from pqecheck.engine.context import Context
from pqecheck.engine.propagator import Propagator
from pqecheck.problem import Claim, Clause, Problem


def propagate(store: Store, context: Context) -> None:
    _simplify(store, Propagator(store))


def fix_failed(store: Store, context: Context) -> None:
    """A literal that another has propagated without a conflict cannot fail, and is not tried."""
    propagator, tried = Propagator(store), zeros("b", len(store.names))
    most = propagator.work + effort.PROBING_WORK * (store.goals + store.premises)
    for literal in range(2, len(store.names)):
        if propagator.conflict or propagator.work > most:
            break
        if (
            store.hidden[literal]
            and store.occurrences(literal)
            and not (tried[literal] or propagator.true[literal ^ 1])
        ):
            context.progress.check_time()
            fixed, failed = propagator.assigned, not propagator.assume(literal)
            for place in range(fixed, fixed if failed else propagator.assigned):
                tried[propagator.trail[place]] = True
            propagator.backtrack(fixed)
            if failed:
                propagator.conflict = not propagator.assume(literal ^ 1)
                most += effort.FAILURE_REWARD
    _simplify(store, propagator)


def unconfirmed(
    premises: Sequence[Clause], clauses: Sequence[Clause], context: Context, probing: bool = False
) -> list[int]:
    """The indices of the clauses that do not follow from the premises by propagation.

    With `probing`, failed literals count too, as long as that saves enough SAT calls to pay for itself.
    """
    store = Store(Claim(Problem([], set(), []), premises, 0))
    entries = [store.entered(clause) for clause in clauses]
    propagator, indices = Propagator(store), []
    reward = probing * effort.CALL_WORK * len(premises)
    credit = effort.LOOKAHEAD_CREDIT * reward
    for index, clause in enumerate(entries):
        if not index % 256:
            context.progress.check_time()
        if clause and not store.has(clause) and not propagator.implies(clause, 0):
            work = propagator.work
            if credit > 0 and propagator.implies(clause, effort.LOOKAHEAD_WORK):
                credit += reward
            else:
                indices.append(index)
            credit -= propagator.work - work
    return indices


def _simplify(store: Store, propagator: Propagator) -> None:
    """Each goal that goes contains a new one."""
    new = {store.empty: None} if propagator.conflict and store.goals else {}
    for goal in store.all_goals() if propagator.assigned or propagator.conflict else ():
        shorter = store.empty if propagator.conflict else _simplified(store, propagator, goal)
        if shorter != goal:
            store.remove(goal)
            new[shorter] = None
    for goal in new:
        store.add_goal(goal)
    if new:
        store.record("subsume", 0, new)


def _simplified(store: Store, propagator: Propagator, goal: int) -> int:
    """A true literal of it, or else those that are not false."""
    true = false = 0
    for slot in range(store.starts[goal], store.starts[goal + 1]):
        true = store.literals[slot] if propagator.true[store.literals[slot]] else true
        false += propagator.true[store.literals[slot] ^ 1]
    if not (true or false):
        return goal
    store.begin()
    for slot in range(store.starts[goal], store.starts[goal + 1]):
        literal = store.literals[slot]
        if literal == true or not (true or propagator.true[literal ^ 1]):
            store.push(literal)
    return store.finish()
