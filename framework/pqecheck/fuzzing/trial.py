"""One run of the solver under test, and what was wrong with it."""

import os
import tempfile
import warnings
from collections.abc import Sequence
from typing import NamedTuple

from pqecheck.checks import check_named
from pqecheck.checks.base import Inputs
from pqecheck.checks.running import decide
from pqecheck.configuration.config import Config
from pqecheck.errors import InputError, InputWarning, LimitReached
from pqecheck.formats.output import write_file
from pqecheck.formats.writers import format_take
from pqecheck.problem import Problem
from pqecheck.runtime.commands import Finished, fill, parse_template, placeholders
from pqecheck.runtime.metering import run_program_within

_ANSWERED = (0, 10, 20)  # SAT and QBF solvers end with 10 and 20
_VERIFIER = Config(timeout=60, isolate=False)  # the problems are small, and a fork would double the time


class Failure(NamedTuple):
    kind: str
    """`wrong`, `crash`, `hang` or `unreadable`."""
    variety: str
    """The reason of a wrong answer, or the status of a crash. Shrinking keeps it, to stay on one bug."""
    problem: Problem
    explanation: str
    answer: bytes = b""
    errors: str = ""


class Subject:
    """The tool under test, and the kind of claim that its answers make."""

    def __init__(self, command: str | Sequence[str], check: str, strict: bool) -> None:
        self.check = check_named(check)
        names = ("problem", "solution", *self.check.options.keys() & {"take"})
        self.words = parse_template(command, names, "", "--solver")
        if "problem" not in placeholders(self.words):
            raise InputError("--solver: the command needs {problem}, and {solution} unless it prints its answer")
        self.prints = "solution" not in placeholders(self.words)
        self.strict = strict
        self.slowest: float | None = None
        """The seconds of its longest run that ended."""

    def command(self, problem: Problem, problem_path: str, solution_path: str) -> list[str]:
        take = format_take(problem.take)
        return fill(self.words, {"problem": problem_path, "solution": solution_path, "take": take})

    def text(self, problem: Problem) -> str:
        return self.check.posed(problem)[0]

    def attempt(self, problem: Problem, timeout: float) -> Failure | None:
        with tempfile.TemporaryDirectory(prefix="pqecheck-") as scratch:
            asked, answer = (os.path.join(scratch, name) for name in (f"problem{self.check.extension}", "solution.cnf"))
            write_file(asked, self.text(problem))
            finished = run_program_within(self.command(problem, asked, answer), timeout)
            if finished is None:
                return Failure("hang", "", problem, f"The solver did not end within {timeout:g} s.")
            self.slowest = max(self.slowest or 0, finished.seconds)
            if self.prints:
                write_file(answer, finished.output)
            if not (flaw := self._flaw(problem, finished, answer)):
                return None
            kind, variety, explanation = flaw
            explanation = explanation.replace(scratch + os.sep, "")
            return Failure(kind, variety, problem, explanation, _content(answer), finished.errors)

    def _flaw(self, problem: Problem, finished: Finished, answer: str) -> tuple[str, str, str] | None:
        if finished.status not in _ANSWERED:
            variety = f"signal-{-finished.status}" if finished.status < 0 else f"status-{finished.status}"
            return "crash", variety, f"The solver {finished.ending()}"
        try:
            with warnings.catch_warnings(action="ignore", category=InputWarning):
                options = self.check.posed(problem)[1]
                result = decide(Inputs.of(self.check.name, problem, answer, self.strict, **options), _VERIFIER)
        except InputError as error:
            return "unreadable", "", str(error)
        if result.limit:
            raise LimitReached(f"out of {result.limit} while verifying an answer")
        return ("wrong", result.reason, self.check.printed(result)) if result.reason else None


def _content(path: str) -> bytes:
    if not os.path.isfile(path):
        return b""
    with open(path, "rb") as file:
        return file.read(2**24)
