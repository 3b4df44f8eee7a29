"""What the engine finds out, and keeps for a certificate."""

from collections.abc import Sequence
from typing import NamedTuple

from pqecheck.engine.task import Task
from pqecheck.problem import Assignment, Claim, Clause
from pqecheck.strategy import Repair


class Evidence(NamedTuple):
    """A formula in which some goals were shown redundant, and the repairs that it took."""

    window: Sequence[int]
    """The indices of its clauses in F followed by H."""
    repairs: Sequence[Repair] = ()
    names: Sequence[int] = ()
    """The claim's number for each variable of the repairs."""


class TakenOut(NamedTuple):
    """Goals that left F together. Steps that were taken on one formula share one `Evidence`."""

    taken: Sequence[int]
    """Their indices in F."""
    evidence: Evidence


class Removable(NamedTuple):
    """A removable point: it satisfies the premises, and the goals have no model with its free values."""

    point: Assignment
    """It may leave out the variables of clauses that have nothing to do with the failure."""


class NotImplied(NamedTuple):
    """A model of the premises that falsifies some clauses which they were to imply."""

    indices: Sequence[int]
    point: Assignment
    """It may leave out the variables of other components."""


class Rewrite(NamedTuple):
    """One use of a rule of a reduction, as docs/certificates.md describes it."""

    rule: str
    variable: int
    clauses: Sequence[Clause]


class Reduction(NamedTuple):
    """Some rewrites, and the task that they leave."""

    rewrites: list[Rewrite]
    task: Task
    """Its goals come first in its F, and the defined variables are free."""


class Success(NamedTuple):
    """Why G is redundant: it reduces to another G, if it was large, and the steps take that one out."""

    reduction: Reduction | None
    steps: list[TakenOut]
    widened: bool = False
    """Whether these are about all of F, and not only about G."""


def vacuous(claim: Claim) -> Success:
    """Return the success of a claim whose premises have no model, and so imply every goal."""
    window = range(len(claim.problem.clauses) + len(claim.solution))
    return Success(None, [TakenOut([position - 1 for position in claim.problem.take], Evidence(window))])
