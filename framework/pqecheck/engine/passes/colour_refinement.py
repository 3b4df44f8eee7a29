"""Colour refinement, after Weisfeiler and Leman: pairs the hidden variables of two formulas that are near copies.

The literals of both sides fall into classes. At first each literal of Y is with its partner, and all the others are
together. A class splits where its literals differ in the classes of their clauses, so this works from Y inwards, like
structural hashing. A part splits off only if it is as large on both sides, so a change in one place does not spread.

It is in NumPy, since a round on a million clauses would take Python five seconds, and a circuit needs hundreds.
"""

from itertools import chain
from typing import Any

from pqecheck.engine import effort
from pqecheck.engine.interfaces import Monitor
from pqecheck.engine.numeric import load_numpy
from pqecheck.engine.union_find import components
from pqecheck.problem import Side

load_numpy()

import numpy as np  # noqa: E402

Array = Any


def paired(first: Side, second: Side, progress: Monitor) -> dict[int, int]:
    """For hidden variables of the second side, a literal of the first."""
    colouring = _Colouring(first, second)
    changed = colouring.start()
    while len(changed) and colouring.work > 0:
        progress.check_time()
        changed = colouring.refine(changed)
        changed = changed if len(changed) else colouring.break_ties()
    return colouring.pairs()


