"""The question whether some premises imply some clauses. It arises for H, and for goals with no hidden variable."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from pqecheck.engine.interfaces import Monitor
from pqecheck.problem import Clause


@dataclass
class Implication:
    """The clauses that are still open. Each prover of a schedule settles some. All indices are in `formula`."""

    formula: Sequence[Clause]
    premises: Sequence[int]
    asked: Sequence[int]
    progress: Monitor | None = None
    """Counts the implied clauses, if they are the user's H."""

    def __post_init__(self) -> None:
        self.open = self.asked
        """The asked clauses that are not yet known to be implied, or to fail."""

    def clauses_at(self, indices: Iterable[int]) -> list[Clause]:
        """Return the clauses with these indices."""
        return list(map(self.formula.__getitem__, indices))

    def leave_open(self, indices: Sequence[int]) -> None:
        """Note that all open clauses but these are implied."""
        self.count_implied(len(self.open) - len(indices))
        self.open = indices

    def count_implied(self, count: int) -> None:
        """Add to the statistics."""
        if self.progress:
            self.progress.add("implied", count)

    def sizes(self) -> dict[str, int]:
        """Return the figures that `--verbose` shows."""
        return {"unconfirmed": len(self.open), "premises": len(self.premises)}
