"""Runs work in a child process, so that limits hold and a solver that aborts takes nobody with it.

CaDiCaL and PicoSAT cannot be interrupted inside a call, and no library survives `abort()`. A process can
always be killed. Where there is none to be had, the work is done in this one.
"""

import signal
import sys
import warnings
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from typing import Any, TypeVar

from pqecheck.errors import Fault, InputWarning, memory_limit
from pqecheck.processes.child import CannotStart, Child, can_fork, ending
from pqecheck.processes.progress import Progress

T = TypeVar("T")

Tick = Callable[[], None] | None
"""Is called about ten times a second."""

_TICK = 0.1
_TURN = 0.005  # spent listening to one of two children


def supervise(work: Callable[[], T], progress: Progress, tick: Tick = None) -> T:
    """Return or raise what `work` does. Raise OutOfTime at the deadline, and Fault if the process dies."""
    with meanwhile(work, progress, tick) as result:
        return result()


@contextmanager
def meanwhile(work: Callable[[], T], progress: Progress, tick: Tick = None) -> Iterator[Callable[[], T]]:
    """Start the work, and give a function that waits for it as `supervise` does."""
    child = None
    with suppress(CannotStart):
        child = Child(work) if can_fork() else None
    try:
        yield (lambda: result_of(child, progress, tick)) if child else work
    finally:
        if child:
            child.end()


def side_by_side(works: Sequence[Callable[[Progress], T]], progress: Progress) -> Generator[T]:
    """The results of two pieces of work, as they come. Closing this ends the one that still runs."""
    with ExitStack() as cleanup:
        running, waiting = dict[Child, Progress](), []
        for work, own in zip(works, (progress, progress.beside()), strict=True):
            try:
                running[child := Child(partial(work, own))] = own
                cleanup.callback(child.end)
            except CannotStart:
                waiting.append(partial(work, own))
        yield from (work() for work in waiting)
        while running:
            for child, own in list(running.items()):
                for value in _results(child, own, _TURN):
                    del running[child]
                    child.end()
                    yield value


def result_of(
    child: Child, progress: Progress, tick: Tick = None, listen: Callable[[Any], object] | None = None
) -> Any:
    """`listen` gets the child's `news`."""
    while not (results := _results(child, progress, _TICK, listen)):
        if tick:
            tick()
    return results[0]


def _results(child: Child, progress: Progress, wait: float, listen: Callable[[Any], object] | None = None) -> list[Any]:
    """Its result, or none if it stays silent for so long."""
    while True:
        match child.receive(min(progress.remaining(), wait)):
            case "result", value:
                return [value]
            case "error", error:
                raise error
            case "warning", text:
                warnings.warn(text, InputWarning, stacklevel=2)
            case "news", value if listen:
                listen(value)
            case "died", _:
                fault = Fault(death(child, progress))
                raise MemoryError() if _starved(child) else fault
            case None:
                progress.check_time()
                return []


def _starved(child: Child) -> bool:
    """C code that gets no memory aborts or crashes. Resident memory may be far below the limit by then."""
    resident = child.max_rss * (1 if sys.platform == "darwin" else 1024)
    return child.status in (-signal.SIGABRT, -signal.SIGSEGV, 127) and 8 * resident > memory_limit()


def death(child: Child, progress: Progress) -> str:
    child.end()
    where = f"inside {progress.culprit()}" if progress.culprit() else "outside any plugin"
    return f"the process {ending(child.status)} {where}"
