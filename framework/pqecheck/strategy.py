"""The interface of a plugging strategy.

A strategy proposes and the engine checks. It is shown a boundary point and a model with the same y,
and returns a repair: a change to variables of X that turns the point into a model. The engine checks
the repair and writes the plug, which excludes every point that the same repair mends. So a strategy
decides how fast a verdict comes, and never which one.
"""

from abc import ABC, abstractmethod
from collections.abc import Collection, Mapping, Sequence, Set
from typing import NamedTuple, Protocol

from pqecheck.problem import Assignment, Clause


class Formula(Protocol):
    """F ∧ H, or a window on it, with variables renumbered.

    Between two repairs the engine may remove clauses of G that it has shown redundant, and add
    clauses over Y. Variables and indices keep their meaning.
    """

    @property
    def clauses(self) -> Mapping[int, Clause]:
        """The clauses, by index."""

    @property
    def quantified(self) -> Set[int]:
        """X: the variables that a repair may change."""

    @property
    def free(self) -> Set[int]:
        """Y: the other variables of the clauses. A point and its model also agree on those in no clause."""

    @property
    def occurrences(self) -> Mapping[int, Sequence[int]]:
        """For any literal, the indices of the clauses that hold it."""

    @property
    def under_test(self) -> Sequence[int]:
        """The indices of the clauses that a boundary point may falsify: one, or all of G at once."""


class Boundary(NamedTuple):
    """A boundary point that has turned out to be unremovable."""

    formula: Formula
    point: Assignment
    """(x, y). It has a value for every variable of the formula."""
    broken: Sequence[int]
    """The indices of the clauses that the point falsifies: one, or several when G is taken at once."""
    model: Assignment
    """(x*, y), which satisfies the whole formula."""
    plugs: int
    """How many plugs these clauses of G have needed so far."""


class Gate(NamedTuple):
    """The step "make the literal `output` true exactly if all of `clauses` hold". Use tuples throughout.

    AND(a, b) is `((a,), (b,))`, OR(a, b) is `((a, b),)`, and ITE(s, t, e) is `((-s, t), (s, e))`.
    """

    output: int
    clauses: tuple[tuple[int, ...], ...]


class Repair(NamedTuple):
    """First set `values`, then compute `gates` in order. The result must satisfy the formula.

    Only variables of X may be assigned, each at most once.
    """

    values: Collection[int] = ()
    """Literals to make true."""
    cube: Collection[int] | None = None
    """Literals of the point under which `values` always work; the plug is then their negation.

    Every clause in which `values` make a literal false must hold one of `values`, or a literal of
    the cube that they leave alone. Without a cube the plug is as wide as it can be, but has more
    clauses. A repair cannot have both a cube and gates.
    """
    gates: Sequence[Gate] = ()
    """Each reads the values as they stand at its turn: new if already assigned, else the point's."""


class Strategy(ABC):
    """Proposes repairs. The engine makes one instance for each formula, so it may keep what it learns.

    Options from the configuration arrive as keyword arguments of the constructor.
    """

    near: bool = False
    """Whether to look for the model near the point, on backends that have phases."""

    @abstractmethod
    def repair(self, boundary: Boundary) -> Repair:
        """Return a repair of the point. Setting all of X as in the model is always one."""
