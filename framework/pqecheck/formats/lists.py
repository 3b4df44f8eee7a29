"""The syntax of the lists that flags give: positions for `--take`, and variables for `--show`."""

import re
from collections.abc import Iterable

from pqecheck.errors import InputError
from pqecheck.formats.phrases import counted

Take = str | Iterable[int]
"""G: positions from 1, or text like `3,7-9`, `all` or `none`."""

_RANGE = re.compile(r"([0-9]{1,18})(?:(?:-|\.\.)([0-9]{1,18}))?")


def words_of(text: str) -> list[str]:
    """Return the words of a list, which may end with 0 as it does in a file."""
    words = text.replace(",", " ").split()
    while len(words) > 1 and words[-1] == "0":
        words.pop()
    return words


def span_of(word: str) -> tuple[int, int] | None:
    """Return the first and the last number of a word like `7`, `7-9` or `7..9`, or None for any other word."""
    match = _RANGE.fullmatch(word)
    return (int(match[1]), int(match[2] or match[1])) if match else None


def check_take(take: str, where: str) -> list[str]:
    """Return the words of a G, if it is well formed."""
    words = words_of(take)
    if words not in (["all"], ["none"]) and not (words and all(map(span_of, words))):
        raise InputError(f"{where}: expected positions like 3,7-9, `all` or `none`, found {take[:40]!r}")
    return words


def parse_take(take: Take, count: int, where: str) -> list[int]:
    """Return the positions of G among `count` clauses, in order and each once."""
    if isinstance(take, str):
        words = check_take(take, where)
        if words == ["all"]:
            return list(range(1, count + 1))
        spans = [span for span in map(span_of, words) if span]  # `none` gives none
    else:
        spans = [(position, position) for position in take]
    for first, last in spans:
        if first > last:
            raise InputError(f"{where}: the range {first}-{last} runs backwards")
        if first < 1 or last > count:
            wrong = first if first < 1 else last
            raise InputError(
                f"{where}: no clause {wrong}; positions count from 1, and F has {counted(count, 'clause')}"
            )
    positions: list[int] = []
    for first, last in sorted(spans):
        after = positions[-1] if positions else 0
        positions += range(max(first, after + 1), last + 1)
    return positions
