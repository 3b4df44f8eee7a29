"""What happens inside the process of one run, for each kind of column."""

import os
import re
import sys
import tempfile
import time
import warnings
from contextlib import suppress
from dataclasses import replace

from pqecheck.checks import check_named, engine_calls, reasons
from pqecheck.checks.base import as_flags
from pqecheck.checks.inputs import Inputs
from pqecheck.checks.tools import ABOUT_THE_PROBLEM, Attempt, Question, Tool, filled
from pqecheck.claims.verify import VerifyReading
from pqecheck.compare.plan.instances import Instance
from pqecheck.compare.plan.runs import Run
from pqecheck.compare.record import Measurement, Sizes
from pqecheck.compare.run.input_copies import copied, sealed
from pqecheck.compare.run.outcomes import Answer, Outcome, Started, solved, unsolved
from pqecheck.configuration.config import Config
from pqecheck.errors import InputError, InputWarning
from pqecheck.formats.file_names import without_compression
from pqecheck.formats.text import read_bytes
from pqecheck.formats.writers import format_solution, format_take
from pqecheck.limits import DEFAULT_LIMITS
from pqecheck.problem import Problem
from pqecheck.result import Result
from pqecheck.runtime.commands import placeholders
from pqecheck.runtime.messages import announce
from pqecheck.runtime.output import write_file
from pqecheck.runtime.programs import Finished, run_program
from pqecheck.runtime.progress import Progress
from pqecheck.runtime.scratch import using_scratch

_REASON = re.compile(rf"^s INVALID ({'|'.join(reasons())})\b", re.MULTILINE)


def perform(run: Run, progress: Progress, scratch: str) -> Outcome:
    """Do the work of a run, with its temporary files in the folder `scratch`."""
    column = run.column
    with using_scratch():
        if column.config:
            tempfile.tempdir = scratch  # what a plugin leaves there goes with the run, even if it is killed
            work = _solve_with_engine if run.is_solver else _verify_with_engine
            return work(run, column.config, progress)
        if run.reads_sizes:
            _announce_sizes_if_readable(run)
        if column.tool:
            return _solve_with_tool(run, column.tool, scratch)
        return _verify_with_program(run, scratch)


def check_answer(run: Run, path: str, progress: Progress) -> Measurement:
    """Judge the answer that a solver's run has given, which is in this file."""

    def decide(inputs: Inputs) -> Result:
        clauses = inputs.check.answer_clauses(inputs.reading)
        announce("news", Measurement(answer_clauses=clauses, sizes=_sizes(inputs, with_solution=False)))
        return engine_calls.verdict(inputs, progress)

    mistake = Tool.judge(run.judging(path), decide)
    if not mistake:
        return solved("valid")
    if mistake.kind == "wrong":
        return solved("invalid", mistake.variety) | {"status": "wrong"}
    return unsolved("error", mistake.explanation.replace(path, "the answer"))


def _verify_with_engine(run: Run, config: Config, progress: Progress) -> Outcome:
    start = time.monotonic()
    inputs = engine_calls.with_reading(run.instance.inputs(), progress, config)
    announce("news", Measurement(sizes=_sizes(inputs, with_solution=True)))
    result = engine_calls.verdict(inputs, progress, config)
    return Outcome(solved(result.verdict, result.reason) | {"seconds": time.monotonic() - start})


def _solve_with_engine(run: Run, config: Config, progress: Progress) -> Outcome:
    start = time.monotonic()
    inputs = engine_calls.with_reading(_problem_alone(run.instance), progress, config)
    announce("news", Measurement(sizes=_sizes(inputs, with_solution=False)))
    text = format_solution(*engine_calls.solution(inputs, progress, config))
    return Outcome(solved("unknown") | {"seconds": time.monotonic() - start}, Answer(text.encode(), ".cnf"))


def _verify_with_program(run: Run, scratch: str) -> Outcome:
    instance, settings = run.instance, run.column.settings
    values, made = _made_for_verifier(instance, placeholders(run.command), settings["plain"], scratch)
    files = copied(run.files, scratch) | made
    flags = [] if settings["plain"] else as_flags(instance.inputs(files).options)  # plain files need none
    announce("news", Started(sealed([path for role, path in files.items() if not role.startswith("beside")])))
    command = filled(run.command, values | files, flags)
    finished = run_program(command, run.folder if os.path.isdir(run.folder) else None)
    match settings["exit"].get(str(finished.status)):
        case None:
            measured = unsolved("crash", f"the program {finished.ending()}")
        case "unknown":
            measured = unsolved("unknown", "")
        case "valid":
            measured = solved("valid")
        case "invalid":
            printed = _REASON.search(finished.output)
            measured = solved("invalid", printed[1] if printed else None)
        case reason:
            measured = solved("invalid", reason)
    return Outcome(measured | _used_by(finished))


