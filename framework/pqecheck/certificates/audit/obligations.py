"""What has to be implied for a verdict to hold.

Clauses are named by position, from 1, in F followed by H. A window is any choice of allowed clauses.
"""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import chain, pairwise
from typing import Any

from pqecheck.certificates.audit.encoding import TRUE, Budget, Encoding, Rejected, literals, require
from pqecheck.problem import Claim


class Obligations:
    def __init__(self, claim: Claim, steps: Sequence[Sequence[int]] = (), budget: Budget | None = None) -> None:
        """`steps` are the clauses of G, in the groups and the order in which they leave."""
        (self.f, self.x, _), self.h, _ = claim
        self._clauses, self._steps = [*self.f, *self.h], steps
        self._budget = budget or Budget()
        self._leaves = {position: number for number, step in enumerate(steps, 1) for position in step}

    def implied(self, window: Any) -> Encoding:
        """F implies each clause of H."""
        cnf = self.start(window, len(self.f))
        cnf.demand(list(map(cnf.clause, self.h)))
        return cnf

    def unsatisfiable(self, window: Any, assignment: Iterable[int]) -> Encoding:
        """F has no model with the assignment's y."""
        cnf = self.start(window, len(self.f))
        cnf.clauses += [[cnf.literal(literal)] for literal in assignment if abs(literal) not in self.x]
        return cnf

    def redundant(self, numbers: Sequence[int], window: Any, repairs: Iterable[Any]) -> Encoding:
        """In each of these steps, a point that satisfies what stays and that no repair mends satisfies what leaves.

        They share one formula. For a point of one step, make that step's `active` true, and `reached` from it on.
        """
        cnf = Encoding(folding=True)
        active = {number: cnf.new_variable() if len(numbers) > 1 else TRUE for number in numbers}
        reached = [-TRUE, *(cnf.new_variable() for _ in numbers[1:]), TRUE]
        cnf.clauses += ([-a, b] for a, b in chain(zip(active.values(), reached[1:], strict=True), pairwise(reached)))

        def present(position: int, after: bool) -> int:
            """True if the clause is there before, or after, the active step."""
            leaves = self._leaves.get(position)
            return TRUE if leaves is None else reached[bisect_right(numbers, leaves - after)]

        for position in _positions(window, len(self._clauses)):
            if (stays := present(position, after=True)) == -TRUE:
                raise Rejected(f"clause {position} may not be in this window")
            cnf.premise(cnf.clause(self._clauses[position - 1]) + [-stays] * (stays != TRUE))
        for repair in repairs:
            # The repair fails if it leaves false a clause that it touches, or one of the step that it does not.
            image = cnf.image(repair, self.x)
            touched = self.touched(image)
            served = sorted(active.keys() & map(self._leaves.get, touched))
            suspects = sorted(touched.union(*(self._steps[number - 1] for number in served)))
            self.afford(cnf, suspects)
            there = [(present(position, after=False), self.f[position - 1]) for position in suspects]
            true, assigned = {literal for literal in image if image[literal] == TRUE}, set(image)
            failures = {
                cnf.conjunction([when, cnf.false(clause, image)])
                if true.isdisjoint(clause) or not assigned.issuperset(clause)
                else -TRUE  # the same, but far quicker
                for when, clause in there
                if when != -TRUE
            }
            counts = cnf.new_variable()
            cnf.clauses += ([-active[number], counts] for number in served)
            cnf.premise([-counts, cnf.disjunction(failures)])
        cnf.demand([[-active[n], *cnf.clause(self.f[p - 1])] for n in numbers for p in self._steps[n - 1]])
        return cnf

    def start(self, window: Any, last: int) -> Encoding:
        cnf = Encoding()
        for position in _positions(window, last):
            cnf.premise(cnf.clause(self._clauses[position - 1]))
        return cnf

    def afford(self, cnf: Encoding, positions: Iterable[int]) -> None:
        """Before a plug about these clauses joins the formula."""
        self._budget.spend(sum(len(self.f[position - 1]) + 1 for position in positions), 10 * len(cnf.clauses))

    def touched(self, image: Iterable[int]) -> set[int]:
        """The positions of the clauses that hold one of these literals of X."""
        return set(chain.from_iterable(map(self._occurrences.__getitem__, image)))

    @cached_property
    def _occurrences(self) -> dict[int, list[int]]:
        occurrences = defaultdict(list)
        for position, clause in enumerate(self.f, 1):
            for literal in clause:
                occurrences[literal].append(position)
        return occurrences


def _positions(window: Any, last: int) -> list[int]:
    positions = literals(window)
    for position in (min(positions, default=1), max(positions, default=1)) if positions else ():
        require(1 <= position <= last, f"clause {position} may not be in this window")
    return positions
