"""A process that does one piece of work, reports through a pipe, and dies if its parent does."""

import gc
import os
import pickle
import select
import signal
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from typing import Any, NoReturn

from pqecheck.errors import Fault, InputError, InputWarning, PqeError, describe, memory_limit, out_of_memory
from pqecheck.runtime import messages
from pqecheck.runtime.keeper import Keeper, pipe
from pqecheck.runtime.messages import announce, log
from pqecheck.runtime.progress import Progress

Tick = Callable[[], object] | None
"""Is called about ten times a second."""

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
    """Those that this process may use, as under `taskset` or SLURM."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def unsafe_to_fork() -> bool:
    """A fork has only the thread that made it, but all the locks that the others held, as of a module being imported.

    And a program that ignores or handles SIGCHLD takes away the exit status of our children.
    """
    return can_fork() and (len(sys._current_frames()) > 1 or signal.getsignal(signal.SIGCHLD) != signal.SIG_DFL)


def can_fork_beside() -> bool:
    """Whether a child would have a core of its own."""
    return can_fork() and cores() > 1 and not unsafe_to_fork()


def require_fork(command: str) -> None:
    if not can_fork():
        raise InputError(f"`{command}` needs fork, which this system lacks; on Windows, use WSL")


class Child:
    """It is forked, so it starts with the caller's data in place."""

    def __init__(self, work: Callable[[], object], progress: Progress, lane: int = 0, group: bool = False) -> None:
        """With `group`, it joins the process group of its keeper, and whatever it starts dies with it."""
        if not can_fork():
            raise CannotStart("this system has no fork")
        _flush()
        self.warn: Callable[[str], object] = lambda text: warnings.warn(text, InputWarning, stacklevel=2)
        self.listen: Callable[[Any], object] = lambda news: None
        self.progress, self._lane, self._received, self.ended = progress, lane, bytearray(), False
        self.status: int | None = None
        self.cpu_seconds = self.peak_mb = 0.0
        with ExitStack() as kept, ExitStack() as given:
            try:
                keeper = kept.enter_context(closing(Keeper()))
                self.pipe, report = pipe()
                kept.callback(os.close, self.pipe)
                given.callback(os.close, report)
                self.pid = self._start((lambda: progress.in_lane(lane, work)) if lane else work, report, keeper, group)
            except (OSError, RuntimeError) as error:
                raise CannotStart(f"cannot start a process: {error}") from None
            self._belongings = kept.pop_all()

    def result(self, tick: Tick = None) -> Any:
        while not (results := self.poll(0.1)):
            if tick:
                tick()
        return results[0]

    def poll(self, wait: float) -> list[Any]:
        """Its result, or none if it stays silent for so long. Raises its error, OutOfTime, or a Fault if it dies."""
        while message := self._receive(min(wait, self.progress.remaining())):
            kind, value = message
            if kind == "result":
                return [value]
            if kind == "error":
                raise value
            {"warning": self.warn, "log": log, "news": self.listen, "kept": self.progress.keep}[kind](value)
        self.progress.check_time()
        return []

    def close(self) -> None:
        """Kill it if it still runs, and collect its exit status and use of resources."""
        if not self.ended:
            self.ended = True
            with suppress(ChildProcessError):  # the program ignores SIGCHLD, or reaps all children
                with self._belongings, suppress(ProcessLookupError, PermissionError):
                    os.kill(self.pid, signal.SIGKILL)
                _, status, usage = os.wait4(self.pid, 0)
                self.status = os.waitstatus_to_exitcode(status)
                self.cpu_seconds, self.peak_mb = usage.ru_utime + usage.ru_stime, megabytes(usage.ru_maxrss)

    def _receive(self, wait: float) -> tuple[str, Any] | None:
        poller = select.poll()
        poller.register(self.pipe, select.POLLIN)
        while len(self._received) < (end := 8 + int.from_bytes(self._received[:8])):
            if not poller.poll(1000 * max(wait, 0)):
                return None
            if not (data := os.read(self.pipe, 2**20)):
                return "error", self._death()
            self._received += data
        message: tuple[str, Any] = pickle.loads(self._received[8:end])
        del self._received[:end]
        return message

    def _death(self) -> Exception:
        self.close()
        # Resident memory may be far below the limit when an allocation fails.
        if self.status in _STARVED and 8 * 2**20 * self.peak_mb > memory_limit():
            return MemoryError()
        culprit = self.progress.culprit(self._lane)
        return Fault(f"the process {ending(self.status)} {f'inside {culprit}' if culprit else 'outside any plugin'}")

    def _start(self, work: Callable[[], object], report: int, keeper: Keeper, group: bool) -> int:
        # Python would swallow a signal that came during the hooks that it runs around a fork.
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])

        def kept_work() -> object:
            if group:
                os.setpgid(0, keeper.group)
            keeper.watch(os.getpid())
            os.close(keeper.lifeline)
            os.close(self.pipe)
            return work()

        try:
            # It warns of native threads too, such as NumPy's. Those hold none of its locks.
            with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
                pid = os.fork()
            return pid or serve(kept_work, report)
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)


def megabytes(max_rss: float) -> float:
    return max_rss / (2**20 if sys.platform == "darwin" else 2**10)


def ending(status: int | None) -> str:
    if status is None:
        return "ended"
    if status >= 0:
        return f"exited with status {status}"
    return f"was killed by signal {-status} ({signal.strsignal(-status)})"


def serve(work: Callable[[], object], report: int) -> NoReturn:
    """The whole life of a child."""
    messages.parent, show = report, warnings.showwarning

    def forward(message: Warning | str, category: type[Warning], *rest: Any) -> None:
        announce("warning", str(message)) if category is InputWarning else show(message, category, *rest)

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
            known = error if isinstance(error, PqeError) else Fault(f"internal error: {describe(error)}")
            announce("error", MemoryError() if out_of_memory(error) else known)
        os._exit(0)
    finally:
        os._exit(_UNREPORTED)


@contextmanager
def output_diverted() -> Iterator[None]:
    """As in a child, for work in a process whose standard output is ours to move."""
    import ctypes

    with ExitStack() as undo:
        with suppress(OSError):
            undo.callback(os.close, kept := os.dup(1))
            undo.callback(os.dup2, kept, 1)
            if os.name == "posix":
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
    """The parent decides what a signal means, so none of its handlers runs here."""
    signal.set_wakeup_fd(-1)
    for number in range(1, 32):
        if number in (signal.SIGINT, signal.SIGHUP) or callable(signal.getsignal(number)):
            signal.signal(number, lambda *_: None)
    for number in (signal.SIGTERM, signal.SIGCHLD):
        signal.signal(number, signal.SIG_DFL)
    signal.pthread_sigmask(signal.SIG_SETMASK, ())


def _redirect_output() -> None:
    """What a plugin prints must not pass for a verdict, or land in a file that took a closed stream's number."""
    while (spare := os.open(os.devnull, os.O_RDWR)) <= 2:
        pass
    os.close(spare)
    os.dup2(2, 1)
    sys.stdout = sys.stderr
