"""What a map means: for variables of the second file, a literal of the first."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from pqecheck.claims.options import Map
from pqecheck.claims.sources import NUMBER, Source
from pqecheck.errors import InputError
from pqecheck.formats.maps import MapLine, read_map_lines
from pqecheck.formats.names import plain
from pqecheck.formats.text import name_of
from pqecheck.limits import Limits

_Pair = tuple[int, int]
"""A variable of the second file, and its literal of the first."""


class _Entry(NamedTuple):
    """A line of a map, or an item of a mapping."""

    where: str
    text: str
    forward: _Pair | None
    """What it says if its left word is the second file's."""
    backward: _Pair | None = None


def mapped(map_: Map, first: Source, second: Source, limits: Limits) -> dict[int, int]:
    """Return the pairs of a map. One that makes sense in both orders, with different pairs, is refused."""
    if isinstance(map_, Mapping):
        name = "map"
        entries = [_item(plain(str(key)), plain(str(value)), first, second) for key, value in map_.items()]
    else:
        name = name_of(map_)
        entries = [entry for line in read_map_lines(map_, limits) if (entry := _line(line, first, second))]
    if not entries:
        raise InputError(f"{name}: it pairs nothing of the two files")

    # Each line may have its own order. One that fits both follows the lines that fit only one.
    forwards = [entry.forward or entry.backward for entry in entries]
    backwards = [entry.backward or entry.forward for entry in entries]
    all_forward = all(entry.forward for entry in entries)
    all_backward = all(entry.backward for entry in entries)
    if all_forward == all_backward and set(forwards) != set(backwards):
        where, text, *_ = next(entry for entry, a, b in zip(entries, forwards, backwards, strict=True) if a != b)
        cause = f"{text[:60]!r} makes sense in both orders"
        raise InputError(f"{where}: {cause}; write `SECOND -> FIRST`, with the word of {second.name} on the left")
    return _one_to_one(entries, forwards if all_forward else backwards)


def _item(key: str, value: str, first: Source, second: Source) -> _Entry:
    """Return what an item of a Python mapping says. Its key is always the second file's."""
    pair = _pair(second.lookup(key), first.lookup(value)) if key and value else None
    if pair is None:
        found = f"{key[:60]!r}: {value[:60]!r}"
        raise InputError(f"map: expected a name or a literal of {second.name} for one of {first.name}, found {found}")
    return _Entry("map", key, pair)


def _line(line: MapLine, first: Source, second: Source) -> _Entry | None:
    """Return what a line says, or None if it is a mere comment."""
    forward = backward = None
    for left, right, arrow in line.cuts:
        ahead = _pair(second.lookup(left), first.lookup(right))
        back = _pair(second.lookup(right), first.lookup(left))
        has_two_numbers = NUMBER.fullmatch(left) and NUMBER.fullmatch(right)
        fits_both_orders = ahead and back
        if has_two_numbers or (fits_both_orders and arrow):  # the second file's word is then on the left
            back = None
        elif fits_both_orders and line.comment:  # `c 12 NAME` is a comment of the file that it is true of
            if first.lookup(left) == first.lookup(right):
                ahead = back
            elif second.lookup(left) == second.lookup(right):
                back = ahead
        forward = forward or ahead
        backward = backward or back
    if forward or backward:
        return _Entry(line.where, line.text, forward, backward)
    if line.comment:
        return None
    raise InputError(f"{line.where}: expected a name or a literal of each file, found {line.text[:60]!r}")


def _pair(second: int, first: int) -> _Pair | None:
    """Return two literals as a pair, or None if one is 0, which `Source.lookup` gives for an unknown word."""
    if not (second and first):
        return None
    return (second, first) if second > 0 else (-second, -first)


def _one_to_one(entries: Iterable[_Entry], pairs: Iterable[_Pair | None]) -> dict[int, int]:
    """Return the entries' pairs as a mapping, and refuse a variable that has two partners."""
    literals: dict[int, int] = {}
    owners: dict[int, int] = {}
    for entry, pair in zip(entries, pairs, strict=True):
        assert pair
        variable, literal = pair
        if literals.setdefault(variable, literal) != literal or owners.setdefault(abs(literal), variable) != variable:
            raise InputError(f"{entry.where}: an earlier line has paired one of these with something else")
    return literals
