"""Writes the record: a line for each run as it ends, so that a comparison can resume."""

import json
import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import UTC, datetime
from typing import cast

from pqecheck.checks.base import as_flags
from pqecheck.compare.own_files import remove_reports
from pqecheck.compare.plan.runs import Run
from pqecheck.compare.record import FORMAT, LOCK, PLANNED, RESULTS, SUPERSEDED, Measurement, Row, read_rows
from pqecheck.errors import InputError
from pqecheck.formats.text import Path, file_errors
from pqecheck.runtime.output import make_folder, write_file


class Recorder:
    """The record, opened for a plan. Runs that the plan no longer asks for move to `superseded.jsonl`."""

    def __init__(self, folder: Path, runs: Sequence[Run]) -> None:
        self._results = os.path.join(folder, RESULTS)
        self._superseded = os.path.join(folder, SUPERSEDED)
        self._planned = os.path.join(folder, PLANNED)
        known = {row["key"]: row for row in read_rows(self._superseded) + read_rows(self._results)}
        planned = {run.key: run for run in runs}
        self.rows: list[Row] = []
        """The planned runs that are done."""
        self.missing: list[Run] = []
        for key, run in planned.items():
            left = _left_to_do(run, known.get(key), folder)
            if left:
                self.missing.append(left)
            else:
                self.rows.append(known[key] | _description(run))
        self.report_modes = remove_reports(folder)
        """The modes of the old reports, for the new ones."""
        self._sort_files(list(known.values()))
        write_file(self._planned, "".join(f"{key}\n" for key in planned))

    def add(self, run: Run, measured: Measurement) -> None:
        row = cast(Row, measured) | _description(run)
        row["ended"] = datetime.now(UTC).isoformat(timespec="seconds")
        with file_errors("write", self._results), open(self._results, "a", encoding="ascii") as file:
            file.write(_lines([row]))
        self.rows.append(row)

    def finish(self) -> None:
        """Mark the record as complete."""
        with file_errors("write", self._planned):
            os.unlink(self._planned)

    def _sort_files(self, known: Sequence[Row]) -> None:
        """Put each known run into its file. In this order, a kill at any moment leaves it in at least one."""
        done = {row["key"] for row in self.rows}
        stale = [row for row in known if row["key"] not in done]
        if stale or os.path.exists(self._superseded):
            write_file(self._superseded, _lines(known))
        write_file(self._results, _lines(self.rows))
        if stale:
            write_file(self._superseded, _lines(stale))
        elif os.path.exists(self._superseded):
            os.unlink(self._superseded)


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Make the folder, and keep a second comparison out of it."""
    import fcntl  # not above, since `report` works on systems without it

    make_folder(folder)
    with file_errors("write", folder):
        lock = open(os.path.join(folder, LOCK), "a")  # noqa: SIM115
    with lock:
        try:
            fcntl.lockf(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except (BlockingIOError, PermissionError):
            raise InputError(f"{os.fspath(folder)}: another comparison is writing there") from None
        except OSError:
            pass  # some network file systems have no locks
        yield


def _left_to_do(run: Run, row: Row | None, folder: Path) -> Run | None:
    """Return the run if it has no record or has lost its answer, and only its check if that may now take longer."""
    if row is None:
        return run
    answer = os.path.join(folder, row.get("answer", ""))
    if "answer" in row and not os.path.isfile(answer):
        return run
    if row["status"] == "unchecked" and row.get("check_timeout", 0) < (run.check_timeout or 0):
        return run._replace(earlier=row, files=run.files | {"answer": answer})
    return None


def _description(run: Run) -> Row:
    """Return the fields of a line that are known before the run."""
    instance, column = run.instance, run.column
    row: Row = {
        "format": FORMAT,
        "instance": instance.name,
        "family": instance.family,
        "expected": instance.expected,
        "column": column.name,
        "backend": column.backend,
        "strategy": column.strategy,
        "repeat": run.repeat,
        "reference": run.reference,
        "timeout": run.timeout,
        "memory": run.memory,
        "check": instance.check,
        "take": instance.take,
        "options": dict(instance.options),
        "hashes": run.hashes,
        "settings": column.settings,
        "version": column.version,
        "code": column.code,
        "key": run.key,
        "label": column.label,
        "variant": column.variant,
        "style": run.style._asdict(),
    }
    if column.passes:
        row["passes"] = column.passes
    if run.is_solver:
        inputs = run.judging(None)
        row |= {"solver": True, "problem": inputs.problem, "flags": as_flags(inputs.options)}
    return row


def _lines(rows: Iterable[Row]) -> str:
    return "".join(json.dumps(row, default=str) + "\n" for row in rows)
