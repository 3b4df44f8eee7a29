"""The components of some clauses, by union-find on their variables."""

from array import array
from collections.abc import Collection, Sequence


def components(clauses: Sequence[Collection[int]]) -> list[list[int]]:
    """Return the indices of each component's clauses, in order. The empty clauses count as one component."""
    first: dict[int, int] = {}  # the first clause of each variable
    leaders = array("i", range(len(clauses)))  # for each clause, itself or an earlier one of its component
    for index, clause in enumerate(clauses):
        for literal in clause or (0,):
            one = _leader(leaders, first.setdefault(abs(literal), index))
            other = _leader(leaders, index)
            leaders[max(one, other)] = min(one, other)
    found: dict[int, list[int]] = {}
    for index in range(len(clauses)):
        found.setdefault(_leader(leaders, index), []).append(index)
    return list(found.values())


def _leader(leaders: "array[int]", index: int) -> int:
    """Return the first clause of this clause's component so far, and halve the path to it."""
    while leaders[index] != index:
        leaders[index] = leaders[leaders[index]]
        index = leaders[index]
    return index
