"""The order in which a direction's claim is reduced. It retraces what preprocessors do."""

from collections.abc import Set

from pqecheck.engine import bounds
from pqecheck.engine.equivalence.blocked import without_blocked
from pqecheck.engine.equivalence.probing import with_forced_units
from pqecheck.engine.reduction import reduce
from pqecheck.engine.steps import Reduction, Rewrite
from pqecheck.engine.tools import Tools
from pqecheck.problem import Claim, variables_in


def rewritten(claim: Claim, shared: Set[int], tools: Tools) -> Reduction:
    """`shared` are the hidden variables that both sides have."""
    config, progress, rewrites = tools.config, tools.progress, list[Rewrite]()

    def then(reduction: Reduction) -> Claim:
        rewrites.extend(reduction.rewrites)
        return reduction.claim

    # Where few variables were eliminated, resolution would only hide that a clause is blocked.
    if len(shared) >= len(unshared := _left(claim)) > 0:
        claim = then(without_blocked(claim, {*shared, *unshared}, progress))
    if config.probing and config.resolution:
        claim = then(with_forced_units(claim, _left(claim), tools))
    # Resolvents tend to be the premise side's own clauses. After definitions, a solver would have to find that out.
    resolving = bool(shared and config.resolution and _left(claim))
    if resolving:
        claim = then(reduce(claim, config._replace(definitions=False), progress, bounds.FIRST_EFFORT))
    if len(_left(claim)) > (bounds.FEW_LEFT if resolving else 0):
        claim = then(reduce(claim, config, progress))
    if shared:
        claim = then(without_blocked(claim, shared, progress))
    return Reduction(rewrites, claim)


def _left(claim: Claim) -> Set[int]:
    f, quantified, _ = claim.problem
    return quantified and quantified & variables_in(f)
