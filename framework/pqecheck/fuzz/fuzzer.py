"""Runs a solver on problems, and keeps the smallest example of each way in which it fails."""

import os
import warnings
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, NamedTuple

from pqecheck.checks.inputs import Inputs
from pqecheck.checks.tools import Solver
from pqecheck.configuration.schema import AMOUNT, COUNT, check_arguments
from pqecheck.errors import InputError, InputWarning, LimitReached
from pqecheck.formats.text import Path
from pqecheck.fuzz.findings import Folders, old_findings
from pqecheck.fuzz.shrink import shrink
from pqecheck.fuzz.trial import Failure, Subject
from pqecheck.fuzz.trial_problems import Case, generated, read
from pqecheck.problem import Problem
from pqecheck.runtime.child import require_fork
from pqecheck.runtime.interpreter import Listener, where_forking_is_safe
from pqecheck.runtime.output import check_folder, make_folder, tidy_exit
from pqecheck.runtime.scratch import ScratchFull

VARIABLES = 50  # past that, a correct tool may well need more time than a hang is given

_READABLE = 5  # clauses; a finding with more is shrunk again when another run fails in the same way
_MOST_SHRINKS = 3
_HANG_ATTEMPTS = 100
_START_ATTEMPTS = 4
_PLAINEST = Problem([[1, 2]], {2}, [1])


class Finding(NamedTuple):
    """One way in which a solver fails."""

    kind: str
    """`wrong`, `crash`, `hang` or `unreadable`."""
    problem: Problem
    """The smallest problem found on which it fails in this way."""
    folder: str
    failures: int
    """How many runs failed in this way."""


def fuzz(
    solver: Solver,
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
    """Run a solver on many problems, save what it gets wrong in `out`, and return the findings.

    `solver` is a command with {problem} and {solution}, or a function that takes a `Problem` and returns clauses.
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
    if subject.problem_options and not files:
        raise InputError(f"--{min(subject.problem_options)} is for the files of --from")
    given = list(read(subject, files))
    folders = Folders(subject, out, [*files, *Inputs.of(check, [], [], **options).files()])
    check_folder(out)
    make_folder(out)

    def work(listener: Listener | None = None) -> list[Finding]:
        cases = given or generated(subject, seed, runs, variables)
        return _Campaign(subject, folders, seed, timeout).run(cases, listener)

    with tidy_exit():
        findings = where_forking_is_safe(work, progress)
    for note in old_findings(out, [finding.folder for finding in findings]):
        warnings.warn(note, InputWarning, stacklevel=2)
    return findings


class _Campaign:
    """The runs of one call of `fuzz`, and the findings so far."""

    def __init__(self, subject: Subject, folders: Folders, seed: int, timeout: float) -> None:
        self._subject = subject
        self._folders = folders
        self._seed = seed
        self._timeout = timeout
        self._findings: dict[str, Finding] = {}

    def run(self, cases: Iterable[Case], progress: Listener | None) -> list[Finding]:
        try:
            for number, case in enumerate(cases, 1):
                failure = self._subject.attempt(case.problem, self._timeout, case.file)
                if failure:
                    if number == 1:
                        self._check_start(failure)
                    self._add(case, failure)
                if progress:
                    progress(number)
        except (KeyboardInterrupt, LimitReached, ScratchFull) as stop:
            for finding in self._findings.values():
                stop.add_note(f"kept, with |F| = {len(finding.problem.clauses)} so far: {finding.folder}")
            raise
        return list(self._findings.values())

    def _check_start(self, first: Failure) -> None:
        """Refuse a solver that ends with the same complaint on the plainest problems. It has no bug to shrink."""
        if not (first.mistake.variety.startswith(("status", "raised")) and first.errors.strip()):
            return
        _, *cases = generated(self._subject, self._seed, _START_ATTEMPTS, 6)
        problems = [_PLAINEST, *(case.problem for case in cases)]
        if all(first.is_like(self._subject.attempt(problem, self._timeout)) for problem in problems):
            raise InputError(f"--solver: it cannot start, or fails on every problem. {first.mistake.explanation}")

    def _add(self, case: Case, failure: Failure) -> None:
        """Count a failure with those like it, and shrink it unless they have a small example already."""
        kind, variety, _ = failure.mistake
        way = f"{kind}-{variety}" if variety else kind
        name = f"{way}-{case.label}"
        key = name if case.file else way  # each file has a finding of its own
        known = self._findings.get(key) or Finding(kind, case.problem, self._folders.path(name), 0)
        self._findings[key] = known._replace(failures=known.failures + 1)
        if known.failures == 0 or (known.failures < _MOST_SHRINKS and len(known.problem.clauses) > _READABLE):
            self._shrink(failure, partial(self._keep, key, case.problem))

    def _keep(self, key: str, original: Problem, failure: Failure) -> None:
        known = self._findings[key]
        if len(failure.problem.clauses) <= len(known.problem.clauses):
            self._folders.save(known.folder, failure, original)
            self._findings[key] = known._replace(problem=failure.problem)

    def _shrink(self, failure: Failure, keep: Callable[[Failure], None]) -> None:
        """Shrink a failure. `keep` gets it at once, and then each smaller one, in case the work is interrupted."""

        def fails_alike(limit: float, problem: Problem) -> bool:
            try:
                other = self._subject.attempt(problem, limit) if self._subject.answerable(problem) else None
            except LimitReached:
                return False
            if other is None or not failure.is_like(other):
                return False
            if limit == self._timeout:
                keep(other)
            return True

        keep(failure)
        if failure.mistake.kind != "hang":
            shrink(failure.problem, partial(fails_alike, self._timeout))
            return
        # An attempt that still hangs costs its whole limit, so make those few and short, and confirm at the end.
        short = min(self._timeout, max(0.5, 5 * self._subject.slowest))
        smallest = shrink(failure.problem, partial(fails_alike, short), _HANG_ATTEMPTS)
        if short != self._timeout:
            fails_alike(self._timeout, smallest)
