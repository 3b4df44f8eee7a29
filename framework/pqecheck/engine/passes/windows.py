"""Windows: a goal is first tried with only the clauses near it.

A variable counts as hidden only if all its clauses are inside the window, so a repair that works there breaks nothing
outside. What is redundant in a window is therefore redundant in the whole formula. The converse holds only for a
window that shares no variable with the rest. Any other window that fails only says where to grow.
"""

from collections import deque
from contextlib import closing

from pqecheck.engine.budget import Budget
from pqecheck.engine.context import Context
from pqecheck.engine.evidence import Evidence, Removable
from pqecheck.engine.formula import rename_repair
from pqecheck.engine.search import Search
from pqecheck.engine.task import Task
from pqecheck.engine.technique import Pass
from pqecheck.engine.verpqe import Redundancy, chk_red
from pqecheck.problem import Renumbering, rename
from pqecheck.strategy import Repair

GROWTH = 3  # from one window to the next
PLUGS = 200  # a window that needs more is probably missing something
# Past this share of F, loading a window costs more than the same work on the whole formula.
SHARE = 1 / 3
SHARE_ONCE_LOADED = 1 / 12
CONFLICTS = 2000  # for a first look at the whole formula, if a solver holds it already


def in_windows(whole: Search, context: Context) -> Redundancy:
    """Try the next goal in growing windows. If they leave it undecided, `whole` gets their plugs."""
    whole.test_next_goal()
    if whole.loaded_solvers and whole.has_boundary_point(CONFLICTS) is False:
        return whole.evidence
    window = _Window(whole)
    size = context.window_size
    while size <= _largest_size(whole):
        window.grow(size)
        outcome = window.attempt()
        if isinstance(outcome, Evidence):
            return outcome
        if isinstance(outcome, Removable) and window.is_closed():
            return Removable(set(rename(outcome.point, window.names)))
        size = GROWTH * max(size, len(window.clauses))
    for repair in window.repairs:
        whole.add_plug(whole.plug_of(rename_repair(repair, window.names)))
    return None


def _largest_size(whole: Search) -> float:
    return len(whole.formula.all_clauses) * (SHARE_ONCE_LOADED if whole.loaded_solvers == 2 else SHARE)


def _applies(whole: Search, context: Context) -> bool:
    is_new_goal = whole.tested != whole.next_goal  # `solve` comes back to a goal after each clause of H
    return is_new_goal and context.window_size <= _largest_size(whole)


PASS = Pass(
    "windows", "Try a clause of G with only the clauses near it first.", in_windows, _applies, counters=("windows",)
)


class _Window:
    """Some clauses around the goal. A larger window numbers its variables as a smaller did, and keeps its repairs."""

    def __init__(self, whole: Search) -> None:
        (goal,) = whole.under_test
        self._whole = whole.formula
        self._context = whole.context
        self._numbers = Renumbering()
        self.names = self._numbers.names
        """For each variable, its number in the whole formula."""
        self.clauses = {goal: self._numbers.of(self._whole.all_clauses[goal])}
        """Each under its index in the whole formula."""
        self.repairs: list[Repair] = []
        self._opened: set[int] = set()  # the variables whose clauses are all inside
        self._frontier = deque(map(abs, self._whole.all_clauses[goal]))
        self._core: list[int] = []  # of the last removable point

    def is_closed(self) -> bool:
        """Return whether the window shares no variable with the rest of the formula."""
        return len(self._opened) == len(self.names) - 1

    def grow(self, size: int) -> None:
        """Grow breadth first to about `size` clauses, starting from the variables of the last core."""
        urgent = deque(self.names[abs(literal)] for literal in self._core)
        for queue in (urgent, self._frontier):
            while queue and len(self.clauses) < size:
                queue += self._open(queue.popleft())
        self._frontier.extendleft(reversed(urgent))

    def attempt(self) -> Redundancy:
        """Run ChkRed on the window."""
        self._context.progress.add("windows")
        task = Task(
            f=list(self.clauses.values()),
            goals=[0],
            h=[],
            hidden=set(self._numbers.of(self._opened & self._whole.quantified)),
            variables=len(self.names) - 1,
            origins=[self._whole.origin(index) for index in self.clauses],
        )
        with closing(Search(task, self._context, rename(self.names, self._whole.names))) as search:
            search.test_next_goal()
            for repair in self.repairs:
                search.add_plug(search.plug_of(repair))
            self.repairs = search.repairs
            outcome = chk_red(search, Budget(PLUGS))
            core = search.model_solver().core() if isinstance(outcome, Removable) else []
            self._core = [literal for literal in core if literal != search.whole_formula]
        return outcome

    def _open(self, variable: int) -> list[int]:
        """Take in all the clauses of a variable, and return the variables of the new ones."""
        if variable in self._opened:
            return []
        self._opened.add(variable)
        neighbours: list[int] = []
        for index in self._whole.occurrences[variable] + self._whole.occurrences[-variable]:
            if index not in self.clauses:
                clause = self._whole.all_clauses[index]
                neighbours += map(abs, clause)
                self.clauses[index] = self._numbers.of(clause)
        return neighbours
