"""The parts of a file's name, and names for the files that pqecheck writes."""

import os
import re
from collections.abc import Iterable

_SLUG_BYTES = 80


def stem(path: str) -> str:
    """Return the name of a file without its extension, and without that of its compression."""
    return re.sub(r"\.[^.]*$", "", without_compression(os.path.basename(path)))


def without_compression(path: str) -> str:
    """Return a path without an ending like `.gz`."""
    return re.sub(r"(?<=[^/])\.(gz|bz2|xz|zst)$", "", path)


def slugs(names: Iterable[str]) -> list[str]:
    """Return, for each name, a part of a file name that no other gets, even where case does not count."""
    taken: dict[str, None] = {}
    for name in names:
        words = "-".join(re.findall(r"[^\W_]+", name.lower()))
        plain = words.encode()[:_SLUG_BYTES].decode(errors="ignore") or "unnamed"
        slug = plain
        number = 1
        while slug in taken:
            number += 1
            slug = f"{plain}-{number}"
        taken[slug] = None
    return list(taken)
