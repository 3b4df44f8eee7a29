"""Bucket elimination: a first, quick round of variable elimination for a very large G.

The order is fixed beforehand, and each goal waits in the bucket of its first variable. So there are no occurrence
lists and no subsumption, and a variable costs a fifth of what it does in the store. The result is kept only if it
mostly retraces the tool under test, so that few goals are left that are not among its clauses.

No premise takes part. So G implies each resolvent, and the other half of the claim need not ask about those.
"""

from collections import Counter
from collections.abc import Iterable
from itertools import chain
from operator import neg

from pqecheck.engine import effort
from pqecheck.engine.clause_store import as_sets
from pqecheck.engine.context import Context
from pqecheck.engine.evidence import Reduction, Rewrite
from pqecheck.engine.passes.gate_extraction import find_gate, to_resolve
from pqecheck.engine.passes.shared_clauses import keys
from pqecheck.engine.passes.unit_propagation import propagated
from pqecheck.engine.passes.variable_elimination import resolvents
from pqecheck.problem import Claim, Clause, Problem, variables_in


def retraced(claim: Claim, context: Context) -> Reduction:
    """For a claim whose G comes first."""
    (f, quantified, take), h, variables = claim
    if min(len(take), effort.BUCKET_SHARE * len(h)) < effort.BUCKET_COUNT or not quantified:
        return Reduction([], claim)
    goals, bound = f[: len(take)], f[len(take) :]
    goals, new = propagated(goals, [], context) if "units" in context.passes else (goals, [])
    goals, rewrites = [*goals, *new], [Rewrite("subsume", 0, new)] if new else []
    wide = (goal for goal in goals if len(goal) > effort.BUCKET_WIDTH)  # each variable would copy them
    if (rest := _eliminated(goals, set(quantified) - variables_in(chain(bound, wide)), rewrites, context)) is None:
        return Reduction([], claim)
    lemmas = set(keys(rest))
    left = list(lemmas.difference(keys(h)))
    if len(left) > effort.RETRACED_SHARE * len(take):
        return Reduction([], claim, lemmas)
    context.progress.add("eliminated", sum(rewrite.rule == "resolve" for rewrite in rewrites))
    problem = Problem([*left, *bound], quantified, range(1, len(left) + 1))
    return Reduction(rewrites, Claim(problem, h, variables), lemmas)


def _eliminated(goals: list[Clause], x: set[int], rewrites: list[Rewrite], context: Context) -> list[Clause] | None:
    """None if too many variables are refused."""
    counts = Counter(chain.from_iterable(goals))
    order = sorted(x.intersection(map(abs, counts)), key=lambda variable: counts[variable] * counts[-variable])
    place, last = dict.fromkeys(counts, len(order)), len(order)
    for sign in (order, map(neg, order)):
        place.update(zip(sign, range(last), strict=True))
    buckets: list[list[Clause]] = [[] for _ in range(last + 1)]

    def pass_on(clauses: Iterable[Clause]) -> None:
        for clause in clauses:
            first = last
            for literal in clause:  # twice as fast as `min`
                if place[literal] < first:
                    first = place[literal]
            buckets[first].append(clause)

    pass_on(goals)
    for done, (variable, bucket) in enumerate(zip(order, buckets, strict=False)):
        context.progress.check_time()
        if done - len(rewrites) > effort.REFUSED_SHARE * (done + last / 10):
            return None
        place[variable] = place[-variable] = last
        clauses = set(as_sets(bucket))
        bucket.clear()
        positive = {clause for clause in clauses if variable in clause}
        negative, limit = clauses - positive, len(clauses) + effort.BUCKET_GROWTH
        gate = find_gate(variable, positive, negative) if (work := len(positive) * len(negative)) > 6 else None
        pairs = to_resolve(positive, negative, gate)
        if work <= 4 * limit or sum(len(ones) * len(others) for ones, others in pairs) <= 4 * limit:
            new = resolvents(variable, pairs)
            if not new or (len(new) <= limit and max(map(len, new)) <= effort.BUCKET_WIDTH):
                rewrites.append(Rewrite("resolve", variable, tuple(map(tuple, chain(*gate))) if gate else ()))
                clauses = new
        pass_on(map(tuple, clauses))
    return buckets[last]
