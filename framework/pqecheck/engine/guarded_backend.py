"""A backend behind a guard, which makes up for missing capabilities and checks what comes back."""

from collections.abc import Collection, Iterable, Sequence
from operator import neg

from pqecheck.backend import Backend
from pqecheck.engine.interfaces import Monitor, Plugin
from pqecheck.errors import Fault
from pqecheck.problem import Clause


class GuardedBackend:
    """The engine's SAT solver. The plugin is started and given its clauses only when a call needs them."""

    def __init__(self, plugin: Plugin[Backend], progress: Monitor, variables: int = 0) -> None:
        self.variables = variables
        """The largest variable that is taken."""
        self.calls = 0
        self.capabilities = plugin.cls.capabilities()
        self.progress = progress
        self._plugin = plugin
        self._backend: Backend | None = None
        self._clauses: list[Clause] = []
        self._loaded = 0  # how many of those clauses the backend has
        self._assumptions: Sequence[int] = ()
        self._has_units = False  # whether the backend got assumptions as unit clauses, and so has to be made anew

    def new_variable(self) -> int:
        """Return a variable that is in no clause yet."""
        self.variables += 1
        return self.variables

    def new_variables(self, count: int) -> range:
        """Return so many variables that are in no clause yet."""
        first = self.variables + 1
        self.variables += count
        return range(first, first + count)

    def add(self, clauses: Iterable[Clause]) -> None:
        """Add clauses for good."""
        self._clauses += clauses

    def denials(self, clauses: Collection[Clause]) -> range:
        """Return for each clause a new variable that makes it false.

        Assuming that one is quicker than assuming the negated literals, each of which may propagate through all
        of F before the next one shows the conflict.
        """
        selectors = self.new_variables(len(clauses))
        for selector, clause in zip(selectors, clauses, strict=True):
            off = -selector  # one object for all its clauses, which saves memory
            self._clauses += [[off, -literal] for literal in clause]
        return selectors

    def solve(
        self, assumptions: Sequence[int] = (), near: Sequence[int] = (), budget: int | None = None
    ) -> bool | None:
        """Return whether there is a model, or None if `budget` conflicts were not enough. `near` is a hint."""
        self.progress.check_time()
        self.progress.add("sat_calls")
        self.calls += 1
        if "budgets" not in self.capabilities:
            budget = None
        self._assumptions = list(dict.fromkeys(assumptions))  # some solvers have room for one level a variable
        answer = self._plugin.call(self._solve, near, budget)
        if isinstance(answer, bool) or (answer is None and budget is not None):
            return answer
        raise self.fault(f"answered {answer!r} and not True or False")

    def model(self, variables: int) -> frozenset[int]:
        """Return one literal for each of the first so many variables, whatever form the backend gave them in."""
        literals = self._plugin.call(lambda: list(self._open().model()))
        head = literals[:variables]
        try:
            if list(map(abs, head)) == list(range(1, variables + 1)):  # the usual form, and the quickest to read
                return frozenset(head)
            true = set(literals)
            if true.isdisjoint(map(neg, true)):
                return frozenset(v if v in true else -v for v in range(1, variables + 1))
        except TypeError:
            pass
        raise self.fault("gave a wrong model: it is not a list of literals, at most one for a variable")

    def core(self) -> Sequence[int]:
        """Return assumptions that have no model, in the order given. A backend without cores gives them all."""
        if not {"assumptions", "cores"} <= self.capabilities:
            return self._assumptions
        core = self._plugin.call(lambda: set(self._open().core()))
        if not core.issubset(self._assumptions):
            raise self.fault("gave a core with a literal that was not assumed")
        return [literal for literal in self._assumptions if literal in core]

    def trace(self) -> None:
        """Start to record a proof."""
        self._plugin.call(lambda: self._open().trace())

    def proof(self) -> list[str]:
        """Return the lines of the proof so far."""
        return self._plugin.call(lambda: list(self._open().proof()))

    def close(self) -> None:
        """Free the backend."""
        self._plugin.call(self._close)

    def fault(self, cause: str) -> Fault:
        """Return an error that blames the backend."""
        return Fault(f"{self._plugin} {cause}")

    def _open(self) -> Backend:
        if self._backend is None:
            self._backend = self._plugin.create()
            self._loaded = 0
        return self._backend

    def _close(self) -> None:
        if self._backend is not None:
            self._backend.close()
        self._backend = None

    def _solve(self, near: Sequence[int], budget: int | None) -> bool | None:
        if self._has_units:
            self._close()
        backend = self._open()
        new = self._clauses[self._loaded :]
        if "assumptions" in self.capabilities:
            self._clauses = []  # this backend is never made anew
        else:
            self._loaded = len(self._clauses)
            self._has_units = bool(self._assumptions)
            new += [[literal] for literal in self._assumptions]
        if new:
            backend.add_clauses(new)
        if near and "phases" in self.capabilities:
            backend.prefer(near)
        if self._assumptions and not self._has_units:
            backend.assume(self._assumptions)
        if budget is not None:
            backend.limit(budget)
        return backend.solve()
