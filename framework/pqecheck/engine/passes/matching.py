"""Guesses at which hidden variables of the two sides are the same. A wrong guess costs time, and never a verdict."""

from pqecheck.engine.context import Context
from pqecheck.problem import Side, variables_in

Matching = dict[int, int]
"""For some hidden variables of the goal side, a literal of the premise side."""


def hidden_in(side: Side) -> set[int]:
    return variables_in(side.clauses).difference(side.shown)


def by_number(premise: Side, goal: Side, _: Context) -> Matching:
    return {variable: variable for variable in sorted(hidden_in(premise) & hidden_in(goal))}


def image_of(premise: Side, goal: Side, matching: Matching) -> dict[int, int]:
    """What each literal of the goal side becomes. The unmatched ones get numbers above the premise side's."""
    image = {variable: premise.variables + variable for variable in hidden_in(goal)}
    image |= matching | dict(zip(goal.shown, premise.shown, strict=True))
    return image | {-variable: -literal for variable, literal in image.items()}
