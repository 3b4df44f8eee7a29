"""Core minimisation: finding few literals of a y under which a formula has no model.

A literal is dropped only if the solver refutes the rest. So a call that gives up costs length, and never soundness.
"""

from collections.abc import Sequence

from pqecheck.engine.budget import Budget
from pqecheck.engine.guarded_backend import GuardedBackend

CONFLICTS = 1000  # for one call
# Dropping each of n literals in turn takes n² assumptions, so those are limited too.
ASSUMPTIONS = 100_000
ASSUMPTIONS_PER_LITERAL = 50
LONG_CORE = 48  # from here on, literals are dropped in blocks, since a backend without cores gives all of y


class Refuter:
    """A solver that is asked whether its formula has no model with some literals."""

    def __init__(self, sat: GuardedBackend, selectors: Sequence[int] = ()) -> None:
        """`selectors` are assumed in every call."""
        self._sat = sat
        self._selectors = selectors
        self.has_found_model = False
        """Whether the last call found a model, and did not just give up."""

    def core_of(self, literals: Sequence[int], conflicts: int | None = None) -> list[int] | None:
        """Return those of the literals that a refutation needs, or None if none is found."""
        answer = self._sat.solve([*self._selectors, *literals], budget=conflicts)
        self.has_found_model = answer is True
        if answer is not False:
            return None
        return [literal for literal in self._sat.core() if literal not in self._selectors]


def short_core(refuter: Refuter, y: Sequence[int], core: list[int]) -> list[int]:
    """Return a core of y that is no longer than this one."""
    budget = Budget(ASSUMPTIONS + ASSUMPTIONS_PER_LITERAL * len(y))
    core = _minimised(refuter, core, budget)
    if len(core) > 2:  # a solver blames the assumptions that it meets first, so another order gives another core
        other = refuter.core_of(y[::-1], CONFLICTS)
        if other is not None:
            core = min(core, _minimised(refuter, other, budget), key=len)
    return core


def _minimised(refuter: Refuter, core: list[int], budget: Budget) -> list[int]:
    """Return the core without the literals that the solver can do without, as far as the budget goes."""
    block = len(core) + 1
    while block > 1:
        block = block // 2 if len(core) > LONG_CORE else 1
        needed: list[int] = []
        while core and not budget.exhausted:
            dropped, core = core[:block], core[block:]
            budget.spend(len(needed) + len(core))
            smaller = refuter.core_of(needed + core, CONFLICTS)
            if smaller is None:
                needed += dropped
            else:
                kept = set(smaller)
                needed = [literal for literal in needed if literal in kept]
                core = [literal for literal in core if literal in kept]
        core = needed + core
    return core
