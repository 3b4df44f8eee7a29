"""Short cores: few literals of a y under which a formula has no model.

A literal goes only if the solver refutes the rest. So a call that gives up costs length, and never soundness.
"""

from collections.abc import Sequence
from typing import Protocol

from pqecheck.engine import effort


class Refuter(Protocol):
    def refutes(self, literals: Sequence[int], budget: int | None = None) -> bool:
        """Whether the formula is seen to have no model with these literals."""

    def core(self) -> list[int]:
        """After that: those of them that it needed."""


def short_core(refuter: Refuter, other_order: Sequence[int]) -> list[int]:
    """The refuter has just refuted y. A solver blames the assumptions that it meets first, so orders differ."""
    core = shortened(refuter, refuter.core())
    if len(core) > 2 and refuter.refutes(other_order, effort.SHORTENING_CONFLICTS):
        core = min(core, shortened(refuter, refuter.core()), key=len)
    return core


def shortened(refuter: Refuter, core: list[int]) -> list[int]:
    """Drop literals from the core, in blocks first, since a backend without cores gives all of y."""
    block = len(core) + 1
    while block > 1:
        block = block // 2 if len(core) > 48 else 1
        needed: list[int] = []
        while core:
            head, core = core[:block], core[block:]
            if refuter.refutes(needed + core, effort.SHORTENING_CONFLICTS):
                still = set(refuter.core())
                needed, core = ([x for x in part if x in still] for part in (needed, core))
            else:
                needed += head
        core = needed
    return core
