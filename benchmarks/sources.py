"""Finds public problems in a folder of clones, by what the files hold, and takes a sample of them."""

import bz2
import gzip
import hashlib
import lzma
import os
import re
import zlib
from collections import defaultdict
from pathlib import Path
from random import Random
from typing import NamedTuple

LARGEST = 4_000_000  # bytes on disk
LARGEST_UNPACKED = 100_000_000
OPENERS = {b"\x1f\x8b": gzip.open, b"BZh": bz2.open, b"\xfd7zXZ": lzma.open}
# These start with a line break, since `^` makes a search of some gigabytes many times slower.
HEADER = re.compile(rb"\np[ \t]+cnf\s")
BLOCK = re.compile(rb"\n([ae])[ \t]")
SHOWN = re.compile(rb"\nc (?:ind|p show)[ \t]+\d")
NAME = re.compile(rb"\nc (\d+)\$? +\S")
# With no latches, a circuit has no states to unroll.
SEQUENTIAL = re.compile(rb"\na[ai]g \d+ \d+ [1-9]")
START = re.compile(rb"\s*(c\s|p\s|a[ai]g\s)")


class Source(NamedTuple):
    """A usable file. Sources sort by size."""

    size: int
    path: Path
    kind: str
    digest: str


def text_of(path):
    """Return a line break and the unpacked content, or nothing if the file does not start like DIMACS or AIGER."""
    with open(path, "rb") as file:
        magic = file.read(6)
    opener = next((opener for start, opener in OPENERS.items() if magic.startswith(start)), open)
    with opener(path, "rb") as file:
        head = file.read(256)
        text = b"\n" + head + file.read(LARGEST_UNPACKED) if START.match(head) else b""
    return text if len(text) < LARGEST_UNPACKED else b""


def kind_of(text):
    """Return what kind of problem a text is, or None if it is of no use."""
    if SEQUENTIAL.match(text):
        return "circuit"
    if not HEADER.search(text):
        return None
    if prefix := b"".join(BLOCK.findall(text)):
        return "2QBF" if re.fullmatch(b"a+e+", prefix) else None
    if SHOWN.search(text):
        return "projected"
    return "feature model" if len(features_of(text)) > 1 else None


def features_of(text):
    """Return the variables that have a name."""
    return sorted(set(map(int, NAME.findall(text))))


def find(clones, note):
    """Return the usable files, by repository and kind. Each folder in `clones` counts as a repository."""
    groups = defaultdict(list)
    seen = set()
    for top in sorted(clones.iterdir()):
        repository = top.name if top.is_dir() else "."
        for path in _files(top):
            try:
                size = path.stat().st_size
                text = text_of(path) if size < LARGEST else b""
            except (OSError, EOFError, lzma.LZMAError, zlib.error) as error:
                note(f"left out {path}: {error}")
                continue
            kind = kind_of(text)
            if kind is None:
                continue
            digest = hashlib.sha256(text).hexdigest()
            if digest not in seen:  # the two years of QBFEVAL share many files
                seen.add(digest)
                groups[repository, kind].append(Source(size, path, kind, digest))
    return groups


def sample(sources, count, seed):
    """Return `count` of the sources, at evenly spaced ranks of size. The seed says where the first lies."""
    ranked = sorted(sources)
    offset = Random(seed).random()
    count = min(count, len(ranked))
    return [ranked[int((step + offset) * len(ranked) / count)] for step in range(count)]


def _files(top):
    """Yield the files at or below a path, except the hidden ones."""
    if top.name.startswith("."):
        return
    if os.path.isdir(top):
        for entry in sorted(top.iterdir()):
            # A clone may itself be a link, but one inside it could lead in a circle.
            if not entry.is_symlink():
                yield from _files(entry)
    elif os.path.isfile(top):
        yield top
