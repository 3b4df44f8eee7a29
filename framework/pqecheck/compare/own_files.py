"""The files of a comparison's folder. Only those that pqecheck wrote are ever replaced or removed."""

import glob
import os
import re
import warnings
from collections.abc import Collection, Mapping
from contextlib import suppress
from typing import Any

import yaml

from pqecheck.compare.plan.manifests import is_manifest
from pqecheck.compare.record import PLANNED, RESULTS, SUPERSEDED, has_record, read_rows
from pqecheck.errors import InputError, InputWarning
from pqecheck.formats.text import Path, file_errors
from pqecheck.formats.yaml import read_mapping
from pqecheck.limits import DEFAULT_LIMITS
from pqecheck.runtime.output import check_folder, make_folder, remove_file, spare_inputs, write_file

_REPORTS = (
    *("report.html", "results.csv", "instances.csv", "instances.tex", "summary.csv", "summary.tex"),
    *(os.path.join("plots", "cactus.pdf"), os.path.join("plots", "cactus.svg")),
)
"""Every comparison writes these. The names of the others depend on its columns and families."""
_SCATTER = re.compile(r"scatter-([0-9]+|.*-vs-.*)\.(pdf|svg)")
_FAMILY = re.compile(r"summary-family-.*\.(csv|tex)")
# What each kind of report has had in every release, and a user's file of the same name has not. matplotlib
# writes a date into every plot unless it is told not to, as it is here.
_SIGNATURES = {
    ".html": rb"<!doctype html>.*<title>pqecheck comparison</title>",
    ".csv": rb"instance,family,column,backend,|instance,verdict,|instance,[^\n]* clauses\b|column,solved,[^\n]*PAR-2",
    ".tex": (
        rb"\\begin\{tabular\}\{[lr]+\}\n\\hline\n"
        rb"( ?column .*\n ?virtual best [^\n]*| instance +& +(verdict|[^\n]* clauses) .*)"
        rb"\n\\hline\n\\end\{tabular\}\n\Z"
    ),
    ".pdf": rb"%PDF(?!.*/CreationDate).*/Producer \(Matplotlib",
    ".svg": rb'<\?xml(?!.*<dc:date>).*<g id="figure_1">',
}
_SAVED = "comparison.yaml"  # does the same as a comparison that was given in flags
_HEAD = "# Written by `pqecheck compare`, which may write it again. Other paths are relative to `base`.\n"


def check_outputs(out: Path, names: Collection[str], inputs: Collection[str]) -> None:
    """Refuse a folder in which a report, or a file of one of these names, would take the place of an input."""
    for name in [*names, *_named_like_reports(out)]:
        spare_inputs(os.path.join(out, name), *inputs)


def check_reports(out: Path) -> None:
    """Refuse a folder in which the reports cannot be written, or would replace files that pqecheck cannot rebuild."""
    check_folder(out)
    check_folder(os.path.join(out, "plots"))
    for name in _named_like_reports(out):
        if not has_record(out):
            cause = "a report could replace this file, and the folder has no record of a comparison"
            raise InputError(f"{os.path.join(out, name)}: {cause}; move it, or choose another --out")
        if name in _REPORTS:
            _spare_foreign(os.path.join(out, name))


def _spare_foreign(path: str) -> None:
    """Refuse to write a report over a file that is none."""
    if os.path.isfile(path) and not _is_report(path):
        raise InputError(f"{path}: pqecheck did not write this file, and a report would replace it; move it")


def remove_reports(out: Path) -> dict[str, int]:
    """Remove the reports that pqecheck wrote, and return the mode of each by its name in the folder."""
    paths = {name: os.path.join(out, name) for name in _named_like_reports(out)}
    return {name: remove_file(path) for name, path in paths.items() if _is_report(path)}


def _named_like_reports(out: Path) -> list[str]:
    """Return the files of the folder whose names a report may have, relative to it."""
    families = filter(_FAMILY.fullmatch, glob.glob("*", root_dir=out))
    scatters = filter(_SCATTER.fullmatch, glob.glob("*", root_dir=os.path.join(out, "plots")))
    names = [*_REPORTS, *sorted(families), *(os.path.join("plots", name) for name in sorted(scatters))]
    return [name for name in names if os.path.isfile(os.path.join(out, name))]


def _is_report(path: str) -> bool:
    """Tell by the content, so that a folder stays usable when it is copied or comes from an earlier release."""
    extension = os.path.splitext(path)[1]
    with file_errors("read", path), open(path, "rb") as file:
        content = file.read().replace(b"\r\n", b"\n")
    if not re.match(_SIGNATURES[extension], content, re.DOTALL):
        return False
    return not (extension == ".csv" and is_manifest(path))


def write_reports(out: Path, files: Mapping[str, str | bytes], modes: Mapping[str, int]) -> None:
    """Replace the folder's reports by these. `modes` are those of reports that have been removed already."""
    for name in files:
        _spare_foreign(os.path.join(out, name))
    modes = {**modes, **remove_reports(out)}
    make_folder(os.path.join(out, "plots"))
    for name, content in files.items():
        write_file(os.path.join(out, name), content, modes.get(name))


def check_record(out: Path) -> None:
    """Refuse a folder in which a file has the name of a part of the record, and is none."""
    for name in (RESULTS, SUPERSEDED):
        read_rows(os.path.join(out, name))
    path = os.path.join(out, PLANNED)
    if os.path.isfile(path):
        with file_errors("read", path), open(path, "rb") as file:
            if not all(re.fullmatch(rb"[0-9a-f]+\s*", line) for line in file):
                raise InputError(f"{path}: pqecheck did not write this file, and would replace it; move it")


def check_saved_file(out: Path, inputs: Collection[str]) -> None:
    """Refuse a folder whose `comparison.yaml` is the user's own."""
    path = os.path.join(out, _SAVED)
    spare_inputs(path, *inputs)
    if os.path.isfile(path) and not _is_saved_by_us(path):
        raise InputError(f"{path}: this file would be overwritten; move it, or choose another --out")


def warn_if_saved_file_is_old(comparison: Mapping[str, Any], out: Path) -> None:
    path = os.path.join(out, _SAVED)
    with suppress(InputError):
        if os.path.isfile(path) and _is_saved_by_us(path):
            saved = read_mapping(path, DEFAULT_LIMITS)
            if {**saved, "base": ""} != {**comparison, "base": ""}:
                warnings.warn(f"{path} is old: it describes an earlier comparison", InputWarning, stacklevel=2)


def save_comparison(comparison: Mapping[str, Any], out: Path) -> None:
    """Write `comparison.yaml`. Paths stay as they were typed, so that the file's runs count as the same."""
    here, there = os.path.realpath(os.curdir), os.path.realpath(out)
    base = os.path.relpath(here, there) if os.path.commonpath([here, there]) == here else here
    text = yaml.safe_dump({"base": base, **comparison}, sort_keys=False, allow_unicode=True)
    write_file(os.path.join(out, _SAVED), _HEAD + text)


def _is_saved_by_us(path: str) -> bool:
    with file_errors("read", path), open(path, errors="replace") as file:
        return file.readline() == _HEAD
