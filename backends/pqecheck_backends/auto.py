"""The default backend: Minisat for the many easy calls, and Kissat for a call on which Minisat stalls.

Minisat keeps what it learns and starts a call in microseconds. Kissat starts from nothing each time, but it merges
equivalent gates and eliminates variables, and so it ends many calls that Minisat would not.
"""

from collections.abc import Iterable, Sequence
from contextlib import closing

from pqecheck import Backend, Clause, InputError
from pqecheck_backends.pysat import Kissat, Minisat

# A conflict in a circuit can cost thousands of propagations, so those are limited too, by what starting Kissat costs.
_PROPAGATIONS = 1_000_000
_PROPAGATIONS_PER_CLAUSE = 40


class _BriefMinisat(Minisat):
    """Minisat with a second limit on its effort."""

    def limit_propagations(self, propagations: int) -> None:
        """Have the next call give up after so many propagations, if it has a limit on conflicts too."""
        self._call("pbudget", propagations)


class Auto(Backend):
    """Minisat, and Kissat for each call on which Minisat stalls."""

    def __init__(self, conflicts: int = 3000) -> None:
        """Start with no clauses. A call goes to Kissat at the latest after `conflicts` conflicts in Minisat."""
        if conflicts < 0:
            raise InputError("conflicts must not be negative")
        self._patience = conflicts
        self._minisat = _BriefMinisat()
        self._clauses: list[Clause] = []
        self._assumptions: Sequence[int] = ()
        self._budget: int | None = None
        # The answer of the last call, if Kissat gave it.
        self._model: Iterable[int] | None = None
        self._core: Iterable[int] | None = None

    def add_clauses(self, clauses: Sequence[Clause]) -> None:
        self._clauses += clauses
        self._minisat.add_clauses(clauses)

    def assume(self, literals: Sequence[int]) -> None:
        self._assumptions = list(literals)

    def prefer(self, literals: Sequence[int]) -> None:
        self._minisat.prefer(literals)

    def limit(self, conflicts: int) -> None:
        self._budget = conflicts

    def solve(self) -> bool | None:
        assumptions = self._assumptions
        budget = self._budget
        self._assumptions = ()
        self._budget = self._model = self._core = None

        if budget is not None and budget <= self._patience:
            return self._ask_minisat(assumptions, budget)
        if self._patience > 0:
            answer = self._ask_minisat(assumptions, self._patience)
            if answer is not None:
                return answer
        return self._ask_kissat(assumptions, budget)

    def model(self) -> Iterable[int]:
        return self._minisat.model() if self._model is None else self._model

    def core(self) -> Iterable[int]:
        return self._minisat.core() if self._core is None else self._core

    def close(self) -> None:
        self._minisat.close()

    @classmethod
    def version(cls) -> str:
        return f"{Minisat.release} and {Kissat.version()}"

    def _ask_minisat(self, assumptions: Sequence[int], budget: int) -> bool | None:
        self._minisat.assume(assumptions)
        self._minisat.limit(budget)
        self._minisat.limit_propagations(_PROPAGATIONS + _PROPAGATIONS_PER_CLAUSE * len(self._clauses))
        return self._minisat.solve()

    def _ask_kissat(self, assumptions: Sequence[int], budget: int | None) -> bool | None:
        """Solve with a new Kissat, which takes the assumptions as unit clauses, and tell Minisat the result."""
        with closing(Kissat()) as kissat:
            kissat.add_clauses(self._clauses)
            kissat.add_clauses([[literal] for literal in assumptions])
            if budget is not None:
                kissat.limit(budget)
            answer = kissat.solve()
            if answer:
                self._model = list(kissat.model())
                self._minisat.prefer(self._model)  # the next model is often near this one
            elif answer is False:
                self._core = assumptions  # Kissat cannot say which of them it needed
                self.add_clauses([[-literal for literal in assumptions]])
        return answer
