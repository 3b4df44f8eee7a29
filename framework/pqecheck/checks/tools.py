"""The one way in which `fuzz` and `compare` run somebody's solver on a problem, and judge its answer."""

import os
import re
import sys
import time
import traceback
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass
from functools import partial
from itertools import chain
from typing import Literal, NamedTuple

from pqecheck.checks.base import ANSWER_EXTENSIONS
from pqecheck.checks.inputs import Inputs
from pqecheck.errors import Fault, InputError, OutOfTime, describe
from pqecheck.formats.forms import form_of
from pqecheck.formats.python_values import clauses_of
from pqecheck.formats.writers import format_cnf
from pqecheck.limits import DEFAULT_LIMITS
from pqecheck.problem import Problem
from pqecheck.result import Result
from pqecheck.runtime.child import Child, ending
from pqecheck.runtime.commands import fill, parse_template, placeholders
from pqecheck.runtime.programs import KEPT_BYTES, run_program
from pqecheck.runtime.progress import Progress
from pqecheck.runtime.scratch import raise_if_out_of_space

SolverFunction = Callable[[Problem], Iterable[Iterable[int]]]
Solver = str | Sequence[str] | SolverFunction
"""A command, the list of its words, or a function that returns clauses."""

ANSWERED = (0, 10, 20)
"""The exit statuses that are no crash. SAT and QBF solvers end with 10 and 20."""
ABOUT_THE_PROBLEM = ("take", "show", "hide")
"""The options that a tool has to know. The others are about its answer."""

_NOT_FOR_CLAUSES = ("format", "root", "count")
_INTO_FILE = ("/bin/sh", "-c", 'exec "$@" > "$0"')  # keeps the output byte for byte, however long it is


class Question(NamedTuple):
    """A problem, as a tool is given it."""

    values: Mapping[str, str]
    """For a program: what each placeholder but `{solution}` stands for."""
    flags: Sequence[str] = ()
    """For a program: the words that take the place of `{options}`."""
    problem: Problem | None = None
    """For a function: its argument."""


class Mistake(NamedTuple):
    """What was wrong with one run of a tool."""

    kind: Literal["wrong", "crash", "hang", "unreadable"]
    variety: str
    """Tells bugs of one kind apart: the reason of a wrong answer, or how a crash ended."""
    explanation: str


class Attempt(NamedTuple):
    """One run of a tool, before its answer is judged."""

    mistake: Mistake | None
    answer: bytes | None = None
    errors: str = ""
    """What it wrote to standard error."""
    seconds: float = 0
    cpu_seconds: float = 0
    peak_mb: float = 0


@dataclass(frozen=True)
class Tool:
    """A solver, preprocessor or synthesiser. It is a program or a Python function, and runs in its own process."""

    words: Sequence[str] = ()
    """A program's command, with its placeholders."""
    folder: str = ""
    """Where a program runs, if not in the working directory."""
    function: SolverFunction | None = None

    @classmethod
    def of(cls, solver: Solver, names: Collection[str], folder: str, where: str) -> "Tool":
        """Return the tool that a user has described, whose command may have placeholders of these `names`."""
        if callable(solver):
            return cls(function=solver)
        words = parse_template(solver, names, folder, where)
        if "problem" not in placeholders(words):
            raise InputError(f"{where}: the command needs {{problem}}, and {{solution}} unless it prints its answer")
        return cls(words, folder)

    def check_fits(self, check: str, options: Collection[str], where: str) -> None:
        """Refuse a function where the answer cannot be clauses."""
        if not self.function:
            return
        if check == "skolem":
            raise InputError(f"{where}: a function returns clauses, and `skolem` needs a circuit; give a command")
        for name in _NOT_FOR_CLAUSES:
            if name in options:
                raise InputError(f"{where}: a function returns clauses, so `{name}` has no use; drop it")

    @property
    def prints_answer(self) -> bool:
        return not self.function and "solution" not in placeholders(self.words)

    @property
    def answer_name(self) -> str:
        """The name of the file that holds the answer after a run."""
        return f"solution{self._suffix or '.cnf'}"

    @property
    def _suffix(self) -> str:
        """What follows `{solution}` in the word that names the answer, as in `{solution}.aag`."""
        suffixes: list[str] = re.findall(r"\{solution\}((?:\.\w+)*)", " ".join(self.words))
        if not suffixes or "" in suffixes:
            return ""
        known = tuple(chain.from_iterable(ANSWER_EXTENSIONS.values()))
        return next((suffix for suffix in suffixes if suffix.endswith(known)), suffixes[0])

    def extension_for(self, answer: bytes, form: str | None) -> str:
        """Return the extension under which to keep an answer. `form` is what the user says that it is."""
        if self._suffix:
            return self._suffix
        if answer.startswith(b"aig "):
            return ".aig"
        with suppress(InputError):
            return ANSWER_EXTENSIONS[form or form_of(answer, "")][0]
        return ".cnf"

    def command(self, question: Question, scratch: str) -> list[str]:
        """Return a program's words for a run whose answer belongs in the folder `scratch`."""
        solution = os.path.join(scratch, self.answer_name).removesuffix(self._suffix)
        return filled(self.words, {**question.values, "solution": solution}, question.flags)

    def run(self, question: Question, scratch: str, timeout: float | None = None) -> Attempt:
        """Run the tool once, and return how it ended. Its answer stays in `scratch`, under `answer_name`."""
        path = os.path.join(scratch, self.answer_name)
        try:
            if self.function:
                assert question.problem is not None
                attempt = _run_function(self.function, question.problem, path, timeout)
            else:
                attempt = self._run_program(self.command(question, scratch), path, timeout)
        except OutOfTime:
            return Attempt(Mistake("hang", "", f"did not end within {timeout:g} s"))
        if os.path.isfile(path):
            with open(path, "rb") as file:
                return attempt._replace(answer=file.read(DEFAULT_LIMITS.bytes + 1))
        return attempt._replace(mistake=attempt.mistake or Mistake("unreadable", "", "wrote no answer"))

    def _run_program(self, command: list[str], answer: str, timeout: float | None) -> Attempt:
        if self.prints_answer:
            command = [*_INTO_FILE, answer, *command]
        # The folder of a comparison need not exist on a worker of a cluster.
        finished = run_program(command, self.folder if os.path.isdir(self.folder) else None, timeout=timeout)
        mistake = None if finished.status in ANSWERED else _crash(finished.status, finished.ending())
        return Attempt(mistake, None, finished.errors, finished.seconds, finished.cpu_seconds, finished.peak_mb)

    @staticmethod
    def judge(inputs: Inputs, decide: Callable[[Inputs], Result]) -> Mistake | None:
        """Return what is wrong with the answer among the inputs, or None if it is valid.

        `decide` gets the inputs once they are read. It raises if it reaches a limit.
        """
        try:
            reading = inputs.read(DEFAULT_LIMITS)
        except InputError as error:
            return Mistake("unreadable", "", str(error))
        result = decide(inputs._replace(reading=reading))
        if result.verdict == "valid":
            return None
        assert result.reason
        return Mistake("wrong", result.reason, inputs.check.printed(result))


