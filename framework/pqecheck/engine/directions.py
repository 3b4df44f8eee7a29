"""One direction of `equiv`, or `skolem`: wherever the premise side has a model, the goal side has one with the same y.

That is a task like any other, in which the goal side is G. A matching puts literals of the premise side in place of
some of the goal side's hidden variables, which only makes the task stronger. Each matching gets two stages:

1. The premise side's hidden variables count as free. That is stronger again, and it is a full elimination with the
   premise side for H, which the passes for a large G are good at.
2. Goals fail there if a tool has removed clauses that are not implied. All hidden variables are then quantified, and
   VerPQE takes those goals out. What the first stage did holds for each value of these variables, and so still does.

The last matching is empty, and its first stage is the direction itself.
"""

from collections.abc import Generator, Iterator
from contextlib import closing
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from pqecheck.engine import schedules
from pqecheck.engine.components import extension
from pqecheck.engine.context import Context
from pqecheck.engine.counterexamples import completed
from pqecheck.engine.driver import Attempt, Failure, decide
from pqecheck.engine.evidence import Success, vacuous
from pqecheck.engine.passes.matching import Matching, Sides, image_of, inverse, substituted
from pqecheck.engine.task import Task
from pqecheck.engine.technique import outcomes
from pqecheck.problem import Assignment, Pair, Side, variables_in

SECOND_STAGE_GOALS = 1000  # if more fail in the first stage, the matching is taken to be wrong


class Kept(NamedTuple):
    """The direction holds."""

    matching: Matching
    success: Success


class Lost(NamedTuple):
    """The direction fails."""

    model: Assignment
    """A model of the premise side."""
    y: list[int]
    """Its values for Y in the numbers of the goal side, which has no model with them."""


class Directions:
    """The two directions of a pair, which share the guesses at a matching."""

    def __init__(self, pair: Pair, context: Context) -> None:
        if pair.original == pair.result:  # what is worked out about one side then serves both
            pair = Pair(pair.original, pair.original)
        self._pair = pair
        self._context = context
        self._matchings = [found for found in outcomes(schedules.MATCHINGS, Sides(*pair), context) if found]

    def run(self, backwards: bool = False) -> Kept | Lost:
        """Decide one direction. The premise side is the original, unless this goes backwards."""
        original, result = self._pair
        if backwards:
            question = _Direction(result, original, [inverse(found) for found in self._matchings], self._context)
        else:
            question = _Direction(original, result, self._matchings, self._context)
        return decide(question, self._context)


class _Direction:
    """The question whether one direction holds."""

    def __init__(self, premise: Side, goal: Side, matchings: list[Matching], context: Context) -> None:
        self._premise = premise
        self._goal = goal
        self._matchings = matchings
        self._context = context
        # The matching that is being tried, and its first stage.
        self._matching: Matching = {}
        self._first: Attempt

    def attempts(self) -> Iterator[Attempt]:
        for matching in self._matchings:
            blamed = yield from self._stages(matching)
            rest = {variable: literal for variable, literal in matching.items() if abs(literal) not in blamed}
            if blamed and rest:
                yield from self._stages(rest)
        yield from self._stages({})

    def holds(self, attempt: Attempt) -> Kept | Lost:
        steps = attempt.steps if attempt is self._first else self._first.steps + attempt.steps
        return Kept(self._matching, Success(self._first.reduction, steps))

    def confirm(self, attempt: Attempt, failure: Failure) -> Kept | Lost | None:
        premise = self._premise
        variables = premise.hidden.union(premise.shown)
        point = {literal for literal in failure.point if abs(literal) in variables}
        model = completed(point, premise.clauses, variables, self._context)
        if model is None:
            return Kept(self._matching, vacuous(self._first.task.claim()))
        y = [new if old in model else -new for old, new in zip(premise.shown, self._goal.shown, strict=True)]
        if extension(y, self._goal.clauses, self._context) is None:
            return Lost(model, y)
        return None

    def _stages(self, matching: Matching) -> Generator[Attempt, None, set[int]]:
        """Yield the attempt at each stage. If both fail, return the variables of the goals that the first one left."""
        self._matching = matching
        if matching:
            schedule = schedules.MATCHED
        elif self._goal.definitions:
            schedule = schedules.UNMATCHED_GRAPH
        else:
            schedule = schedules.UNMATCHED
        with closing(Attempt(self._task(matching), schedule, self._context)) as first:
            self._first = first
            yield first
            if not matching:
                return set()
            more_failures = list(islice(first.failures, SECOND_STAGE_GOALS))
        left = first.goals_left()
        if max(len(more_failures) + 1, len(left)) > SECOND_STAGE_GOALS:
            return set()

        reduced = first.reduced
        own = [*left, *reduced.premises()]
        hidden = variables_in(reduced.clauses[index] for index in own).difference(self._premise.shown)
        with closing(Attempt(reduced.part(own, set(left), hidden, []), schedules.PLUGS_ONLY, self._context)) as second:
            yield second
        return variables_in(reduced.f[index] for index in left)

    def _task(self, matching: Matching) -> Task:
        """Return the task of the first stage."""
        premise, goal = self._premise, self._goal
        image = image_of(premise, goal, matching)
        unmatched = {literal for literal in image.values() if literal > premise.variables}
        goals = substituted(goal.clauses, image)
        task = Task.with_goals_first(goals, [], premise.clauses, unmatched, premise.variables + goal.variables)
        return replace(task, shares_hidden=bool(matching))
