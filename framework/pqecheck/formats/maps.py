"""The syntax of `--map FILE`, in which each line pairs a name or a literal of one file with one of the other."""

import os
import re
from collections.abc import Iterator
from typing import NamedTuple

from pqecheck.formats.names import plain
from pqecheck.formats.text import Path, read_lines
from pqecheck.limits import Limits

_GAP = re.compile(r"\s+(?:(?:->|=|:)\s+)?|[,;]\s*")


class Cut(NamedTuple):
    """One way to cut a line into two words. There are several if a name holds spaces."""

    left: str
    right: str
    arrow: bool
    """Whether `->` stands between them."""


class MapLine(NamedTuple):
    """A line of a map, with its file and number in `where`."""

    where: str
    text: str
    cuts: list[Cut]
    comment: bool
    """Whether it begins with `c`, and so may be a mere comment."""


def read_map_lines(path: Path, limits: Limits) -> Iterator[MapLine]:
    """Yield the lines that may pair something. Of a whole DIMACS file, those are only its comments."""
    lines = read_lines(path, limits)
    is_dimacs = any(line.startswith("p cnf") for line in lines)
    for number, text in enumerate(lines, 1):
        words = text.split()
        comment = words[:1] == ["c"]
        if not text or text.startswith("#") or (is_dimacs and not comment):
            continue
        # In `c 3` and `c -> 3`, the `c` is a name.
        if comment and len(words) > 2 and words[1] not in ("->", "=", ":"):
            text = text[1:].strip()
        yield MapLine(f"{os.fspath(path)}:{number}", text, list(_cuts(text)), comment)


def _cuts(text: str) -> Iterator[Cut]:
    """Yield each way to cut a line in two at a gap."""
    for gap in _GAP.finditer(text):
        left, right = plain(text[: gap.start()]), plain(text[gap.end() :])
        if left and right:
            yield Cut(left, right, "->" in gap[0])
