"""A process that does one piece of work, reports through a pipe, and dies if its parent does."""

import gc
import os
import pickle
import select
import signal
import sys
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from functools import partial
from typing import Any, NoReturn

from pqecheck.errors import Fault, InputError, InputWarning, PqeError, describe, memory_limit, out_of_memory
from pqecheck.runtime import messages
from pqecheck.runtime.keeper import Keeper, pipe
from pqecheck.runtime.messages import LENGTH_BYTES, announce, log
from pqecheck.runtime.progress import Progress

Tick = Callable[[], object] | None
"""A function to call about ten times a second while a child works."""

_UNREPORTED = 125  # the exit status of a child that could not even send its error
_STARVED = (-signal.SIGABRT, -signal.SIGSEGV, 127, _UNREPORTED)  # how a process may end that gets no memory


class CannotStart(Fault):
    """The system gives us no process."""


def can_fork() -> bool:
    return hasattr(os, "fork")


def has_interpreter() -> bool:
    """Return whether `sys.executable` is Python, and not a program that has Python built in."""
    return not getattr(sys, "frozen", False) and os.path.basename(sys.executable or "").lower().startswith("py")


def cores() -> int:
    """Return how many cores this process may use, which `taskset` or SLURM may have limited."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def unsafe_to_fork() -> bool:
    """Return whether the program around us has other threads, or its own use for SIGCHLD.

    A fork has only the thread that made it, but all the locks that the others held, as of a module being imported.
    And a program that ignores or handles SIGCHLD takes away the exit status of our children.
    """
    return can_fork() and (len(sys._current_frames()) > 1 or signal.getsignal(signal.SIGCHLD) != signal.SIG_DFL)


def can_fork_beside() -> bool:
    """Return whether a child can be forked, and would have a core of its own."""
    return can_fork() and cores() > 1 and not unsafe_to_fork()


def require_fork(command: str) -> None:
    if not can_fork():
        raise InputError(f"`{command}` needs fork, which this system lacks; on Windows, use WSL")


class Child:
    """A process that does one piece of work. It is forked, so it starts with the caller's data in place."""

    def __init__(self, work: Callable[[], object], progress: Progress, lane: int = 0, group: bool = False) -> None:
        """Start the process. With `group`, it joins its keeper's process group, and whatever it starts dies with it."""
        if not can_fork():
            raise CannotStart("this system has no fork")
        _flush()  # or the child would print again what is in our buffers
        self.progress = progress
        self.warn: Callable[[str], object] = lambda text: warnings.warn(text, InputWarning, stacklevel=2)
        """Is called with the text of each InputWarning of the child."""
        self.listen: Callable[[Any], object] = lambda news: None
        """Is called with each value that the child announces as `news`."""
        self.ended = False
        self.status: int | None = None
        self.cpu_seconds = 0.0
        self.peak_mb = 0.0
        self._lane = lane
        self._received = bytearray()
        if lane:
            work = partial(progress.in_lane, lane, work)
        with ExitStack() as ours, ExitStack() as theirs:
            try:
                keeper = ours.enter_context(closing(Keeper()))
                self.pipe, report = pipe()
                ours.callback(os.close, self.pipe)
                theirs.callback(os.close, report)
                self.pid = self._start(work, report, keeper, group)
            except (OSError, RuntimeError) as error:
                raise CannotStart(f"cannot start a process: {error}") from None
            self._resources = ours.pop_all()  # they now stay open until `close`

    def result(self, tick: Tick = None) -> Any:
        """Wait for the child's result and return it. Raises as `poll` does."""
        while True:
            results = self.poll(0.1)
            if results:
                return results[0]
            if tick:
                tick()

    def poll(self, wait: float) -> list[Any]:
        """Return a list with the child's result, or an empty one once it has been silent for `wait` seconds.

        Raises the child's error, OutOfTime at the deadline, or a Fault if the child dies.
        """
        while message := self._receive(min(wait, self.progress.remaining())):
            kind, value = message
            if kind == "result":
                return [value]
            if kind == "error":
                raise value
            if kind == "warning":
                self.warn(value)
            elif kind == "log":
                log(value)
            elif kind == "kept":
                self.progress.keep(value)
            else:
                self.listen(value)
        self.progress.check_time()
        return []

    def close(self) -> None:
        """Kill the child if it still runs, and collect its exit status and its use of resources."""
        if self.ended:
            return
        self.ended = True
        with suppress(ChildProcessError):  # the program ignores SIGCHLD, or reaps all children
            with self._resources, suppress(ProcessLookupError, PermissionError):
                os.kill(self.pid, signal.SIGKILL)
            _, status, usage = os.wait4(self.pid, 0)
            self.status = os.waitstatus_to_exitcode(status)
            self.cpu_seconds = usage.ru_utime + usage.ru_stime
            self.peak_mb = megabytes(usage.ru_maxrss)

    def _receive(self, wait: float) -> tuple[str, Any] | None:
        """Return the kind and the value of the next message, or None if nothing comes for `wait` seconds."""
        poller = select.poll()
        poller.register(self.pipe, select.POLLIN)
        while True:
            end = LENGTH_BYTES + int.from_bytes(self._received[:LENGTH_BYTES])
            if len(self._received) >= end:
                break
            if not poller.poll(1000 * max(wait, 0)):
                return None
            data = os.read(self.pipe, 2**20)
            if not data:
                return "error", self._cause_of_death()
            self._received += data
        message: tuple[str, Any] = pickle.loads(self._received[LENGTH_BYTES:end])
        del self._received[:end]
        return message

    def _cause_of_death(self) -> Exception:
        """Return the error for a child that has ended without a result."""
        self.close()
        # Resident memory may be far below the limit when an allocation fails, so an eighth of it counts as near.
        near_the_limit = self.peak_mb * 2**20 > memory_limit() / 8
        if self.status in _STARVED and near_the_limit:
            return MemoryError()
        plugin = self.progress.running_plugin(self._lane)
        where = f"inside {plugin}" if plugin else "outside any plugin"
        return Fault(f"the process {ending(self.status)} {where}")

    def _start(self, work: Callable[[], object], report: int, keeper: Keeper, group: bool) -> int:
        """Fork, and return the child's process number. The child writes to `report`, and never returns from here."""

        def watched_work() -> object:
            if group:
                os.setpgid(0, keeper.group)
            keeper.watch(os.getpid())
            os.close(keeper.lifeline)
            os.close(self.pipe)
            return work()

        # Python would swallow a signal that came during the hooks that it runs around a fork.
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
        try:
            # It warns of native threads too, such as NumPy's. Those hold none of its locks.
            with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
                pid = os.fork()
            if pid == 0:
                serve(watched_work, report)
            return pid
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)


