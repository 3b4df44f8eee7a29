"""The paper's shorter plug: x* satisfies F ∧ H under a part y* of y, so exclude all of y*."""

from collections import defaultdict
from itertools import chain

from pqecheck import Boundary, Repair, Strategy


class Greedy(Strategy):
    """The paper's shortened plug, which keeps only the part of y that x* needs."""

    def repair(self, boundary: Boundary) -> Repair:
        formula, model = boundary.formula, boundary.model
        x = {literal for literal in model if abs(literal) in formula.quantified}
        y = set(model - x)
        # For each clause that x* leaves to y, the literals that could satisfy it.
        indices = set(chain.from_iterable(map(formula.occurrences.__getitem__, y)))
        needs = [y.intersection(c) for c in filter(x.isdisjoint, map(formula.clauses.__getitem__, indices))]
        forced = set(chain.from_iterable(need for need in needs if len(need) == 1))
        serves = defaultdict(list)
        for need in filter(forced.isdisjoint, needs):
            for literal in need:
                serves[literal].append(need)
        # Give up literals while others can stand in, the least useful first. What stays is minimal.
        for literal in sorted(serves, key=lambda literal: len(serves[literal])):
            if any(len(need) == 1 for need in serves[literal]):
                forced.add(literal)
            else:
                for need in serves[literal]:
                    need.remove(literal)
        return Repair(values=x, cube=forced)