def filled(words: Sequence[str], values: Mapping[str, str], flags: Sequence[str]) -> list[str]:
    """Return a command with its placeholders filled in. The word `{options}` becomes all the `flags`."""
    command: list[str] = []
    for word in words:
        command += flags if word == "{options}" else fill([word], values)
    return command


def _crash(status: int, explanation: str) -> Mistake:
    return Mistake("crash", f"signal-{-status}" if status < 0 else f"status-{status}", explanation)


def _run_function(function: SolverFunction, problem: Problem, answer: str, timeout: float | None) -> Attempt:
    """Call a function in a forked process, so that it can hang or abort, and cannot change the problem."""
    log = f"{answer}.log"
    start = time.monotonic()
    with closing(Child(partial(_call, function, problem, answer, log), Progress(timeout), group=True)) as child:
        try:
            attempt: Attempt = child.result()
        except (Fault, MemoryError):
            child.close()
            mistake = _crash(child.status or 0, ending(child.status))
            attempt = Attempt(mistake, seconds=time.monotonic() - start, cpu_seconds=child.cpu_seconds)
    return attempt._replace(errors=_end_of(log), peak_mb=child.peak_mb)


def _call(function: SolverFunction, problem: Problem, answer: str, log: str) -> Attempt:
    """Do in the child what a program would: write the clauses to the file `answer`, and all messages to `log`."""
    messages = open(log, "w", buffering=1, errors="backslashreplace")  # noqa: SIM115 (it lasts as long as the process)
    for descriptor in (1, 2):
        os.dup2(messages.fileno(), descriptor)
    sys.stdout = sys.stderr = messages

    mistake = None
    start, cpu_start = time.monotonic(), _cpu_seconds()
    try:
        returned = function(problem)
        if isinstance(returned, Iterator):  # a generator does its work only now
            returned = list(returned)
    except BaseException as error:
        raise_if_out_of_space(error)
        traceback.print_exc()
        mistake = Mistake("crash", f"raised-{type(error).__name__}", f"raised {describe(error)}")
    attempt = Attempt(mistake, seconds=time.monotonic() - start, cpu_seconds=_cpu_seconds() - cpu_start)
    if mistake:
        return attempt

    try:
        clauses, _ = clauses_of(returned, "returned no CNF", DEFAULT_LIMITS)
    except InputError as error:
        return attempt._replace(mistake=Mistake("unreadable", "", str(error).replace("a path or ", "")))
    try:
        with open(answer, "w") as file:
            file.write(format_cnf(clauses))
    except OSError as error:
        raise_if_out_of_space(error)
        raise
    return attempt


def _cpu_seconds() -> float:
    """Return the CPU time of this process, and of the children that it has waited for."""
    import resource  # Windows lacks it, and has no fork either

    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def _end_of(log: str) -> str:
    if not os.path.isfile(log):
        return ""
    with open(log, "rb") as file:
        file.seek(max(os.path.getsize(log) - KEPT_BYTES, 0))
        return file.read().decode(errors="replace")