def wait_for_news(children: Iterable[Child], seconds: float) -> None:
    """Return when one of the children has something to say, or after so many seconds."""
    poller = select.poll()
    for child in children:
        poller.register(child.pipe, select.POLLIN)
    poller.poll(1000 * seconds)


def megabytes(max_rss: float) -> float:
    """Convert `ru_maxrss`, which macOS gives in bytes and Linux in kilobytes."""
    return max_rss / (2**20 if sys.platform == "darwin" else 2**10)


def ending(status: int | None) -> str:
    """Return words that say how a process has ended."""
    if status is None:
        return "ended"
    if status >= 0:
        return f"exited with status {status}"
    return f"was killed by signal {-status} ({signal.strsignal(-status)})"


def serve(work: Callable[[], object], report: int) -> NoReturn:
    """Be a child: do the work, send its result or its error through the pipe `report`, and exit."""
    messages.parent = report
    show = warnings.showwarning

    def forward(message: Warning | str, category: type[Warning], *rest: Any) -> None:
        if category is InputWarning:
            announce("warning", str(message))
        else:
            show(message, category, *rest)

    try:
        gc.freeze()  # the caller's garbage may hold files, which it is for the caller to flush or delete
        gc.set_threshold(1_000_000)  # clauses are many small lists with no cycles
        _take_over_signals()
        _redirect_output()
        warnings.simplefilter("always", InputWarning)
        warnings.showwarning = forward  # type: ignore[assignment]
        try:
            announce("result", work())
        except BaseException as error:
            if out_of_memory(error):
                announce("error", MemoryError())
            elif isinstance(error, PqeError):
                announce("error", error)
            else:
                announce("error", Fault(f"internal error: {describe(error)}"))
        os._exit(0)
    finally:
        os._exit(_UNREPORTED)


@contextmanager
def output_diverted() -> Iterator[None]:
    """Send standard output to standard error for this block, as a child does for all its life."""
    import ctypes  # a run in a child does without

    with ExitStack() as undo:
        with suppress(OSError):
            original = os.dup(1)
            undo.callback(os.close, original)
            undo.callback(os.dup2, original, 1)
            if os.name == "posix":  # a solver in C has buffers of its own
                undo.callback(ctypes.CDLL(None).fflush, None)
            undo.callback(_flush)
            undo.callback(setattr, sys, "stdout", sys.stdout)
            _redirect_output()
        yield


def _flush() -> None:
    for stream in (sys.stdout, sys.stderr):
        with suppress(AttributeError, OSError, ValueError):
            stream.flush()


def _take_over_signals() -> None:
    """Drop the handlers that came with the fork. The parent decides what a signal means."""
    signal.set_wakeup_fd(-1)
    for number in range(1, 32):
        if number in (signal.SIGINT, signal.SIGHUP) or callable(signal.getsignal(number)):
            signal.signal(number, lambda *_: None)
    for number in (signal.SIGTERM, signal.SIGCHLD):
        signal.signal(number, signal.SIG_DFL)
    signal.pthread_sigmask(signal.SIG_SETMASK, ())


def _redirect_output() -> None:
    """Send standard output to standard error, so that what a plugin prints cannot pass for a verdict."""
    # First fill any closed standard stream, or a file that is opened later would take its number and get the output.
    spare = os.open(os.devnull, os.O_RDWR)
    while spare <= 2:
        spare = os.open(os.devnull, os.O_RDWR)
    os.close(spare)
    os.dup2(2, 1)
    sys.stdout = sys.stderr
