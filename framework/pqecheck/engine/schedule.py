"""The order of the steps. A small G goes straight to the paper's algorithm; a large one is reduced first."""

from collections import Counter
from collections.abc import Callable
from contextlib import ExitStack, closing
from functools import cache, partial
from itertools import chain, islice

from pqecheck.engine import effort
from pqecheck.engine.context import Context
from pqecheck.engine.counterexamples import Invalid, quantified_variable, too_strong, too_weak
from pqecheck.engine.evidence import Reduction, Removable, Success, vacuous
from pqecheck.engine.passes import PASSES, REDUCING
from pqecheck.engine.passes.bulk_implication import not_implied
from pqecheck.engine.passes.independent_parts import whole
from pqecheck.engine.verpqe import VerPQE
from pqecheck.problem import Claim

Reducer = Callable[[], Reduction]

_FOR_LARGE = ("bulk", "parts", *(entry.name for entry in PASSES if entry.stage == REDUCING))


def verify(
    claim: Claim, reduce: Reducer | None, paper: Callable[[], VerPQE], context: Context, apart: bool = False
) -> Invalid | Success:
    """`apart` says that the reduction is under way on another core."""
    f, h, large = claim.problem.clauses, claim.solution, reduce is not None
    if failure := quantified_variable(claim):
        return failure

    # The quick round on a very large G tends to give the clauses of H.
    early = reduce() if reduce and not apart and len(claim.problem.take) >= effort.BUCKET_COUNT else None
    lemmas = early.lemmas if early else frozenset()
    in_bulk = "bulk" in context.passes and (large or len(h) >= max(effort.LARGE_COUNT, effort.LARGE_SHARE * len(f)))
    points = (
        not_implied(f, h, context, "implied", lemmas)
        if in_bulk
        else context.stepwise("implication", paper().not_implied())
    )
    for indices, point in islice(points, 1):
        if failure := context.step("counterexample", too_strong, claim, indices[0], point):
            return failure
    context.progress.set("implied", len(h))

    if reduction := early or (reduce() if reduce else None):
        from pqecheck.engine.reduced_claim import take_out

        outcomes = take_out(reduction.claim, claim, context)
    else:
        outcomes = paper().take_out()
    success = Success(reduction, [])
    for outcome in outcomes:
        if isinstance(outcome, Removable):
            if failure := context.step("counterexample", too_weak, claim, outcome.point, large):
                return failure
            success = vacuous(claim)
            break
        success.steps.append(outcome)
        context.progress.add("redundant", 0 if large else len(outcome.taken))  # a reduced G has other clauses
    context.progress.set("redundant", len(claim.problem.take))
    return success


def on_demand(claim: Claim, context: Context, cleanup: ExitStack) -> Callable[[], VerPQE]:
    """The paper's algorithm on the whole claim, which a large G does without."""
    return cache(lambda: cleanup.enter_context(closing(VerPQE(whole(claim), context))))


def reducer(claim: Claim, context: Context) -> Reducer | None:
    """For a large G. It needs no plugin, so the caller may start it early, on another core."""
    if not is_large(claim, context):
        return None
    from pqecheck.engine.reduction import reduce_all  # a small G need not wait for this import

    return partial(reduce_all, claim, context)


def is_large(claim: Claim, context: Context) -> bool:
    """Whether G is worth the steps for a large one, if any of them is on."""
    f, quantified, take = claim.problem
    if len(take) < 2 or context.passes.isdisjoint(_FOR_LARGE):
        return False
    if len(take) >= effort.LARGE_SHARE * len(f):
        return True
    if len(take) < effort.LARGE_COUNT:
        return False
    in_g = Counter(map(abs, chain.from_iterable(f[position - 1] for position in take)))
    in_f = Counter(filter(in_g.__contains__, map(abs, chain.from_iterable(f))))
    return 2 * sum(2 * in_g[x] >= in_f[x] for x in in_g.keys() & quantified) >= len(in_g.keys() & quantified)