class _Colouring:
    """Literal 2v + 1 is the negation of 2v, and those of the second side come from `_second` on."""

    def __init__(self, *sides: Side) -> None:
        names, literals, self._shown, offset = [], [], [], 0
        for side in sides:
            flat = np.fromiter(chain(side.shown, chain.from_iterable(side.clauses)), np.int64)
            variables, indices = np.unique(np.abs(flat), return_inverse=True)
            flat, self._second = (offset + 2 * indices + (flat < 0)).astype(np.int32), offset
            names.append(np.stack([variables, -variables], 1).ravel())
            self._shown.append(flat[: len(side.shown)])
            literals.append(flat[len(side.shown) :])
            offset += 2 * len(variables)
        self._names, members = np.concatenate(names), np.concatenate(literals)
        lengths = np.fromiter(map(len, chain(*(side.clauses for side in sides))), np.int32)
        owners = np.repeat(np.arange(len(lengths), dtype=np.int32), lengths)
        self._clauses = _Lists(lengths, members)
        self._occurrences = _Lists(np.bincount(members, minlength=offset), owners[np.argsort(members)])
        self._classes, self._sizes, self._count = np.zeros(offset, np.int64), np.zeros(offset + 1, np.int64), 1
        self._sizes[0] = offset
        self._colours, self._signatures = np.zeros(offset, np.uint64), np.zeros(offset, np.uint64)
        """A hash of each literal's class, and the sum of the hashes of its clauses."""
        self._sums, self._hashes = np.zeros(len(lengths), np.uint64), np.zeros(len(lengths), np.uint64)
        """The sum of the colours in each clause, and a hash of that."""
        self.work = effort.REFINING_WORK * len(members)

    def start(self) -> Array:
        self._join(*self._shown)
        return np.arange(len(self._classes))

    def refine(self, changed: Array) -> Array:
        """Tell the clauses of these literals' new classes, split where that shows a difference, and give what moved."""
        colours = _mixed(self._classes[changed] + 1)
        clauses, counts = self._occurrences.of(changed)
        np.add.at(self._sums, clauses, (colours - self._colours[changed]).repeat(counts))
        self._colours[changed], clauses = colours, _distinct(clauses)
        hashes, (literals, counts) = _mixed(self._sums[clauses]), self._clauses.of(clauses)
        np.add.at(self._signatures, literals, (hashes - self._hashes[clauses]).repeat(counts))
        self._hashes[clauses] = hashes
        self.work -= len(literals)
        even = _distinct(literals[self._sizes[self._classes[literals]] > 2] & ~1)
        literals = np.concatenate([even, even + 1])
        signatures = self._signatures[literals] + _mixed(self._signatures[literals ^ 1])
        return self._split(literals, self._colours[literals] + signatures)

    def break_ties(self) -> Array:
        """What is left is symmetric. Each of its components gets one pair by choice, and refinement does the rest."""
        balanced = 2 * np.bincount(self._classes[: self._second], minlength=len(self._sizes)) == self._sizes
        tied = (balanced & (self._sizes > 2))[self._classes]
        literals, counts = self._clauses.of(_distinct(self._occurrences.of(np.flatnonzero(tied))[0]))
        self.work -= len(tied) + effort.TIE_WORK * len(literals)
        ends, numbers = counts.cumsum().tolist(), np.where(tied[literals], literals // 2 + 1, 0).tolist()
        parts = [list(filter(None, numbers[start:end])) for start, end in zip([0, *ends], ends, strict=False)]
        chosen: dict[tuple[int, int], tuple[list[int], list[int]]] = {}
        for component in components(parts):
            own = [2 * number - less for index in component for number in parts[index] for less in (1, 2)]
            first = own[self._classes[own].argmin()]
            chosen.setdefault((self._classes[first], len(own)), ([], []))[first >= self._second].append(first)
        pairs = [pair for sides in chosen.values() for pair in zip(*sides, strict=False)]
        return self._join(*np.array(pairs, np.int64).reshape(-1, 2).T)

    def pairs(self) -> dict[int, int]:
        partners = np.full(len(self._sizes), -1)
        partners[self._classes[: self._second]] = np.arange(self._second)
        theirs = np.setdiff1d(np.arange(self._second, len(self._classes), 2), self._shown[1], assume_unique=True)
        ours = partners[self._classes[theirs]]
        alone = (self._sizes[self._classes[theirs]] == 2) & (ours >= 0)
        ours, theirs = ours[alone], theirs[alone]
        _, once = np.unique(ours // 2, return_index=True)  # even if two hashes have collided
        return dict(zip(self._names[theirs[once]].tolist(), self._names[ours[once]].tolist(), strict=True))

    def _join(self, ours: Array, theirs: Array) -> Array:
        """A class for each of these pairs, and for their negations."""
        literals = np.concatenate([ours, ours ^ 1, theirs, theirs ^ 1])
        return self._split(literals, np.tile(np.arange(2 * len(ours)), 2))

    def _split(self, literals: Array, keys: Array) -> Array:
        """Literals with one key, which are of one class, leave it together. The largest part may keep an empty one."""
        _, first, parts, sizes = np.unique(keys, return_index=True, return_inverse=True, return_counts=True)
        leaving = np.flatnonzero(2 * np.bincount(parts[literals < self._second], minlength=len(sizes)) == sizes)
        old, sizes = self._classes[literals[first[leaving]]], sizes[leaving]
        np.subtract.at(self._sizes, old, sizes)
        order = np.lexsort((sizes, old))
        largest = order[np.flatnonzero(np.diff(old[order], append=-1))]
        staying = largest[self._sizes[old[largest]] == 0]
        self._sizes[old[staying]], sizes[staying] = sizes[staying], 0
        leaving, sizes, new = leaving[sizes > 0], sizes[sizes > 0], np.zeros(len(first), np.int64)
        new[leaving] = np.arange(self._count, self._count + len(leaving))
        self._sizes[new[leaving]] = sizes
        self._count += len(leaving)
        new = new[parts]
        self._classes[moved := literals[new > 0]] = new[new > 0]
        return moved


class _Lists:
    """Many lists in one array."""

    def __init__(self, lengths: Array, items: Array) -> None:
        self._lengths, self._ends, self._items = lengths, lengths.cumsum(), items

    def of(self, indices: Array) -> tuple[Array, Array]:
        """These lists, one after the other, and their lengths."""
        lengths = self._lengths[indices]
        places = (self._ends[indices] - lengths.cumsum()).repeat(lengths)
        return self._items[places + np.arange(len(places))], lengths


def _distinct(values: Array) -> Array:
    """`np.unique` takes several times as long."""
    values = np.sort(values)
    return np.concatenate([values[:1], values[1:][values[1:] != values[:-1]]])


def _mixed(values: Array) -> Array:
    """The finaliser of SplitMix64, so that sums of different sets differ."""
    values = values.astype(np.uint64)
    for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB)):
        values = (values ^ values >> np.uint64(shift)) * np.uint64(factor)
    return values ^ values >> np.uint64(31)
