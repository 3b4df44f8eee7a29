"""The runs of solvers: each makes an answer, which is then checked, untimed, and kept."""

import os
import sys
import tempfile
import time

from pqecheck.checks import check_named
from pqecheck.checks.base import Inputs, as_flags
from pqecheck.checks.running import Job
from pqecheck.checks.solving import find
from pqecheck.checks.tools import ABOUT_THE_PROBLEM, ANSWERED, AnswerFile
from pqecheck.comparison.attempt import Measurement, solved, unsolved, used_by
from pqecheck.comparison.copies import copied
from pqecheck.comparison.plan import Run
from pqecheck.configuration.config import Config
from pqecheck.errors import InputError
from pqecheck.formats.text import Path, read_bytes, slugs, without_compression
from pqecheck.formats.writers import format_solution, format_take
from pqecheck.limits import DEFAULT_LIMITS
from pqecheck.runtime.commands import fill, placeholders
from pqecheck.runtime.messages import announce
from pqecheck.runtime.output import make_folder, spare_inputs, write_file
from pqecheck.runtime.programs import run_program
from pqecheck.runtime.progress import Progress

ANSWERS = "answers"


def run_reference(run: Run, config: Config, progress: Progress, scratch: str) -> Measurement:
    tempfile.tempdir, start = scratch, time.monotonic()
    force = run.instance.options.get("force")
    inputs = Inputs.of(run.instance.check, run.instance.problem, [], take=run.instance.take, force=force)
    _, (names, *clauses) = Job(inputs, config, work=find).run(progress)
    text = format_solution(clauses, names).encode()
    return solved("unknown", None) | {"content": text, "extension": ".cnf", "seconds": time.monotonic() - start}


def run_solver(run: Run, scratch: str) -> Measurement:
    """It works on copies, and may do to them what it likes."""
    answer, files = AnswerFile.of(run.column.settings["run"], run.column.name), copied(run.files, scratch)
    values = _posed(run, files)
    flags = as_flags({k: v for k, v in run.instance.inputs(files).options.items() if k in ABOUT_THE_PROBLEM})
    values |= {"name": run.instance.name, "check": run.instance.check, "solution": answer.placeholder(scratch)}
    words = [x for word in run.command for x in (flags if word == "{options}" else fill([word], files | values))]
    announce("news", {})
    finished = run_program(answer.captured(words, scratch), run.folder if os.path.isdir(run.folder) else None)
    if finished.status not in ANSWERED:
        return unsolved("crash", f"the program {finished.ending()}") | used_by(finished)
    if (content := answer.content(scratch)) is None:
        return unsolved("error", "the program wrote no answer") | used_by(finished)
    extension = answer.extension(content, run.judging(None).options.get("format"))
    return solved("unknown", None) | used_by(finished) | {"content": content, "extension": extension}


def _posed(run: Run, files: dict[str, str]) -> dict[str, str]:
    """Unpacked; and in the plainest form, if that is asked for or the solver is not told what the file lacks."""
    check, wanted, path = check_named(run.instance.check), placeholders(run.command), files["problem"]
    options = {k: v for k, v in run.instance.inputs().options.items() if k in ABOUT_THE_PROBLEM}
    plain = run.column.settings["plain"] or bool("options" not in wanted and options.keys() - wanted)
    values = {"problem": without_compression(path), "take": run.instance.take or "", "python": sys.executable}
    if plain or "take" in wanted:
        inputs = Inputs.of(check.name, run.instance.problem, [], force=run.instance.options.get("force"), **options)
        problem = check.problem_in(inputs, DEFAULT_LIMITS)
        values["take"] = "all" if run.instance.take == "all" else format_take(problem.take)
    write_file(values["problem"], check.posed(problem)[0] if plain else read_bytes(path, DEFAULT_LIMITS))
    return values


def check_answer(run: Run, path: str, progress: Progress) -> Measurement:
    inputs = run.judging(path)
    try:
        reading = inputs.read(DEFAULT_LIMITS)
    except InputError as error:
        return unsolved("error", str(error).replace(path, "the answer"))
    announce("news", inputs.check.answer_clauses(reading))
    if reason := Job(inputs._replace(reading=reading), Config(isolate=False)).run(progress)[0].reason:
        return solved("invalid", reason) | {"status": "wrong"}
    return solved("valid", None)


def kept(run: Run, outcome: Measurement, out: Path, inputs: set[str]) -> Measurement:
    """With the answer in a file of the comparison's folder. Its name has a part of the key, so no other run has it."""
    if "content" not in outcome:
        return outcome
    (column,), (instance,) = slugs([run.column.name]), slugs([run.instance.name])
    name = os.path.join(ANSWERS, column, f"{instance}-{run.key[:8]}{outcome.pop('extension')}")
    spare_inputs(path := os.path.join(out, name), *inputs)
    make_folder(os.path.dirname(path))
    write_file(path, outcome.pop("content"))
    return outcome | {"answer": name}
