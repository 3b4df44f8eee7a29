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
    wide = widened(claim, context)
    early = reduce() if reduce and not apart and len((wide or claim).problem.take) >= effort.BUCKET_COUNT else None
    if "bulk" in context.passes and (large or len(h) >= max(effort.LARGE_COUNT, effort.LARGE_SHARE * len(f))):
        points = not_implied(f, h, context, "implied", early.lemmas if early else frozenset())
    else:
        points = context.stepwise("implication", paper().not_implied())
    for indices, point in islice(points, 1):
        if failure := context.step("counterexample", too_strong, claim, indices[0], point):
            return failure
    context.progress.set("implied", len(h))

    reduction = early or (reduce() if reduce else None)
    if reduction and wide:
        if success := _for_all_of_f(reduction, wide, context):
            context.progress.set("redundant", len(claim.problem.take))
            return success
        reduction = reduce() if (reduce := reducer(claim, context.without("widening"))) else None
    return _take_out(claim, reduction, paper, context)


def _take_out(
    claim: Claim, reduction: Reduction | None, paper: Callable[[], VerPQE], context: Context
) -> Invalid | Success:
    if reduction:
        from pqecheck.engine.reduced_claim import take_out
    success = Success(reduction, [])
    for outcome in take_out(reduction, claim, context) if reduction else paper().take_out():
        if isinstance(outcome, Removable):
            if failure := context.step("counterexample", too_weak, claim, outcome.point, bool(reduction)):
                return failure
            success = vacuous(claim)
            break
        success.steps.append(outcome)
        context.progress.add("redundant", 0 if reduction else len(outcome.taken))  # a reduced G has other clauses
    context.progress.set("redundant", len(claim.problem.take))
    return success


def widened(claim: Claim, context: Context) -> Claim | None:
    """With all of F as G, where that is worth a try. If H implies ∃X[F], any G is redundant.

    That is easier to show, since no clause stays behind to keep its variables from being defined or eliminated.
    """
    f, _, take = claim.problem
    if "widening" in context.passes and max(effort.WIDE_COUNT, effort.WIDE_SHARE * len(f)) <= len(take) < len(f):
        return claim._replace(problem=claim.problem._replace(take=range(1, len(f) + 1)))
    return None


def _for_all_of_f(reduction: Reduction, wide: Claim, context: Context) -> Success | None:
    """None if H is no solution for that, or if the reduction has left most of F to the plugs, which may never end."""
    from pqecheck.engine.reduced_claim import split_off_free, take_out

    if 2 * len(split_off_free(reduction.claim)[1].problem.take) > len(wide.problem.take):
        return None
    success = Success(reduction, [], widened=True)
    for outcome in take_out(reduction, wide, context):
        if isinstance(outcome, Removable):
            return None
        success.steps.append(outcome)
    return success


def on_demand(claim: Claim, context: Context, cleanup: ExitStack) -> Callable[[], VerPQE]:
    """The paper's algorithm on the whole claim, which a large G does without."""
    return cache(lambda: cleanup.enter_context(closing(VerPQE(whole(claim), context))))


def reducer(claim: Claim, context: Context) -> Reducer | None:
    """For a large G. It needs no plugin, so the caller may start it early, on another core."""
    if not is_large(claim := widened(claim, context) or claim, context):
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
