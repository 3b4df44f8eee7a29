"""Colour refinement, after Weisfeiler and Leman, pairs the hidden variables of two formulas that are near copies.

The literals of both sides fall into classes. At first each literal of Y is with its partner, and all the others are
together. A class splits where its literals differ in the classes of their clauses, so this works from Y inwards, like
structural hashing. A part splits off only if it is as large on both sides, so a change in one place does not spread.

It is written in NumPy, since a round on a million clauses would take Python five seconds, and a circuit needs hundreds.
"""

from itertools import chain, pairwise
from typing import Any

import numpy as np

from pqecheck.engine.budget import Budget
from pqecheck.engine.interfaces import Monitor
from pqecheck.engine.union_find import components
from pqecheck.problem import Side

Array = Any

VISITS = 100  # how often each literal of a clause may be looked at, on average
PYTHON_VISIT = 4  # a look from Python counts as so many


def paired(first: Side, second: Side, progress: Monitor) -> dict[int, int]:
    """Return a literal of the first side for each hidden variable of the second that ends up with one partner."""
    colouring = _Colouring(first, second)
    changed = colouring.start()
    while len(changed) and not colouring.budget.exhausted:
        progress.check_time()
        changed = colouring.refine(changed)
        if not len(changed):
            changed = colouring.break_ties()
    return colouring.pairs()


