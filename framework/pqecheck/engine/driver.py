"""The one loop that decides every kind of claim, and the stages that a task goes through in it.

A question offers ever weaker tasks, of which the last is the question itself. If one holds, so does the question.
If one fails, its point may be a counterexample, and otherwise the next task is tried.
"""

from collections.abc import Generator, Iterator, Sequence
from contextlib import closing
from typing import Any, Protocol, TypeVar

from pqecheck.engine.clause_store import Store
from pqecheck.engine.context import Context
from pqecheck.engine.evidence import Evidence, NotImplied, Reduction, Removable, TakenOut
from pqecheck.engine.implication import Implication
from pqecheck.engine.schedules import Schedule
from pqecheck.engine.search import Search
from pqecheck.engine.task import Task
from pqecheck.engine.technique import Pass, findings, outcomes
from pqecheck.engine.verpqe import Redundancy, ver_pqe
from pqecheck.errors import Fault
from pqecheck.problem import Assignment, variables_in

Verdict = TypeVar("Verdict", covariant=True)

Failure = NotImplied | Removable


class Question(Protocol[Verdict]):
    """What the user asked, in a form that `decide` can work on."""

    def attempts(self) -> Iterator["Attempt"]:
        """Yield an attempt at each task. The next is asked for only when this one has failed."""

    def holds(self, attempt: "Attempt") -> Verdict:
        """Return the verdict for an attempt that has succeeded."""

    def confirm(self, attempt: "Attempt", failure: Failure) -> Verdict | None:
        """Return the verdict that the failure leads to, or None if only the guess was wrong."""


def decide(question: Question[Verdict], context: Context) -> Verdict:
    """Return the verdict on a question."""
    for attempt in question.attempts():
        failure = next(attempt.failures, None)
        if failure is None:
            assert not attempt.goals_left()
            return question.holds(attempt)
        with context.progress.step("counterexample"):
            verdict = question.confirm(attempt, failure)
        if verdict is not None:
            return verdict
    raise Fault(f"{context.backend} finds a model for a y that had none; it or the engine is at fault")


class Attempt:
    """The work on one task. Its goals are taken out as `failures` is read: a goal or a part that fails stays in F."""

    def __init__(self, task: Task, schedule: Schedule, context: Context, unchecked: Sequence[int] = ()) -> None:
        """Rewrite the task if its G is large.

        If G is small, `unchecked` may name clauses of H that VerPQE still has to show implied.
        """
        self.task = task
        self.is_large = is_large(task, schedule, context)
        assert not (self.is_large and unchecked), "a reduced task no longer has the user's F"
        self.reduction = rewrite(task, schedule, context) if self.is_large else None
        self.reduced = self.reduction.task if self.reduction else task
        self.steps: list[TakenOut] = []
        """The goals of `reduced` that have left F so far."""
        self.search: Search | None = None
        """The search on the whole task, if its G is small."""
        self._schedule = schedule
        self._context = context
        self.failures = self._in_pieces() if self.is_large else self._as_a_whole(unchecked)

    def goals_left(self) -> list[int]:
        """Return the goals of `reduced` that are still in F."""
        gone = {index for step in self.steps for index in step.taken}
        return [index for index in self.reduced.goals if self.reduced.origins[index] not in gone]

    def close(self) -> None:
        """Free the solvers."""
        self.failures.close()

    def _as_a_whole(self, unchecked: Sequence[int]) -> Generator[Failure]:
        with closing(Search(self.task, self._context)) as self.search:
            failure = run_ver_pqe(self.search, self._schedule, unchecked)
            self.steps += self.search.steps
            if failure:
                yield failure

    def _in_pieces(self) -> Generator[Failure]:
        task = self.reduced
        implication = Implication(task.clauses, task.premises(), task.free_goals())
        failed: set[int] = set()
        mentioned: set[int] = set()
        for indices, point in findings(self._schedule.provers, implication, self._context):
            if not failed:  # only a failure needs these, and most attempts have none
                mentioned = variables_in(task.clauses)
            failed.update(indices)
            removable = self._carried_back(point, mentioned)
            for _ in indices:  # once for each goal, since `equiv` counts the goals that fail
                yield removable

        settled = set(implication.asked).difference(implication.open)
        for part in split(task.without_goals(settled), self._schedule, self._context):
            with closing(Search(part, self._context)) as search:
                failure = run_ver_pqe(search, self._schedule)
                self.steps += search.steps
            if failure:
                yield self._carried_back(failure.point, variables_in(part.clauses))

        if implied := sorted(settled - failed):  # these leave last, since the parts had them as premises
            self.steps.append(TakenOut(implied, Evidence(implication.premises)))

    def _carried_back(self, point: Assignment, mentioned: set[int]) -> Removable:
        """Return the point's values for the free variables of the task, which fails for the same y as its reduction.

        Only the variables that the failing clauses mention count, since a solver gives values to others too.
        """
        free = {variable for variable in mentioned - self.task.hidden if variable <= self.task.variables}
        return Removable({literal for literal in point if abs(literal) in free})


def is_large(task: Task, schedule: Schedule, context: Context) -> bool:
    """Return whether the task has a large G, and a pass for a large G is on."""
    passes: list[Pass[Any, Any]] = [*schedule.rewrites, *schedule.provers, *schedule.splits]
    return any(entry.is_on(context) for entry in passes) and task.has_large_g()


def rewrite(task: Task, schedule: Schedule, context: Context) -> Reduction | None:
    """Return what the rewrites make of the task, or None if they have nothing to do."""
    if not (task.hidden or task.shares_hidden) or not any(entry.is_on(context) for entry in schedule.rewrites):
        return None
    with context.progress.step("indexing", task.sizes):
        store = Store(task, context.certifying)
    for _ in outcomes(schedule.rewrites, store, context):
        pass  # each changes the store in place
    with context.progress.step("indexing"):
        return store.reduction()


def split(task: Task, schedule: Schedule, context: Context) -> Iterator[Task]:
    """Yield tasks that have the goals between them, and that together hold exactly if this one does."""
    if not task.goals:
        return
    due = [entry for entry in schedule.splits if entry.is_due(task, context)]
    if due:
        yield from findings(due[:1], task, context)
    else:
        yield task


def run_ver_pqe(search: Search, schedule: Schedule, unchecked: Sequence[int] = ()) -> Failure | None:
    """Run VerPQE with the schedule's shortcuts."""

    def shortcut(search: Search) -> Redundancy:
        for outcome in outcomes(schedule.shortcuts, search, search.context):
            if outcome is not None:
                return outcome
        return None

    return ver_pqe(search, unchecked, shortcut)
