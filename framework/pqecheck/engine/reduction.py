"""The passes that need no solver, and take out many clauses of a large G at once.

Each turns a claim "G is redundant" into a simpler one that fails for exactly the same y.
"""

from itertools import chain, filterfalse
from operator import neg

from pqecheck.engine import effort
from pqecheck.engine.clause_store import Store, as_sets
from pqecheck.engine.components import batches
from pqecheck.engine.context import Context
from pqecheck.engine.evidence import Reduction, Rewrite
from pqecheck.engine.passes import REDUCING
from pqecheck.engine.passes.bucket_elimination import retraced
from pqecheck.engine.passes.unit_propagation import propagated
from pqecheck.problem import Claim, Clause, Problem


def reduce(claim: Claim, context: Context) -> Reduction:
    return context.step("indexing", _in_batches, claim)


def reduce_all(claim: Claim, context: Context) -> Reduction:
    """With the quick round for a very large G ahead."""
    if "buckets" not in context.passes or len(claim.problem.take) < effort.BUCKET_COUNT:
        return reduce(claim, context)
    (f, x, take), taken = claim.problem, set(claim.problem.take)
    ordered = [*(f[position - 1] for position in take), *(c for p, c in enumerate(f, 1) if p not in taken)]
    first = context.step("buckets", retraced, claim._replace(problem=Problem(ordered, x, range(1, len(take) + 1))))
    rewrites, reduced, _ = reduce(first.claim, context)
    return Reduction(first.rewrites + rewrites, reduced, first.lemmas)


def _in_batches(claim: Claim, context: Context) -> Reduction:
    """A few components at a time, since the passes need many times the memory that the clauses do."""
    (f, x, take), h, variables = claim
    near = set(chain.from_iterable(f))
    near.update(list(map(neg, near)))
    # A clause of H with another variable subsumes and shortens nothing, and need not be indexed.
    clauses, taken = [*f, *filter(near.issuperset, h)], {position - 1 for position in take}
    variables, quantified, free = max(variables, max(x, default=0)), set[int](), list(filterfalse(near.issuperset, h))
    rewrites, goals, bound = list[Rewrite](), list[Clause](), list[Clause]()
    # An empty clause is a component of its own, but subsumes the goals of all.
    for batch in batches(clauses) if all(clauses) else [range(len(clauses))]:
        ours, others = ([clauses[i] for i in batch if (i in taken) == wanted] for wanted in (True, False))
        same, new = propagated(ours, others, context) if "units" in context.passes else (ours, [])
        store = Store(as_sets(same + new), as_sets(others), x, variables)
        if new:
            rewrites.append(Rewrite("subsume", 0, new))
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
