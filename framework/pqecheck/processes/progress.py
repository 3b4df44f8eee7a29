"""How far the work has got, in memory that a supervising process can read at any moment."""

import mmap
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from operator import add
from typing import TypeVar

from pqecheck.errors import BadOption, Fault, PqeError, describe

T = TypeVar("T")

COUNTERS = (
    "variables",
    "clauses",
    "solution_clauses",
    "taken_clauses",
    "implied",
    "redundant",
    "sat_calls",
    "plugs",
    "windows",
    "defined",
    "eliminated",
    "parts",
    "decided",  # halves of the claim; a counterexample decides both
)
_INDEX = {name: index for index, name in enumerate(COUNTERS)}
_NAME_BYTES = 128


class OutOfTime(PqeError):
    """The deadline has passed."""


class Stopwatch:
    """While it runs, it holds its total less the time at which it started, which is negative."""

    def __init__(self) -> None:
        self._nanoseconds = memoryview(mmap.mmap(-1, 8)).cast("q")

    def __enter__(self) -> None:
        self._nanoseconds[0] -= time.monotonic_ns()

    def __exit__(self, *_: object) -> None:
        self._nanoseconds[0] += time.monotonic_ns()

    def seconds(self) -> float:
        total = self._nanoseconds[0]
        return round((total + time.monotonic_ns() * (total < 0)) / 1e9, 4)


class Progress:
    """Counters, the deadline, and the name of the plugin that is running, to blame if the process dies."""

    def __init__(self, timeout: float | None = None) -> None:
        counts = memoryview(mmap.mmap(-1, 16 * len(COUNTERS))).cast("q")
        self._counts, self._other_counts = counts[: len(COUNTERS)], counts[len(COUNTERS) :]
        self._culprit = mmap.mmap(-1, _NAME_BYTES)
        self._start = time.monotonic()
        self._timeout = timeout or float("inf")
        self.reading, self.solving, self._other_solving = Stopwatch(), Stopwatch(), Stopwatch()

    def aside(self, timeout: float) -> "Progress":
        """For extra work, with its own deadline and counters."""
        other = Progress(timeout)
        other._culprit = self._culprit
        return other

    def beside(self) -> "Progress":
        """For a second process that works at the same time. The statistics are those of both."""
        other = Progress()
        other._start, other._timeout = self._start, self._timeout
        other._counts, other.solving = self._other_counts, self._other_solving
        return other

    def add(self, counter: str, amount: int = 1) -> None:
        self._counts[_INDEX[counter]] += amount

    def set(self, counter: str, value: int) -> None:
        self._counts[_INDEX[counter]] = value

    def statistics(self) -> dict[str, float]:
        counts = zip(COUNTERS, map(add, self._counts, self._other_counts), strict=True)
        solving = round(self.solving.seconds() + self._other_solving.seconds(), 4)
        clocks = {"read_seconds": self.reading.seconds(), "sat_seconds": solving, "seconds": round(self.elapsed(), 4)}
        return {name: count for name, count in counts if name != "decided"} | clocks

    def decided(self) -> bool:
        return self._counts[_INDEX["decided"]] + self._other_counts[_INDEX["decided"]] >= 2

    def elapsed(self) -> float:
        return time.monotonic() - self._start

    def remaining(self) -> float:
        return self._timeout - self.elapsed()

    def check_time(self) -> None:
        if self.remaining() <= 0:
            raise OutOfTime

    def culprit(self) -> str:
        return self._culprit[:].partition(b"\0")[0].decode(errors="ignore")

    @contextmanager
    def blaming(self, plugin: str) -> Iterator[None]:
        self._culprit[:] = _padded(plugin)
        try:
            yield
        finally:
            self._culprit[0] = 0

    def call(self, plugin: str, function: Callable[..., T], *arguments: object) -> T:
        """Run a plugin's code, so that whatever goes wrong in it bears its name."""
        self._culprit[:] = _padded(plugin)  # `blaming` would cost as much as an easy SAT call
        try:
            return function(*arguments)
        except (KeyboardInterrupt, MemoryError, BadOption):
            raise
        except BaseException as error:  # SystemExit too: a plugin does not choose the exit status
            raise Fault(f"{plugin} raised {describe(error)}") from error
        finally:
            self._culprit[0] = 0


@cache
def _padded(name: str) -> bytes:
    return name.encode()[:_NAME_BYTES].ljust(_NAME_BYTES, b"\0")


def summary(statistics: dict[str, float]) -> str:
    settled = "{implied} of {solution_clauses} clauses of H implied, {redundant} of {taken_clauses} of G redundant"
    return _with_work(settled, statistics)


def pair_summary(statistics: dict[str, float]) -> str:
    settled = "{implied} of {solution_clauses} clauses of RESULT confirmed, {redundant} of {clauses} of ORIGINAL"
    return _with_work(settled, statistics)


def _with_work(settled: str, statistics: dict[str, float]) -> str:
    reduced = statistics["defined"] or statistics["eliminated"]
    return (
        f"{settled}; "
        + ("{defined} variables defined, {eliminated} eliminated; " if reduced else "")
        + "{sat_calls} SAT calls, {plugs} plugs, {seconds:.2f} s"
    ).format_map(statistics)
