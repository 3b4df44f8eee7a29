"""The formula as a strategy sees it: a copy, so that no slip of a strategy can change what the engine checks."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from pqecheck.engine.formula import IndexedFormula


class StrategyView:
    def __init__(self, formula: IndexedFormula) -> None:
        self.quantified, self.free = formula.quantified, formula.free
        self.under_test: Sequence[int] = ()
        self.clauses = _tuples(formula.clauses)
        self.occurrences = defaultdict[int, tuple[int, ...]](tuple, _tuples(formula.occurrences))

    def refresh(self, formula: IndexedFormula, index: int) -> None:
        """Follow the formula, which has gained or lost this clause."""
        clause = formula.all_clauses[index]
        if index in formula.removed:
            self.clauses.pop(index, None)
        else:
            self.clauses[index] = tuple(clause)
        self.occurrences.update((literal, tuple(formula.occurrences[literal])) for literal in clause)


def _tuples(lists: Mapping[int, Sequence[int]]) -> dict[int, tuple[int, ...]]:
    return dict(zip(lists, map(tuple, lists.values()), strict=True))
