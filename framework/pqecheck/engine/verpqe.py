"""The algorithm of Goldberg's "Verification Of Partial Quantifier Elimination", with the line numbers of its figures.

A `Search` holds F, the plugs and the SAT solvers, so that they are loaded only once.
"""

from collections.abc import Callable, Iterable

from pqecheck.engine.budget import Budget
from pqecheck.engine.evidence import Evidence, NotImplied, Removable
from pqecheck.engine.search import Search
from pqecheck.problem import Assignment, Clause

Redundancy = Evidence | Removable | None
"""What is found out about the clauses under test: they are redundant, they are not, or the effort ran out."""


def ver_pqe(
    search: Search, unchecked: Iterable[int], shortcut: Callable[[Search], Redundancy]
) -> NotImplied | Removable | None:
    """Return why H is no solution, or None if it is one (Figure 1).

    `unchecked` holds the indices of the clauses of H that are not yet known to be implied. `shortcut` gets a try
    before each call of ChkRed. After a removable point, the caller may add a clause to H and call this again.
    """
    for index in unchecked:  # 1
        point = search.falsify(search.h[index])  # 2
        if point is not None:  # 3
            return NotImplied([index], search.in_task(point))  # 4
        search.context.progress.add("implied")

    search.conjoin_h()
    while search.has_goals:  # 5
        outcome = shortcut(search)
        if outcome is None:
            search.test_next_goal()
            with search.context.progress.step("plugging", search.sizes):
                outcome = chk_red(search, Budget())  # 6
        if isinstance(outcome, Removable):  # 7
            return Removable(search.in_task(outcome.point))
        assert outcome is not None, "ChkRed gives up only when its budget is spent"
        search.remove_tested(outcome)  # 8
    return None  # 9


def chk_red(search: Search, plugs: Budget) -> Redundancy:
    """Return the evidence that the clause under test is redundant, or a removable point (Figure 2).

    Return None if that takes more plugs than the budget allows. Lines 1, 2 and 4 are the state of the search.
    """
    while True:  # 3
        point = search.boundary_point()  # 5
        if point is None:  # 6
            return search.evidence  # 7
        if plugs.exhausted:
            return None
        model = search.model(point)  # 8
        if model is None:  # 9
            return Removable(point)  # 10
        plug = plug_cls(search, point, model)  # 11
        search.add_plug(plug)  # 12
        search.context.progress.add("plugs")
        plugs.spend()


def plug_cls(search: Search, point: Assignment, model: Assignment) -> Clause:
    """Return a plug: a clause that excludes the boundary point, and otherwise only unremovable ones.

    `model` is (x*, y). The paper's plug negates the part of y that x* needs. Here the strategy says how to repair
    the point, and the plug excludes every point that the repair mends. The strategy `greedy` gives the paper's.
    """
    repair = search.checked_repair(point, model)
    return search.plug_of(repair)
