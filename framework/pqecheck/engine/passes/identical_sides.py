"""Identical sides: if the goals are the premises, clause for clause, nothing is left to show and nothing is indexed."""

from pqecheck.engine.context import Context
from pqecheck.engine.evidence import Reduction
from pqecheck.engine.task import Task
from pqecheck.engine.technique import Pass


def without_goals(task: Task, context: Context) -> Reduction:
    """Return the task with no goal. That takes no rewrite, since a clause that is a premise never counts as a goal."""
    return Reduction([], Task.with_goals_first([], [], task.h, set(), task.variables))


def _applies(task: Task, context: Context) -> bool:
    return task.f == task.h


PASS = Pass(
    "shared", "In `equiv`, end at once if both files have the same clauses in the same order.", without_goals, _applies
)
