"""Manifests: tables of instances, as spreadsheets save them."""

import csv
import io
import os
import warnings
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any, NamedTuple

from pqecheck.checks import CHECKS, check_named, reasons
from pqecheck.checks.base import Inputs
from pqecheck.errors import InputError, InputWarning, unknown
from pqecheck.formats.forms import form_of
from pqecheck.formats.text import as_text, decoded, file_errors, read_bytes, read_text, stem
from pqecheck.limits import Limits

_LABELS = ("valid", "invalid", *reasons(), "open")
_SWITCH = {"true": True, "yes": True, "false": False, "no": False}  # a 1 in a column `count` may well be a count


class Instance(NamedTuple):
    name: str
    family: str
    problem: str
    solution: str
    """Empty where solvers are compared."""
    take: str | None
    expected: str | None
    check: str = CHECKS[0]
    options: Mapping[str, Any] = {}
    """The others of its kind of claim, as the manifest has them."""
    attached: Mapping[str, str] = {}
    """The file of each option that names one."""

    @property
    def files(self) -> dict[str, str]:
        return {"problem": self.problem, **({"solution": self.solution} if self.solution else {}), **self.attached}

    def inputs(self, files: Mapping[str, str] | None = None) -> Inputs:
        """With these copies of its files."""
        files, flags = files or self.files, check_named(self.check).options
        paths = {name: "@" * ("@FILE" in flags[name]["metavar"]) + files[name] for name in self.attached}
        return Inputs.of(
            self.check, files["problem"], files.get("solution", []), take=self.take, **{**self.options, **paths}
        )

    def taking(self, take: str | None) -> "Instance":
        """With this G, if its kind of claim has one."""
        return self._replace(take=take if "take" in check_named(self.check).options else None)


def read_manifest(path: str, limits: Limits, default: str = CHECKS[0], answered: bool = True) -> Iterator[Instance]:
    """`default` is the kind of claim of a row that names none. Unless `answered`, solutions are passed over."""
    header, rows = _table(decoded(read_text(path, limits), path), path)
    for line, cells in rows:
        where = f"{path}:{line}"
        if any(cells[len(header) :]):
            raise InputError(f"{where}: more cells than the header has; put quotes around a `take` with commas")
        row = dict(zip(header, cells, strict=False))
        if missing := [column for column in ("problem", "solution")[: 1 + answered] if not row.get(column)]:
            raise InputError(f"{where}: the row has no {missing[0]}")
        expected = row.get("expected", "").lower() or "open"
        if expected not in _LABELS:
            raise InputError(f"{where}: {unknown('label', expected, _LABELS)}")
        files = [os.path.join(os.path.dirname(path), row[key]) for key in ("problem", "solution")[: 1 + answered]]
        name, take = row.get("name") or stem(row.get("solution") or row["problem"]), row.get("take") or None
        label = None if expected == "open" or not answered else expected
        if (check := row.get("check", "").lower() or default) not in CHECKS:
            _warn(f"{where}: {unknown('check', check, CHECKS)}; the row is verified with `{default}`")
            check = default
        if absent := [file for file in files if not os.path.isfile(file)]:
            raise InputError(f"{where}: there is no file {absent[0]}")
        problem, solution = [*map(os.path.abspath, files), ""][:2]
        instance = Instance(name, row.get("family", ""), problem, solution, None, label, check).taking(take)
        yield _tried(_with_options(instance, row, os.path.dirname(path), where), where, limits)


def _with_options(instance: Instance, row: Mapping[str, str], folder: str, where: str) -> Instance:
    options, attached = dict[str, Any](), {}
    for name, flag in check_named(instance.check).options.items():
        if not (cell := row.get(name)) or not flag or name == "take":
            continue
        if flag.get("action") == "store_true":
            if cell.lower() not in _SWITCH:
                _warn(f"{where}: `{name}` is passed over: expected true or false, found {cell[:40]!r}")
            options |= {name: True} if _SWITCH.get(cell.lower()) else {}
        elif flag["metavar"] != "FILE" and not ("@FILE" in flag["metavar"] and cell.startswith("@")):
            options[name] = cell
        elif os.path.isfile(file := os.path.join(folder, cell.removeprefix("@"))):
            options[name], attached[name] = cell, os.path.abspath(file)
        else:
            _warn(f"{where}: `{name}` is passed over: there is no file {file}")
    return instance._replace(options=options, attached=attached)


def _tried(instance: Instance, where: str, limits: Limits) -> Instance:
    """Two CNFs need no option, so they go without those that would only get them refused."""
    bare = instance._replace(options={}, attached={})
    with suppress(InputError):
        if instance.options and all(form_of(read_bytes(file, limits), file) == "cnf" for file in bare.files.values()):
            with warnings.catch_warnings(action="ignore", category=InputWarning):
                try:
                    instance.inputs().read(limits)
                    return instance
                except InputError as error:
                    cause = str(error)
                bare.inputs().read(limits)
            _warn(f"{where}: the row runs without its `{'`, `'.join(instance.options)}`: {cause}")
            return bare
    return instance


def _warn(message: str) -> None:
    """No error, since the column may be the user's own."""
    warnings.warn(message, InputWarning, stacklevel=3)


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
            if "problem" in header:
                return header, rows[index + 1 :]
    raise InputError(
        f"{path}:1: expected a header with the columns `problem` and, unless solvers are compared, `solution`"
    )
