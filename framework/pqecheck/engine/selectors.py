"""Selectors switch the clauses of G on and off, so that one solver serves them all.

A clause's place is its index in G. `kept[place]` switches on that clause and all later ones,
`false[place]` makes it false, and `any` makes some clause of G false.

A plug says nothing of a false clause that its repair does not touch. So each plug gets a way out for the
points that have one, and is right at every other, whichever clause is under test. Clauses only leave F,
which gives a repair fewer to satisfy, so a plug stays right for the later ones.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence, Set
from functools import cached_property
from itertools import chain, pairwise

from pqecheck.engine.guarded_backend import GuardedBackend
from pqecheck.problem import Clause


class Selectors:
    def __init__(self, g: Sequence[Clause], points: GuardedBackend) -> None:
        """`points` is the solver that finds boundary points."""
        self._g, self._points = g, points
        self.kept = points.new_variables(len(g) + 1)
        self._false = points.denials(g)
        self._any = points.new_variable()
        points.add([[-self._any, *self._false]])

    def switched(self, clauses: Sequence[Clause], taken: Sequence[int]) -> list[Clause]:
        """The formula, with its clauses of G under `kept`."""
        switched = [*clauses, *([-this, following] for this, following in pairwise(self.kept))]
        for kept, index in zip(self.kept, taken, strict=False):
            switched[index] = [*clauses[index], -kept]
        return switched

    def boundary(self, step: range) -> list[int]:
        """Literals that make a clause of the step false, and all later ones true. A long step is all of G."""
        return [self._any if len(step) > 1 else self._false[step.start], self.kept[step.stop]]

    def remove(self, step: range) -> None:
        self._points.add([-selector[place]] for place in step for selector in (self.kept, self._false))

    def touched(self, variables: Iterable[int], among: range) -> set[int]:
        """The places of the clauses that hold one of the variables."""
        places = chain.from_iterable(map(self._places.__getitem__, self._places.keys() & variables))
        return set(filter(among.__contains__, set(places)))

    def another_is_false(self, touched: Set[int]) -> list[int]:
        """The way out when all of G is under test, and a point may falsify any of its clauses."""
        return [false for place, false in enumerate(self._false) if place not in touched]

    def another_is_tested(self, touched: Set[int]) -> list[int]:
        """The way out when one clause is under test, which is then the only false one."""
        if len(touched) == 1:
            return [-self._false[min(touched)]]
        guard = self._points.new_variable()
        self._points.add([-self._false[place], guard] for place in touched)
        return [-guard]

    @cached_property
    def _places(self) -> dict[int, list[int]]:
        places = defaultdict(list)
        for place, clause in enumerate(self._g):
            for literal in clause:
                places[abs(literal)].append(place)
        return places
