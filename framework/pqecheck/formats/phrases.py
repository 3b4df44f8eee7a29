"""Counts, names and bits of files, as messages show them."""

from collections.abc import Iterable

_QUOTED_LENGTH = 60
_NAMES_SHOWN = 5


def counted(number: float, noun: str) -> str:
    """Return words like `1 clause` and `2 latches`."""
    if number == 1:
        return f"{number} {noun}"
    return f"{number} {noun}es" if noun.endswith("ch") else f"{number} {noun}s"


def some(names: Iterable[str]) -> str:
    """Return the first few of these names, for a message."""
    quoted = [repr(name[:_QUOTED_LENGTH]) for name in dict.fromkeys(names)]
    shown = ", ".join(quoted[:_NAMES_SHOWN])
    return f"{shown} and {len(quoted) - _NAMES_SHOWN} more" if len(quoted) > _NAMES_SHOWN else shown


def quote(word: bytes) -> str:
    """Return a bit of a file, made safe for a message."""
    start = repr(word[:_QUOTED_LENGTH].decode(errors="replace"))
    return f"{start}…" if len(word) > _QUOTED_LENGTH else start


def printable(text: str) -> str:
    """Return a user's text with nothing in it that a terminal would act on."""
    return text if text.isprintable() else "".join(letter if letter.isprintable() else "?" for letter in text)
