"""One direction of `equiv`: wherever one side has a model, the other has one with the same y.

That says that the goal side is redundant in ∃X,X′[premise side ∧ goal side], which is a claim like any other. A
matching puts literals of the premise side in place of some of the goal side's hidden variables. That only makes
the claim stronger, so if it holds, the direction does. If it fails, the goal side alone is asked about that y.
It has no model, or the matching was wrong. The last matching is empty, and cannot be.
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from pqecheck.engine.attempt import Attempt
from pqecheck.engine.components import extension
from pqecheck.engine.context import Context
from pqecheck.engine.counterexamples import completed
from pqecheck.engine.evidence import Success, vacuous
from pqecheck.engine.passes import GUESSING
from pqecheck.engine.passes.matching import Matching, inverse
from pqecheck.errors import Fault
from pqecheck.problem import Assignment, Pair, Side


class Kept(NamedTuple):
    matching: Matching
    success: Success


class Lost(NamedTuple):
    model: Assignment
    """Of the premise side."""
    y: list[int]
    """Its values for Y in the numbers of the goal side, which has no model with them."""


class Directions:
    """Those of one pair. They share the guesses at a matching."""

    def __init__(self, pair: Pair, context: Context) -> None:
        if "shared" in context.passes and pair.original == pair.result:  # what is found out about one serves both
            pair = Pair(pair.original, pair.original)
        self._pair, self._context = pair, context
        self._matchings = list(filter(None, (guess(*pair) for guess in context.stage(GUESSING))))

    def run(self, backwards: bool = False) -> Kept | Lost:
        """The premise side is the original, unless this goes backwards."""
        (premise, goal), context = self._pair[:: -1 if backwards else 1], self._context
        for attempt in _attempts(
            premise, goal, map(inverse, self._matchings) if backwards else self._matchings, context
        ):
            for outcome in attempt.run():
                if isinstance(outcome, Success):
                    return Kept(attempt.matching, outcome)
                with context.progress.step("counterexample"):
                    model = completed(outcome.point, premise.clauses, [*premise.shown, *premise.hidden], context)
                    if model is None:
                        return Kept(attempt.matching, vacuous(attempt.claim))
                    y = [new if old in model else -new for old, new in zip(premise.shown, goal.shown, strict=True)]
                    if extension(y, goal.clauses, context) is None:
                        return Lost(model, y)
        raise Fault(f"{context.backend} finds a model for a y that had none; it or the engine is at fault")


def _attempts(premise: Side, goal: Side, matchings: Iterable[Matching], context: Context) -> Iterator[Attempt]:
    """Each is asked for when the one before has failed."""
    for matching in matchings:
        yield (first := Attempt(premise, goal, matching, context))
        if first.blamed and (rest := {v: x for v, x in matching.items() if abs(x) not in first.blamed}):
            yield Attempt(premise, goal, rest, context)
    yield Attempt(premise, goal, {}, context)
