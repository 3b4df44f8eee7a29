"""The names of a circuit's latches, from its symbols or from the map file of Yosys's `write_aiger`.

A latch that drives several wires has a name for each, with spaces between. `!` marks one that holds the negation.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from fnmatch import fnmatchcase

from pqecheck.errors import InputError, unknown
from pqecheck.formats.text import Path, counted, name_of, read_lines
from pqecheck.limits import Limits

_LINE = re.compile(r"([a-z]+)\s+(-?[0-9]{1,18})\s+(-?[0-9]{1,18})\s+(\S.*)")
_NO_NAME = re.compile(r"|#.*|ninitff\s+[0-9]+")  # the last counts the latches that have no initial value


def read_latch_map(path: Path, latches: int, limits: Limits) -> dict[int, str]:
    """By index."""
    found, file = list[tuple[int, bool, str, int]](), name_of(path)
    vectors = set[str]()
    for line, text in enumerate(read_lines(path, limits), 1):
        if not (match := _LINE.fullmatch(text)):
            if not _NO_NAME.fullmatch(text):
                raise InputError(f"{file}:{line}: expected a line like `latch 0 0 NAME`, found {text[:60]!r}")
            continue
        kind, index, bit, name = match[1], int(match[2]), int(match[3]), match[4]
        vectors |= {name} if bit else set()
        if kind in ("latch", "invlatch"):
            if not 0 <= index < latches:
                raise InputError(f"{file}:{line}: the circuit has no latch {index}, but {counted(latches, 'latch')}")
            found.append((index, kind == "invlatch", name, bit))
    if not found:
        raise InputError(f"{file}: it names no latch; expected the file of Yosys's `write_aiger -map`")
    names = defaultdict(list)
    for index, inverted, name, bit in found:
        names[index].append("!" * inverted + name + f"[{bit}]" * (name in vectors))
    return {index: " ".join(aliases) for index, aliases in names.items()}


def latches_named(wanted: Iterable[str], names: Mapping[int, str], file: str) -> list[int]:
    """The indices of those with these names. A register's name stands for all its bits, and `*` for anything."""
    aliases = {index: {name, *(word.removeprefix("!") for word in name.split())} for index, name in names.items()}
    chosen = list[int]()
    for text in wanted:
        patterns = [text.replace("[", "[[]") + end for end in ("", "[[]*]")]
        found = [index for index in names if text in aliases[index]]
        found = found or [i for i in names if any(fnmatchcase(x, pattern) for x in aliases[i] for pattern in patterns)]
        if not found:
            known = set[str]().union(*(words - {names[i]} or words for i, words in aliases.items()))
            raise InputError(f"{file}: --latch: {unknown('latch', text, known, most=10)}")
        chosen += found
    return list(dict.fromkeys(chosen))
