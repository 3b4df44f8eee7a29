"""Runs a solver on problems, and keeps the smallest example of each way in which it fails."""

import os
import warnings
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

from pqecheck.checks.base import Inputs
from pqecheck.configuration.schema import AMOUNT, COUNT, check_arguments
from pqecheck.errors import InputError, InputWarning, LimitReached
from pqecheck.formats.text import Path
from pqecheck.fuzzing.cases import Case, generated, read
from pqecheck.fuzzing.folders import Folders, old_findings
from pqecheck.fuzzing.shrink import shrink
from pqecheck.fuzzing.trial import Failure, Subject
from pqecheck.problem import Problem
from pqecheck.runtime.child import require_fork
from pqecheck.runtime.interpreter import Listener, where_forking_is_safe
from pqecheck.runtime.output import check_folder, make_folder, tidy_exit
from pqecheck.runtime.scratch import ScratchFull

VARIABLES = 50  # past that, a correct tool may well need more time than a hang is given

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
    variables: int = VARIABLES,
    timeout: float = 10,
    strict: bool = False,
    progress: Callable[[int], object] | None = None,
    from_files: Path | Iterable[Path] | None = None,
    **options: Any,
) -> list[Finding]:
    """Run the command `solver`, with {problem} and {solution} filled in, and save what it gets wrong in `out`.

    `check` is the kind of claim that its answers make. Of that check's `options`, `format`, `root`, `count` and
    `total` apply to the answers, and `take`, `show` and `hide` to `from_files`. Those are the problems, if given;
    otherwise there are `runs` random ones, which grow to `variables` variables. `progress` is called with the number
    of runs done. There is a warning for each finding of an earlier run that stays in `out`.
    """
    check_arguments(COUNT, runs=runs, variables=variables)
    check_arguments(AMOUNT, timeout=timeout or 0)
    require_fork("fuzz")
    subject = Subject(solver, check, strict, options)
    files = [from_files] if isinstance(from_files, str | os.PathLike) else list(from_files or ())
    if from_files is not None and not files:
        raise InputError("from_files: there is no file in it")
    if subject.reading and not files:
        raise InputError(f"--{min(subject.reading)} is for the files of --from")
    cases = partial(iter, list(read(subject, files))) if files else partial(generated, subject, seed, runs, variables)
    folders = Folders(subject, out, [*files, *Inputs.of(check, [], [], **options).files()])
    check_folder(out)
    make_folder(out)
    with tidy_exit():
        findings = where_forking_is_safe(partial(_campaign, subject, cases, folders, seed, timeout), progress)
    for note in old_findings(out, [finding.folder for finding in findings]):
        warnings.warn(note, InputWarning, stacklevel=2)
    return findings


def _campaign(
    subject: Subject,
    cases: Callable[[], Iterable[Case]],
    folders: Folders,
    seed: int,
    timeout: float,
    progress: Listener | None = None,
) -> list[Finding]:
    findings: dict[str, Finding] = {}

    def keep(key: str, original: Problem, failure: Failure) -> None:
        if len(failure.problem.clauses) <= len((known := findings[key]).problem.clauses):
            folders.save(known.folder, failure, original)
            findings[key] = known._replace(problem=failure.problem)

    try:
        for run, (problem, label, file) in enumerate(cases()):
            if failure := subject.attempt(problem, timeout, file):
                if not run:
                    _check_start(subject, failure, seed, timeout)
                name = "-".join(filter(None, [failure.kind, failure.variety]))
                key = f"{name}-{label}" if file else name  # each file has a finding of its own
                known = findings.get(key) or Finding(failure.kind, problem, folders.path(f"{name}-{label}"), 0)
                findings[key] = known._replace(failures=known.failures + 1)
                if not known.failures or (known.failures < _CHANCES and len(known.problem.clauses) > _READABLE):
                    _shrink(subject, failure, timeout, partial(keep, key, problem))
            if progress:
                progress(run + 1)
    except (KeyboardInterrupt, LimitReached, ScratchFull) as stop:
        for finding in findings.values():
            stop.add_note(f"kept, with |F| = {len(finding.problem.clauses)} so far: {finding.folder}")
        raise
    return list(findings.values())


def _check_start(subject: Subject, first: Failure, seed: int, timeout: float) -> None:
    """A solver that exits with a complaint on the plainest problems has no bug to shrink."""
    _, *cases = generated(subject, seed, _START_ATTEMPTS, 6)
    failures = (subject.attempt(problem, timeout) for problem in [_PLAIN, *(case.problem for case in cases)])
    if first.variety.startswith("status") and first.errors.strip() and all(f and f[:2] == first[:2] for f in failures):
        raise InputError(f"--solver: it cannot start, or fails on every problem. {first.explanation}")


def _shrink(subject: Subject, failure: Failure, timeout: float, keep: Callable[[Failure], None]) -> None:
    """`keep` gets the failure at once, and then each smaller one, in case the work is interrupted."""

    def again(limit: float, problem: Problem) -> bool:
        with suppress(LimitReached):
            if subject.answerable(problem) and (other := subject.attempt(problem, limit)) and other[:2] == failure[:2]:
                if limit == timeout:
                    keep(other)
                return True
        return False

    keep(failure)
    # An attempt that still hangs costs its whole limit, so make those few and short, and confirm at the end.
    hangs = failure.kind == "hang"
    limit = min(timeout, max(0.5, 5 * (subject.slowest or 0))) if hangs else timeout
    smallest = shrink(failure.problem, partial(again, limit), _HANG_ATTEMPTS if hangs else None)
    if limit != timeout:
        again(timeout, smallest)
