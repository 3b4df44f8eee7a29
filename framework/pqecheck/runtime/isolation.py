"""Runs work in a child process, so that limits hold and a solver that aborts takes nobody with it.

CaDiCaL and PicoSAT cannot be interrupted inside a call, and no library survives `abort()`. A process can
always be killed. Where there is none to be had, the work is done in this one.
"""

import warnings
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import AbstractContextManager, ExitStack, closing, contextmanager, nullcontext
from functools import partial
from typing import TypeVar

from pqecheck.errors import LimitReached, OutOfTime, out_of_memory
from pqecheck.runtime.child import CannotStart, Child, Tick, unsafe_to_fork
from pqecheck.runtime.progress import Progress, Statistics

T = TypeVar("T")

_TURN = 0.005  # seconds spent listening to one of two children


class Stopped(LimitReached):
    def __init__(self, limit: str, statistics: Statistics) -> None:
        super().__init__(limit, statistics)
        self.limit, self.statistics = limit, statistics


def within_limits(
    work: Callable[[Progress], T],
    progress: Progress,
    isolate: bool = True,
    portable: Callable[[], Callable[[Progress], T]] | None = None,
    tick: Tick = None,
) -> T:
    """Raises Stopped if time or memory runs out. `portable` gives the same work in a form for another interpreter."""
    try:
        if isolate and unsafe_to_fork():
            from pqecheck.runtime.interpreter import Interpreter

            work, isolate = portable() if portable else work, False
            try:
                with closing(Interpreter()) as interpreter:
                    interpreter.progress.kept = progress.kept
                    return interpreter.run(lambda: within_limits(work, progress))
            except CannotStart as error:
                if progress.remaining() < float("inf"):
                    cause = f"the time is checked only between SAT calls, since {error}"
                    warnings.warn(cause, RuntimeWarning, stacklevel=2)
        return supervise(partial(work, progress), progress, tick) if isolate else work(progress)
    except Exception as error:
        if isinstance(error, OutOfTime) or out_of_memory(error):
            raise Stopped("time" if isinstance(error, OutOfTime) else "memory", progress.statistics()) from None
        raise


@contextmanager
def stopping_at_limits(progress: Progress) -> Iterator[None]:
    """Raise Stopped, with the statistics so far, if time or memory runs out in this block."""
    try:
        yield
    except Exception as error:
        if isinstance(error, OutOfTime):
            raise Stopped("time", progress.statistics()) from None
        if out_of_memory(error):
            raise Stopped("memory", progress.statistics()) from None
        raise


def supervise(work: Callable[[], T], progress: Progress, tick: Tick = None) -> T:
    """Return or raise what `work` does. Raise OutOfTime at the deadline, and Fault if the process dies."""
    with _started(work, progress, 0) as child:
        result: T = child.result(tick) if child else work()
        return result


def side_by_side(works: Sequence[Callable[[], T]], progress: Progress) -> Generator[T]:
    """The results of two pieces of work, as they come. Closing this ends the one that still runs."""
    with ExitStack() as cleanup:
        children = [cleanup.enter_context(_started(work, progress, lane)) for lane, work in enumerate(works, 1)]
        yield from (work() for work, child in zip(works, children, strict=True) if not child)
        yield from _as_they_come(list(filter(None, children)))


def _as_they_come(running: list[Child]) -> Iterator[T]:
    while running:
        with running[0].progress.step("waiting"):
            while not (results := running[0].poll(_TURN)):
                running.reverse()
        running.pop(0).close()
        yield results[0]


def _started(work: Callable[[], object], progress: Progress, lane: int) -> AbstractContextManager[Child | None]:
    try:
        return closing(Child(work, progress, lane))
    except CannotStart:
        return nullcontext()
