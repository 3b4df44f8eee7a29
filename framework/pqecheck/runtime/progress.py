"""How far the work has got, in memory that a supervising process can read at any moment.

Each process that works has a lane: its counters, and a clock for each step, of which one runs at a time.
"""

import mmap
import sys
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cache
from time import monotonic_ns
from typing import Any, TypeVar

from pqecheck.errors import BadOption, Fault, OutOfTime, describe
from pqecheck.runtime import messages
from pqecheck.runtime.scratch import raise_if_out_of_space

T = TypeVar("T")

Statistics = dict[str, Any]

_LANES, _NAME_BYTES = 3, 128
_RUNNING, _SINCE, _IDLE, _CLOCKS = range(4)  # the first cells of a lane
_PARTS = {"": 0, "backend": 1, "strategy": 2}  # a step has a clock for itself, and one for each kind of plugin
_OFTEN, _BRIEF = 10, 0.05  # a step that has been logged so often is logged again only if it takes longer


@cache
def _padded(name: str) -> bytes:
    return name.encode()[:_NAME_BYTES].ljust(_NAME_BYTES, b"\0")


class Progress:
    def __init__(
        self,
        timeout: float | None = None,
        counters: Sequence[str] = (),
        steps: Sequence[str] = (),
        verbose: bool = False,
    ) -> None:
        logging = sys.modules.get("logging")  # whoever wants the log has imported that
        self.verbose = verbose or bool(logging and logging.getLogger("pqecheck").isEnabledFor(logging.INFO))
        self._clock = {name: _CLOCKS + 3 * i for i, name in enumerate(dict.fromkeys(["starting", *steps, "waiting"]))}
        self._counter = {name: i for i, name in enumerate(counters, _CLOCKS + 3 * len(self._clock))}
        size = 8 * (_CLOCKS + 3 * len(self._clock) + len(counters))
        self._lanes = [(memoryview(mmap.mmap(-1, size)).cast("q"), mmap.mmap(-1, _NAME_BYTES)) for _ in range(_LANES)]
        self._start, self._timeout, self._logged = monotonic_ns(), timeout or float("inf"), Counter[str]()
        self.kept: list[Any] = []
        self._cells, self._culprit = self._lanes[0]
        self._cells[_RUNNING], self._cells[_SINCE] = _CLOCKS, self._start

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        """Another interpreter shares no memory, and gets the time that is left."""
        return Progress, (max(self.remaining(), 1e-9), list(self._counter), list(self._clock), self.verbose)

    def in_lane(self, lane: int, work: Callable[[], T]) -> T:
        """For a child that works while its parent, or another child, does."""
        running, (self._cells, self._culprit) = self._cells[_RUNNING], self._lanes[lane]
        self._cells[_RUNNING], self._cells[_SINCE] = self._clock.get("scheduling", running), monotonic_ns()
        try:
            return work()
        finally:
            self._switch(_IDLE)

    def keep(self, item: object) -> None:
        """For the first process, which has it even if the work is cut off."""
        if messages.parent >= 0:
            messages.announce("kept", item)
        else:
            self.kept.append(item)

    def add(self, counter: str, amount: int = 1) -> None:
        self._cells[self._counter[counter]] += amount

    def set(self, counter: str, value: int) -> None:
        self._cells[self._counter[counter]] = value

    def elapsed(self) -> float:
        return (monotonic_ns() - self._start) / 1e9

    def remaining(self) -> float:
        return self._timeout - self.elapsed()

    def check_time(self) -> None:
        if monotonic_ns() - self._start >= 1e9 * self._timeout:
            raise OutOfTime

    @contextmanager
    def step(self, name: str, sizes: Callable[[], Mapping[str, int]] = dict) -> Iterator[None]:
        """Steps may nest. The log has the whole time of each, and the statistics only what no inner one took."""
        outer, start = self._switch(self._clock[name]), self.elapsed()
        before = (sizes(), self._counts()) if self.verbose else None
        try:
            yield
        finally:
            self._switch(outer)
        self._logged[name] += 1
        if before and (self._logged[name] <= _OFTEN or self.elapsed() - start > _BRIEF):
            counts = {key: count for key, count in self._counts().items() if count != before[1][key]}
            old = {**before[1], **before[0]}
            changes = (f"{key.replace('_', ' ')} {old[key]} -> {new}" for key, new in {**sizes(), **counts}.items())
            messages.log(", ".join([f"{name}: {self.elapsed() - start:.3f} s", *changes]))

    def call(self, plugin: str, kind: str, function: Callable[..., T], *arguments: object) -> T:
        """Run a plugin's code, so that whatever goes wrong in it bears its name, even the death of the process."""
        outer = self._switch(self._cells[_RUNNING] + _PARTS[kind])
        self._culprit[:] = _padded(plugin)
        try:
            return function(*arguments)
        except (KeyboardInterrupt, MemoryError, BadOption):
            raise
        except BaseException as error:  # SystemExit too: a plugin does not choose the exit status
            raise_if_out_of_space(error)
            raise Fault(f"{plugin} {'raised' if kind else 'failed to load:'} {describe(error)}") from error
        finally:
            self._culprit[0] = 0
            self._switch(outer)

    def culprit(self, lane: int = 0) -> str:
        return self._lanes[lane][1][:].partition(b"\0")[0].decode(errors="ignore")

    def statistics(self) -> Statistics:
        """The time that the first lane has waited goes to the steps of the others, in proportion."""
        now, lanes = monotonic_ns(), [cells.tolist() for cells, _ in self._lanes]
        for lane in lanes:
            lane[lane[_RUNNING] or _IDLE] += max(now - lane[_SINCE], 0)
        first, others = lanes[0], list(map(sum, zip(*lanes[1:], strict=True)))
        waited, worked = first[self._clock["waiting"]], sum(others[_CLOCKS : _CLOCKS + 3 * len(self._clock)])
        first[self._clock["waiting"]] *= not worked
        seconds = [(own + other * waited / (worked or 1)) / 1e9 for own, other in zip(first, others, strict=True)]
        clocks = {name: seconds[cell : cell + 3] for name, cell in self._clock.items()}
        clocks |= {kind: [sum(x[part] for x in clocks.values()), 0, 0] for kind, part in _PARTS.items() if kind}
        keys = "seconds", "backend_seconds", "strategy_seconds"
        steps = [
            {"name": name, **{key: int(x * 1e6) / 1e6 for key, x in zip(keys, parts, strict=True)}}
            for name, parts in clocks.items()
            if any(parts) or name in _PARTS
        ]
        totals = {"read_seconds": "reading", "sat_seconds": "backend", "strategy_seconds": "strategy"}
        return (
            {name: first[cell] + others[cell] for name, cell in self._counter.items()}
            | {key: round(clocks.get(step, [0])[0], 4) for key, step in totals.items()}
            | {"seconds": round((now - self._start) / 1e9, 6), "steps": steps}
        )

    def _counts(self) -> dict[str, int]:
        return {name: self._cells[cell] for name, cell in self._counter.items()}

    def _switch(self, clock: int) -> int:
        """Returns the clock that ran. In this order, a kill loses a moment and counts none twice."""
        cells, now = self._cells, monotonic_ns()
        running, since = cells[_RUNNING], cells[_SINCE]
        cells[_SINCE], cells[_RUNNING] = now, clock
        cells[running] += now - since
        return running
