"""Runs a solver on generated problems, and keeps the smallest example of each way in which it fails."""

import warnings
from collections.abc import Callable, Sequence
from functools import partial
from random import Random
from typing import NamedTuple

from pqecheck.configuration.schema import AMOUNT, COUNT, check_arguments
from pqecheck.errors import InputError, InputWarning
from pqecheck.formats.output import make_folder, tidy_exit
from pqecheck.formats.text import Path
from pqecheck.fuzzing.folders import folder_for, old_findings, save
from pqecheck.fuzzing.shrink import shrink
from pqecheck.fuzzing.trial import Failure, Subject
from pqecheck.generators.random import generate_random
from pqecheck.generators.shapes import small_problem
from pqecheck.problem import Problem
from pqecheck.runtime.child import require_fork
from pqecheck.runtime.interpreter import Listener, where_forking_is_safe

_READABLE = 5  # clauses; a larger finding gets more chances to shrink
_CHANCES = 3
_HANG_ATTEMPTS = 100
_START_ATTEMPTS = 4
_PLAIN = Problem([[1, 2]], {2}, [1])


class Finding(NamedTuple):
    kind: str
    """`wrong`, `crash`, `hang` or `unreadable`."""
    problem: Problem
    """Shrunk."""
    folder: str
    failures: int
    """How many runs failed in this way."""


def fuzz(
    solver: str | Sequence[str],
    out: Path,
    *,
    check: str = "verify",
    runs: int = 200,
    seed: int = 0,
    variables: int = 12,
    timeout: float = 10,
    strict: bool = False,
    progress: Callable[[int], object] | None = None,
) -> list[Finding]:
    """Run the command `solver`, with {problem} and {solution} filled in, and save what it gets wrong in `out`.

    With `equiv` for `check`, it is a preprocessor. Problems grow to `variables` variables. `progress` is called with
    the number of runs done. There is a warning for each finding of an earlier run that stays in `out`.
    """
    check_arguments(COUNT, runs=runs, variables=variables)
    check_arguments(AMOUNT, timeout=timeout or 0)
    require_fork("fuzz")
    campaign = partial(_campaign, Subject(solver, check, strict), out, runs, seed, variables, timeout)
    make_folder(out)
    with tidy_exit():
        findings = where_forking_is_safe(campaign, progress)
    for note in old_findings(out, [finding.folder for finding in findings]):
        warnings.warn(note, InputWarning, stacklevel=2)
    return findings


def _campaign(
    subject: Subject, out: Path, runs: int, seed: int, variables: int, timeout: float, progress: Listener | None = None
) -> list[Finding]:
    findings: dict[str, Finding] = {}
    for run in range(runs):
        if failure := subject.attempt(_problem(subject, seed, run, variables), timeout):
            if not run:
                _check_start(subject, failure, seed, timeout)
            name = "-".join(filter(None, [failure.kind, failure.variety]))
            known = findings.get(name)
            if not known:  # saved at once, in case shrinking is interrupted
                known = Finding(failure.kind, failure.problem, folder_for(out, name, seed, run), 0)
                save(subject, failure, failure.problem, known.folder)
            if not known.failures or (known.failures < _CHANCES and len(known.problem.clauses) > _READABLE):
                smallest = _shrunk(subject, failure, timeout)
                if len(smallest.problem.clauses) <= len(known.problem.clauses):
                    save(subject, smallest, failure.problem, known.folder)
                    known = known._replace(problem=smallest.problem)
            findings[name] = known._replace(failures=known.failures + 1)
        if progress:
            progress(run + 1)
    return list(findings.values())


def _check_start(subject: Subject, first: Failure, seed: int, timeout: float) -> None:
    """A solver that exits with a complaint on the plainest problems has no bug to shrink."""
    problems = [_PLAIN, *(_problem(subject, seed, run, 6) for run in range(1, _START_ATTEMPTS))]
    failures = (subject.attempt(problem, timeout) for problem in problems)
    if first.variety.startswith("status") and first.errors.strip() and all(f and f[:2] == first[:2] for f in failures):
        raise InputError(f"--solver: it cannot start, or fails on every problem. {first.explanation}")


def _problem(subject: Subject, seed: int, run: int, variables: int) -> Problem:
    """Small problems come first: they fail as readily, and shrink faster."""
    random, size = Random(f"{seed}/{run}"), max(3, min(6 + run // 10, variables))
    if run % 8 == 7:
        problem = generate_random(size, seed=random.getrandbits(32), taken=random.choice((1, 1, 2, 4)))
    else:
        problem = small_problem(random, size)
    return problem if "take" in subject.check.options else problem._replace(take=[])


def _shrunk(subject: Subject, failure: Failure, timeout: float) -> Failure:
    def again(problem: Problem, limit: float) -> Failure | None:
        other = subject.attempt(problem, limit)
        return other if other and other[:2] == failure[:2] else None

    # An attempt that still hangs costs its whole limit, so make those few and short, and confirm at the end.
    hangs = failure.kind == "hang"
    limit = min(timeout, max(0.5, 5 * (subject.slowest or 0))) if hangs else timeout
    smallest = shrink(failure.problem, lambda problem: bool(again(problem, limit)), _HANG_ATTEMPTS if hangs else None)
    return again(smallest, timeout) or failure
