"""One run of the tool under test, and what was wrong with it."""

import os
import tempfile
import warnings
from collections.abc import Mapping
from functools import partial
from typing import Any, NamedTuple

from pqecheck.checks import check_named, engine_calls
from pqecheck.checks.inputs import Inputs
from pqecheck.checks.tools import ABOUT_THE_PROBLEM, Mistake, Question, Solver, Tool
from pqecheck.errors import InputError, InputWarning, LimitReached, unknown
from pqecheck.formats.forms import FORMS
from pqecheck.formats.writers import format_take
from pqecheck.problem import Problem
from pqecheck.result import Result
from pqecheck.runtime.output import write_file
from pqecheck.runtime.scratch import require_room, using_scratch

UNUSABLE = ("by_name", "map", "quantified")
"""Options that say more about a problem's variables than the tool is told."""

_CHECK_SECONDS = 60


class Failure(NamedTuple):
    """A problem on which the tool has made a mistake, with what it wrote."""

    mistake: Mistake
    problem: Problem
    answer: bytes
    errors: str

    def is_like(self, other: "Failure | None") -> bool:
        """Return whether another run failed in the same way. Shrinking asks this, to stay with one bug."""
        if other is None:
            return False
        return self.mistake.kind == other.mistake.kind and self.mistake.variety == other.mistake.variety


class Subject:
    """The tool under test, and the kind of claim that its answers make."""

    def __init__(self, solver: Solver, check: str, strict: bool, options: Mapping[str, Any]) -> None:
        self.check = check_named(check)
        self.strict = strict
        given = Inputs.of(check, [], [], **options).options
        for name in sorted(given):
            if name not in self.check.options or name in UNUSABLE:
                raise InputError(f"--{name.replace('_', '-')} is no option of `fuzz --check {check}`")
        if given.get("format", "cnf") not in FORMS:
            raise InputError(f"--format: {unknown('format', given['format'], FORMS)}")
        self.problem_options = {name: value for name, value in given.items() if name in ABOUT_THE_PROBLEM}
        self.answer_options = {name: value for name, value in given.items() if name not in ABOUT_THE_PROBLEM}

        names = ["problem", "solution", "take"] if self.has_g else ["problem", "solution"]
        self.tool = Tool.of(solver, names, "", "--solver")
        self.tool.check_fits(check, given, "solver")
        self.problem_name = f"problem{self.check.extension}"
        self.slowest = 0.0
        """The seconds of its longest run that ended."""

    @property
    def has_g(self) -> bool:
        return "take" in self.check.options

    def question(self, problem: Problem, folder: str) -> Question:
        """Return what the tool is asked, if the problem's file is in this folder."""
        values = {"problem": os.path.join(folder, self.problem_name), "take": format_take(problem.take)}
        return Question(values, problem=problem)

    def answerable(self, problem: Problem) -> bool:
        """Return whether some answer would be valid. If none would, a wrong one is not the tool's fault."""
        return self.check.answerable(problem, self.answer_options)

    def text(self, problem: Problem) -> str:
        """Return the content of the problem's file."""
        text, _ = self.check.posed(problem)
        return text

    def attempt(self, problem: Problem, timeout: float, file: str = "") -> Failure | None:
        """Run the tool on a problem, and return how it failed, if it did. `file` is where the problem is from."""
        with using_scratch(), tempfile.TemporaryDirectory(prefix="pqecheck-") as scratch:
            write_file(os.path.join(scratch, self.problem_name), self.text(problem))
            attempt = self.tool.run(self.question(problem, scratch), scratch, timeout)
            require_room(scratch)
            self.slowest = max(self.slowest, attempt.seconds)
            mistake: Mistake | None
            if attempt.mistake:
                mistake = attempt.mistake._replace(explanation=f"The solver {attempt.mistake.explanation}")
            else:
                mistake = self._judge(problem, scratch, file)
        if not mistake:
            return None
        mistake = mistake._replace(explanation=mistake.explanation.replace(scratch + os.sep, ""))
        return Failure(mistake, problem, attempt.answer or b"", attempt.errors)

    def _judge(self, problem: Problem, scratch: str, file: str) -> Mistake | None:
        """Judge the answer in `scratch` against a new copy of the problem, since the tool may have changed its own."""
        text, options = self.check.posed(problem)
        answer = os.path.join(scratch, self.tool.answer_name)
        with tempfile.TemporaryDirectory(dir=scratch) as ours:
            copy = os.path.join(ours, self.problem_name)
            write_file(copy, text)
            inputs = Inputs.of(self.check.name, copy, answer, self.strict, **options, **self.answer_options)
            with warnings.catch_warnings(action="ignore", category=InputWarning):
                mistake = self.tool.judge(inputs, partial(_decide, file))
        if not mistake:
            return None
        return mistake._replace(explanation=mistake.explanation.replace(ours + os.sep, ""))


def _decide(file: str, inputs: Inputs) -> Result:
    result = engine_calls.explained_verdict(inputs, _CHECK_SECONDS)
    if result.limit:
        answer = f"an answer to {file}" if file else "an answer"
        raise LimitReached(f"out of {result.limit} while verifying {answer}")
    return result
