"""The clause that a weak H lacks. It is over Y, F implies it, and the counterexample falsifies it.

F has no model with the counterexample's y, so the negation of y is such a clause, and so is that of any core.
"""

from collections.abc import Sequence
from contextlib import closing
from itertools import chain

from pqecheck.engine.context import Context
from pqecheck.engine.cores import CONFLICTS, Refuter, short_core
from pqecheck.engine.guarded_backend import GuardedBackend
from pqecheck.engine.search import Search
from pqecheck.errors import Fault
from pqecheck.problem import Claim, Renumbering, rename

NEEDS = frozenset(["assumptions", "cores", "budgets"])
"""Without these capabilities, a backend cannot keep the effort brief."""

# The clause gets this share of the time that the verdict took, but at least so many seconds.
SHARE = 1 / 4
SECONDS = 0.1
TRIES = 100  # calls for the first core, between which the time is looked at


def missing_clause(
    claim: Claim, assignment: Sequence[int], context: Context, search: Search | None = None
) -> list[int]:
    """Return the clause. A `search` that has refuted y on the whole claim saves loading F, and is closed by this."""
    y = [literal for literal in assignment if abs(literal) not in claim.problem.quantified]
    progress = context.progress
    seconds = max(SECONDS, SHARE * progress.elapsed())
    if progress.remaining() < 2 * seconds:  # the time limit must not take a verdict that has been found
        return [-literal for literal in y]

    selectors = []
    names: Sequence[int]
    if search and search.loaded_solvers == 2:
        sat = search.model_solver()
        selectors = [search.whole_formula]
        names = search.formula.names
    else:
        sat, names = _solver_for(claim, context)
    if not isinstance(names, range):
        y = _in_numbering(y, names)

    with closing(sat):
        refuter = _TimedRefuter(sat, selectors, progress.elapsed() + seconds)
        for _ in range(TRIES):
            core = refuter.core_of(y, CONFLICTS)
            if core is not None:
                return sorted(rename([-literal for literal in short_core(refuter, y, core)], names), key=abs)
            if refuter.has_found_model:
                cause = "finds a model for a y that had none; a backend or the engine is at fault"
                raise Fault(f"{context.backend} {cause}")
    # A literal that no clause of F has cannot be needed.
    clause = set(rename([-literal for literal in y], names))
    return sorted(clause.intersection(chain.from_iterable(claim.problem.clauses)), key=abs)


def _solver_for(claim: Claim, context: Context) -> tuple[GuardedBackend, Sequence[int]]:
    """Return a new solver that holds F, and the claim's number for each of its variables."""
    sat = context.solver()
    if not claim.sparse:
        sat.add(claim.problem.clauses)
        return sat, range(claim.variables + 1)
    numbers = Renumbering()
    sat.add(numbers.of(clause) for clause in claim.problem.clauses)
    return sat, numbers.names


def _in_numbering(literals: Sequence[int], names: Sequence[int]) -> list[int]:
    """Return the literals in the numbering that `names` translates back, without those that it lacks."""
    numbers = {name: number for number, name in enumerate(names)}
    return [numbers[x] if x > 0 else -numbers[-x] for x in literals if abs(x) in numbers]


class _TimedRefuter(Refuter):
    """Gives up on every call once its time is over."""

    def __init__(self, sat: GuardedBackend, selectors: Sequence[int], until: float) -> None:
        super().__init__(sat, selectors)
        self._until = until

    def core_of(self, literals: Sequence[int], conflicts: int | None = None) -> list[int] | None:
        progress = self._sat.progress
        if progress.elapsed() > self._until:
            return None
        core = super().core_of(literals, conflicts)
        progress.add("sat_calls", -1)  # the statistics are those of the verdict
        return core
