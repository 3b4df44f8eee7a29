"""The paper's shorter plug: x* satisfies F ∧ H under a part y* of y, so exclude all of y*."""

from collections import defaultdict
from itertools import chain

from pqecheck import Boundary, Repair, Strategy


class Greedy(Strategy):
    """The paper's shortened plug, which keeps only the part of y that x* needs."""

    def repair(self, boundary: Boundary) -> Repair:
        quantified = boundary.formula.quantified
        clauses = boundary.formula.clauses
        occurrences = boundary.formula.occurrences
        x = {literal for literal in boundary.model if abs(literal) in quantified}
        y = set(boundary.model - x)
        with_y = set(chain.from_iterable(occurrences[literal] for literal in y))
        left_to_y = filter(x.isdisjoint, [clauses[index] for index in with_y])
        return Repair(values=x, cube=_minimal_hitting_set([y.intersection(clause) for clause in left_to_y]))


def _minimal_hitting_set(choices: list[set[int]]) -> set[int]:
    """Return a set that has a literal of each of these sets, and none that it could do without. The sets are spoilt."""
    kept = {literal for choice in choices if len(choice) == 1 for literal in choice}
    choices_with = defaultdict(list)
    for choice in choices:
        if kept.isdisjoint(choice):
            for literal in choice:
                choices_with[literal].append(choice)
    # Give up each literal that others can stand in for, the least useful first.
    for literal in sorted(choices_with, key=lambda literal: len(choices_with[literal])):
        if any(len(choice) == 1 for choice in choices_with[literal]):
            kept.add(literal)
        else:
            for choice in choices_with[literal]:
                choice.remove(literal)
    return kept
