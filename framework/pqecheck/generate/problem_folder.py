"""A folder of generated problems, as `compare` takes it. Those that have a solution are listed in its manifest."""

import csv
import glob
import hashlib
import io
import os
import re
from collections.abc import Iterable, Iterator, Sequence

from pqecheck.errors import InputError
from pqecheck.formats.phrases import counted
from pqecheck.formats.text import file_errors
from pqecheck.formats.writers import format_problem
from pqecheck.problem import Problem
from pqecheck.runtime.output import make_folder, remove_file, spare_inputs, write_file

MANIFEST = "manifest.csv"

_FIELDS = ["name", "family", "problem", "solution", "expected", "#digest"]
"""The last one tells which problem a row was written for. `compare` passes over it."""
_MARK = "c Written by `pqecheck generate`, which may write it again.\n"


class ProblemFile:
    """A problem as text, under its name in the folder."""

    def __init__(self, name: str, problem: Problem) -> None:
        self.name = name
        self.text = format_problem(problem, problem.comments)
        self.digest = _digest(self.text.encode(errors="backslashreplace"))


class ProblemFolder:
    def __init__(self, path: str, inputs: Sequence[object], with_solutions: bool) -> None:
        """Open a folder. The `inputs` are never written, and neither is a manifest or a solution of the user's."""
        self.path = path
        self._inputs = inputs
        self._manifest = os.path.join(path, MANIFEST)
        self._current: set[str] = set()
        rows = self._read_manifest()
        if rows is None and with_solutions:
            raise _not_ours(self._manifest)
        self._rows = rows or {}

    def add(self, file: ProblemFile) -> None:
        """Write a problem. If it replaces another that had a solution, that solution goes."""
        spare_inputs(self._problem_path(file.name), *self._inputs)
        if file.name in self._rows and self._rows[file.name]["#digest"] != file.digest:
            del self._rows[file.name]
            self._write_manifest()
            if _is_marked(self._solution_path(file.name)):
                remove_file(self._solution_path(file.name))
        make_folder(os.path.dirname(self._problem_path(file.name)))
        write_file(self._problem_path(file.name), file.text)
        self._current.add(file.name)

    def add_solved(self, file: ProblemFile, solution: str, family: str = "", expected: str = "") -> None:
        """Write a problem and its solution, and only then list them in the manifest."""
        self.check_solution_may_be_written(file.name)
        self.add(file)
        write_file(self._solution_path(file.name), _MARK + solution)
        cells = [file.name, family, f"{file.name}.qdimacs", f"{file.name}.cnf", expected, file.digest]
        self._rows[file.name] = dict(zip(_FIELDS, cells, strict=True))
        self._write_manifest()

    def check_solution_may_be_written(self, name: str) -> None:
        path = self._solution_path(name)
        spare_inputs(path, *self._inputs)
        if os.path.exists(path) and not _is_marked(path):
            raise _not_ours(path)

    def family_if_solved(self, file: ProblemFile) -> str | None:
        """Return the family of this very problem if it is there with its solution, and otherwise None."""
        row = self._rows.get(file.name)
        problem = self._problem_path(file.name)
        if not (row and row["#digest"] == file.digest and os.path.isfile(problem)):
            return None
        with file_errors("read", problem), open(problem, "rb") as stored:
            intact = _digest(stored.read()) == file.digest
        return row["family"] if intact and _is_marked(self._solution_path(file.name)) else None

    def count_as_current(self, name: str) -> None:
        """Note that a problem which is there already is one of those asked for now."""
        self._current.add(name)

    def notes(self) -> list[str]:
        """Return how many problems were asked for, and whether older ones stay beside them."""
        notes = [f"{counted(len(self._current), 'problem')} in {self.path}"]
        files = glob.glob("**/*.qdimacs", root_dir=self.path, recursive=True)
        older = sorted({file.removesuffix(".qdimacs") for file in files} - self._current)
        if older:
            notes.append(f"It also has {counted(len(older), 'older problem')}, such as {self._problem_path(older[0])}.")
        unlisted = [name for name in [*self._current, *older] if name not in self._rows]
        if self._rows and unlisted:
            notes.append(f"Its manifest leaves out {counted(len(unlisted), 'problem')} with no solution.")
        return notes

    def _problem_path(self, name: str) -> str:
        return os.path.join(self.path, f"{name}.qdimacs")

    def _solution_path(self, name: str) -> str:
        return os.path.join(self.path, f"{name}.cnf")

    def _read_manifest(self) -> dict[str, dict[str, str]] | None:
        """Return the manifest's rows by name, or None if it is a file of the user's."""
        if not os.path.exists(self._manifest):
            return {}
        with file_errors("read", self._manifest), open(self._manifest, encoding="utf-8", errors="replace") as file:
            if file.readline().strip() != ",".join(_FIELDS):
                return None
            rows = list(csv.DictReader(file, _FIELDS, restval=""))
        return None if any(None in row for row in rows) else {row["name"]: row for row in rows}

    def _write_manifest(self) -> None:
        spare_inputs(self._manifest, *self._inputs)
        if not self._rows:
            remove_file(self._manifest)
            return
        text = io.StringIO()
        writer = csv.DictWriter(text, _FIELDS, lineterminator="\n")
        writer.writeheader()
        writer.writerows(self._rows[name] for name in sorted(self._rows, key=natural_order))
        write_file(self._manifest, text.getvalue())


def inside(subfolder: str, problems: Iterable[tuple[str, Problem]]) -> Iterator[tuple[str, Problem]]:
    """Yield named problems under names that put them into a subfolder."""
    for name, problem in problems:
        yield os.path.join(subfolder, name), problem


def natural_order(name: str) -> str:
    """Return a key by which `seed9` sorts before `seed10`."""
    return re.sub(r"[0-9]+", lambda digits: digits[0].zfill(20), name)


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:16]


def _is_marked(path: str) -> bool:
    if not os.path.isfile(path):
        return False
    with file_errors("read", path), open(path, errors="replace") as file:
        return file.readline() == _MARK


def _not_ours(path: str) -> InputError:
    return InputError(
        f"{path}: `generate` did not write this file, and would replace it; move it, or choose another --out"
    )
