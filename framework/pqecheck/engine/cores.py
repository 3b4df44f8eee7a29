"""Short cores: few literals of a y under which a formula has no model.

A literal goes only if the solver refutes the rest. So a call that gives up costs length, and never soundness.
"""

from collections.abc import Sequence
from itertools import chain
from operator import neg
from typing import Protocol

from pqecheck.engine import effort
from pqecheck.engine.search import Search
from pqecheck.problem import variables_in


class Refuter(Protocol):
    def refutes(self, literals: Sequence[int], budget: int | None = None) -> bool:
        """Whether the formula is seen to have no model with these literals."""

    def core(self) -> list[int]:
        """After that: those of them that it needed."""


class Thrifty:
    """A refuter for a large formula, where a call that finds a model costs as much as a boundary point does.

    It tries propagation first. It searches only while that has paid, by dropping literals.
    """

    def __init__(self, search: Search) -> None:
        self._search, self.credit = search, float(effort.SHORTENING_CREDIT)

    def refutes(self, literals: Sequence[int], budget: int | None = None) -> bool:
        if self._search.propagates(literals):
            return True
        if self.credit < 1:
            return False
        refuted = self._search.refutes(literals, budget)
        self.credit += effort.SHORTENING_REWARD if refuted else -1
        return refuted

    def core(self) -> list[int]:
        return self._search.core()


def nearest_first(variables: Sequence[int], search: Search) -> list[int]:
    """By their distance from G. A solver blames the assumptions that it meets first.

    So y in this order gives the core that G causes most directly, and one such clause can save a thousand others.
    """
    clauses, occurrences = search.formula.all_clauses, search.formula.occurrences
    left, seen, ordered, layer = set(variables), set[int](), list[int](), set(search.taken)
    while left and (new := variables_in(map(clauses.__getitem__, layer)) - seen):
        seen |= new
        ordered += sorted(left & new)
        left -= new
        layer = set(chain.from_iterable(map(occurrences.__getitem__, chain(new, map(neg, new)))))
    return ordered + sorted(left)


def short_core(refuter: Refuter, y: Sequence[int]) -> list[int]:
    """The refuter has just refuted y."""
    core = _shortened(refuter)
    # The other end of y may have a far shorter core.
    if len(core) > 2 and refuter.refutes(y[::-1], effort.SHORTENING_CONFLICTS):
        core = min(core, _shortened(refuter), key=len)
    return core


def _shortened(refuter: Refuter) -> list[int]:
    """Drop literals from the core, in blocks first, since a backend without cores gives all of y."""
    core = refuter.core()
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