class _Colouring:
    """The classes. Literal 2v + 1 is the negation of 2v, and the literals of the second side start at `_second`."""

    def __init__(self, first: Side, second: Side) -> None:
        names = []
        members_by_side = []
        self._shown = []
        count = 0
        for side in (first, second):
            self._second = count
            flat = np.fromiter(chain(side.shown, chain.from_iterable(side.clauses)), np.int64)
            variables, indices = np.unique(np.abs(flat), return_inverse=True)
            literals = (count + 2 * indices + (flat < 0)).astype(np.int32)
            names.append(np.stack([variables, -variables], 1).ravel())
            self._shown.append(literals[: len(side.shown)])
            members_by_side.append(literals[len(side.shown) :])
            count += 2 * len(variables)
        self._names = np.concatenate(names)
        """The user's literal for each of ours."""

        members = np.concatenate(members_by_side)
        lengths = np.fromiter(map(len, chain(first.clauses, second.clauses)), np.int32)
        owners = np.repeat(np.arange(len(lengths), dtype=np.int32), lengths)
        self._clauses = _Lists(lengths, members)
        self._occurrences = _Lists(np.bincount(members, minlength=count), owners[np.argsort(members)])
        self.budget = Budget(VISITS * len(members))

        # At first all literals are in class 0.
        self._classes = np.zeros(count, np.int64)
        self._sizes = np.zeros(count + 1, np.int64)
        self._sizes[0] = count
        self._class_count = 1
        # A literal's colour is a hash of its class. A clause has the sum of its colours, and a hash of that sum.
        # A literal's signature is the sum of the hashes of its clauses. Sums are cheap to update.
        self._colours = np.zeros(count, np.uint64)
        self._sums = np.zeros(len(lengths), np.uint64)
        self._hashes = np.zeros(len(lengths), np.uint64)
        self._signatures = np.zeros(count, np.uint64)

    def start(self) -> Array:
        """Put each literal of Y with its partner, and return all the literals."""
        self._join(*self._shown)
        return np.arange(len(self._classes))

    def refine(self, changed: Array) -> Array:
        """Pass the new classes of these literals on to their neighbours, and return the literals that then move."""
        colours = _mixed(self._classes[changed] + 1)
        clauses, counts = self._occurrences.of(changed)
        np.add.at(self._sums, clauses, (colours - self._colours[changed]).repeat(counts))
        self._colours[changed] = colours

        clauses = _distinct(clauses)
        hashes = _mixed(self._sums[clauses])
        neighbours, counts = self._clauses.of(clauses)
        np.add.at(self._signatures, neighbours, (hashes - self._hashes[clauses]).repeat(counts))
        self._hashes[clauses] = hashes
        self.budget.spend(len(neighbours))

        unpaired = _distinct(neighbours[self._sizes[self._classes[neighbours]] > 2] & ~1)
        literals = np.concatenate([unpaired, unpaired + 1])
        signatures = self._signatures[literals] + _mixed(self._signatures[literals ^ 1])
        return self._split(literals, self._colours[literals] + signatures)

    def break_ties(self) -> Array:
        """Choose one pair in each component of what is left, which is symmetric, and return the literals that move."""
        on_first_side = np.bincount(self._classes[: self._second], minlength=len(self._sizes))
        is_tied = ((2 * on_first_side == self._sizes) & (self._sizes > 2))[self._classes]
        clauses, _ = self._occurrences.of(np.flatnonzero(is_tied))
        literals, counts = self._clauses.of(_distinct(clauses))
        self.budget.spend(len(is_tied) + PYTHON_VISIT * len(literals))

        # For each of those clauses, its tied variables, numbered from 1 as `components` expects.
        numbers = np.where(is_tied[literals], literals // 2 + 1, 0).tolist()
        bounds = pairwise([0, *counts.cumsum().tolist()])
        tied = [[number for number in numbers[start:end] if number] for start, end in bounds]
        # Components look alike if they have the same size and the same lowest class.
        alike: dict[tuple[int, int], tuple[list[int], list[int]]] = {}
        for component in components(tied):
            own = [2 * number - offset for index in component for number in tied[index] for offset in (1, 2)]
            lowest = own[self._classes[own].argmin()]
            ours, theirs = alike.setdefault((self._classes[lowest], len(own)), ([], []))
            if lowest < self._second:
                ours.append(lowest)
            else:
                theirs.append(lowest)
        pairs = [pair for ours, theirs in alike.values() for pair in zip(ours, theirs, strict=False)]
        columns = np.array(pairs, np.int64).reshape(-1, 2)
        return self._join(columns[:, 0], columns[:, 1])

    def pairs(self) -> dict[int, int]:
        """Return the matching: the classes with one literal of each side, in the user's numbers."""
        partners = np.full(len(self._sizes), -1)
        partners[self._classes[: self._second]] = np.arange(self._second)
        theirs = np.setdiff1d(np.arange(self._second, len(self._classes), 2), self._shown[1], assume_unique=True)
        ours = partners[self._classes[theirs]]
        is_pair = (self._sizes[self._classes[theirs]] == 2) & (ours >= 0)
        ours = ours[is_pair]
        theirs = theirs[is_pair]
        _, once = np.unique(ours // 2, return_index=True)  # no variable may come twice, even if hashes have collided
        return dict(zip(self._names[theirs[once]].tolist(), self._names[ours[once]].tolist(), strict=True))

    def _join(self, ours: Array, theirs: Array) -> Array:
        """Give each of these pairs a class, and their negations another. Return the literals that move."""
        literals = np.concatenate([ours, ours ^ 1, theirs, theirs ^ 1])
        return self._split(literals, np.tile(np.arange(2 * len(ours)), 2))

    def _split(self, literals: Array, keys: Array) -> Array:
        """Move the literals that have one key, and so one class, to a new class. Return those that move."""
        _, first, part_of, sizes = np.unique(keys, return_index=True, return_inverse=True, return_counts=True)
        on_first_side = np.bincount(part_of[literals < self._second], minlength=len(sizes))
        leaving = np.flatnonzero(2 * on_first_side == sizes)
        old = self._classes[literals[first[leaving]]]
        sizes = sizes[leaving]
        np.subtract.at(self._sizes, old, sizes)

        # If a class would be left empty, its largest part stays. That keeps the work near n log n.
        order = np.lexsort((sizes, old))
        largest = order[np.flatnonzero(np.diff(old[order], append=-1))]
        staying = largest[self._sizes[old[largest]] == 0]
        self._sizes[old[staying]] = sizes[staying]
        sizes[staying] = 0
        leaving = leaving[sizes > 0]

        new_class = np.zeros(len(first), np.int64)  # for each part, or 0 if it stays
        new_class[leaving] = np.arange(self._class_count, self._class_count + len(leaving))
        self._sizes[new_class[leaving]] = sizes[sizes > 0]
        self._class_count += len(leaving)
        classes = new_class[part_of]
        moved = literals[classes > 0]
        self._classes[moved] = classes[classes > 0]
        return moved


class _Lists:
    """Many lists in one array."""

    def __init__(self, lengths: Array, items: Array) -> None:
        self._lengths = lengths
        self._ends = lengths.cumsum()
        self._items = items

    def of(self, indices: Array) -> tuple[Array, Array]:
        """Return the items of these lists, one list after the other, and the lengths of the lists."""
        lengths = self._lengths[indices]
        offsets = (self._ends[indices] - lengths.cumsum()).repeat(lengths)
        return self._items[offsets + np.arange(len(offsets))], lengths


def _distinct(values: Array) -> Array:
    """Return each of the values once. `np.unique` takes several times as long."""
    values = np.sort(values)
    return np.concatenate([values[:1], values[1:][values[1:] != values[:-1]]])


def _mixed(values: Array) -> Array:
    """Return the values scrambled by the finaliser of SplitMix64, so that the sums of different sets differ."""
    values = values.astype(np.uint64)
    for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB)):
        values = (values ^ (values >> np.uint64(shift))) * np.uint64(factor)
    return values ^ (values >> np.uint64(31))
