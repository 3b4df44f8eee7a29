"""The clause that a weak H lacks: over Y, implied by F, and false under the counterexample.

F has no model with the counterexample's y, so the negation of y is such a clause, and so is that of any core.
The solver that refuted y finds one fastest. Where that one held only a part of F, a new one is loaded.
"""

from collections.abc import Sequence
from contextlib import closing
from itertools import chain
from operator import neg

from pqecheck.engine import effort
from pqecheck.engine.context import Context
from pqecheck.engine.cores import short_core
from pqecheck.engine.guarded_backend import GuardedBackend
from pqecheck.engine.search import Search
from pqecheck.errors import Fault
from pqecheck.problem import Claim, Renumbering, rename

NEEDS = frozenset(["assumptions", "cores", "budgets"])
"""Without these, a backend cannot keep the effort brief."""


def missing_clause(
    claim: Claim, assignment: Sequence[int], context: Context, search: Search | None = None
) -> list[int]:
    """`search` holds the whole claim, and is of no more use afterwards."""
    f, quantified, _ = claim.problem
    y, progress = [literal for literal in assignment if abs(literal) not in quantified], context.progress
    seconds = max(effort.MISSING_SECONDS, effort.MISSING_SHARE * progress.elapsed())
    if progress.remaining() < 2 * seconds:  # the time limit must not take a verdict that has been found
        return [-literal for literal in y]
    sat, names = _solver(claim, context, search)
    with closing(sat):
        if claim.sparse:
            true = set(y)
            y = [x for v, name in enumerate(names) for x, named in ((v, name), (-v, -name)) if named in true]
        refuter = _Brief(sat, progress.elapsed() + seconds)
        if any(refuter.refutes(y, effort.SHORTENING_CONFLICTS) for _ in range(effort.MISSING_TRIES)):
            return sorted(rename(map(neg, short_core(refuter, y[::-1])), names), key=abs)
    if refuter.satisfied:
        raise Fault(f"{context.backend} finds a model for a y that had none; a backend or the engine is at fault")
    return sorted(set(rename(map(neg, y), names)).intersection(chain.from_iterable(f)), key=abs)


def _solver(claim: Claim, context: Context, search: Search | None) -> tuple[GuardedBackend, Sequence[int]]:
    """One that holds F, or enough of it, and the claim's number for each of its variables."""
    if search and search.warm:
        return search.hand_over(), search.formula.names
    sat, numbers = context.solver(), Renumbering()
    sat.add(map(numbers.of, claim.problem.clauses) if claim.sparse else claim.problem.clauses)
    return sat, numbers.names if claim.sparse else range(claim.variables + 1)


class _Brief:
    """Gives up on every call once its time is over."""

    def __init__(self, sat: GuardedBackend, until: float) -> None:
        self._sat, self._until, self.satisfied = sat, until, False

    def refutes(self, literals: Sequence[int], budget: int | None = None) -> bool:
        if self._sat.progress.elapsed() > self._until:
            return False
        answer = self._sat.solve(literals, budget=budget)
        self._sat.progress.add("sat_calls", -1)  # the statistics are those of the verdict
        self.satisfied |= bool(answer)
        return answer is False

    def core(self) -> list[int]:
        return list(self._sat.core())
