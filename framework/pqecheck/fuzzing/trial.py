"""One run of the solver under test, and what was wrong with it."""

import os
import tempfile
import warnings
from collections.abc import Sequence
from typing import NamedTuple

from pqecheck.configuration.config import Config
from pqecheck.configuration.schema import unknown
from pqecheck.errors import InputError, InputWarning, LimitReached
from pqecheck.formats.inputs import Inputs
from pqecheck.formats.output import write_file
from pqecheck.formats.pairs import PairInputs, format_side
from pqecheck.formats.pqe import format_problem, format_take
from pqecheck.formats.verdict import format_equivalence, format_result
from pqecheck.pipeline import equivalence, jobs
from pqecheck.problem import Problem, Side, largest_variable
from pqecheck.processes.child import ending
from pqecheck.processes.commands import fill, last_words, parse_template, placeholders
from pqecheck.processes.programs import Finished, run_program_within
from pqecheck.result import Result

_ANSWERED = (0, 10, 20)  # SAT and QBF solvers end with 10 and 20
_EXTENSIONS = {"verify": ".qdimacs", "equiv": ".cnf"}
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
    """The solver under test, or with `equiv` for `check`, the preprocessor."""

    def __init__(self, command: str | Sequence[str], check: str, strict: bool) -> None:
        if check not in _EXTENSIONS:
            raise InputError(f"--check: {unknown('check', check, _EXTENSIONS)}")
        self.check, self.extension = check, _EXTENSIONS[check]
        names = ("problem", "solution", *["take"] * (check == "verify"))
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
        return format_problem(problem) if self.check == "verify" else format_side(_side(problem))

    def attempt(self, problem: Problem, timeout: float) -> Failure | None:
        with tempfile.TemporaryDirectory(prefix="pqecheck-") as scratch:
            asked, answer = (os.path.join(scratch, name) for name in (f"problem{self.extension}", "solution.cnf"))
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
            return "crash", variety, f"The solver {ending(finished.status)}{last_words(finished.errors)}"
        try:
            with warnings.catch_warnings(action="ignore", category=InputWarning):
                result, explanation = self._judged(problem, answer)
        except InputError as error:
            return "unreadable", "", str(error)
        if result.limit:
            raise LimitReached(f"out of {result.limit} while verifying an answer")
        return ("wrong", result.reason, explanation) if result.reason else None

    def _judged(self, problem: Problem, answer: str) -> tuple[Result, str]:
        if self.check == "verify":
            result = jobs.verify(Inputs(problem, answer, strict=self.strict), _VERIFIER, None)
            return result, format_result(result)
        inputs = PairInputs(problem.clauses, answer, _side(problem).shown, strict=self.strict)
        result = equivalence.equiv(inputs, _VERIFIER, None).result
        return result, format_equivalence(result)


def _side(problem: Problem) -> Side:
    """Y is never empty, since many tools take that for all variables."""
    variables = max(largest_variable(problem.clauses), max(problem.quantified, default=0))
    y = [variable for variable in range(1, variables + 1) if variable not in problem.quantified] or [variables + 1]
    return Side(problem.clauses, y, max(variables, y[-1]))


def _content(path: str) -> bytes:
    if not os.path.isfile(path):
        return b""
    with open(path, "rb") as file:
        return file.read(2**24)
