"""`--map FILE`: each line pairs a name or a literal of one file with one of the other."""

import os
import re
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from pqecheck.errors import InputError
from pqecheck.formats.names import Naming, plain
from pqecheck.formats.text import Path, as_string, name_of, read_text
from pqecheck.limits import Limits

Map = Path | Mapping[str | int, str | int]
"""A file, or a mapping from the second file's names or literals to the first's."""

_NUMBER = re.compile(r"-?[0-9]{1,18}")


class Words(NamedTuple):
    """How a map may refer to the variables of one file."""

    names: Mapping[str, int]
    numbers: Mapping[int, int] | None = None
    """None if they are literals of DIMACS."""
    spare: int = 0
    """If not 0, any other number stands for something above this, which the file does not use."""

    @classmethod
    def of(cls, namings: Iterable[Naming]) -> "Words":
        return cls({name: x.literal for x in namings for name in (x.name, x.written)})

    def find(self, word: str) -> int | None:
        if not _NUMBER.fullmatch(word):
            return self.names.get(word) or -self.names.get(word[1:] if word[0] in "-!~" else "", 0)
        if self.numbers is None:
            return int(word)
        number = abs(int(word))
        found = self.names.get(word.lstrip("-")) or self.numbers.get(number)
        found = found or (self.spare and number and self.spare + number)
        return found and (-found if word[0] == "-" else found)


def read_map(source: Map, second: Words, first: Words, limits: Limits) -> dict[int, int]:
    """For variables of the second file, a literal of the first."""
    forth, back = dict[int, int](), dict[int, int]()
    for where, text, comment in _lines(source, limits):
        found = ((second.find(a), first.find(b)) for a, b in _readings(text))
        if pair := next(((a, b) for a, b in found if a and b), None):
            ours, theirs = pair if pair[0] > 0 else (-pair[0], -pair[1])
            if forth.setdefault(ours, theirs) != theirs or back.setdefault(abs(theirs), ours) != ours:
                raise InputError(f"{where}: an earlier line has paired one of these with something else")
        elif not comment:
            raise InputError(f"{where}: expected a name or a literal of each file, found {text[:60]!r}")
    if not forth:
        raise InputError(
            f"{'map' if isinstance(source, Mapping) else name_of(source)}: it pairs nothing of the two files"
        )
    return forth


def _lines(source: Map, limits: Limits) -> Iterator[tuple[str, str, bool]]:
    """Each with its place, and whether it may be a mere comment. Of a whole DIMACS file, only those count."""
    if isinstance(source, Mapping):
        yield from (("map", f"{key}\t{value}", False) for key, value in source.items())
        return
    lines = list(map(as_string, read_text(source, limits).split(b"\n")))
    dimacs = any(line.startswith("p cnf") for line in lines)
    for number, line in enumerate(lines, 1):
        comment = line.split()[:1] == ["c"]
        if line and line[0] != "#" and (comment or not dimacs):
            if comment and len(line.split()) > 2:  # in `c 3`, it is a name
                line = line[1:].strip()
            yield f"{os.fspath(source)}:{number}", line, comment


def _readings(text: str) -> Iterator[tuple[str, str]]:
    """The second file's word and the first's. A name may hold spaces, and only two numbers have a fixed order."""
    gaps = [gap.span() for gap in re.finditer(r"\s+(?:(?:->|=|:)\s+)?|[,;]\s*", text)]
    splits = [(plain(text[:start]), plain(text[end:])) for start, end in gaps if start > 0 and end < len(text)]
    for turn in (False, True):
        for a, b in splits:
            # In `12 NAME`, the name is the second file's if it has it, as in a comment of the first.
            if a and b and not (turn and _NUMBER.fullmatch(a) and _NUMBER.fullmatch(b)):
                yield (b, a) if turn != bool(_NUMBER.fullmatch(a) and not _NUMBER.fullmatch(b)) else (a, b)
