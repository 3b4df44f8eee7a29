"""What the process of a run tells the harness."""

from typing import NamedTuple

from pqecheck.compare.record import Measurement, Status
from pqecheck.compare.run.input_copies import Seals


class Answer(NamedTuple):
    content: bytes
    extension: str


class Outcome(NamedTuple):
    """How a run ended."""

    measured: Measurement
    answer: Answer | None = None
    """What a solver has answered."""


class Started(NamedTuple):
    """The news that the files of a program or a function are ready, so that its time starts now."""

    seals: Seals


def solved(verdict: str, reason: str | None = None) -> Measurement:
    return {"status": "solved", "verdict": verdict, "reason": reason, "message": ""}


def unsolved(status: Status, message: str) -> Measurement:
    return {"status": status, "verdict": "unknown", "reason": None, "message": message}
