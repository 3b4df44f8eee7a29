"""The interface of a SAT backend.

    solver = MyBackend(**options)
    solver.add_clauses([[1, 2], [-1, 2]])
    solver.assume([-2])
    solver.solve()    # False
    solver.core()     # [-2]
    solver.solve()    # True: assumptions last for one call
    solver.model()    # [-1, 2] or [1, 2]
    solver.close()

The legal order of calls is

    trace?  ( add_clauses*  prefer?  assume?  limit?  solve  (model | core | proof)? )*  close
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence

from pqecheck.problem import Clause

# Each capability, and the method that a backend overrides to have it.
_CAPABILITIES = {"assumptions": "assume", "phases": "prefer", "cores": "core", "budgets": "limit", "proofs": "proof"}


class Backend(ABC):
    """One SAT solver, holding one growing formula.

    Three methods are required. Each other one is a capability, which a backend has by overriding it.
    The engine calls only those, and does without the rest. Options from the configuration arrive as
    keyword arguments of the constructor.
    """

    @abstractmethod
    def add_clauses(self, clauses: Sequence[Clause]) -> None:
        """Add clauses for good, without changing them.

        A clause may be empty, repeat a literal or be a tautology. Variables are not declared; the
        engine numbers them from 1 with few gaps.
        """

    @abstractmethod
    def solve(self) -> bool | None:
        """Return whether the clauses and the assumptions have a model, or None if `limit` stopped the search."""

    @abstractmethod
    def model(self) -> Iterable[int]:
        """Return the true literals, after `solve` gave True.

        They may come in any order. A variable that is left out counts as false.
        """

    def assume(self, literals: Sequence[int]) -> None:
        """Make these literals hold in the next `solve`, and only there. This is the capability *assumptions*.

        No literal comes twice. One may stand beside its negation, and its variable may be in no clause.
        Without this method, the engine makes a new solver for each query that has assumptions.
        """
        raise NotImplementedError

    def prefer(self, literals: Sequence[int]) -> None:
        """Look for the next model near these literals. This is the capability *phases*.

        The literals are only a hint. It may be ignored, and it may stay in force for later calls, as in CaDiCaL.
        """
        raise NotImplementedError

    def core(self) -> Iterable[int]:
        """Return assumptions that together have no model, after `solve` gave False. This is the capability *cores*.

        The core need not be minimal. It may be empty if the clauses alone have no model.
        """
        raise NotImplementedError

    def limit(self, conflicts: int) -> None:
        """Let the next `solve`, and only that, give up. This is the capability *budgets*.

        The number is only a hint of the effort. It may give up at once, or far later: Glucose looks at its
        budget only when it restarts. On a hard formula it must give up at some point.
        """
        raise NotImplementedError

    def trace(self) -> None:
        """Start to record what `proof` needs. It is called before any clause is added, and belongs to *proofs*."""
        raise NotImplementedError

    def proof(self) -> Iterable[str]:
        """Return all that was derived and deleted so far, as lines of DRUP. This is the capability *proofs*.

        It is called after `solve` gave False.

        Each added clause must follow by unit propagation from the clauses and the earlier lines, without
        assumptions. After the last line, unit propagation must refute the assumptions of every call that gave
        False; the empty clause is optional.

        Deletions count only after a single `solve` with no assumptions. Otherwise they are ignored, since an
        incremental solver may take a deleted clause back.
        """
        raise NotImplementedError

    def close(self) -> None:  # noqa: B027
        """Free the solver. No call follows."""

    @classmethod
    def version(cls) -> str:
        """Return the solver's name and version, for `pqecheck list` and the record of a comparison."""
        return ""

    @classmethod
    def capabilities(cls) -> frozenset[str]:
        """Return the names of the capabilities that this class overrides."""
        return frozenset(
            name for name, method in _CAPABILITIES.items() if getattr(cls, method) is not getattr(Backend, method)
        )
