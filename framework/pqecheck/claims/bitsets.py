"""Sets of small numbers, as blocks of bits.

One integer for each set would be as long as its largest member, and so take memory quadratic in the number of
variables. Blocks keep a set small if its members are few, and are shared between the sets that have them.
"""

from collections.abc import Iterable, Sequence

Bitset = dict[int, int]
"""The bits of each block that has any."""

_BLOCK = 2048


def single(number: int) -> Bitset:
    return {number // _BLOCK: 1 << (number % _BLOCK)}


def holds(bitset: Bitset, number: int) -> bool:
    return bool(bitset.get(number // _BLOCK, 0) >> (number % _BLOCK) & 1)


def size(bitset: Bitset) -> int:
    return sum(map(int.bit_count, bitset.values()))


def largest(bitset: Bitset) -> int:
    block = max(bitset)
    return block * _BLOCK + bitset[block].bit_length() - 1


def add(bitset: Bitset, other: Bitset) -> None:
    """Add the members of the other set, in place."""
    for block, bits in other.items():
        bitset[block] = bitset.get(block, 0) | bits


def union(bitsets: Sequence[Bitset]) -> tuple[Bitset, Bitset]:
    """Return the members of any of these sets, and the members of more than one."""
    if len(bitsets) < 2:
        return (bitsets[0] if bitsets else {}), {}
    first, *others = sorted(bitsets, key=len, reverse=True)
    members = dict(first)
    twice: Bitset = {}
    for other in others:
        for block, bits in other.items():
            known = members.get(block, 0)
            if known & bits:
                twice[block] = twice.get(block, 0) | (known & bits)
            members[block] = known | bits
    return members, twice


def intersection(bitsets: Iterable[Bitset]) -> Bitset:
    """Return the members of all of these sets, of which there is at least one."""
    common, *others = bitsets
    for other in others:
        common = {block: both for block, bits in common.items() if (both := bits & other.get(block, 0))}
    return common
