"""The formulas that the proofs of a certificate are about. A window may be any choice of the allowed clauses."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from pqecheck.certificates.audit.format import Repair, Window
from pqecheck.certificates.audit.rejection import Budget, Rejected, require
from pqecheck.certificates.audit.tseitin import FALSE, TRUE, Encoding
from pqecheck.problem import Claim

_PLUG_CLAUSE_SIZE = 10  # literals, for the budget


class Obligation(NamedTuple):
    """A proof, and the formula whose targets it has to derive."""

    name: str
    formula: Encoding
    proof: Sequence[str]


class FormulaBuilder:
    """Builds the formulas for one claim."""

    def __init__(self, claim: Claim, steps: Sequence[Sequence[int]] = (), budget: Budget | None = None) -> None:
        """`steps` are the positions of G, in the groups and the order in which they leave F."""
        self.f = claim.problem.clauses
        self.x = claim.problem.quantified
        self.h = claim.solution
        self._clauses = [*self.f, *self.h]
        self._steps = steps
        self._step_of = {position: number for number, step in enumerate(steps, 1) for position in step}
        self._budget = budget or Budget()

    def implied(self, window: Window) -> Encoding:
        """Return the formula for: F implies each clause of H."""
        cnf = self.start(window, len(self.f))
        cnf.set_targets([cnf.clause(clause) for clause in self.h])
        return cnf

    def unsatisfiable(self, window: Window, assignment: Iterable[int]) -> Encoding:
        """Return the formula for: F has no model with the assignment's y."""
        cnf = self.start(window, len(self.f))
        cnf.clauses += [[cnf.literal(literal)] for literal in assignment if abs(literal) not in self.x]
        return cnf

    def redundant(self, numbers: Sequence[int], window: Window, repairs: Iterable[Repair]) -> Encoding:
        """Return the formula for: a point that satisfies what stays, and that no repair mends, satisfies what leaves.

        The steps with these ascending numbers share it. For a point of one step, make that step's `active` true, and
        `reached` from that step on.
        """
        cnf = Encoding(folding=True)
        active = {number: cnf.new_variable() if len(numbers) > 1 else TRUE for number in numbers}
        # `reached[i]` says that the active step is one of the first i.
        reached = [FALSE, *(cnf.new_variable() for _ in numbers[1:]), TRUE]
        cnf.clauses += [[-active[number], reached[place]] for place, number in enumerate(numbers, 1)]
        cnf.clauses += [[-earlier, later] for earlier, later in pairwise(reached)]

        def present(position: int, after: bool) -> int:
            """Return a literal that says that the clause is there before, or after, the active step."""
            if position not in self._step_of:
                return TRUE
            last_step = self._step_of[position] - 1 if after else self._step_of[position]
            return reached[bisect_right(numbers, last_step)]

        _check_window(window, len(self._clauses))
        for position in window:
            stays = present(position, after=True)
            if stays == FALSE:
                raise Rejected(f"clause {position} may not be in this window")
            clause = cnf.clause(self._clauses[position - 1])
            cnf.add_premise(clause if stays == TRUE else [*clause, -stays])

        for repair in repairs:
            # The repair fails if it leaves false a clause that it touches, or one of the step that it does not.
            image = cnf.image(repair, self.x)
            touched = self.touched(image)
            served = sorted(active.keys() & map(self._step_of.get, touched))
            suspects = sorted(touched.union(*(self._steps[number - 1] for number in served)))
            self.pay_for_plug(cnf, suspects)
            true = {literal for literal in image if image[literal] == TRUE}
            assigned = set(image)
            failures = set()
            for position in suspects:
                clause_of_f = self.f[position - 1]
                is_there = present(position, after=False)
                if is_there == FALSE:
                    continue
                if assigned.issuperset(clause_of_f) and not true.isdisjoint(clause_of_f):
                    failures.add(FALSE)  # the other branch would give the same, but far more slowly
                else:
                    failures.add(cnf.conjunction([is_there, cnf.falsified(clause_of_f, image)]))
            applies = cnf.new_variable()
            cnf.clauses += [[-active[number], applies] for number in served]
            cnf.add_premise([-applies, cnf.disjunction(failures)])

        targets = []
        for number in numbers:
            targets += [[-active[number], *cnf.clause(self.f[position - 1])] for position in self._steps[number - 1]]
        cnf.set_targets(targets)
        return cnf

    def start(self, window: Window, last: int) -> Encoding:
        """Return a formula with the clauses of the window, whose positions may go up to `last`."""
        _check_window(window, last)
        cnf = Encoding()
        for position in window:
            cnf.add_premise(cnf.clause(self._clauses[position - 1]))
        return cnf

    def pay_for_plug(self, cnf: Encoding, positions: Iterable[int]) -> None:
        """Charge the budget for a plug about these clauses, before it joins the formula."""
        work = sum(len(self.f[position - 1]) + 1 for position in positions)
        self._budget.spend(work, held=_PLUG_CLAUSE_SIZE * len(cnf.clauses))

    def touched(self, literals: Iterable[int]) -> set[int]:
        """Return the positions of the clauses of F that hold one of these literals."""
        return {position for literal in literals for position in self._occurrences[literal]}

    @cached_property
    def _occurrences(self) -> dict[int, list[int]]:
        occurrences = defaultdict(list)
        for position, clause in enumerate(self.f, 1):
            for literal in clause:
                occurrences[literal].append(position)
        return occurrences


def _check_window(window: Window, last: int) -> None:
    if window:
        for position in (min(window), max(window)):
            require(1 <= position <= last, f"clause {position} may not be in this window")
