"""The files of a comparison's folder. None may be an input, and none outlives its record unnoticed."""

import glob
import os
import re
import warnings
from collections.abc import Collection, Mapping
from contextlib import suppress
from typing import Any

import yaml

from pqecheck.comparison.manifests import is_manifest
from pqecheck.errors import InputError, InputWarning
from pqecheck.formats.output import spare_inputs, write_file
from pqecheck.formats.text import Path, file_errors, file_hash
from pqecheck.formats.yaml import read_mapping
from pqecheck.limits import DEFAULT_LIMITS

_REPORTS = ("report.html", "results.csv", "instances.csv", "summary.csv", "summary.tex")
_PLOT = re.compile(r"(cactus|scatter-([0-9]+|.*-vs-.*))\.(pdf|svg)")
_FAMILY = re.compile(r"summary-family-.*\.(csv|tex)")
_SAVED = "comparison.yaml"  # does the same as a comparison that was given in flags
_HEAD = "# Written by `pqecheck compare`, which may write it again. Other paths are relative to `base`.\n"


def check_outputs(out: Path, names: Collection[str], inputs: Collection[str]) -> None:
    """Refuse a folder in which a report, or a file of one of these names, would take the place of an input."""
    for path in [*(os.path.join(out, name) for name in names), *_reports(out)]:
        spare_inputs(path, *inputs)


def remove_reports(out: Path, hashes: Collection[str] = ()) -> None:
    """A record has no paths, so here an input is known by its content: a manifest, or one of these hashes."""
    for path in (reports := _reports(out)):
        if file_hash(path) in hashes or (path.endswith(".csv") and is_manifest(path)):
            raise InputError(f"{path}: this is an input of a comparison, and a report would replace it; move it")
    for path in reports:
        with file_errors("write", path):
            os.unlink(path)


def _reports(out: Path) -> list[str]:
    plots = filter(_PLOT.fullmatch, glob.glob("*", root_dir=os.path.join(out, "plots")))
    tables = [*_REPORTS, *filter(_FAMILY.fullmatch, glob.glob("*", root_dir=out))]
    paths = [*(os.path.join(out, name) for name in tables), *(os.path.join(out, "plots", name) for name in plots)]
    return list(filter(os.path.isfile, paths))


def check_unclaimed(out: Path, inputs: Collection[str]) -> None:
    spare_inputs(path := os.path.join(out, _SAVED), *inputs)
    if os.path.isfile(path) and not _is_ours(path):
        raise InputError(f"{path}: this file would be overwritten; move it, or choose another --out")


def warn_if_old(comparison: Mapping[str, Any], out: Path) -> None:
    path = os.path.join(out, _SAVED)
    with suppress(InputError):
        if os.path.isfile(path) and _is_ours(path):
            saved = read_mapping(path, DEFAULT_LIMITS)
            if {**saved, "base": ""} != {**comparison, "base": ""}:
                warnings.warn(f"{path} is old: it describes an earlier comparison", InputWarning, stacklevel=2)


def save(comparison: Mapping[str, Any], out: Path) -> None:
    """Paths stay as they were typed, so the file's runs count as the same."""
    here, there = os.path.realpath(os.curdir), os.path.realpath(out)
    base = os.path.relpath(here, there) if os.path.commonpath([here, there]) == here else here
    text = yaml.safe_dump({"base": base, **comparison}, sort_keys=False, allow_unicode=True)
    write_file(os.path.join(out, _SAVED), _HEAD + text)


def _is_ours(path: str) -> bool:
    with file_errors("read", path), open(path, errors="replace") as file:
        return file.readline() == _HEAD
