"""The syntax of `--map FILE`, in which each line pairs a name or a literal of one file with one of the other."""

import os
import re
from collections.abc import Iterator
from typing import NamedTuple

from pqecheck.formats.names import plain, unquoted
from pqecheck.formats.text import Path, read_lines
from pqecheck.limits import Limits

_GAP = re.compile(r"\s+(?:(?:->|=|:)\s+)?|[,;]\s*")
_SEPARATORS = ",; \t"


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
        if not text.strip(_SEPARATORS) or text.startswith("#") or (is_dimacs and not comment):
            continue
        # In `c 3` and `c -> 3`, the `c` is a name.
        if comment and len(words) > 2 and words[1] not in ("->", "=", ":"):
            text = text[1:].strip()
        cuts = list(_cuts(text))
        if not comment:
            cuts += list(_cuts_between_cells(cuts))
        yield MapLine(f"{os.fspath(path)}:{number}", text, cuts, comment)


def _cuts(text: str) -> Iterator[Cut]:
    """Yield each way to cut a line in two at a gap."""
    for gap in _GAP.finditer(text):
        left = plain(text[: gap.start()])
        right = plain(text[gap.end() :])
        if left and right:
            yield Cut(left, right, "->" in gap[0])


def _cuts_between_cells(cuts: list[Cut]) -> Iterator[Cut]:
    """Yield these cuts again without the quotes and the empty cells that a spreadsheet adds, where they have any."""
    for cut in cuts:
        left = plain(unquoted(cut.left.strip(_SEPARATORS)))
        right = plain(unquoted(cut.right.strip(_SEPARATORS)))
        if left and right and (left, right) != (cut.left, cut.right):
            yield Cut(left, right, cut.arrow)
