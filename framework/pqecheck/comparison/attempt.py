"""What happens inside the process of one run: the engine, or an outside program."""

import os
import re
import sys
import tempfile
import time
from typing import Any

from pqecheck.checks import check_named, reasons
from pqecheck.checks.base import as_flags
from pqecheck.checks.running import Job, preload
from pqecheck.comparison.copies import copied, sealed
from pqecheck.comparison.manifests import Instance
from pqecheck.comparison.plan import Run
from pqecheck.configuration.config import Config
from pqecheck.limits import DEFAULT_LIMITS
from pqecheck.runtime.commands import fill, placeholders
from pqecheck.runtime.messages import announce
from pqecheck.runtime.output import write_file
from pqecheck.runtime.programs import Finished, run_program
from pqecheck.runtime.progress import Progress

preload()

Measurement = dict[str, Any]
"""The fields of a record that only the run itself can fill in."""

_REASON = re.compile(rf"^s INVALID ({'|'.join(reasons())})\b", re.MULTILINE)


def solved(verdict: str, reason: str | None) -> Measurement:
    return {"status": "solved", "verdict": verdict, "reason": reason, "message": ""}


def unsolved(status: str, message: str) -> Measurement:
    return {"status": status, "verdict": "unknown", "reason": None, "message": message}


def used_by(program: Finished) -> Measurement:
    return {key: getattr(program, key) for key in ("seconds", "cpu_seconds", "peak_mb")}


def run_engine(run: Run, config: Config, progress: Progress, scratch: str) -> Measurement:
    tempfile.tempdir = scratch  # what a plugin leaves there goes with the run, even if it is killed
    start = time.monotonic()
    reason = Job(run.instance.inputs(), config).run(progress)[0].reason
    return solved("invalid" if reason else "valid", reason) | {"seconds": time.monotonic() - start}


def run_command(run: Run, scratch: str) -> Measurement:
    settings = run.column.settings
    values, files = _prepared(run.instance, placeholders(run.command), settings["plain"], scratch)
    files = copied(run.files, scratch) | files
    announce("news", sealed([path for role, path in files.items() if not role.startswith("beside")]))
    flags = [] if settings["plain"] else as_flags(run.instance.inputs(files).options)  # plain files need none
    words = [x for word in run.command for x in (flags if word == "{options}" else fill([word], values | files))]
    finished = run_program(words, run.folder if os.path.isdir(run.folder) else None)
    match settings["exit"].get(str(finished.status)):
        case None:
            outcome = unsolved("crash", f"the program {finished.ending()}")
        case "unknown":
            outcome = unsolved("unknown", "")
        case "valid":
            outcome = solved("valid", None)
        case "invalid":
            printed = _REASON.search(finished.output)
            outcome = solved("invalid", printed[1] if printed else None)
        case reason:
            outcome = solved("invalid", reason)
    return outcome | used_by(finished)


def _prepared(instance: Instance, wanted: set[str], plain: bool, scratch: str) -> tuple[dict[str, str], dict[str, str]]:
    """The placeholders that stand for text, and those for files that are made here. This is not timed."""
    check, take = check_named(instance.check), instance.take
    values = {"name": instance.name, "take": take or "", "check": check.name, "python": sys.executable}
    names = {"problem": f"problem{check.extension}", "solution": "solution.cnf"} if plain else {}
    names |= {"qbf": "qbf.qdimacs"} if "qbf" in wanted else {}
    spelled = "take" in wanted and "take" in check.options and take != "all" and (plain or not take)
    if names or spelled:
        claim = instance.inputs().read(DEFAULT_LIMITS).claim
        values |= {"take": check.written("take", claim)} if spelled else {}
        for role, name in names.items():
            write_file(os.path.join(scratch, name), check.written(role, claim))
    return values, {role: os.path.join(scratch, name) for role, name in names.items()}
