"""What the engine finds out about clauses of G, and keeps for a certificate."""

from collections.abc import Sequence
from typing import NamedTuple

from pqecheck.problem import Assignment, Claim, Clause
from pqecheck.strategy import Repair


class Evidence(NamedTuple):
    """A formula in which some clauses were shown redundant, and the repairs that it took."""

    window: Sequence[int]
    """Indices in F followed by H."""
    repairs: Sequence[Repair] = ()
    names: Sequence[int] = ()
    """The claim's number for each variable of the repairs."""


class TakenOut(NamedTuple):
    """Clauses of G that left together. Steps that were taken on one formula share one `Evidence`."""

    taken: Sequence[int]
    """Indices in F."""
    evidence: Evidence


class Rewrite(NamedTuple):
    """One rule of a reduction, as docs/certificates.md describes it."""

    rule: str
    variable: int
    clauses: Sequence[Clause]


class Reduction(NamedTuple):
    rewrites: list[Rewrite]
    claim: Claim
    """Its G comes first in its F. Defined variables are in its Y."""

    def sizes(self) -> dict[str, int]:
        return self.claim.sizes()


class Success(NamedTuple):
    """Why G is redundant: it reduces to another, if it was large, and the steps take that one out."""

    reduction: Reduction | None
    steps: list[TakenOut]
    widened: bool = False
    """Whether those are about all of F, and not only G."""


def vacuous(claim: Claim) -> Success:
    """H ∧ F∖G has no model, and so implies all of G."""
    window = range(len(claim.problem.clauses) + len(claim.solution))
    return Success(None, [TakenOut([position - 1 for position in claim.problem.take], Evidence(window))])


class Redundant(NamedTuple):
    evidence: Evidence


class Removable(NamedTuple):
    point: Assignment


Redundancy = Redundant | Removable | None
"""What ChkRed finds. None if the effort ran out."""
