"""An outside program gets copies of the inputs, and is caught if it writes to one."""

import os
import shutil
from collections.abc import Collection, Mapping
from typing import NamedTuple

from pqecheck.errors import InputError
from pqecheck.formats.text import file_errors, file_hash

_LONG_AGO = 10**9  # any write changes this time, even one of the same bytes


class Seal(NamedTuple):
    """The state of a file, by which a change to it shows."""

    modified: float
    digest: str


Seals = Mapping[str, Seal | None]


def copied(originals: Mapping[str, str], scratch: str) -> dict[str, str]:
    """Copy the files, and return the copies under the same keys. Names stay, and files of one folder stay together."""
    folders = [os.path.dirname(original) for original in originals.values()]
    copies = {}
    for role, original in originals.items():
        folder = os.path.join(scratch, str(folders.index(os.path.dirname(original))))
        os.makedirs(folder, exist_ok=True)
        with file_errors("copy", original):
            copies[role] = shutil.copyfile(original, os.path.join(folder, os.path.basename(original)))
    return copies


def sealed(paths: Collection[str]) -> Seals:
    """Date the files back, and return their seals."""
    for path in paths:
        os.utime(path, (_LONG_AGO, _LONG_AGO))
    return {path: _seal_of(path) for path in paths}


def tampering(seals: Seals) -> str | None:
    """Return what to say if a copy was written, replaced or deleted."""
    names = " and ".join(os.path.basename(path) for path, seal in seals.items() if _seal_of(path) != seal)
    return f"the program changed its copy of {names}; `commands` are verifiers, which only read" if names else None


def check_originals(hashes: Mapping[str, str]) -> None:
    """Stop the comparison if an input has changed. A script can still reach an original by a path of its own."""
    for path, digest in hashes.items():
        seal = _seal_of(path)
        if not seal or seal.digest != digest:
            raise InputError(f"{path}: this input changed during the comparison; does one of the `commands` write it?")


def _seal_of(path: str) -> Seal | None:
    try:
        return Seal(os.path.getmtime(path), file_hash(path)) if os.path.isfile(path) else None
    except InputError:
        return None
