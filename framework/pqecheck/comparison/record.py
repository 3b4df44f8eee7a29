"""`results.jsonl`, the record of a comparison: one line for each run, written as it ends."""

import json
import os
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from typing import Any

from pqecheck.checks.base import as_flags
from pqecheck.comparison.attempt import Measurement
from pqecheck.comparison.outputs import remove_reports
from pqecheck.comparison.plan import Run
from pqecheck.errors import InputError
from pqecheck.formats.text import Path, file_errors
from pqecheck.runtime.output import make_folder, write_file

FORMAT = 1
CHECK_FAILED = "the check failed"
"""How the message of an `unchecked` run starts if no limit was the cause."""

Row = dict[str, Any]

RECORD_FILES = _RESULTS, _SUPERSEDED, _PLANNED, _LOCK = "results.jsonl", "superseded.jsonl", ".planned", ".lock"
_REQUIRED = {
    **dict.fromkeys(("key", "instance", "family", "column", "status", "verdict"), (str,)),
    **dict.fromkeys(("seconds", "timeout"), (int, float)),
}


def read_record(folder: Path) -> list[Row]:
    path = os.path.join(folder, _RESULTS)
    if not (rows := _read(path)):
        raise InputError(f"{path}: no run is recorded there")
    return rows


def has_record(folder: Path) -> bool:
    return os.path.isfile(os.path.join(folder, _RESULTS))


def check_record(folder: Path) -> None:
    """Refuse a folder in which a file has the name of a part of the record, and is none."""
    for name in (_RESULTS, _SUPERSEDED):
        _read(os.path.join(folder, name))
    if os.path.isfile(path := os.path.join(folder, _PLANNED)):
        with file_errors("read", path), open(path, "rb") as file:
            if not all(re.fullmatch(rb"[0-9a-f]+\s*", line) for line in file):
                raise InputError(f"{path}: pqecheck did not write this file, and would replace it; move it")


def other_runs(folder: Path) -> tuple[int, int]:
    """How many runs the last comparison planned, if it did not finish; and how many are set aside."""
    counts = []
    for name in (_PLANNED, _SUPERSEDED):
        counts.append(0)
        with suppress(OSError), open(os.path.join(folder, name), "rb") as file:
            counts[-1] = sum(1 for line in file if line.strip())
    return counts[0], counts[1]


class Record:
    """Opens the record for a plan. Runs that the plan no longer asks for move to `superseded.jsonl`."""

    def __init__(self, folder: Path, runs: Sequence[Run]) -> None:
        self._path, archive = os.path.join(folder, _RESULTS), os.path.join(folder, _SUPERSEDED)
        known = {row["key"]: row for row in _read(archive) + _read(self._path)}
        planned = {run.key: run for run in runs}
        self.missing = [left for key, run in planned.items() if (left := _left_of(run, known.get(key), folder))]
        done = planned.keys() - {run.key for run in self.missing}
        self.rows = [known[key] | _description(run) for key, run in planned.items() if key in done]
        stale = [row for key, row in known.items() if key not in done]
        self.report_modes = remove_reports(folder)
        """Those of the old reports, for the new ones."""
        # In this order a kill at any moment leaves each run in at least one of the two files.
        if stale or os.path.exists(archive):
            write_file(archive, _lines(known.values()))
        write_file(self._path, _lines(self.rows))
        if stale:
            write_file(archive, _lines(stale))
        elif os.path.exists(archive):
            os.unlink(archive)
        self._planned = os.path.join(folder, _PLANNED)
        write_file(self._planned, "".join(f"{key}\n" for key in planned))

    def finish(self) -> None:
        with file_errors("write", self._planned):
            os.unlink(self._planned)

    def add(self, run: Run, outcome: Measurement) -> None:
        row = outcome | _description(run) | {"ended": datetime.now(UTC).isoformat(timespec="seconds")}
        with file_errors("write", self._path), open(self._path, "a", encoding="ascii") as file:
            file.write(_lines([row]))
        self.rows.append(row)


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Make the folder, and keep a second comparison out of it."""
    import fcntl  # not above, since `report` works on systems without it

    make_folder(folder)
    with file_errors("write", folder):
        lock = open(os.path.join(folder, _LOCK), "a")  # noqa: SIM115
    with lock:
        try:
            fcntl.lockf(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except (BlockingIOError, PermissionError):
            raise InputError(f"{os.fspath(folder)}: another comparison is writing there") from None
        except OSError:
            pass  # some network file systems have no locks
        yield


def _left_of(run: Run, row: Row | None, folder: Path) -> Run | None:
    """All of it if it has no record or has lost its answer; its check, if that may now take longer; or nothing."""
    answer = os.path.join(folder, row.get("answer", "")) if row else ""
    if row is None or ("answer" in row and not os.path.isfile(answer)):
        return run
    if row["status"] == "unchecked" and row.get("check_timeout", 0) < (run.check_timeout or 0):
        return run._replace(earlier=row, files=run.files | {"answer": answer})
    return None


def _description(run: Run) -> Row:
    return {
        "format": FORMAT,
        "instance": run.instance.name,
        "family": run.instance.family,
        "expected": run.instance.expected,
        "column": run.column.name,
        "backend": run.column.backend,
        "strategy": run.column.strategy,
        "repeat": run.repeat,
        "reference": run.reference,
        "timeout": run.timeout,
        "memory": run.memory,
        "check": run.instance.check,
        "take": run.instance.take,
        "options": dict(run.instance.options),
        "hashes": run.hashes,
        "settings": run.column.settings,
        "version": run.column.version,
        "code": run.column.code,
        "key": run.key,
        "label": run.column.label,
        "style": run.style._asdict(),
        **(_for_a_solver(run) if run.check_timeout else {}),
    }


def _for_a_solver(run: Run) -> Row:
    inputs = run.judging(None)
    return {"solver": True, "problem": inputs.problem, "flags": as_flags(inputs.options)}


def _lines(rows: Iterable[Row]) -> str:
    return "".join(json.dumps(row, default=str) + "\n" for row in rows)


def _read(path: str) -> list[Row]:
    if not os.path.exists(path):
        return []
    with file_errors("read", path), open(path, "rb") as file:
        lines = [(number, line) for number, line in enumerate(file, 1) if line.strip()]
    rows: list[Row] = []
    for number, line in lines:
        try:
            row = json.loads(line)
        except (ValueError, RecursionError):
            if number == lines[-1][0] and (rows or (line.startswith(b'{"') and not line.endswith(b"\n"))):
                break  # a kill cut it short, so that run is simply missing
            row = None
        if isinstance(row, dict) and row.get("format", FORMAT) != FORMAT:
            raise InputError(f"{path}:{number}: this pqecheck reads format {FORMAT}, not {row['format']!r}")
        if not isinstance(row, dict) or any(type(row.get(key)) not in kinds for key, kinds in _REQUIRED.items()):
            raise InputError(f"{path}:{number}: this is not the record of a run; mend the line or delete it")
        rows.append(row)
    return rows
