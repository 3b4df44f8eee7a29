"""How far the work has got, in shared memory that a supervising process can read at any moment.

Each process that works writes to its own *lane*, an array of integers. A lane has the counters, and three clocks for
each step: for the step's own code, for the backend, and for the strategy. One clock of a lane runs at a time.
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

_LANES = 3  # the main process, and two that work side by side
_NAME_BYTES = 128

# The first cells of a lane. The clocks follow them, and then the counters.
_RUNNING = 0  # the cell of the clock that runs
_SINCE = 1  # when that clock was started
_IDLE = 2  # a clock that is not reported
_FIRST_CLOCK = 3

_OFFSETS = {"": 0, "backend": 1, "strategy": 2}  # of the three clocks of a step
_CLOCKS_PER_STEP = len(_OFFSETS)

# A step that has been logged so often is logged again only if it takes longer than so many seconds.
_OFTEN = 10
_BRIEF = 0.05


class Progress:
    """The deadline, the counters and the clocks of one run."""

    def __init__(
        self,
        timeout: float | None = None,
        counters: Sequence[str] = (),
        steps: Sequence[str] = (),
        verbose: bool = False,
    ) -> None:
        logging = sys.modules.get("logging")  # whoever wants the log has imported that
        self.verbose = verbose or bool(logging and logging.getLogger("pqecheck").isEnabledFor(logging.INFO))
        self.kept: list[Any] = []
        """What the work has handed over with `keep`."""

        names = dict.fromkeys(["starting", *steps, "waiting"])
        self._first_counter = _FIRST_CLOCK + _CLOCKS_PER_STEP * len(names)
        self._clock = {name: _FIRST_CLOCK + _CLOCKS_PER_STEP * place for place, name in enumerate(names)}
        self._counter = {name: cell for cell, name in enumerate(counters, self._first_counter)}
        size = 8 * (self._first_counter + len(counters))
        self._lanes = [memoryview(mmap.mmap(-1, size)).cast("q") for _ in range(_LANES)]
        self._plugin_names = [mmap.mmap(-1, _NAME_BYTES) for _ in range(_LANES)]

        self._start = monotonic_ns()
        self._timeout = timeout or float("inf")
        self._times_logged: Counter[str] = Counter()
        self._enter_lane(0, self._clock["starting"], self._start)

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        """Pickle it for another interpreter, which shares no memory, and gets the time that is left."""
        return Progress, (max(self.remaining(), 1e-9), list(self._counter), list(self._clock), self.verbose)

    def in_lane(self, lane: int, work: Callable[[], T]) -> T:
        """Do the work in another lane. This is for a child that works while its parent, or another child, does."""
        self._enter_lane(lane, self._clock.get("scheduling", self._cells[_RUNNING]), monotonic_ns())
        try:
            return work()
        finally:
            self._switch(_IDLE)

    def keep(self, item: object) -> None:
        """Hand an item to the first process, which then has it in `kept` even if the work is cut off."""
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
        """Raise OutOfTime if the deadline has passed."""
        if monotonic_ns() - self._start >= 1e9 * self._timeout:
            raise OutOfTime

    @contextmanager
    def step(self, name: str, sizes: Callable[[], Mapping[str, int]] = dict) -> Iterator[None]:
        """Count the time of this block for a step, and log how it has changed the `sizes` and the counters.

        Steps may nest. The log has the whole time of each, and the statistics only what no inner one took.
        """
        outer = self._switch(self._clock[name])
        start = self.elapsed()
        counts_before = self._counts() if self.verbose else {}
        sizes_before = sizes() if self.verbose else {}
        try:
            yield
        finally:
            self._switch(outer)
        if self.verbose and self._worth_logging(name, self.elapsed() - start):
            changed = {key: count for key, count in self._counts().items() if count != counts_before[key]}
            _log_step(name, self.elapsed() - start, {**counts_before, **sizes_before}, {**sizes(), **changed})

    def call(self, plugin: str, kind: str, function: Callable[..., T], *arguments: object) -> T:
        """Run a plugin's code, so that whatever goes wrong in it bears its name, even the death of the process.

        `kind` is `backend` or `strategy`, or empty while the plugin is being loaded.
        """
        outer = self._switch(self._cells[_RUNNING] + _OFFSETS[kind])
        self._plugin_name[:] = _padded(plugin)
        try:
            return function(*arguments)
        except (KeyboardInterrupt, MemoryError, BadOption):
            raise
        except BaseException as error:  # SystemExit too: a plugin does not choose the exit status
            raise_if_out_of_space(error)
            raise Fault(f"{plugin} {'raised' if kind else 'failed to load:'} {describe(error)}") from error
        finally:
            self._plugin_name[0] = 0
            self._switch(outer)

    def running_plugin(self, lane: int = 0) -> str:
        """Return the name of the plugin whose code runs in a lane, or ran when its process died, or else nothing."""
        name, _, _ = self._plugin_names[lane][:].partition(b"\0")
        return name.decode(errors="ignore")

    def seconds_in_one_sat_call(self) -> float:
        """Return how long the SAT call has lasted that is running, or was when its process was stopped, or else 0."""
        backend_clocks = {cell + _OFFSETS["backend"] for cell in self._clock.values()}
        starts = [cells[_SINCE] for cells in self._lanes if cells[_RUNNING] in backend_clocks]
        return (monotonic_ns() - min(starts)) / 1e9 if starts else 0

    def statistics(self) -> Statistics:
        """Return the counters and the times so far, as `--json` prints them."""
        now = monotonic_ns()
        lanes = [cells.tolist() for cells in self._lanes]
        for lane in lanes:
            running = lane[_RUNNING] or _IDLE  # a lane that was never used has only zeros
            lane[running] += max(now - lane[_SINCE], 0)
        statistics: Statistics = {name: sum(lane[cell] for lane in lanes) for name, cell in self._counter.items()}

        seconds = self._wall_seconds(lanes)
        times = {name: seconds[cell : cell + _CLOCKS_PER_STEP] for name, cell in self._clock.items()}
        backend = sum(parts[_OFFSETS["backend"]] for parts in times.values())
        strategy = sum(parts[_OFFSETS["strategy"]] for parts in times.values())
        steps = [_step_row(name, *parts) for name, parts in times.items() if any(parts)]
        steps += [_step_row("backend", backend, 0, 0), _step_row("strategy", strategy, 0, 0)]
        return statistics | {
            "read_seconds": round(times["reading"][0], 4) if "reading" in times else 0,
            "sat_seconds": round(backend, 4),
            "strategy_seconds": round(strategy, 4),
            "seconds": round((now - self._start) / 1e9, 6),
            "steps": steps,
        }

    def _wall_seconds(self, lanes: list[list[int]]) -> list[float]:
        """Return the seconds on each clock, by its cell, such that they add up to the time that has passed.

        The time that the first lane has waited for the others goes to their steps, in proportion.
        """
        first, *others = lanes
        elsewhere = [sum(lane[cell] for lane in others) for cell in range(self._first_counter)]
        worked = sum(elsewhere[_FIRST_CLOCK:])
        share = 0.0
        if worked:
            share = first[self._clock["waiting"]] / worked
            first[self._clock["waiting"]] = 0
        return [(first[cell] + share * elsewhere[cell]) / 1e9 for cell in range(self._first_counter)]

    def _worth_logging(self, name: str, seconds: float) -> bool:
        self._times_logged[name] += 1
        return self._times_logged[name] <= _OFTEN or seconds > _BRIEF

    def _counts(self) -> dict[str, int]:
        return {name: self._cells[cell] for name, cell in self._counter.items()}

    def _enter_lane(self, lane: int, clock: int, now: int) -> None:
        self._cells: memoryview = self._lanes[lane]
        self._plugin_name = self._plugin_names[lane]
        self._cells[_RUNNING] = clock
        self._cells[_SINCE] = now

    def _switch(self, clock: int) -> int:
        """Start a clock, and return the one that ran."""
        cells = self._cells
        now = monotonic_ns()
        running = cells[_RUNNING]
        since = cells[_SINCE]
        # In this order, a process that is killed in between loses a moment and counts none twice.
        cells[_SINCE] = now
        cells[_RUNNING] = clock
        cells[running] += now - since
        return running


def _log_step(name: str, seconds: float, before: Mapping[str, int], after: Mapping[str, int]) -> None:
    changes = [f"{key.replace('_', ' ')} {before[key]} -> {value}" for key, value in after.items()]
    messages.log(", ".join([f"{name}: {seconds:.3f} s", *changes]))


def _step_row(name: str, own: float, backend: float, strategy: float) -> dict[str, Any]:
    """Return a step's entry in the statistics. Times are rounded down, so that they add up to no more than the run."""
    times = {"seconds": own, "backend_seconds": backend, "strategy_seconds": strategy}
    return {"name": name} | {key: int(seconds * 1e6) / 1e6 for key, seconds in times.items()}


@cache
def _padded(name: str) -> bytes:
    return name.encode()[:_NAME_BYTES].ljust(_NAME_BYTES, b"\0")
