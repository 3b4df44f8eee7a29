"""Matchings: guesses at which hidden variables of the two sides of `equiv` are the same.

A wrong guess costs time, and never a verdict. directions.py says why.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import chain
from typing import NamedTuple

from pqecheck.engine.context import Context
from pqecheck.engine.technique import Pass
from pqecheck.numeric import load_numpy
from pqecheck.problem import Clause, Side

Matching = dict[int, int]
"""For some hidden variables of the goal side, a literal of the premise side. No two get the same variable."""

REFINING_CLAUSES = 200  # from here on, a renumbered copy is worth loading NumPy for
COPY_SHARE = 1 / 20  # of the clauses, in which a copy may differ
SAMPLE = 500  # clauses, which show whether the numbers fit already


class Sides(NamedTuple):
    """The two formulas of a direction."""

    premise: Side
    goal: Side

    def sizes(self) -> dict[str, int]:
        """Return the figures that `--verbose` shows."""
        return {"clauses": len(self.premise.clauses)}


def by_number(sides: Sides, context: Context) -> Matching:
    """Match the hidden variables that have the same number. The number of a gate is the reader's, and means nothing."""
    premise, goal = sides
    variables = premise.hidden & goal.hidden
    if premise is not goal:
        for side in sides:
            variables -= {abs(clause[0]) for clause in side.clauses[: side.definitions]}
    return {variable: variable for variable in sorted(variables)}


def by_structure(sides: Sides, context: Context) -> Matching:
    """Match the hidden variables that colour refinement cannot tell apart."""
    load_numpy()
    from pqecheck.engine.passes.colour_refinement import paired  # NumPy takes longer to import than all the rest

    return paired(sides.premise, sides.goal, context.progress)


def _is_renumbered_copy(sides: Sides, context: Context) -> bool:
    """Return whether two CNFs have about as many clauses of each length, and yet few clauses in common."""
    premise, goal = sides
    size = len(goal.clauses)
    if premise.definitions or goal.definitions:
        return False
    if size < REFINING_CLAUSES or abs(size - len(premise.clauses)) > COPY_SHARE * size:
        return False
    surplus = Counter(map(len, premise.clauses)) - Counter(map(len, goal.clauses))
    if surplus.total() > COPY_SHARE * size:
        return False

    y = dict(zip(goal.shown, premise.shown, strict=True))
    sample = [clause for clause in goal.clauses[:: size // SAMPLE + 1] if any(abs(x) not in y for x in clause)]
    wanted = {frozenset(clause) for clause in substituted(sample, y)}
    candidates = filter(set(chain.from_iterable(wanted)).issuperset, premise.clauses)
    lacking = wanted.difference(map(frozenset, candidates))
    return len(lacking) > len(wanted) / 4


BY_NUMBER = Pass("matching", "In `equiv`, guess that hidden variables with the same number are the same.", by_number)
BY_STRUCTURE = Pass(
    "structure",
    "In `equiv`, pair the hidden variables of a renumbered copy by colour refinement.",
    by_structure,
    _is_renumbered_copy,
    requires="matching",
)


def inverse(matching: Matching) -> Matching:
    """Return the matching for the other direction."""
    return {abs(literal): variable if literal > 0 else -variable for variable, literal in matching.items()}


def image_of(premise: Side, goal: Side, matching: Matching) -> dict[int, int]:
    """Return what each variable of the goal side becomes, if it changes. Unmatched ones go above the premise side's."""
    pairs = chain(matching.items(), zip(goal.shown, premise.shown, strict=True))
    image = {old: new for old, new in pairs if old != new}
    for variable in goal.hidden.difference(matching):
        image[variable] = premise.variables + variable
    return image


def substituted(clauses: Sequence[Clause], image: Mapping[int, int]) -> Sequence[Clause]:
    """Return the clauses with each variable that has an image replaced by it."""
    if not image:
        return clauses
    literals = {**image, **{-variable: -literal for variable, literal in image.items()}}
    return [list(map(literals.get, clause, clause)) for clause in clauses]
