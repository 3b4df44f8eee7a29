"""The syntax of the file of `--show @FILE`, which lists the variables of Y."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from pqecheck.formats import dialects
from pqecheck.formats.text import read_lines
from pqecheck.limits import Limits

_COMMENT = re.compile(r"c(\s.*)?|#.*")
_NOTHING_LISTED = re.compile(r"[0,;\s]*")
_MINUS_SIGN = re.compile(r"(?<![^\s,])-(?=\d)")  # at the start of a word, and so not in a range


class ShowLine(NamedTuple):
    """A line of the file of `--show @FILE`, with that file and its number in `where`."""

    where: str
    text: str
    comment: bool
    """Whether it looks like a comment. So does the name `c`."""


def show_lines(path: str, limits: Limits) -> Iterator[ShowLine]:
    """Yield the lines of the file of `--show @FILE` that are not empty.

    A whitelist of Coprocessor may have comments, zeros, and literals in place of variables.
    """
    for number, text in enumerate(read_lines(path, limits), 1):
        listing = dialects.listing(number, text.encode())
        if listing and listing.keyword in dialects.PROJECTIONS:
            text = b" ".join(listing.words).decode()
        if not _NOTHING_LISTED.fullmatch(text):
            yield ShowLine(f"{path}:{number}", _MINUS_SIGN.sub("", text), comment=bool(_COMMENT.fullmatch(text)))
