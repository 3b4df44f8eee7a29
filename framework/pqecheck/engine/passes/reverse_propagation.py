"""Reverse unit propagation: a clause is implied if its negation propagates to a conflict in the premises.

That costs far less than a SAT call. Where plain propagation is not enough, a look-ahead for failed literals often is.
"""

from collections.abc import Iterator, Sequence

from pqecheck.engine.budget import Budget
from pqecheck.engine.clause_store import Store
from pqecheck.engine.context import Context
from pqecheck.engine.evidence import NotImplied
from pqecheck.engine.implication import Implication
from pqecheck.engine.propagator import Propagator
from pqecheck.engine.task import Task
from pqecheck.engine.technique import Pass
from pqecheck.problem import Clause

LOOKAHEAD_WATCHES = 10_000  # for one clause
CALL_WATCHES = 1 / 20  # for each premise: about what the SAT call costs that a successful look-ahead saves
FIRST_CALLS = 40  # so many calls' worth may be spent before the look-ahead has saved any


def confirm(implication: Implication, context: Context) -> Iterator[NotImplied]:
    """Settle the clauses that follow by propagation. This finds no counterexample."""
    premises = implication.clauses_at(implication.premises)
    places = unconfirmed(premises, implication.clauses_at(implication.open), context, True)
    implication.leave_open([implication.open[place] for place in places])
    yield from ()


def _applies(implication: Implication, context: Context) -> bool:
    return bool(implication.open)


PASS = Pass(
    "propagation",
    "Confirm clauses by unit propagation, before a solver is asked about them.",
    confirm,
    _applies,
    requires="bulk",
)


def unconfirmed(
    premises: Sequence[Clause], clauses: Sequence[Clause], context: Context, looking_ahead: bool = False
) -> list[int]:
    """Return the indices of the clauses that do not follow from the premises by propagation.

    With `looking_ahead`, failed literals count too, for as long as that saves enough SAT calls to pay for itself.
    """
    store = Store(Task.with_goals_first([], [], premises, set(), 0))
    entries = [store.entered(clause) for clause in clauses]
    propagator = Propagator(store)
    reward = CALL_WATCHES * len(premises) if looking_ahead else 0
    budget = Budget(FIRST_CALLS * reward)
    indices = []
    for index, clause in enumerate(entries):
        if index % 256 == 0:
            context.progress.check_time()
        is_tautology = clause == 0
        if is_tautology or store.has(clause) or propagator.implies(clause, 0):
            continue
        work = propagator.work
        if not budget.exhausted and propagator.implies(clause, LOOKAHEAD_WATCHES):
            budget.earn(reward)
        else:
            indices.append(index)
        budget.spend(propagator.work - work)
    return indices