def _made_for_verifier(
    instance: Instance, wanted: set[str], plain: bool, scratch: str
) -> tuple[dict[str, str], dict[str, str]]:
    """Write the files that a command wants and the instance lacks. Return the placeholders for text, and for those."""
    check = check_named(instance.check)
    values = _text_values(instance)
    files = {}
    if plain:
        files["problem"] = os.path.join(scratch, f"problem{check.extension}")
        files["solution"] = os.path.join(scratch, "solution.cnf")
    if "qbf" in wanted:
        files["qbf"] = os.path.join(scratch, "qbf.qdimacs")
    lists_g = "take" in wanted and instance.has_g and instance.take != "all" and (plain or not instance.take)
    if files or lists_g:
        claim = instance.inputs().read(DEFAULT_LIMITS).claim
        if lists_g:
            values["take"] = check.written("take", claim)
        for role, path in files.items():
            write_file(path, check.written(role, claim))
    return values, files


def _solve_with_tool(run: Run, tool: Tool, scratch: str) -> Outcome:
    if tool.function:
        question = Question({}, problem=_problem_of(run.instance))
    else:
        tool = replace(tool, words=run.command, folder=run.folder)
        question = _question_for_program(run, scratch)
    announce("news", Started({}))  # a solver may do to its copies what it likes
    attempt = tool.run(question, scratch)
    if attempt.mistake:
        message = f"the {'function' if tool.function else 'program'} {attempt.mistake.explanation}"
        return Outcome(unsolved("crash" if attempt.mistake.kind == "crash" else "error", message) | _used_by(attempt))
    assert attempt.answer is not None
    extension = tool.extension_for(attempt.answer, run.judging(None).options.get("format"))
    return Outcome(solved("unknown") | _used_by(attempt), Answer(attempt.answer, extension))


def _question_for_program(run: Run, scratch: str) -> Question:
    """Copy the files for a solver, with the problem unpacked, and return what its placeholders stand for.

    The problem is in the plain form if that is asked for, or if the command is not told what the file lacks.
    """
    instance, wanted = run.instance, placeholders(run.command)
    copies = copied(run.files, scratch)
    options = {name: value for name, value in instance.inputs(copies).options.items() if name in ABOUT_THE_PROBLEM}
    untold = "options" not in wanted and bool(options.keys() - wanted)
    plain = run.column.settings["plain"] or untold
    values = _text_values(instance) | copies | {"problem": without_compression(copies["problem"])}
    problem = _problem_of(instance) if plain or "take" in wanted else None
    if problem and instance.take != "all":
        values["take"] = format_take(problem.take)
    if problem and plain:
        write_file(values["problem"], check_named(instance.check).posed(problem)[0])
    else:
        write_file(values["problem"], read_bytes(copies["problem"], DEFAULT_LIMITS))
    return Question(values, as_flags(options))


def _text_values(instance: Instance) -> dict[str, str]:
    return {"name": instance.name, "take": instance.take or "", "check": instance.check, "python": sys.executable}


def _problem_alone(instance: Instance) -> Inputs:
    """Return the inputs with no solution, and with only the options that are about the problem."""
    given = instance.inputs().options
    options = {name: value for name, value in given.items() if name in (*ABOUT_THE_PROBLEM, "force")}
    return Inputs.of(instance.check, instance.problem, [], **options)


def _problem_of(instance: Instance) -> Problem:
    return _problem_alone(instance).as_problem()


def _used_by(process: Finished | Attempt) -> Measurement:
    return {"seconds": process.seconds, "cpu_seconds": process.cpu_seconds, "peak_mb": process.peak_mb}


def _announce_sizes_if_readable(run: Run) -> None:
    """A program may well read files that pqecheck refuses. The instance then simply has no sizes."""
    inputs = _problem_alone(run.instance) if run.is_solver else run.instance.inputs()
    with suppress(InputError), warnings.catch_warnings(action="ignore", category=InputWarning):
        inputs = inputs._replace(reading=inputs.read(DEFAULT_LIMITS))
        announce("news", Measurement(sizes=_sizes(inputs, with_solution=not run.is_solver)))


def _sizes(inputs: Inputs, with_solution: bool) -> Sizes:
    """Return the sizes of inputs that have been read."""
    reading = inputs.reading
    variables, clauses, _, _ = inputs.check.sizes(reading)
    if isinstance(reading, VerifyReading):
        quantified = reading.problem.problem.quantified
        variables = max(reading.problem.source.largest, max(quantified, default=0))
        y = variables - len(quantified)
    elif inputs.kind == "skolem":
        y = len(reading.y)
    else:
        variables, y = reading.claim.original.variables, len(reading.claim.original.shown)
    h = inputs.check.answer_clauses(reading) if with_solution else None
    return Sizes(clauses=clauses, variables=variables, y=y, h=h)
