"""The order of the steps. A small G goes straight to the paper's algorithm; a large one is reduced first."""

from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing
from functools import cache, partial
from itertools import chain, islice

from pqecheck.configuration.config import Config
from pqecheck.engine import bounds
from pqecheck.engine.counterexamples import Failure, quantified_variable, too_strong, too_weak
from pqecheck.engine.implication import not_implied
from pqecheck.engine.parts import whole
from pqecheck.engine.steps import Reduction, Removable, Step, Success, vacuous
from pqecheck.engine.tools import Tools
from pqecheck.engine.verpqe import VerPQE
from pqecheck.problem import Claim
from pqecheck.processes.progress import Progress

Reducer = Callable[[], Reduction]


def verify(claim: Claim, reduce: Reducer | None, paper: Callable[[], VerPQE], tools: Tools) -> Failure | Success:
    f, h, large = claim.problem.clauses, claim.solution, reduce is not None
    if failure := quantified_variable(claim):
        return failure

    in_bulk = tools.config.bulk and (large or len(h) >= max(bounds.LARGE_COUNT, bounds.LARGE_SHARE * len(f)))
    for indices, point in islice(not_implied(f, h, tools, "implied") if in_bulk else paper().not_implied(), 1):
        if failure := too_strong(claim, indices[0], point, tools):
            return failure
    tools.progress.set("implied", len(h))

    reduction, outcomes = _reduced(claim, reduce(), tools) if reduce else (None, paper().take_out())
    success = Success(reduction, [])
    for outcome in outcomes:
        if isinstance(outcome, Removable):
            if failure := too_weak(claim, outcome.point, tools, confirm=large):
                return failure
            success = vacuous(claim)
            break
        success.steps.append(outcome)
        tools.progress.add("redundant", 0 if large else len(outcome.taken))  # a reduced G has other clauses
    tools.progress.set("redundant", len(claim.problem.take))
    return success


def on_demand(claim: Claim, tools: Tools, cleanup: ExitStack) -> Callable[[], VerPQE]:
    """The paper's algorithm on the whole claim, which a large G does without."""
    return cache(lambda: cleanup.enter_context(closing(VerPQE(whole(claim), tools))))


def reducer(claim: Claim, config: Config, progress: Progress) -> Reducer | None:
    """For a large G. It needs no plugin, so the caller may start it early, on another core."""
    if not is_large(claim, config):
        return None
    from pqecheck.engine.reduction import reduce  # a small G need not wait for this import

    return partial(reduce, claim, config, progress)


def is_large(claim: Claim, config: Config) -> bool:
    """Whether G is worth the steps for a large one, if any of them is on."""
    f, quantified, take = claim.problem
    if len(take) < 2 or not (config.definitions or config.resolution or config.parts or config.bulk):
        return False
    if len(take) >= bounds.LARGE_SHARE * len(f):
        return True
    if len(take) < bounds.LARGE_COUNT:
        return False
    in_g = Counter(map(abs, chain.from_iterable(f[position - 1] for position in take)))
    in_f = Counter(filter(in_g.__contains__, map(abs, chain.from_iterable(f))))
    return 2 * sum(2 * in_g[x] >= in_f[x] for x in in_g.keys() & quantified) >= len(in_g.keys() & quantified)


def _reduced(claim: Claim, reduction: Reduction, tools: Tools) -> tuple[Reduction, Iterator[Step | Removable]]:
    from pqecheck.engine import remainder

    return reduction, remainder.take_out(reduction.claim, claim, tools)
