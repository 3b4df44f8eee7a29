"""The answer, as data."""

from collections.abc import Sequence
from typing import Any, Literal, NamedTuple, Protocol

Verdict = Literal["valid", "invalid", "unknown"]


class Settings(Protocol):
    def to_dict(self) -> dict[str, Any]:
        """The mapping that gives this configuration again."""


class Counterexample(NamedTuple):
    clause: int
    """A position, from 1: in F for `not-redundant`, otherwise in H."""
    assignment: list[int]
    """Literals, in the order of their variables. Empty for `quantified-variable`."""
    literals: list[int]
    """The clause itself."""
    missing: list[int] | None = None
    """For `not-redundant`: a clause over Y that F implies and the assignment falsifies."""
    names: dict[int, str] = {}
    """Of the variables above, where the problem's comments give them."""


class Difference(NamedTuple):
    """A counterexample of `equiv`."""

    assignment: list[int]
    """A y under which just one side has a model, in the original's numbers."""
    model: list[int]
    """That model, in its own side's numbers."""
    missing: list[int] | None = None
    """A clause over Y that the other side implies and the assignment falsifies."""
    names: dict[int, str] = {}
    """Of the variables of Y, where the original's comments give them."""


class Wording(NamedTuple):
    """How one reason for INVALID is explained."""

    clause: str = ""
    """The title of the clause at fault, with `{}` for its position."""
    assignment: str = ""
    """What the assignment shows, if there is one."""
    missing: tuple[str, str] = ("", "")
    """The title of the missing clause, and that for an empty one."""


class Result(NamedTuple):
    verdict: Verdict
    reason: str | None
    counterexample: Counterexample | Difference | None
    config: Settings
    statistics: dict[str, Any]
    limit: str | None = None
    """Why the verdict is unknown: `time`, `memory` or `interrupt`."""
    reading: str = ""
    """What the inputs were taken to mean."""
    notes: Sequence[str] = ()
    """What else the user should know: that a file is old, or that another question may have been meant."""

    def __bool__(self) -> bool:
        """True only for a valid solution, so that `assert verify(...)` means what it says."""
        return self.verdict == "valid"

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        return self._asdict() | {
            "counterexample": self.counterexample and self.counterexample._asdict(),
            "config": self.config.to_dict(),
            "notes": list(self.notes),
        }
