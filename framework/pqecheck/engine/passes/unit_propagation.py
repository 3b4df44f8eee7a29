"""Unit propagation: the goals give way to the literals that they force, and to what those leave of them.

The premises and goals together stay equivalent to what they were. It is subsumption with short clauses, done
before the store is built, which then never has to index what is satisfied, nor a clause once for each literal lost.
"""

from collections import defaultdict
from collections.abc import Collection, Sequence

from pqecheck.engine.clause_store import Literals
from pqecheck.engine.context import Context


def propagated(
    goals: Sequence[Literals], premises: Collection[Literals], context: Context
) -> tuple[list[Literals], list[Literals]]:
    """The goals that are as they were, and new ones. Each goal that has gone contains one of those."""
    same, new = list(goals), list[Literals]()
    with context.progress.step("units", lambda: {"goals": len(same) + len(new)}):
        if (true := _forced([clause for clause in premises if len(clause) < 2], goals)) is None:
            same, new = [], [frozenset()]
        else:
            false = {-literal for literal in true}
            same, new = [], [frozenset([literal]) for literal in true]
            for goal in filter(true.isdisjoint, goals):
                if false.isdisjoint(goal):
                    same.append(goal)
                else:
                    new.append(goal - false)
    return same, new


def _forced(units: list[Literals], goals: Sequence[Literals]) -> set[int] | None:
    """None if they contradict each other."""
    true, false = set[int](), set[int]()
    watching: dict[int, set[Literals]] = defaultdict(set)
    units += (goal for goal in goals if len(goal) < 2)
    pending = [*reversed(goals), *units] if units else []
    while pending:
        if true.isdisjoint(clause := pending.pop()):
            rest = iter(clause - false)
            if not (first := next(rest, 0)):
                return None
            if second := next(rest, 0):
                watching[first].add(clause)
                watching[second].add(clause)
            else:
                true.add(first)
                false.add(-first)
                pending += watching.pop(-first, ())
    return true
