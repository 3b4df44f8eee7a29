"""Windows: small parts of the formula around a clause C.

A variable counts as quantified only if all its clauses are inside, so a repair that works in the window
breaks nothing outside it. What is redundant in a window is therefore redundant in the whole formula.
The converse holds only for a window that shares no variable with the rest. Any other that fails only
says where to grow.
"""

from collections import deque
from contextlib import closing

from pqecheck.engine import effort
from pqecheck.engine.context import Context
from pqecheck.engine.evidence import Redundancy, Redundant, Removable
from pqecheck.engine.formula import IndexedFormula, rename_repair
from pqecheck.engine.search import Search
from pqecheck.engine.verpqe import chk_red
from pqecheck.problem import Renumbering, rename
from pqecheck.strategy import Repair


def in_windows(whole: Search, context: Context) -> Redundancy:
    """Try the clause under test on growing windows. If they leave it undecided, `whole` gets their plugs."""
    size = context.window_size
    largest = len(whole.formula.all_clauses) * (effort.WINDOW_SHARE_ONCE_LOADED if whole.warm else effort.WINDOW_SHARE)
    if size > largest:
        return None
    if whole.loaded and whole.has_boundary_point(effort.PROBE_CONFLICTS) is False:
        return Redundant(whole.evidence)
    window = _Window(whole)
    while size <= largest:
        window.grow(size)
        match window.attempt():
            case Redundant() as outcome:
                return outcome
            case Removable(point) if window.closed:
                return Removable(set(rename(point, window.names)))
        size = effort.WINDOW_GROWTH * max(size, len(window))
    for repair in window.repairs:
        whole.exclude(rename_repair(repair, window.names))
    return None


class _Window:
    """Growth only appends, so a larger window numbers its variables as a smaller one did, and keeps its repairs."""

    def __init__(self, whole: Search) -> None:
        (index,) = whole.under_test
        self._whole, self._context = whole.formula, whole.context
        self._numbers = Renumbering()
        self.names = self._numbers.names
        """For each variable, its number in the whole formula."""
        self._clauses = {index: self._numbers.of(self._whole.all_clauses[index])}
        self._opened: set[int] = set()
        self._frontier = deque(map(abs, self._whole.all_clauses[index]))
        self._blamed: list[int] = []
        self.repairs: list[Repair] = []

    def __len__(self) -> int:
        return len(self._clauses)

    @property
    def closed(self) -> bool:
        """Whether the window shares no variable with the rest of the formula."""
        return len(self._opened) == len(self.names) - 1

    def grow(self, size: int) -> None:
        """Breadth first, to about `size` clauses, from the variables that are blamed for the last failure."""
        urgent = deque(self.names[abs(literal)] for literal in self._blamed)
        for queue in (urgent, self._frontier):
            while queue and len(self) < size:
                queue += self._open(queue.popleft())
        self._frontier.extendleft(reversed(urgent))

    def attempt(self) -> Redundancy:
        self._context.progress.add("windows")
        with closing(Search(self._formula(), [0], self._context)) as search:
            search.begin(range(1))
            for repair in self.repairs:
                search.exclude(repair)
            self.repairs = search.repairs
            outcome = chk_red(search, search.plugs + effort.WINDOW_PLUGS)
            self._blamed = search.core() if isinstance(outcome, Removable) else []
        return outcome

    def _open(self, variable: int) -> list[int]:
        """Take in all the clauses of a variable, and return the variables of the new ones."""
        if variable in self._opened:
            return []
        self._opened.add(variable)
        whole, neighbours = self._whole, list[int]()
        for index in whole.occurrences[variable] + whole.occurrences[-variable]:
            if index not in self._clauses:
                neighbours += map(abs, whole.all_clauses[index])
                self._clauses[index] = self._numbers.of(whole.all_clauses[index])
        return neighbours

    def _formula(self) -> IndexedFormula:
        whole = self._whole
        quantified = set(self._numbers.of(self._opened & whole.quantified))
        origins = list(map(whole.origins.__getitem__, self._clauses))
        return IndexedFormula(self._clauses.values(), quantified, rename(self.names, whole.names), origins)
