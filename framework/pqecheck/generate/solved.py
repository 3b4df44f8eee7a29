"""`generate --solved`: draws problems, solves each in a process of its own, and sorts them into families."""

import json
import os
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

from pqecheck.checks import engine_calls
from pqecheck.checks.inputs import Inputs
from pqecheck.errors import Fault, OutOfTime
from pqecheck.formats.phrases import counted
from pqecheck.formats.text import file_errors
from pqecheck.formats.writers import format_solution
from pqecheck.generate.problem_folder import ProblemFile, ProblemFolder
from pqecheck.problem import Clause, Problem
from pqecheck.runtime.child import Child, require_fork, wait_for_news
from pqecheck.runtime.output import make_folder, tidy_exit
from pqecheck.runtime.progress import Progress

FAMILIES = REMOVABLE, UNREMOVABLE = "removable", "unremovable"
TIMEOUT = 10
TRIES_PER_PROBLEM = 20
"""With `--only`, so many seeds are drawn at most for each problem that is asked for."""

_JOURNAL = ".solved.jsonl"
_POLL_SECONDS = 0.05


class Try(NamedTuple):
    """What became of one problem."""

    name: str
    digest: str
    family: str | None
    """It is None if the problem was not solved within the limits."""
    seconds: float
    """The time that `solve` took, or the limit that was too short."""


@dataclass
class Supply:
    """The problems of one circuit, or the random ones."""

    title: str
    problems: Iterator[tuple[str, Problem]]
    """Each comes with its name."""
    wanted: int | None = None
    """No more are drawn once so many are kept. If it is None, all are."""
    tries: list[Try] = field(default_factory=list)
    kept: list[Try] = field(default_factory=list)


def family_of(problem: Problem, solution: Sequence[Clause], progress: Progress) -> str:
    """Return whether H leaves a boundary point: a model of H and F∖G that falsifies a clause of G.

    There is none exactly if H and F∖G imply G. With nothing to take out, that is all that `verify` checks.
    """
    taken = set(problem.take)
    rest = [clause for position, clause in enumerate(problem.clauses, 1) if position not in taken]
    g = [problem.clauses[position - 1] for position in problem.take]
    implication = Inputs.of("verify", Problem([*rest, *solution], frozenset(), []), g)
    return REMOVABLE if engine_calls.verdict(implication, progress).verdict == "valid" else UNREMOVABLE


def solve_into(
    folder: ProblemFolder,
    supplies: Sequence[Supply],
    only: str | None = None,
    timeout: float = TIMEOUT,
    jobs: int = 1,
    advance: Callable[[int], object] = lambda done: None,
) -> None:
    """Solve the problems, write those that are solved and of the family `only`, and note each try in its supply.

    What an earlier call has found out is not tried again. `advance` is told how many problems are done with.
    """
    require_fork("generate --solved")
    engine_calls.preload()
    make_folder(folder.path)
    with tidy_exit():
        try:
            _Pool(folder, supplies, only, timeout, advance).run(jobs)
        except (KeyboardInterrupt, Fault) as stop:
            kept = counted(sum(len(supply.kept) for supply in supplies), "solved problem")
            stop.add_note(f"{folder.path} keeps {kept}, and the same command resumes")
            raise


def remarks(supplies: Sequence[Supply], only: str | None, timeout: float) -> Iterator[str]:
    """Yield what the user should know about the families, and about the problems that were left out."""
    tries = [attempt for supply in supplies for attempt in supply.tries]
    counts = {family: sum(attempt.family == family for attempt in tries) for family in (*FAMILIES, None)}
    if only:
        other = REMOVABLE if only == UNREMOVABLE else UNREMOVABLE
        yield f"{counts[only]} {only}, and {counts[other]} {other} left out"
    else:
        yield ", ".join(f"{counts[family]} {family}" for family in FAMILIES)
    if counts[None]:
        yield (
            f"{counts[None]} left out as not solved within {timeout:g} s or the memory; "
            "the same command with a higher --timeout tries those again"
        )
    for supply in supplies:
        if supply.wanted and len(supply.kept) < supply.wanted:
            found = f"found only {len(supply.kept)} of {supply.wanted} {only}"
            yield f"{supply.title}: {found}, in {counted(len(supply.tries), 'different problem')}"


class _Solved(NamedTuple):
    text: str
    family: str
    seconds: float


