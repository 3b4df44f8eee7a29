"""`results.jsonl`, the record of a comparison: what a line holds, what it means, and how the file is read."""

import json
import os
import re
from typing import Any, Literal, TypedDict

from pqecheck.errors import InputError
from pqecheck.formats.text import Path, file_errors

FORMAT = 1
RESULTS = "results.jsonl"
SUPERSEDED = "superseded.jsonl"
"""Holds the runs that the comparison no longer asks for."""
PLANNED = ".planned"
"""Holds the key of each run, until all are done."""
LOCK = ".lock"
RECORD_FILES = (RESULTS, SUPERSEDED, PLANNED, LOCK)
ANSWERS = "answers"
"""The subfolder for the answers of solvers."""
PROBLEMS = "given"
"""The subfolder for instances that were given as Python objects."""

CHECK_FAILED = "the check failed"
"""How the message of an `unchecked` run starts if no limit was the cause."""

Status = Literal["solved", "unknown", "timeout", "memory", "crash", "error", "wrong", "unchecked"]


class Sizes(TypedDict):
    """The size of an instance, as the paper's tables give it."""

    clauses: int
    variables: int
    y: int
    h: int | None
    """None where solvers are compared, since each has its own H."""


class Passes(TypedDict):
    on: list[str]
    off: list[str]


class Measurement(TypedDict, total=False):
    """The fields of a line that only the run itself can fill in. docs/compare.md explains each."""

    status: Status
    verdict: str
    reason: str | None
    message: str
    warnings: list[str]
    seconds: float
    cpu_seconds: float
    peak_mb: float
    sizes: Sizes
    machine: dict[str, Any]
    # For pqecheck's own columns.
    sat_calls: int | None
    plugs: int | None
    asked: bool
    read_seconds: float | None
    sat_seconds: float | None
    strategy_seconds: float | None
    # For a solver that has answered.
    answer: str
    answer_clauses: int | None
    check_seconds: float
    check_cpu_seconds: float
    check_timeout: float


class Row(Measurement, total=False):
    """A line of the record. Earlier releases wrote fewer fields, so only those of `_REQUIRED` are always there."""

    format: int
    key: str
    ended: str
    # The instance.
    instance: str
    family: str
    expected: str | None
    check: str
    take: str | None
    options: dict[str, Any]
    hashes: dict[str, str]
    # The column.
    column: str
    label: str
    variant: str
    backend: str
    strategy: str
    settings: dict[str, Any]
    passes: Passes
    version: str
    code: str
    # The comparison.
    repeat: int
    reference: bool
    timeout: float
    memory: float | None
    style: dict[str, Any]
    # For a solver.
    solver: bool
    problem: str
    flags: list[str]


_REQUIRED = {
    **dict.fromkeys(("key", "instance", "family", "column", "status", "verdict"), (str,)),
    **dict.fromkeys(("seconds", "timeout"), (int, float)),
}


def contradicts(row: Row) -> bool:
    """Return whether a run's verdict, or its reason, is not the one that the manifest expects."""
    expected = row.get("expected")
    if not expected or row["status"] != "solved":
        return False
    if (expected == "valid") != (row["verdict"] == "valid"):
        return True
    return expected != "invalid" and row.get("reason") not in (None, expected)


def is_solved(row: Row) -> bool:
    return row["status"] == "solved" and not contradicts(row)


def is_cut_off(row: Row) -> bool:
    """Return whether a run was stopped or gave up, so that a verdict would have taken at least its time."""
    return row["status"] in ("timeout", "memory", "unknown")


def has_failed(row: Row) -> bool:
    return row["status"] in ("crash", "error")


def was_asked(row: Row) -> bool:
    """Return whether a run got as far as asking its strategy for a repair."""
    # Each repair gives a plug, and a fault names the plugin that caused it.
    blamed = row["status"] == "crash" and re.search(r"\bstrategy '", row.get("message") or "")
    return bool(row.get("asked") or row.get("plugs") or blamed)


def failures(rows: list[Row]) -> list[str]:
    """Return a line for each run that crashed or was refused, or whose answer's check crashed."""
    failed = [row for row in rows if has_failed(row) or str(row.get("message")).startswith(CHECK_FAILED)]
    return [f"{row['instance']} on {row['column']}: {row.get('message')}" for row in failed]


def has_record(folder: Path) -> bool:
    return os.path.isfile(os.path.join(folder, RESULTS))


def read_record(folder: Path) -> list[Row]:
    """Return the runs of a comparison's folder, of which there has to be one."""
    path = os.path.join(folder, RESULTS)
    rows = read_rows(path)
    if not rows:
        raise InputError(f"{path}: no run is recorded there")
    return rows


def read_rows(path: str) -> list[Row]:
    """Return the runs in a file of the record, or none if it does not exist."""
    if not os.path.exists(path):
        return []
    with file_errors("read", path), open(path, "rb") as file:
        lines = [(number, line) for number, line in enumerate(file, 1) if line.strip()]
    rows: list[Row] = []
    for number, line in lines:
        try:
            row = json.loads(line)
        except (ValueError, RecursionError):
            unfinished = line.startswith(b'{"') and not line.endswith(b"\n")
            if number == lines[-1][0] and (rows or unfinished):
                break  # a kill cut it short, so that run is simply missing
            row = None
        _check_row(row, f"{path}:{number}")
        rows.append(row)
    return rows


def count_lines(folder: Path, name: str) -> int:
    """Return how many runs a file of the record lists, or 0 if it cannot be read."""
    try:
        with open(os.path.join(folder, name), "rb") as file:
            return sum(1 for line in file if line.strip())
    except OSError:
        return 0


def _check_row(row: object, where: str) -> None:
    if isinstance(row, dict) and row.get("format", FORMAT) != FORMAT:
        raise InputError(f"{where}: this pqecheck reads format {FORMAT}, not {row['format']!r}")
    if not isinstance(row, dict) or any(type(row.get(key)) not in kinds for key, kinds in _REQUIRED.items()):
        raise InputError(f"{where}: this is not the record of a run; mend the line or delete it")
