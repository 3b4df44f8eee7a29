"""The answer, as data."""

from collections.abc import Sequence
from typing import Any, Literal, NamedTuple, Protocol

Verdict = Literal["valid", "invalid", "unknown"]


class Settings(Protocol):
    def to_dict(self) -> dict[str, Any]:
        """The mapping that gives this configuration again."""


class Counterexample(NamedTuple):
    clause: int | None
    """A position, from 1: in F for `not-redundant` and `falsified`, otherwise in H. None if there is none to name."""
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


class Flaw(NamedTuple):
    """Why a result that is equivalent cannot be counted."""

    node: int
    """Its number in the file."""
    line: int
    variable: int | None
    """For `not-decomposable`: one that two children share."""
    assignment: list[int]
    """For `not-deterministic`: a y under which two branches hold."""
    names: dict[int, str] = {}
    earlier_line: int | None = None
    """In a list of cubes: the line of the other cube that holds under the assignment."""


class Wording(NamedTuple):
    """How one reason for INVALID is explained."""

    clause: str = ""
    """The title of the clause at fault, with `{clause}` for its position; or a sentence about a flaw."""
    assignment: str = ""
    """What the assignment shows, if there is one."""
    missing: tuple[str, str] = ("", "")
    """The title of the missing clause, and that for an empty one."""
    unnamed: str = ""
    """In place of the first, where there is no clause to name, or the flaw is in a list of cubes."""


class Result(NamedTuple):
    verdict: Verdict
    reason: str | None
    counterexample: Counterexample | Difference | Flaw | None
    config: Settings
    statistics: dict[str, Any]
    limit: str | None = None
    """Why the verdict is unknown: `time`, `memory` or `interrupt`."""
    reading: str = ""
    """What the inputs were taken to mean."""
    notes: Sequence[str] = ()
    """What else the user should know: that a file is old, or that another question may have been meant."""
    count: int | None = None  # type: ignore[assignment]
    """For `equiv` with `count`: the number of y."""

    def __repr__(self) -> str:
        """Short, since a failed `assert` shows it."""
        example = self.counterexample._asdict() if self.counterexample else {}
        names, facts = (
            example.pop("names", {}),
            [" ".join(filter(None, [self.verdict.upper(), self.reason or self.limit]))],
        )
        for key in ("node", "variable", "clause", "missing", "literals", "assignment"):
            if isinstance(value := example.get(key), list) and (value or key == "missing"):
                spelled = [f"{'-' * (x < 0)}{names.get(abs(x), abs(x))}" for x in value[:10]] + ["…"] * (
                    len(value) > 10
                )
                facts.append(f"{key} [{', '.join(spelled)}]")
            elif value:
                facts.append(f"{key} {value}")
        return f"<{', '.join(facts)}>"

    def __bool__(self) -> bool:
        """True only for a valid solution, so that `assert verify(...)` means what it says."""
        return self.verdict == "valid"

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        return self._asdict() | {
            "counterexample": self.counterexample and self.counterexample._asdict(),
            "config": self.config.to_dict(),
            "notes": list(self.notes),
            "count": None if self.count is None else decimal(self.count),
        }


def decimal(number: int) -> str:
    """`str` refuses more than 4,300 digits."""
    from decimal import Decimal

    return f"{Decimal(number):f}"
