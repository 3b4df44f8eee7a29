"""Widening: if H implies ∃X[F], any G is redundant. So a sizeable G is first tried as all of F.

That is often easier to show, since no clause stays behind to keep its variables from being defined or eliminated.
"""

from dataclasses import replace

from pqecheck.engine.context import Context
from pqecheck.engine.task import Task
from pqecheck.engine.technique import Pass

# G has to have this many clauses, and this share of F.
GOALS = 16
SHARE = 1 / 20


def widened(task: Task, context: Context) -> Task:
    """Return the task in which all of F is G."""
    return replace(task, goals=range(len(task.f)), counted=False)


def _applies(task: Task, context: Context) -> bool:
    return max(GOALS, SHARE * len(task.f)) <= len(task.goals) < len(task.f)


PASS = Pass(
    "widening",
    "Where G is a twentieth of F or more, try first whether H is a solution for all of F.",
    widened,
    _applies,
    requires="resolution",
)
