"""Manifests: tables of instances, as spreadsheets save them."""

import csv
import difflib
import io
import os
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from pqecheck.checks import CHECKS, check_named, reasons
from pqecheck.compare.plan.instances import Instance
from pqecheck.errors import InputError, unknown
from pqecheck.formats.file_names import stem
from pqecheck.formats.text import as_text, file_errors, read_text
from pqecheck.limits import Limits

_LABELS = ("valid", "invalid", *reasons(), "open")
_SWITCH = {"true": True, "yes": True, "false": False, "no": False}  # a 1 in a column `count` may well be a count
_NEAR = 0.75  # how alike two headers are if one is a slip for the other: `expect` and `tkae` are, `source` is not
_IF_OWN = "if the column is your own, put # before its name"


def read_manifest(path: str, limits: Limits, check: str | None = None, answered: bool = True) -> Iterator[Instance]:
    """Yield the instance of each row. A row that cannot run as it is written is refused.

    `check` is the kind of claim that the user has asked for, if any. Unless `answered`, solutions are passed over.
    """
    header, rows = _table(read_text(path, limits).decode(), path)
    _check_header(header, [cells for _, cells in rows], path)
    for line, cells in rows:
        try:
            if any(cells[len(header) :]):
                raise InputError("more cells than the header has; put quotes around a `take` with commas")
            yield _instance(dict(zip(header, cells, strict=False)), os.path.dirname(path), check, answered)
        except InputError as error:
            raise InputError(f"{path}:{line}: {error}") from None


def _instance(row: Mapping[str, str], folder: str, asked: str | None, answered: bool) -> Instance:
    """Return the instance of one row, whose paths are relative to `folder`."""
    files = {"solution": ""}
    for column in ("problem", "solution") if answered else ("problem",):
        if not row.get(column):
            raise InputError(f"the row has no {column}")
        files[column] = _existing(folder, row[column])
    expected = row.get("expected", "").lower() or "open"
    if expected not in _LABELS:
        raise InputError(unknown("label", expected, _LABELS))
    check = row.get("check", "").lower() or asked or CHECKS[0]
    if check not in CHECKS:
        raise InputError(f"{unknown('check', check, CHECKS)}; {_IF_OWN}")
    options, attached = _options(row, check, folder)
    take = options.pop("take", None)
    name = row.get("name") or stem(row.get("solution") or row["problem"])
    label = expected if answered and expected != "open" else None
    family = row.get("family", "")
    return Instance(name, family, files["problem"], files["solution"], take, label, check, options, attached)


def _options(row: Mapping[str, str], check: str, folder: str) -> tuple[dict[str, Any], dict[str, str]]:
    """Return the options that a row gives, and the file of each that names one."""
    options: dict[str, Any] = {}
    attached = {}
    own = check_named(check).options
    for name, flag in {**_flags(), **own}.items():
        cell = row.get(name)
        if not cell or not flag:
            continue
        if _is_switch(flag):
            if cell.lower() not in _SWITCH:
                raise InputError(f"`{name}` must be true or false, not {cell[:40]!r}; {_IF_OWN}")
            if not _SWITCH[cell.lower()]:
                continue
        if name not in own:
            raise InputError(f"`{name}` is no option of {check}; empty the cell or change the row's `check`; {_IF_OWN}")
        options[name] = True if _is_switch(flag) else cell
        metavar = flag.get("metavar", "")
        if metavar == "FILE" or ("@FILE" in metavar and cell.startswith("@")):
            try:
                attached[name] = _existing(folder, cell.removeprefix("@"))
            except InputError as error:
                raise InputError(f"`{name}`: {error}; {_IF_OWN}") from None
    return {name: options[name] for name in own if name in options}, attached


def _existing(folder: str, cell: str) -> str:
    """Return the absolute path of the file that a cell names."""
    path = os.path.join(folder, cell)
    if not os.path.isfile(path):
        hint = " (write / between folders)" if "\\" in cell and os.sep == "/" else ""
        raise InputError(f"there is no file {path}{hint}")
    return os.path.abspath(path)


def _flags() -> dict[str, dict[str, Any]]:
    """Return the options of all checks that can be columns."""
    return {name: flag for check in CHECKS for name, flag in check_named(check).options.items() if flag}


def _is_switch(flag: Mapping[str, Any]) -> bool:
    return flag.get("action") == "store_true"


def _check_header(header: Sequence[str], rows: Sequence[Sequence[str]], path: str) -> None:
    """Refuse a column that seems meant to say what is checked, and would be passed over as the user's own."""
    decisive = ["check", "expected", *_flags()]
    known = ["name", "family", "problem", "solution", *decisive]
    absent = [name for name in decisive if name not in header]
    for index, column in enumerate(header):
        if column in known:
            if header.count(column) > 1:
                raise InputError(f"{path}: two columns are named `{column}`; {_IF_OWN}")
            continue
        cells = {row[index].lower() for row in rows if index < len(row) and row[index]}
        if not cells or column.startswith("#"):
            continue
        meant = _probably_meant(column, cells, absent)
        if meant:
            raise InputError(f"{path}: unknown column {column!r}; name it `{meant}` if it means that; {_IF_OWN}")


def _probably_meant(column: str, cells: set[str], absent: Sequence[str]) -> str | None:
    """Return the absent column that this one resembles, by its name or by its cells."""
    near = difflib.get_close_matches(column, absent, n=1, cutoff=_NEAR)
    if near:
        return near[0]
    # `map_file` is a map, but `total_time` is no switch.
    first_word = column.partition("_")[0]
    if first_word in absent and first_word in _flags() and not _is_switch(_flags()[first_word]):
        return first_word
    for name, words in (("expected", _LABELS), ("check", CHECKS)):
        if name in absent and cells.issubset(words):
            return name
    return None


def is_manifest(path: str) -> bool:
    """Return whether a file begins with the header of a manifest."""
    with file_errors("read", path), open(path, "rb") as file:
        try:
            return bool(_table(as_text(file.read(4096), path).decode(errors="replace"), path))
        except InputError:
            return False


def _table(text: str, path: str) -> tuple[list[str], list[tuple[int, list[str]]]]:
    """Return the header, and the rows below it with their lines. It takes whichever separator gives a header."""
    for separator in ",;\t|":
        reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
        try:
            rows = [(reader.line_num, [cell.strip() for cell in row]) for row in reader]
        except csv.Error as error:
            raise InputError(f"{path}:{reader.line_num}: {error}") from None
        rows = [(line, cells) for line, cells in rows if any(cells)]
        for index, (_, cells) in enumerate(rows):
            header = [re.sub(r"[-\s]+", "_", cell.lower().removeprefix("--")) for cell in cells]
            if "problem" in header:
                return header, rows[index + 1 :]
    raise InputError(
        f"{path}:1: expected a header with the columns `problem` and, unless solvers are compared, `solution`"
    )
