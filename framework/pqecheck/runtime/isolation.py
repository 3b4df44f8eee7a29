"""Runs work in a child process, so that limits hold and a solver that aborts takes nobody with it.

CaDiCaL and PicoSAT cannot be interrupted inside a call, and no library survives `abort()`. A process can
always be killed. Where there is none to be had, the work is done in this one.
"""

import warnings
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from functools import partial
from typing import TypeVar

from pqecheck.errors import LimitReached, OutOfTime, out_of_memory
from pqecheck.runtime.child import CannotStart, Child, Tick, unsafe_to_fork
from pqecheck.runtime.progress import Progress, Statistics

T = TypeVar("T")

_TURN = 0.005  # seconds spent listening to one of two children


class Stopped(LimitReached):
    """The work has run out of `time` or `memory`. The statistics say how far it had got."""

    def __init__(self, limit: str, statistics: Statistics, sat_call_seconds: float = 0) -> None:
        super().__init__(limit, statistics)
        self.sat_call_seconds = sat_call_seconds
        """How long the SAT call had lasted that was stopped, if one was."""
        self.limit = limit
        self.statistics = statistics


def within_limits(work: Callable[[Progress], T], progress: Progress, isolate: bool = True, tick: Tick = None) -> T:
    """Return or raise what `work` does, in a child if `isolate`. Raise Stopped if time or memory runs out.

    If it is `unsafe_to_fork`, the work is pickled for a new interpreter, which has none of our open files.
    """
    with stopping_at_limits(progress):
        if not isolate:
            return work(progress)
        if not unsafe_to_fork():
            return supervise(partial(work, progress), progress, tick)
        try:
            return _in_new_interpreter(work, progress)
        except CannotStart as error:
            if progress.remaining() < float("inf"):
                warnings.warn(
                    f"the time is checked only between SAT calls, since {error}", RuntimeWarning, stacklevel=2
                )
        return work(progress)


@contextmanager
def stopping_at_limits(progress: Progress) -> Iterator[None]:
    """Raise Stopped, with the statistics so far, if time or memory runs out in this block."""
    try:
        yield
    except Exception as error:
        if isinstance(error, OutOfTime):
            raise Stopped("time", progress.statistics(), progress.seconds_in_one_sat_call()) from None
        if out_of_memory(error):
            raise Stopped("memory", progress.statistics()) from None
        raise


def supervise(work: Callable[[], T], progress: Progress, tick: Tick = None) -> T:
    """Return or raise what `work` does in a fork. Raise OutOfTime at the deadline, and Fault if the process dies."""
    child = _child_if_possible(work, progress, lane=0)
    if child is None:
        return work()
    with closing(child):
        result: T = child.result(tick)
    return result


def side_by_side(works: Sequence[Callable[[], T]], progress: Progress) -> Generator[T]:
    """Yield the results of two pieces of work, as they come. Closing this ends the one that still runs."""
    with ExitStack() as cleanup:
        running = []
        left_to_us = []
        for lane, work in enumerate(works, 1):
            child = _child_if_possible(work, progress, lane)
            if child is None:
                left_to_us.append(work)
            else:
                running.append(cleanup.enter_context(closing(child)))
        for work in left_to_us:
            yield work()
        while running:
            with progress.step("waiting"):
                while not (results := running[0].poll(_TURN)):
                    running.reverse()
            running.pop(0).close()
            yield results[0]


def _child_if_possible(work: Callable[[], object], progress: Progress, lane: int) -> Child | None:
    try:
        return Child(work, progress, lane)
    except CannotStart:
        return None


def _in_new_interpreter(work: Callable[[Progress], T], progress: Progress) -> T:
    """Have a new interpreter, where forking is safe, supervise the work."""
    from pqecheck.runtime.interpreter import Interpreter  # the command line never needs it

    with closing(Interpreter()) as interpreter:
        interpreter.progress.kept = progress.kept
        return interpreter.run(partial(within_limits, work, progress))
