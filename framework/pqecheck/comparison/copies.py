"""An outside program gets copies of the inputs, and is caught if it writes to one."""

import os
import shutil
from collections.abc import Collection, Mapping
from contextlib import suppress

from pqecheck.errors import InputError
from pqecheck.formats.text import file_errors, file_hash

_LONG_AGO = 10**9  # any write changes this time, even one of the same bytes

Seals = dict[str, tuple[float, str] | None]


def copied(originals: Mapping[str, str], scratch: str) -> dict[str, str]:
    """Each keeps its name, and files of one folder stay together."""
    folders, copies = list(map(os.path.dirname, originals.values())), {}
    for role, original in originals.items():
        os.makedirs(folder := os.path.join(scratch, str(folders.index(os.path.dirname(original)))), exist_ok=True)
        with file_errors("copy", original):
            copies[role] = shutil.copyfile(original, os.path.join(folder, os.path.basename(original)))
    return copies


def sealed(paths: Collection[str]) -> Seals:
    for path in paths:
        os.utime(path, (_LONG_AGO, _LONG_AGO))
    return {path: _seal(path) for path in paths}


def tampering(seals: Seals) -> str | None:
    """What to say if a copy was written, replaced or deleted."""
    names = " and ".join(os.path.basename(path) for path, seal in seals.items() if _seal(path) != seal)
    return f"the program changed its copy of {names}; `commands` are verifiers, which only read" if names else None


def check_originals(hashes: Mapping[str, str]) -> None:
    """A script can still reach an original by a path of its own."""
    for path, digest in hashes.items():
        if not (seal := _seal(path)) or seal[1] != digest:
            raise InputError(f"{path}: this input changed during the comparison; does one of the `commands` write it?")


def _seal(path: str) -> tuple[float, str] | None:
    with suppress(InputError):
        if os.path.isfile(path):
            return os.path.getmtime(path), file_hash(path)
    return None
