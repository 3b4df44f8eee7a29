"""The passes that need no solver, and take out many clauses of a large G at once.

Each turns a claim "G is redundant" into a simpler one that fails for exactly the same y.
"""

from pqecheck.engine.clause_store import Store
from pqecheck.engine.context import Context
from pqecheck.engine.evidence import Reduction
from pqecheck.engine.passes import REDUCING
from pqecheck.problem import Claim


def reduce(claim: Claim, context: Context) -> Reduction:
    store = indexed(claim, context)
    context.run(REDUCING, store)
    return reduced(store, context)


def indexed(claim: Claim, context: Context) -> Store:
    return context.step("indexing", lambda claim, _: Store(claim, context.certifying), claim)


def reduced(store: Store, context: Context) -> Reduction:
    with context.progress.step("indexing"):
        return store.reduction()
