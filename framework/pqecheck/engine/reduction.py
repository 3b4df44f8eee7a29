"""The passes that need no solver, and take out many clauses of a large G at once.

Each turns a claim "G is redundant" into a simpler one that fails for exactly the same y.
"""

from pqecheck.engine import effort
from pqecheck.engine.clause_store import Store
from pqecheck.engine.context import Context
from pqecheck.engine.evidence import Reduction
from pqecheck.engine.passes import REDUCING
from pqecheck.problem import Claim


def reduce(claim: Claim, context: Context) -> Reduction:
    store = indexed(claim, context)
    # A large H tends to subsume the resolvents. Definitions would add variables that it does not have.
    if resolving := "resolution" in context.passes and len(claim.solution) >= effort.LARGE_SHARE * store.goals:
        context.without("definitions")._replace(effort=effort.TRIAL_EFFORT).run(REDUCING, store)
    if not resolving or store.quantified():
        context.run(REDUCING, store)
    return reduced(store, context)


def indexed(claim: Claim, context: Context) -> Store:
    return context.step("indexing", lambda claim, _: Store(claim, context.certifying), claim)


def reduced(store: Store, context: Context) -> Reduction:
    with context.progress.step("indexing"):
        return store.reduction()
