"""A backend behind a guard, which makes up for missing capabilities and checks what comes back."""

from collections.abc import Collection, Iterable, Sequence
from operator import neg

from pqecheck.backend import Backend
from pqecheck.engine.interfaces import Monitor, Plugin
from pqecheck.errors import Fault
from pqecheck.problem import Clause


class GuardedBackend:
    def __init__(self, plugin: Plugin[Backend], progress: Monitor, variables: int = 0) -> None:
        self.variables, self.calls = variables, 0
        self.capabilities = plugin.cls.capabilities()
        self._plugin, self.progress = plugin, progress
        self._backend: Backend | None = None
        self.keeps_clauses = "assumptions" not in self.capabilities  # it is then made anew for each query
        self.clauses: list[Clause] = []
        self._loaded = 0  # how many of the clauses the backend has
        self._assumptions: Sequence[int] = ()
        self._stop = 0
        self._spoiled = False  # the backend was given assumptions as unit clauses

    def new_variable(self) -> int:
        self.variables += 1
        return self.variables

    def new_variables(self, count: int) -> range:
        self.variables += count
        return range(self.variables - count + 1, self.variables + 1)

    def add(self, clauses: Iterable[Clause]) -> None:
        self.clauses += clauses

    def denials(self, clauses: Collection[Clause]) -> range:
        """For each clause, a new variable that makes it false.

        Of several assumptions, each is propagated, perhaps through all of F, before the next shows the conflict.
        """
        selectors = self.new_variables(len(clauses))
        self.add([off, -x] for off, clause in zip(map(neg, selectors), clauses, strict=True) for x in clause)
        return selectors

    def solve(
        self, assumptions: Sequence[int] = (), near: Sequence[int] = (), budget: int | None = None
    ) -> bool | None:
        """Whether there is a model; None if the budget, in conflicts, ran out."""
        self.progress.check_time()
        self.progress.add("sat_calls")
        self.calls += 1
        if "budgets" not in self.capabilities:
            budget = None
        self._assumptions = list(dict.fromkeys(assumptions))  # some solvers have room for one level a variable
        answer = self._plugin.call(self._solve, near, budget)
        if not isinstance(answer, bool) and (answer is not None or budget is None):
            raise self.fault(f"answered {answer!r} and not True or False")
        return answer

    def propagates(self, literals: Sequence[int]) -> bool:
        """Whether the literals are refuted with no search, on a backend with cores. If so, `core` follows.

        A last assumption, which is false, ends the call before the solver looks for a model of everything.
        """
        if not self._stop:
            self._stop = self.new_variable()
            self.add([[-self._stop]])
        return self.solve([*literals, self._stop]) is False and self._stop not in self.core()

    def model(self, variables: int) -> frozenset[int]:
        """One literal for each of the first `variables` variables, whatever form the backend gave them in."""
        literals = self._plugin.call(lambda: list(self._open().model()))
        head = literals[:variables]
        try:
            if list(map(abs, head)) == list(range(1, variables + 1)):
                return frozenset(head)
            true = set(literals)
            if true.isdisjoint(map(neg, true)):
                return frozenset(v if v in true else -v for v in range(1, variables + 1))
        except TypeError:
            pass
        raise self.fault("gave a wrong model: it is not a list of literals, at most one for a variable")

    def values(self, variables: Iterable[int]) -> list[int]:
        """A literal of each, for a guess: the model is not checked, which takes longer than reading it."""
        true = self._plugin.call(lambda: set(self._open().model()))
        return [variable if variable in true else -variable for variable in variables]

    def core(self) -> Sequence[int]:
        """Assumptions that have no model, in the order given: all of them, if the backend has no cores."""
        if not {"assumptions", "cores"} <= self.capabilities:
            return self._assumptions
        core = self._plugin.call(lambda: set(self._open().core()))
        if not core.issubset(self._assumptions):
            raise self.fault("gave a core with a literal that was not assumed")
        return [literal for literal in self._assumptions if literal in core]

    def trace(self) -> None:
        self._plugin.call(lambda: self._open().trace())

    def proof(self) -> list[str]:
        return self._plugin.call(lambda: list(self._open().proof()))

    def close(self) -> None:
        self._plugin.call(self._close)

    def fault(self, cause: str) -> Fault:
        return Fault(f"{self._plugin} {cause}")

    def _open(self) -> Backend:
        if self._backend is None:
            self._backend, self._loaded = self._plugin.create(), 0
        return self._backend

    def _close(self) -> None:
        if self._backend is not None:
            self._backend.close()
        self._backend = None

    def _solve(self, near: Sequence[int], budget: int | None) -> bool | None:
        if self._spoiled:
            self._close()
        backend = self._open()
        self._spoiled = bool(self._assumptions) and "assumptions" not in self.capabilities
        if self._spoiled or self._loaded < len(self.clauses):
            units = [[literal] for literal in self._assumptions] if self._spoiled else []
            backend.add_clauses([*self.clauses[self._loaded :], *units])
            if not self.keeps_clauses:
                self.clauses = []
            self._loaded = len(self.clauses)
        if near and "phases" in self.capabilities:
            backend.prefer(near)
        if self._assumptions and not self._spoiled:
            backend.assume(self._assumptions)
        if budget is not None:
            backend.limit(budget)
        return backend.solve()
