"""F ∧ H, or a part of it, in the dense numbering that SAT solvers need."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence, Set
from functools import cached_property
from itertools import chain, compress

from pqecheck.problem import Assignment, Clause, rename
from pqecheck.strategy import Gate, Repair


def rename_repair(repair: Repair, names: Sequence[int]) -> Repair:
    gates = [
        Gate(rename([output], names)[0], tuple(tuple(rename(clause, names)) for clause in clauses))
        for output, clauses in repair.gates
    ]
    return Repair(rename(repair.values, names), repair.cube and rename(repair.cube, names), gates)


class IndexedFormula:
    """Its indices are built on demand: easy problems need none."""

    def __init__(
        self, clauses: Iterable[Clause], quantified: Set[int], names: Sequence[int], origins: Sequence[int]
    ) -> None:
        self.all_clauses = list(clauses)
        """Removed ones too, so that an index keeps its meaning."""
        self.names, self.origins = names, origins
        """The claim's number for each variable, and its index for each clause."""
        self.variables = len(names) - 1
        self.removed: set[int] = set()
        self._quantified = quantified
        self._last: Assignment | None = None
        self._false: list[int] = []

    @cached_property
    def occurrences(self) -> dict[int, list[int]]:
        occurrences = defaultdict(list)
        for index, clause in enumerate(self.all_clauses):
            for literal in clause if index not in self.removed else ():
                occurrences[literal].append(index)
        return occurrences

    @cached_property
    def view(self) -> "StrategyView":
        return StrategyView(self)

    @cached_property
    def quantified(self) -> frozenset[int]:
        return frozenset(filter(self.variables.__ge__, self._quantified))

    @cached_property
    def free(self) -> frozenset[int]:
        return frozenset(map(abs, chain.from_iterable(self.all_clauses))) - self.quantified

    def falsified(self, assignment: Assignment) -> tuple[int, ...]:
        """The indices of the false clauses. Only those are looked at that lost a literal since the last call."""
        suspects: Sequence[int] = range(len(self.all_clauses))
        if self._last is not None:
            lost = chain.from_iterable(map(self.occurrences.__getitem__, self._last - assignment))
            suspects = list({*lost, *self._false})
        false = compress(suspects, map(assignment.isdisjoint, map(self.all_clauses.__getitem__, suspects)))
        self._last, self._false = assignment, sorted(set(false) - self.removed)
        return tuple(self._false)

    def add(self, clause: Clause) -> None:
        self._false.append(index := len(self.all_clauses))
        self.all_clauses.append(clause)
        self._update_indices(index, list.append)

    def remove(self, index: int) -> None:
        self.removed.add(index)
        self._update_indices(index, list.remove)

    def _update_indices(self, index: int, change: Callable[[list[int], int], None]) -> None:
        """Those that have been built."""
        if "occurrences" in vars(self):
            for literal in self.all_clauses[index]:
                change(self.occurrences[literal], index)
        if "view" in vars(self):
            self.view.refresh(self, index)


class StrategyView:
    """The formula as a strategy sees it: a copy, so that no slip of a strategy can change what the engine checks."""

    def __init__(self, formula: IndexedFormula) -> None:
        self.quantified, self.free = formula.quantified, formula.free
        self.under_test: Sequence[int] = ()
        self.clauses = dict(enumerate(map(tuple, formula.all_clauses)))
        for index in formula.removed:
            del self.clauses[index]
        copies = zip(formula.occurrences, map(tuple, formula.occurrences.values()), strict=True)
        self.occurrences = defaultdict[int, tuple[int, ...]](tuple, copies)

    def refresh(self, formula: IndexedFormula, index: int) -> None:
        """Follow the formula, which has gained or lost this clause."""
        clause = formula.all_clauses[index]
        if index in formula.removed:
            self.clauses.pop(index, None)
        else:
            self.clauses[index] = tuple(clause)
        self.occurrences.update((literal, tuple(formula.occurrences[literal])) for literal in clause)
