"""The YAML file that does the same as a comparison that was given in flags."""

import os
import warnings
from collections.abc import Collection, Mapping
from contextlib import suppress
from typing import Any

import yaml

from pqecheck.errors import InputError, InputWarning
from pqecheck.formats.output import spare_inputs, write_file
from pqecheck.formats.text import Path, file_errors
from pqecheck.formats.yaml import read_mapping
from pqecheck.limits import DEFAULT_LIMITS

_NAME = "comparison.yaml"
_HEAD = "# Written by `pqecheck compare`, which may write it again. Other paths are relative to `base`.\n"


def check_unclaimed(out: Path, inputs: Collection[str]) -> None:
    spare_inputs(path := os.path.join(out, _NAME), *inputs)
    if os.path.isfile(path) and not _is_ours(path):
        raise InputError(f"{path}: this file would be overwritten; move it, or choose another --out")


def warn_if_old(comparison: Mapping[str, Any], out: Path) -> None:
    path = os.path.join(out, _NAME)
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
    write_file(os.path.join(out, _NAME), _HEAD + text)


def _is_ours(path: str) -> bool:
    with file_errors("read", path), open(path, errors="replace") as file:
        return file.readline() == _HEAD
