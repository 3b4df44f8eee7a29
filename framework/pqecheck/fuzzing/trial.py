"""One run of the solver under test, and what was wrong with it."""

import os
import tempfile
import warnings
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from pqecheck.checks import check_named
from pqecheck.checks.base import Inputs
from pqecheck.checks.running import decide
from pqecheck.checks.tools import ABOUT_THE_PROBLEM, ANSWERED, AnswerFile
from pqecheck.configuration.config import Config
from pqecheck.errors import InputError, InputWarning, LimitReached, OutOfTime, unknown
from pqecheck.formats.forms import FORMS
from pqecheck.formats.writers import format_take
from pqecheck.problem import Problem
from pqecheck.runtime.commands import fill, parse_template
from pqecheck.runtime.output import write_file
from pqecheck.runtime.programs import Finished, run_program
from pqecheck.runtime.scratch import require_room, using_scratch

_VERIFIER = Config(timeout=60, isolate=False)  # most problems are small, and a fork would double the time
UNUSABLE = ("by_name", "map", "quantified")
"""Options that say more about a problem's variables than the tool is told."""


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

    def __init__(self, command: str | Sequence[str], check: str, strict: bool, options: Mapping[str, Any]) -> None:
        self.check, given = check_named(check), Inputs.of(check, [], [], **options).options
        if wrong := given.keys() - (self.check.options.keys() - UNUSABLE):
            raise InputError(f"--{min(wrong).replace('_', '-')} is no option of `fuzz --check {check}`")
        if given.get("format", "cnf") not in FORMS:
            raise InputError(f"--format: {unknown('format', given['format'], FORMS)}")
        self.reading = {name: value for name, value in given.items() if name in ABOUT_THE_PROBLEM}
        self.judging = {name: value for name, value in given.items() if name not in ABOUT_THE_PROBLEM}
        names = ("problem", "solution", *self.check.options.keys() & {"take"})
        self.words = parse_template(command, names, "", "--solver")
        self.answer = AnswerFile.of(self.words, "--solver")
        self.names = f"problem{self.check.extension}", self.answer.name
        """Of the two files, as the tool knows them."""
        self.strict = strict
        self.slowest: float | None = None
        """The seconds of its longest run that ended."""

    def command(self, problem: Problem, folder: str) -> list[str]:
        files = {"problem": os.path.join(folder, self.names[0]), "solution": self.answer.placeholder(folder)}
        return fill(self.words, files | {"take": format_take(problem.take)})

    def answerable(self, problem: Problem) -> bool:
        return self.check.answerable(problem, self.judging)

    def text(self, problem: Problem) -> str:
        return self.check.posed(problem)[0]

    def attempt(self, problem: Problem, timeout: float, file: str = "") -> Failure | None:
        """Run the tool on a problem, and return how it failed, if it did. `file` is where the problem is from."""
        with using_scratch(), tempfile.TemporaryDirectory(prefix="pqecheck-") as scratch:
            asked, answer = (os.path.join(scratch, name) for name in self.names)
            text, options = self.check.posed(problem)
            write_file(asked, text)
            try:
                command = self.answer.captured(self.command(problem, scratch), scratch)
                finished = run_program(command, timeout=timeout)
            except OutOfTime:
                require_room(scratch)
                return Failure("hang", "", problem, f"The solver did not end within {timeout:g} s.")
            require_room(scratch)
            self.slowest = max(self.slowest or 0, finished.seconds)
            with tempfile.TemporaryDirectory(dir=scratch) as ours:  # the tool may have changed its copy
                write_file(asked := os.path.join(ours, self.names[0]), text)
                flaw = self._flaw(
                    Inputs.of(self.check.name, asked, answer, self.strict, **options, **self.judging), finished, file
                )
            if not flaw:
                return None
            kind, variety, explanation = flaw
            explanation = explanation.replace(ours + os.sep, "").replace(scratch + os.sep, "")
            return Failure(kind, variety, problem, explanation, self.answer.content(scratch) or b"", finished.errors)

    def _flaw(self, inputs: Inputs, finished: Finished, file: str) -> tuple[str, str, str] | None:
        if finished.status not in ANSWERED:
            variety = f"signal-{-finished.status}" if finished.status < 0 else f"status-{finished.status}"
            return "crash", variety, f"The solver {finished.ending()}"
        try:
            with warnings.catch_warnings(action="ignore", category=InputWarning):
                result = decide(inputs, _VERIFIER)
        except InputError as error:
            return "unreadable", "", str(error)
        if result.limit:
            raise LimitReached(f"out of {result.limit} while verifying an answer{file and f' to {file}'}")
        return ("wrong", result.reason, self.check.printed(result)) if result.reason else None
