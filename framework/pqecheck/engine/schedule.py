"""The order of the steps. A small G goes straight to the paper's algorithm; a large one is reduced first."""

from collections import Counter
from collections.abc import Iterable
from contextlib import ExitStack, closing
from functools import cache
from itertools import chain, islice

from pqecheck.engine import effort
from pqecheck.engine.context import Context
from pqecheck.engine.counterexamples import Invalid, quantified_variable, too_strong, too_weak
from pqecheck.engine.evidence import Reduction, Removable, Success, TakenOut, vacuous
from pqecheck.engine.passes import PASSES, REDUCING
from pqecheck.engine.passes.bulk_implication import not_implied
from pqecheck.engine.passes.independent_parts import whole
from pqecheck.engine.search import Search
from pqecheck.engine.verpqe import VerPQE
from pqecheck.problem import Claim

_FOR_LARGE = ("bulk", "parts", *(entry.name for entry in PASSES if entry.stage == REDUCING))


def verify(
    claim: Claim, definitions: int, context: Context, cleanup: ExitStack
) -> tuple[Invalid | Success, Search | None]:
    """With the search on the whole claim, if that found the failure. F ends with so many `definitions` of H's gates."""
    f, h, wide = claim.problem.clauses, claim.solution, _widened(claim, context)
    large = is_large(wide or claim, context)
    paper = cache(lambda: cleanup.enter_context(closing(VerPQE(whole(claim), context))))
    if failure := quantified_variable(claim):
        return failure, None

    if "splitting" in context.passes and definitions >= effort.SPLITTING_COUNT:
        from pqecheck.engine.passes.splitting import not_implied_by_gates

        points = not_implied_by_gates(f, definitions, h, context)
    elif "bulk" in context.passes and (large or len(h) >= max(effort.LARGE_COUNT, effort.LARGE_SHARE * len(f))):
        points = not_implied(f, h, context, "implied")
    else:
        points = context.stepwise("implication", paper().not_implied())
    for indices, point in islice(points, 1):
        if failure := context.step("counterexample", too_strong, claim, indices[0], point):
            return failure, None
    context.progress.set("implied", len(h))

    if large and wide and (success := _for_all_of_f(wide, context)):
        context.progress.set("redundant", len(claim.problem.take))
        return success, None
    if large and (not wide or is_large(claim, context)):
        from pqecheck.engine.reduced_claim import take_out  # a small G need not wait for these imports
        from pqecheck.engine.reduction import reduce

        reduction = reduce(claim, context)
        return _outcome(claim, reduction, take_out(reduction, claim, context), context), None
    return _outcome(claim, None, paper().take_out(), context), paper().search


def _outcome(
    claim: Claim, reduction: Reduction | None, steps: Iterable[TakenOut | Removable], context: Context
) -> Invalid | Success:
    success = Success(reduction, [])
    for outcome in steps:
        if isinstance(outcome, Removable):
            if failure := context.step("counterexample", too_weak, claim, outcome.point, bool(reduction)):
                return failure
            success = vacuous(claim)
            break
        success.steps.append(outcome)
        context.progress.add("redundant", 0 if reduction else len(outcome.taken))  # a reduced G has other clauses
    context.progress.set("redundant", len(claim.problem.take))
    return success


def _widened(claim: Claim, context: Context) -> Claim | None:
    """With all of F as G, where that is worth a try. If H implies ∃X[F], any G is redundant.

    That is easier to show, since no clause stays behind to keep its variables from being defined or eliminated.
    """
    f, _, take = claim.problem
    if "widening" in context.passes and max(effort.WIDE_COUNT, effort.WIDE_SHARE * len(f)) <= len(take) < len(f):
        return claim._replace(problem=claim.problem._replace(take=range(1, len(f) + 1)))
    return None


def _for_all_of_f(wide: Claim, context: Context) -> Success | None:
    """None if H is no solution for that, or if the reduction has left most of F to the plugs, which may never end."""
    from pqecheck.engine.reduced_claim import split_off_free, take_out
    from pqecheck.engine.reduction import reduce

    reduction = reduce(wide, context)
    if 2 * len(split_off_free(reduction.claim)[1].problem.take) > len(wide.problem.take):
        return None
    success = Success(reduction, [], widened=True)
    for outcome in take_out(reduction, wide, context):
        if isinstance(outcome, Removable):
            return None
        success.steps.append(outcome)
    return success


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
