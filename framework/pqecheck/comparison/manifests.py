"""Manifests: tables of instances, as spreadsheets save them."""

import csv
import io
import os
import re
import warnings
from collections.abc import Iterator
from typing import NamedTuple

from pqecheck.checks import CHECKS, check_named, reasons
from pqecheck.errors import InputError, InputWarning, unknown
from pqecheck.formats.text import as_text, decoded, file_errors, read_text
from pqecheck.limits import Limits

_LABELS = ("valid", "invalid", *reasons(), "open")
_EXTENSIONS = re.compile(r"(\.[^.]*)?(\.(gz|bz2|xz))?$")


class Instance(NamedTuple):
    name: str
    family: str
    problem: str
    solution: str
    take: str | None
    expected: str | None
    check: str = CHECKS[0]

    def taking(self, take: str | None) -> "Instance":
        """With this G, if its kind of claim has one."""
        return self._replace(take=take if "take" in check_named(self.check).options else None)


def read_manifest(path: str, limits: Limits) -> Iterator[Instance]:
    header, rows = _table(decoded(read_text(path, limits), path), path)
    for line, cells in rows:
        where = f"{path}:{line}"
        if any(cells[len(header) :]):
            raise InputError(f"{where}: more cells than the header has; put quotes around a `take` with commas")
        row = dict(zip(header, cells, strict=False))
        if missing := [column for column in ("problem", "solution") if not row.get(column)]:
            raise InputError(f"{where}: the row has no {missing[0]}")
        expected = row.get("expected", "").lower() or "open"
        if expected not in _LABELS:
            raise InputError(f"{where}: {unknown('label', expected, _LABELS)}")
        problem, solution = (os.path.join(os.path.dirname(path), row[key]) for key in ("problem", "solution"))
        name, take = row.get("name") or stem(solution), row.get("take") or None
        label = None if expected == "open" else expected
        if (check := row.get("check", "").lower() or CHECKS[0]) not in CHECKS:  # the column may be the user's own
            warnings.warn(
                f"{where}: {unknown('check', check, CHECKS)}; the row is verified", InputWarning, stacklevel=2
            )
            check = CHECKS[0]
        if absent := [file for file in (problem, solution) if not os.path.isfile(file)]:
            raise InputError(f"{where}: there is no file {absent[0]}")
        problem, solution = map(os.path.abspath, (problem, solution))
        yield Instance(name, row.get("family", ""), problem, solution, None, label, check).taking(take)


def is_manifest(path: str) -> bool:
    with file_errors("read", path), open(path, "rb") as file:
        try:
            return bool(_table(as_text(file.read(4096), path).decode(errors="replace"), path))
        except InputError:
            return False


def _table(text: str, path: str) -> tuple[list[str], list[tuple[int, list[str]]]]:
    """The header and the rows below it, with whichever separator makes a header appear."""
    for separator in ",;\t|":
        reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
        try:
            rows = [(reader.line_num, [cell.strip() for cell in row]) for row in reader]
        except csv.Error as error:
            raise InputError(f"{path}:{reader.line_num}: {error}") from None
        rows = [(line, cells) for line, cells in rows if any(cells)]
        for index, (_, cells) in enumerate(rows):
            header = [cell.lower() for cell in cells]
            if {"problem", "solution"} <= set(header):
                return header, rows[index + 1 :]
    raise InputError(f"{path}:1: expected a header with the columns `problem` and `solution`")


def stem(path: str) -> str:
    return _EXTENSIONS.sub("", os.path.basename(path), count=1)
