"""F ∧ H with the indices that plugs need, and the copy of it that a strategy sees."""

from collections import defaultdict
from collections.abc import Iterable, Sequence, Set
from functools import cached_property

from pqecheck.problem import Assignment, Clause, rename, variables_in
from pqecheck.strategy import Gate, Repair


def rename_repair(repair: Repair, names: Sequence[int]) -> Repair:
    """Return the repair with `names[v]` in place of each variable v."""
    gates = [
        Gate(rename([output], names)[0], tuple(tuple(rename(clause, names)) for clause in clauses))
        for output, clauses in repair.gates
    ]
    cube = None if repair.cube is None else rename(repair.cube, names)
    return Repair(rename(repair.values, names), cube, gates)


class IndexedFormula:
    """Clauses in a numbering with few gaps. The indices are built on demand, since easy problems need none."""

    def __init__(
        self, clauses: Iterable[Clause], quantified: Set[int], names: Sequence[int], origins: Sequence[int]
    ) -> None:
        self.all_clauses = list(clauses)
        """Removed clauses stay here too, so that an index keeps its meaning."""
        self.names = names
        """The user's number for each variable."""
        self.origins = origins
        """The index of each clause in the task that a certificate is about."""
        self.variables = len(names) - 1
        self.removed: set[int] = set()
        self._quantified = quantified
        self._occurrences: dict[int, list[int]] | None = None
        self._view: StrategyView | None = None
        # The assignment that was evaluated last, and the clauses that it may falsify.
        self._last: Assignment | None = None
        self._false: list[int] = []

    @property
    def occurrences(self) -> dict[int, list[int]]:
        """For each literal, the indices of the clauses that hold it."""
        if self._occurrences is None:
            occurrences = defaultdict(list)
            for index, clause in enumerate(self.all_clauses):
                if index not in self.removed:
                    for literal in clause:
                        occurrences[literal].append(index)
            self._occurrences = occurrences
        return self._occurrences

    @property
    def view(self) -> "StrategyView":
        """The copy for a strategy."""
        if self._view is None:
            self._view = StrategyView(self)
        return self._view

    @cached_property
    def quantified(self) -> frozenset[int]:
        """The variables of X."""
        return frozenset(variable for variable in self._quantified if variable <= self.variables)

    @cached_property
    def free(self) -> frozenset[int]:
        """The variables of Y that are in a clause."""
        return frozenset(variables_in(self.all_clauses)) - self.quantified

    def origin(self, index: int) -> int:
        """Return the clause's entry in `origins`. One that `solve` has added is in no task, and keeps its index."""
        return self.origins[index] if index < len(self.origins) else index

    def falsified(self, assignment: Assignment) -> tuple[int, ...]:
        """Return the indices of the false clauses.

        Only those that lost a literal since the last call are looked at. All of them would take longer than solving.
        """
        suspects: Iterable[int] = range(len(self.all_clauses))
        if self._last is not None:
            suspects = set(self._false).union(*map(self.occurrences.__getitem__, self._last - assignment))
        clauses = self.all_clauses
        false = {index for index in suspects if assignment.isdisjoint(clauses[index])}
        self._last = assignment
        self._false = sorted(false - self.removed)
        return tuple(self._false)

    def add(self, clause: Clause) -> None:
        """Append a clause."""
        index = len(self.all_clauses)
        self.all_clauses.append(clause)
        self._false.append(index)
        if self._occurrences is not None:
            for literal in clause:
                self._occurrences[literal].append(index)
        if self._view is not None:
            self._view.refresh(self, index)

    def remove(self, index: int) -> None:
        """Take a clause out."""
        self.removed.add(index)
        if self._occurrences is not None:
            for literal in self.all_clauses[index]:
                self._occurrences[literal].remove(index)
        if self._view is not None:
            self._view.refresh(self, index)


class StrategyView:
    """The formula as a strategy sees it. It is a copy, so no slip of a strategy can change what the engine checks."""

    def __init__(self, formula: IndexedFormula) -> None:
        self.quantified = formula.quantified
        self.free = formula.free
        self.under_test: Sequence[int] = ()
        self.clauses = dict(enumerate(map(tuple, formula.all_clauses)))
        for index in formula.removed:
            del self.clauses[index]
        self.occurrences: dict[int, tuple[int, ...]] = defaultdict(tuple)
        self.occurrences.update(zip(formula.occurrences, map(tuple, formula.occurrences.values()), strict=True))

    def refresh(self, formula: IndexedFormula, index: int) -> None:
        """Follow the formula, which has gained or lost this clause."""
        clause = formula.all_clauses[index]
        if index in formula.removed:
            self.clauses.pop(index, None)
        else:
            self.clauses[index] = tuple(clause)
        for literal in clause:
            self.occurrences[literal] = tuple(formula.occurrences[literal])
