"""Sampling: before the plugs of a hard direction, try a few y at which the premise side is about to lose its models.

Two formulas that nearly agree, such as encodings of bounds that differ by one, differ only there. A solver that
prefers most of Y true, or most of it false, stops at such a y. The caller confirms whatever is found.
"""

from contextlib import closing
from itertools import cycle, islice
from random import Random

from pqecheck.engine import effort
from pqecheck.engine.context import Context
from pqecheck.engine.evidence import Removable
from pqecheck.problem import Side

_SHARES = (1, 0, 0.75, 0.25, 0.5, 0.9, 0.1, 0.6)  # of Y, preferred true


def sampled(premise: Side, goal: Side, context: Context) -> Removable | None:
    size, random = len(premise.clauses) + len(goal.clauses), Random(0)
    if not {"assumptions", "phases", "budgets"} <= context.backend.cls.capabilities():
        return None
    if max(premise.variables, goal.variables) > effort.GAPS * size:
        return None
    with closing(context.solver()) as points, closing(context.solver()) as models:
        points.add(premise.clauses)
        models.add(goal.clauses)
        for share in islice(cycle(_SHARES), min(effort.SAMPLES, effort.SAMPLING_WORK // (size + 1))):
            near = [variable if random.random() < share else -variable for variable in premise.shown]
            if not points.solve((), near, effort.PROBING_CONFLICTS):
                return None
            point = points.model(premise.variables)
            y = [new if old in point else -new for old, new in zip(premise.shown, goal.shown, strict=True)]
            if models.solve(y, budget=effort.PROBE_CONFLICTS) is False:
                return Removable(point)
    return None
