"""Guesses at which hidden variables of the two sides are the same. A wrong guess costs time, and never a verdict."""

from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import chain

from pqecheck.engine import effort
from pqecheck.engine.context import Context
from pqecheck.problem import Clause, Side

Matching = dict[int, int]
"""For some hidden variables of the goal side, a literal of the premise side. No two have one variable."""


def by_number(premise: Side, goal: Side, _: Context) -> Matching:
    variables = sorted(premise.hidden & goal.hidden)
    return dict(zip(variables, variables, strict=True))


def by_structure(premise: Side, goal: Side, context: Context) -> Matching:
    """For sides with about the same numbers of clauses of each length, whose numbering shows no such likeness."""
    size = len(goal.clauses)
    if size < effort.REFINING_COUNT or abs(size - len(premise.clauses)) > effort.COPY_SHARE * size:
        return {}
    ours, theirs = (Counter(map(len, side.clauses)) for side in (premise, goal))
    if (ours - theirs).total() > effort.COPY_SHARE * size or not _renumbered(premise, goal):
        return {}
    from pqecheck.engine.passes.colour_refinement import paired  # only such a pair waits for NumPy

    return paired(premise, goal, context.progress)


def inverse(matching: Mapping[int, int]) -> Matching:
    return {abs(literal): variable if literal > 0 else -variable for variable, literal in matching.items()}


def image_of(premise: Side, goal: Side, matching: Matching) -> dict[int, int]:
    """What the variables of the goal side become, if they change. Unmatched ones go above the premise side's."""
    image = {
        old: new for old, new in chain(matching.items(), zip(goal.shown, premise.shown, strict=True)) if old != new
    }
    return image | {variable: premise.variables + variable for variable in goal.hidden.difference(matching)}


def renamed(clauses: Sequence[Clause], image: Mapping[int, int]) -> Sequence[Clause]:
    if not image:
        return clauses
    new = {**image, **{-variable: -literal for variable, literal in image.items()}}.get
    return [list(map(new, clause, clause)) for clause in clauses]


def _renumbered(premise: Side, goal: Side) -> bool:
    """By a sample of the goal side's clauses that have hidden variables."""
    y = dict(zip(goal.shown, premise.shown, strict=True))
    sample = [c for c in effort.sample(goal.clauses) if not all(abs(x) in y for x in c)]
    wanted = set(map(frozenset, renamed(sample, y)))
    lacking = wanted.difference(map(frozenset, filter(set(chain(*wanted)).issuperset, premise.clauses)))
    return 4 * len(lacking) > len(wanted)
