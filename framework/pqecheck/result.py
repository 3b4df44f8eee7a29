"""The answer, as data."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any, Literal, NamedTuple, Protocol

Verdict = Literal["valid", "invalid", "unknown"]

_LITERALS_IN_REPR = 10


class Settings(Protocol):
    """The configuration of a run, as far as a result needs to know it."""

    def to_dict(self) -> dict[str, Any]:
        """Return the mapping that gives this configuration again."""


class Counterexample(NamedTuple):
    """A counterexample of `verify` or `skolem`."""

    clause: int | None
    """A position, from 1: in F for `not-redundant` and `falsified`, otherwise in H. None if there is none to name."""
    assignment: list[int]
    """Literals, in the order of their variables. Empty for `quantified-variable`."""
    literals: list[int]
    """The clause itself."""
    missing: list[int] | None = None
    """For `not-redundant`: a clause over Y that F implies and the assignment falsifies."""
    names: dict[int, str] = {}
    """The names of the variables above, where the problem's comments give them."""


class Difference(NamedTuple):
    """A counterexample of `equiv`."""

    assignment: list[int]
    """A y under which just one side has a model, in the original's numbers."""
    model: list[int]
    """That model, in its own side's numbers."""
    missing: list[int] | None = None
    """A clause over Y that the other side implies and the assignment falsifies."""
    names: dict[int, str] = {}
    """The names of the variables of Y, where the original's comments give them."""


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
    """The title of the missing clause, and the title to use if that clause is empty."""
    unnamed: str = ""
    """What stands for `clause` where there is no clause to name, or where the flaw is in a list of cubes."""


class Result(NamedTuple):
    """The verdict on a claim, with its evidence and the statistics of the run."""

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
        """Return a short summary, since a failed `assert` shows it."""
        cause = self.reason or self.limit
        facts = [f"{self.verdict.upper()} {cause}" if cause else self.verdict.upper()]
        example = self.counterexample._asdict() if self.counterexample else {}
        for key in ("node", "variable", "clause"):
            if example.get(key):
                facts.append(f"{key} {example[key]}")
        if example.get("missing") is not None:  # an empty one says that F has no model
            facts.append(f"missing {_abridged(example['missing'], example['names'])}")
        for key in ("literals", "assignment"):
            if example.get(key):
                facts.append(f"{key} {_abridged(example[key], example['names'])}")
        return f"<{', '.join(facts)}>"

    def __bool__(self) -> bool:
        """Return True only for a valid solution, so that `assert verify(...)` means what it says."""
        return self.verdict == "valid"

    def to_dict(self) -> dict[str, Any]:
        """Return the object that `--json` prints."""
        return self._asdict() | {
            "counterexample": self.counterexample._asdict() if self.counterexample else None,
            "config": self.config.to_dict(),
            "notes": list(self.notes),
            "count": None if self.count is None else decimal(self.count),
        }


def decimal(number: int) -> str:
    """Return the digits of a number of any size. `str` refuses more than 4,300 digits."""
    return f"{Decimal(number):f}"


def _abridged(literals: Sequence[int], names: dict[int, str]) -> str:
    """Return the first few literals in brackets, by name where they have one."""
    words = []
    for literal in literals[:_LITERALS_IN_REPR]:
        name = names.get(abs(literal), str(abs(literal)))
        words.append(name if literal > 0 else f"-{name}")
    if len(literals) > _LITERALS_IN_REPR:
        words.append("…")
    return f"[{', '.join(words)}]"
