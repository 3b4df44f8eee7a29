"""Steps that need no solver, and take out many clauses of a large G at once.

Each turns a claim "G is redundant" into a simpler one that fails for exactly the same y.
"""

from pqecheck.configuration.config import Config
from pqecheck.engine.components import batches
from pqecheck.engine.reduction.definitions import define
from pqecheck.engine.reduction.resolution import resolve
from pqecheck.engine.reduction.store import Store, as_sets
from pqecheck.engine.reduction.units import propagated
from pqecheck.engine.steps import Reduction, Rewrite
from pqecheck.problem import Claim, Clause, Problem
from pqecheck.processes.progress import Progress


def reduce(claim: Claim, config: Config, progress: Progress, effort: float = 1) -> Reduction:
    """A few components at a time, since the steps need many times the memory that the clauses do."""
    (f, x, take), h, variables = claim
    clauses, taken = [*f, *h], {position - 1 for position in take}
    variables, quantified = max(variables, max(x, default=0)), set[int]()
    rewrites, goals, bound, free = list[Rewrite](), list[Clause](), list[Clause](), list[Clause]()
    # An empty clause is a component of its own, but subsumes the goals of all.
    for batch in batches(clauses) if all(clauses) else [range(len(clauses))]:
        ours, others = (as_sets(clauses[i] for i in batch if (i in taken) == wanted) for wanted in (True, False))
        same, new = propagated(ours, others) if config.resolution else (ours, [])
        store = Store(same + new, others, x, variables)
        if new:
            store.record("subsume", 0, new)
        if config.definitions:
            define(store, progress)
        if config.resolution:
            resolve(store, progress, effort)
        variables = store.variables
        quantified |= store.quantified
        rewrites += store.rewrites
        goals += map(tuple, store.goals)
        hidden = store.hidden()
        for premise in store.premises:
            (free if hidden.isdisjoint(premise) else bound).append(tuple(premise))
    return Reduction(rewrites, Claim(Problem(goals + bound, quantified, range(1, len(goals) + 1)), free, variables))
