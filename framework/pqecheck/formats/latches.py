"""The names of a circuit's latches, from its symbols or from the map file of Yosys's `write_aiger`.

A latch that drives several wires has a name for each, with spaces between. `!` marks one that holds the negation.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from fnmatch import fnmatchcase
from typing import NamedTuple

from pqecheck.errors import InputError, unknown
from pqecheck.formats.phrases import counted
from pqecheck.formats.text import Path, name_of, read_lines
from pqecheck.limits import Limits

_LINE = re.compile(r"(?P<kind>[a-z]+)\s+(?P<index>-?[0-9]{1,18})\s+(?P<bit>-?[0-9]{1,18})\s+(?P<name>\S.*)")
_NO_NAME = re.compile(r"|#.*|ninitff\s+[0-9]+")  # the last counts the latches that have no initial value


class _Wire(NamedTuple):
    """A bit of a wire that a latch drives."""

    latch: int
    name: str
    bit: int
    inverted: bool


def read_latch_map(path: Path, latches: int, limits: Limits) -> dict[int, str]:
    """Return the names of the latches by index, from the map of a circuit with so many latches."""
    file = name_of(path)
    wires = []
    vectors = set()  # the names that have more than one bit
    for line, text in enumerate(read_lines(path, limits), 1):
        if _NO_NAME.fullmatch(text):
            continue
        match = _LINE.fullmatch(text)
        if not match:
            raise InputError(f"{file}:{line}: expected a line like `latch 0 0 NAME`, found {text[:60]!r}")
        kind = match["kind"]
        wire = _Wire(int(match["index"]), match["name"], int(match["bit"]), inverted=kind == "invlatch")
        if wire.bit != 0:
            vectors.add(wire.name)
        if kind in ("latch", "invlatch"):
            if not 0 <= wire.latch < latches:
                cause = f"the circuit has no latch {wire.latch}, but {counted(latches, 'latch')}"
                raise InputError(f"{file}:{line}: {cause}")
            wires.append(wire)
    if not wires:
        raise InputError(f"{file}: it names no latch; expected the file of Yosys's `write_aiger -map`")

    aliases = defaultdict(list)
    for wire in wires:
        name = f"{wire.name}[{wire.bit}]" if wire.name in vectors else wire.name
        aliases[wire.latch].append(f"!{name}" if wire.inverted else name)
    return {latch: " ".join(names) for latch, names in aliases.items()}


def latches_named(wanted: Iterable[str], names: Mapping[int, str], file: str) -> list[int]:
    """Return the indices of the latches with these names.

    A register's name stands for all its bits, and `*` for anything. A latch with exactly the name goes before those.
    """
    aliases = {index: {name, *_wires_in(name)} for index, name in names.items()}
    chosen: list[int] = []
    for text in wanted:
        found = [index for index in names if text in aliases[index]]
        if not found:
            found = [index for index in names if any(_matches(alias, text) for alias in aliases[index])]
        if not found:
            known = {wire for name in names.values() for wire in _wires_in(name)}
            raise InputError(f"{file}: --latch: {unknown('latch', text, known, most=10)}")
        chosen += found
    return list(dict.fromkeys(chosen))


def _wires_in(name: str) -> list[str]:
    """Return the names of the wires in a latch's name, without their marks."""
    return [word.removeprefix("!") for word in name.split()]


def _matches(name: str, pattern: str) -> bool:
    """Return whether a name fits the pattern, or is a bit of a register that does."""
    pattern = pattern.replace("[", "[[]")  # for `fnmatch`, a bare bracket would open a set of characters
    return fnmatchcase(name, pattern) or fnmatchcase(name, pattern + "[[]*]")
