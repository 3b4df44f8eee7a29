"""Selectors are variables that switch the goals on and off, so that one solver serves them all.

A goal's *place* is its index in G. `kept[place]` switches on that goal and all later ones, `false[place]` makes
it false, and `any` makes some goal false.

A plug says nothing about a false goal that its repair does not touch. So each plug gets an *escape*: literals that
satisfy it at the points that have such a goal. The plug is then right whichever goal is under test. Goals only
leave F, which gives a repair fewer clauses to satisfy, so it also stays right for the later ones.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence, Set
from functools import cached_property
from itertools import pairwise

from pqecheck.engine.guarded_backend import GuardedBackend
from pqecheck.problem import Clause


class Selectors:
    """The selectors of G in `points`, the solver that finds boundary points."""

    def __init__(self, g: Sequence[Clause], points: GuardedBackend) -> None:
        self._g = g
        self._points = points
        self.kept = points.new_variables(len(g) + 1)
        self._false = points.denials(g)
        self._any = points.new_variable()
        points.add([[-self._any, *self._false]])

    def switched(self, f: Sequence[Clause], goals: Sequence[int]) -> list[Clause]:
        """Return F with each goal under its selector `kept`, and the clauses that chain those selectors."""
        clauses = list(f)
        for place, index in enumerate(goals):
            clauses[index] = [*f[index], -self.kept[place]]
        clauses += ([-this, following] for this, following in pairwise(self.kept))
        return clauses

    def boundary(self, tested: range) -> list[int]:
        """Return literals that make a tested goal false and the later ones true. Either one goal is tested, or all."""
        denial = self._any if len(tested) > 1 else self._false[tested.start]
        return [denial, self.kept[tested.stop]]

    def remove(self, places: range) -> None:
        """Switch these goals off for good."""
        for place in places:
            self._points.add([[-self.kept[place]], [-self._false[place]]])

    def touched(self, variables: Iterable[int], among: range) -> set[int]:
        """Return those of the places `among` whose goals hold one of the variables."""
        places: set[int] = set()
        for variable in self._places.keys() & variables:
            places.update(self._places[variable])
        return {place for place in places if place in among}

    def escape(self, tested: range, touched: Set[int]) -> list[int]:
        """Return the escape for the plug of a repair that touches these tested goals."""
        if len(tested) > 1:  # a point may falsify any goal
            return [false for place, false in enumerate(self._false) if place not in touched]
        assert touched == {tested.start}, "the repair has made the goal true"
        return [-self._false[tested.start]]  # the plug is only for the points at which this goal is under test

    @cached_property
    def _places(self) -> dict[int, list[int]]:
        """For each variable, the places of the goals that hold it."""
        places = defaultdict(list)
        for place, clause in enumerate(self._g):
            for literal in clause:
                places[abs(literal)].append(place)
        return places