class _Task(NamedTuple):
    supply: Supply
    file: ProblemFile
    child: Child


class _Pool:
    """Keeps some processes at work. It never starts on more problems than a supply still wants.

    So the problems that are kept are the first ones that qualify, however many jobs there are.
    """

    def __init__(
        self,
        folder: ProblemFolder,
        supplies: Sequence[Supply],
        only: str | None,
        timeout: float,
        advance: Callable[[int], object],
    ) -> None:
        self._folder = folder
        self._supplies = supplies
        self._only = only
        self._timeout = timeout
        self._advance = advance
        self._journal = os.path.join(folder.path, _JOURNAL)
        self._earlier = _read_journal(self._journal)
        self._active: list[_Task] = []

    def run(self, jobs: int) -> None:
        try:
            while True:
                for supply in self._supplies:
                    self._start_on(supply, jobs)
                if not self._active:
                    return
                wait_for_news([task.child for task in self._active], _POLL_SECONDS)
                for task in list(self._active):
                    self._collect(task)
        finally:
            for task in self._active:
                task.child.close()

    def _start_on(self, supply: Supply, jobs: int) -> None:
        while len(self._active) < jobs and self._wants_more(supply):
            drawn = next(supply.problems, None)
            if drawn is None:
                return
            name, problem = drawn
            file = ProblemFile(name, problem)
            known = self._known(file)
            if known:
                self._count(supply, known)
                continue
            self._folder.check_solution_may_be_written(name)
            progress = engine_calls.new_progress(self._timeout)
            self._active.append(_Task(supply, file, Child(partial(_solve, problem, progress), progress, group=True)))

    def _wants_more(self, supply: Supply) -> bool:
        under_way = sum(task.supply is supply for task in self._active)
        return supply.wanted is None or len(supply.kept) + under_way < supply.wanted

    def _known(self, file: ProblemFile) -> Try | None:
        """Return what an earlier call found out about a problem, if that leaves nothing to do."""
        earlier = self._earlier.get(file.digest)
        if earlier is None:
            return None
        earlier = earlier._replace(name=file.name)
        if earlier.family is None:
            return earlier if earlier.seconds >= self._timeout else None
        if self._is_wanted(earlier.family) and self._folder.family_if_solved(file) != earlier.family:
            return None
        return earlier

    def _collect(self, task: _Task) -> None:
        """Write down the result of a task, if it has one by now."""
        name, digest = task.file.name, task.file.digest
        try:
            results: list[_Solved] = task.child.poll(0)
            if not results:
                return
            text, family, seconds = results[0]
            attempt = Try(name, digest, family, round(seconds, 4))
        except (OutOfTime, MemoryError):
            attempt = Try(name, digest, None, self._timeout)
        except Fault as fault:
            raise Fault(f"{name}: {fault}") from None
        task.child.close()
        self._active.remove(task)
        if attempt.family and self._is_wanted(attempt.family):
            self._folder.add_solved(task.file, text, attempt.family, "valid")
        with file_errors("write", self._journal), open(self._journal, "a", encoding="ascii") as journal:
            journal.write(json.dumps(attempt._asdict()) + "\n")
        self._count(task.supply, attempt)

    def _count(self, supply: Supply, attempt: Try) -> None:
        supply.tries.append(attempt)
        if self._is_wanted(attempt.family):
            supply.kept.append(attempt)
            self._folder.count_as_current(attempt.name)
        self._advance(sum(len(each.kept if each.wanted else each.tries) for each in self._supplies))

    def _is_wanted(self, family: str | None) -> bool:
        return family is not None and self._only in (None, family)


def _solve(problem: Problem, progress: Progress) -> _Solved:
    start = time.monotonic()
    clauses, names = engine_calls.solution(Inputs.of("verify", problem, []), progress)
    seconds = time.monotonic() - start
    return _Solved(format_solution(clauses, names), family_of(problem, clauses, progress), seconds)


def _read_journal(path: str) -> dict[str, Try]:
    """Return the last try at each problem, by digest. A line that a kill has cut short only means solving again."""
    if not os.path.isfile(path):
        return {}
    tries = {}
    with file_errors("read", path), open(path, "rb") as journal:
        for line in journal:
            try:
                attempt = Try(**json.loads(line))
            except (ValueError, TypeError):
                continue
            tries[attempt.digest] = attempt
    return tries
