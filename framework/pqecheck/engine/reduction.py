"""The passes that need no solver, and take out many clauses of a large G at once.

Each turns a claim "G is redundant" into a simpler one that fails for exactly the same y.
"""

from pqecheck.engine.clause_store import Store, as_sets
from pqecheck.engine.components import batches
from pqecheck.engine.context import Context
from pqecheck.engine.evidence import Reduction, Rewrite
from pqecheck.engine.passes import REDUCING
from pqecheck.engine.passes.unit_propagation import propagated
from pqecheck.problem import Claim, Clause, Problem


def reduce(claim: Claim, context: Context) -> Reduction:
    return context.step("indexing", _in_batches, claim)


def _in_batches(claim: Claim, context: Context) -> Reduction:
    """A few components at a time, since the passes need many times the memory that the clauses do."""
    (f, x, take), h, variables = claim
    clauses, taken = [*f, *h], {position - 1 for position in take}
    variables, quantified = max(variables, max(x, default=0)), set[int]()
    rewrites, goals, bound, free = list[Rewrite](), list[Clause](), list[Clause](), list[Clause]()
    # An empty clause is a component of its own, but subsumes the goals of all.
    for batch in batches(clauses) if all(clauses) else [range(len(clauses))]:
        ours, others = (as_sets(clauses[i] for i in batch if (i in taken) == wanted) for wanted in (True, False))
        same, new = propagated(ours, others, context) if "units" in context.passes else (ours, [])
        store = Store(same + new, others, x, variables)
        if new:
            store.record("subsume", 0, new)
        for rewrite in context.stage(REDUCING):
            rewrite(store)
        variables = store.variables
        quantified |= store.quantified
        rewrites += store.rewrites
        goals += map(tuple, store.goals)
        hidden = store.hidden()
        for premise in store.premises:
            (free if hidden.isdisjoint(premise) else bound).append(tuple(premise))
    return Reduction(rewrites, Claim(Problem(goals + bound, quantified, range(1, len(goals) + 1)), free, variables))
