"""What happens inside the process of one run: the engine, or an outside program."""

import os
import re
import sys
import tempfile
import time
from contextlib import ExitStack
from typing import Any, get_args

from pqecheck.comparison.copies import copied, sealed
from pqecheck.comparison.manifests import Instance
from pqecheck.comparison.plan import Run
from pqecheck.configuration.config import Config
from pqecheck.engine import reduction, remainder  # noqa: F401  # or each run with a large G would import them
from pqecheck.errors import InputError
from pqecheck.formats.dimacs import format_cnf
from pqecheck.formats.inputs import Inputs
from pqecheck.formats.limits import DEFAULT_LIMITS
from pqecheck.formats.output import write_file
from pqecheck.formats.pairs import PairInputs, format_side
from pqecheck.formats.pqe import format_problem, format_take
from pqecheck.formats.qbf import format_qbf
from pqecheck.pipeline.equivalence import check_pair
from pqecheck.pipeline.jobs import check
from pqecheck.processes.child import announce, ending
from pqecheck.processes.commands import fill, last_words, placeholders
from pqecheck.processes.programs import run_program
from pqecheck.processes.progress import Progress
from pqecheck.result import Reason

Outcome = dict[str, Any]
"""The fields of a record that only the run itself can fill in."""

_REASON = re.compile(rf"^s INVALID ({'|'.join(get_args(Reason))})\b", re.MULTILINE)


def solved(verdict: str, reason: str | None) -> Outcome:
    return {"status": "solved", "verdict": verdict, "reason": reason, "message": ""}


def unsolved(status: str, message: str) -> Outcome:
    return {"status": status, "verdict": "unknown", "reason": None, "message": message}


def run_engine(run: Run, config: Config, progress: Progress, scratch: str) -> Outcome:
    tempfile.tempdir = scratch  # what a plugin leaves there goes with the run, even if it is killed
    _, _, problem, solution, take, _, kind = run.instance
    start = time.monotonic()
    if kind == "equiv":
        result = check_pair(PairInputs(problem, solution), config, progress, ExitStack()).result
    else:
        result = check(Inputs(problem, solution, take=take), config, progress, ExitStack()).result
    return solved(result.verdict, result.reason) | {"seconds": time.monotonic() - start}


def run_command(run: Run, scratch: str) -> Outcome:
    settings = run.column.settings
    values, files = _prepared(run.instance, placeholders(run.command), settings["plain"], scratch)
    files = copied(run.files, scratch) | files
    announce("prepared", sealed([path for role, path in files.items() if not role.startswith("beside")]))
    finished = run_program(fill(run.command, values | files), run.folder if os.path.isdir(run.folder) else None)
    match settings["exit"].get(str(finished.status)):
        case None:
            outcome = unsolved("crash", f"the program {ending(finished.status)}{last_words(finished.errors)}")
        case "unknown":
            outcome = unsolved("unknown", "")
        case "valid":
            outcome = solved("valid", None)
        case "invalid":
            printed = _REASON.search(finished.output)
            outcome = solved("invalid", printed[1] if printed else None)
        case reason:
            outcome = solved("invalid", reason)
    return outcome | {key: getattr(finished, key) for key in ("seconds", "cpu_seconds", "peak_mb")}


def _prepared(instance: Instance, wanted: set[str], plain: bool, scratch: str) -> tuple[dict[str, str], dict[str, str]]:
    """The placeholders that stand for text, and those for files that are made here. This is not timed."""
    name, _, problem, solution, take, _, check = instance
    values = {"name": name, "take": take or "", "check": check, "python": sys.executable}
    files: dict[str, str] = {}
    if check == "equiv":
        if "qbf" in wanted:
            raise InputError("there is no {qbf} for a pair of `equiv`")
        if plain:
            original, result = map(format_side, PairInputs(problem, solution).read(DEFAULT_LIMITS).pair)
            files = {"problem.cnf": original, "solution.cnf": result}
    elif plain or "qbf" in wanted or ("take" in wanted and not take):
        claim = Inputs(problem, solution, take=take).claim(DEFAULT_LIMITS)
        files = {"qbf.qdimacs": format_qbf(claim)} if "qbf" in wanted else {}
        if plain:
            files |= {"problem.qdimacs": format_problem(claim.problem), "solution.cnf": format_cnf(claim.solution)}
        if plain or not take:
            values["take"] = "all" if take == "all" else format_take(claim.problem.take)
    for file, text in files.items():
        write_file(os.path.join(scratch, file), text)
    return values, {file.partition(".")[0]: os.path.join(scratch, file) for file in files}
