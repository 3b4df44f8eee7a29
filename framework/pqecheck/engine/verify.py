"""`verify`: F implies H, and under H the clauses of G are redundant."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing
from dataclasses import replace

from pqecheck.engine import schedules
from pqecheck.engine.context import Context
from pqecheck.engine.counterexamples import Invalid, quantified_variable, too_strong, too_weak
from pqecheck.engine.driver import Attempt, Failure, decide, is_large, run_ver_pqe
from pqecheck.engine.evidence import NotImplied, Success, vacuous
from pqecheck.engine.implication import Implication
from pqecheck.engine.search import Search
from pqecheck.engine.task import LARGE_COUNT, LARGE_SHARE, Task
from pqecheck.engine.technique import findings, outcomes
from pqecheck.problem import Claim


def verify(claim: Claim, context: Context, cleanup: ExitStack) -> tuple[Invalid | Success, Search | None]:
    """Decide whether H is a solution, and return the evidence or a counterexample.

    If the search on the whole claim found the counterexample, that search is returned too. It stays open until
    `cleanup` is closed.
    """
    if invalid := quantified_variable(claim):
        return invalid, None
    task = Task.of(claim)
    guesses = list(outcomes(schedules.VERIFY_GUESSES, task, context))

    # For a few clauses of each, VerPQE checks H with the solver that it needs for G anyway.
    unchecked: Sequence[int] = range(len(task.h))
    has_large_h = len(task.h) >= max(LARGE_COUNT, LARGE_SHARE * len(task.f))
    if guesses or has_large_h or is_large(task, schedules.VERIFY, context):
        if invalid := unimplied_clause(claim, context):
            return invalid, None
        context.progress.set("implied", len(task.h))
        unchecked = ()

    question = _Redundancy(claim, task, guesses, unchecked, context, cleanup)
    outcome = decide(question, context)
    if isinstance(outcome, Success):
        context.progress.set("redundant", len(task.goals))
    return outcome, question.search


def unimplied_clause(claim: Claim, context: Context, counted: bool = True) -> Invalid | None:
    """Return a counterexample if F does not imply H. With `counted`, the statistics count the implied clauses."""
    clauses = [*claim.problem.clauses, *claim.solution]
    size = len(claim.problem.clauses)
    implication = Implication(
        clauses,
        premises=range(size),
        asked=range(size, len(clauses)),
        progress=context.progress if counted else None,
    )
    with closing(findings(schedules.PROVERS, implication, context)) as failures:
        failure: Failure | None = next(failures, None)
    if isinstance(failure, NotImplied):
        failure = NotImplied([index - size for index in failure.indices], failure.point)
    elif implication.open:  # the passes are off
        with closing(Search(replace(Task.of(claim), goals=()), context)) as search:
            failure = run_ver_pqe(search, schedules.PLUGS_ONLY, [index - size for index in implication.open])
    if not isinstance(failure, NotImplied):
        return None
    with context.progress.step("counterexample"):
        return too_strong(claim, failure.indices[0], failure.point, context)


class _Redundancy:
    """The question whether G is redundant under H."""

    def __init__(
        self,
        claim: Claim,
        task: Task,
        guesses: Sequence[Task],
        unchecked: Sequence[int],
        context: Context,
        cleanup: ExitStack,
    ) -> None:
        self.search: Search | None = None
        """The search that found the counterexample, if it holds the whole claim."""
        self._claim = claim
        self._task = task
        self._guesses = guesses
        self._unchecked = unchecked
        self._context = context
        self._cleanup = cleanup

    def attempts(self) -> Iterator[Attempt]:
        for guess in self._guesses:
            with closing(Attempt(guess, schedules.VERIFY, self._context)) as attempt:
                left_for_plugs = len(attempt.reduced.goals) - len(attempt.reduced.free_goals())
                if 2 * left_for_plugs <= len(guess.goals):  # with more, the plugs may never end
                    yield attempt
        attempt = Attempt(self._task, schedules.VERIFY, self._context, self._unchecked)
        self._cleanup.callback(attempt.close)
        yield attempt

    def holds(self, attempt: Attempt) -> Invalid | Success:
        return Success(attempt.reduction, attempt.steps, widened=attempt.task is not self._task)

    def confirm(self, attempt: Attempt, failure: Failure) -> Invalid | Success | None:
        if attempt.task is not self._task:
            return None
        if isinstance(failure, NotImplied):
            return too_strong(self._claim, failure.indices[0], failure.point, self._context)
        self.search = attempt.search
        # A point that comes by way of rewrites and parts is put to the solver once more, on the user's F.
        return too_weak(self._claim, failure.point, attempt.is_large, self._context) or vacuous(self._claim)
