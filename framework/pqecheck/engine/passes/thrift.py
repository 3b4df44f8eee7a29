"""Thrift: `solve` on a large formula, where every model is dear, and a plug costs ten of them.

A y has many cores, and one short clause can save a thousand others. So propagation tries two orders of y, and only
the shorter core gets searches, while those drop literals. Plugs wait while other removable points are easy to find.
Each clause is still the negation of a core, so F implies it.
"""

from collections.abc import Iterator, Sequence
from itertools import chain, cycle
from operator import mul, neg
from random import Random

from pqecheck.engine import effort
from pqecheck.engine.cores import short_core, shortened
from pqecheck.engine.search import Search
from pqecheck.problem import variables_in


class Thrift:
    def __init__(self, search: Search, free: Sequence[int]) -> None:
        self.free = _nearest_first(free, search)
        self._search, self._random = search, Random(0)
        self._blamed: dict[int, None] = {}
        """The variables of the cores so far. Most later cores have no others, and all of Y is far more to assume."""
        self._backwards = cycle([True, False])
        self._searches, self._jumps = float(effort.SHORTENING_CREDIT), 0
        """How many more of each may be in vain."""
        self._signs = self._random.choices((1, -1), k=2 * search.formula.variables)

    def cores(self, y: list[int]) -> Iterator[list[int]]:
        """One of this y, which has just been refuted, and of each next one. The caller excludes each in turn."""
        while True:
            first = short_core(_Propagation(self._search), sorted(y, key=abs, reverse=next(self._backwards)))
            yield (core := shortened(self, first) if self._searches >= 1 else first)
            self._blamed |= dict.fromkeys(map(abs, core))
            self._searches += effort.SHORTENING_REWARD if len(core) < len(first) else effort.SHORTENING_WAGE
            self._jumps += effort.JUMP_WAGE
            if not (y := self._removable()) or set(core).issubset(y):  # a wrong model must not make this endless
                return

    def cores_between_plugs(self) -> Iterator[list[int]]:
        """Plugs stay in one region, which may have no removable point while others have many."""
        self._jumps += effort.PAUSE_JUMPS
        if y := self._removable():
            yield from self.cores(y)

    def refutes(self, literals: Sequence[int], budget: int | None = None) -> bool:
        if self._search.propagates(literals):
            return True
        if self._searches < 1:
            return False
        refuted = self._search.refutes(literals, budget)
        self._searches -= not refuted
        return refuted

    def core(self) -> list[int]:
        return self._search.core()

    def _removable(self) -> list[int]:
        """The y of one more removable point, if there is one beside the last or a few jumps away."""
        search, near = self._search, list[int]()
        while search.has_boundary_point(effort.PROBE_CONFLICTS if near else None, near):
            if y := self._refuted():
                self._jumps += effort.JUMP_REWARD * bool(near)
                return y
            if not self._jumps or search.plugs < effort.PAUSE_PLUGS:
                break
            self._jumps -= 1
            count = search.formula.variables
            near = list(map(mul, range(1, count + 1), self._signs[self._random.randint(0, count) :]))
        return []

    def _refuted(self) -> list[int]:
        """The y of the boundary point just found, or a part of it, if that is soon seen to have no model."""
        search = self._search
        if search.propagates(y := search.values(self._blamed)) or search.propagates(y := search.values(self.free)):
            return y
        return y if search.refutes(y, effort.SHORTENING_CONFLICTS) else []


class _Propagation:
    def __init__(self, search: Search) -> None:
        self._search, self.core = search, search.core

    def refutes(self, literals: Sequence[int], budget: int | None = None) -> bool:
        return self._search.propagates(literals)


def _nearest_first(variables: Sequence[int], search: Search) -> list[int]:
    """By their distance from G. A y in this order tends to give the core that G causes most directly."""
    clauses, occurrences = search.formula.all_clauses, search.formula.occurrences
    left, seen, ordered, layer = set(variables), set[int](), list[int](), set(search.taken)
    while left and (new := variables_in(map(clauses.__getitem__, layer)) - seen):
        seen |= new
        ordered += sorted(left & new)
        left -= new
        layer = set(chain.from_iterable(map(occurrences.__getitem__, chain(new, map(neg, new)))))
    return ordered + sorted(left)
