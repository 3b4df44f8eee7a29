"""A process that does one piece of work, reports through a pipe, and dies if its parent does."""

import contextlib
import gc
import os
import pickle
import select
import signal
import sys
import warnings
from collections.abc import Callable, Iterator
from typing import Any, NoReturn

from pqecheck.errors import Fault, InputError, InputWarning, PqeError, describe, out_of_memory

_report = -1  # in a child, the pipe to its parent


class CannotStart(Fault):
    """The system gives us no process."""


def can_fork() -> bool:
    try:
        import fcntl  # noqa: F401
    except ImportError:
        return False
    return hasattr(os, "fork")


def cores() -> int:
    """Those that this process may use, as under `taskset` or SLURM."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def can_fork_beside() -> bool:
    """Whether a child would have a core of its own."""
    return can_fork() and cores() > 1


def require_fork(command: str) -> None:
    if not can_fork():
        raise InputError(f"`{command}` needs fork, which this system lacks; on Windows, use WSL")


class Child:
    """It is forked, so it starts with the caller's data in place."""

    def __init__(self, work: Callable[[], object], group: bool = False) -> None:
        """With `group`, it leads a process group, and whatever it starts dies with it."""
        for stream in (sys.stdout, sys.stderr):
            with contextlib.suppress(AttributeError, OSError, ValueError):
                stream.flush()
        self._group, self._received, self.ended = group, bytearray(), False
        self.status: int | None = None
        self.cpu_seconds = self.max_rss = 0.0
        with contextlib.ExitStack() as kept, contextlib.ExitStack() as given:
            try:
                self.pipe, report = _pipe(kept, given)
                lifeline, self._lifeline = _pipe(kept, kept)  # with a reader here, writing raises no SIGPIPE
                self.pid = self._start(work, report, lifeline)
            except (OSError, RuntimeError) as error:
                raise CannotStart(f"cannot start a process: {error}") from None
            self._descriptors = kept.pop_all()

    def receive(self, timeout: float) -> tuple[str, Any] | None:
        """The next message, if one comes in time: an announcement, the `result`, an `error`, or `died`."""
        while True:
            end = 8 + int.from_bytes(self._received[:8])
            if len(self._received) >= end:
                message: tuple[str, Any] = pickle.loads(self._received[8:end])
                del self._received[:end]
                return message
            if not _readable(self.pipe, timeout):
                return None
            if not (data := os.read(self.pipe, 2**20)):
                return "died", None
            self._received += data

    def end(self) -> None:
        """Kill it if it still runs, and collect its exit status and use of resources."""
        if self.ended:
            return
        self.ended = True
        with self._descriptors:
            for kill in (os.kill, os.killpg)[: 1 + self._group]:
                with contextlib.suppress(ProcessLookupError, PermissionError):
                    kill(self.pid, signal.SIGKILL)
            os.write(self._lifeline, b"\n")  # dismisses a watchdog
            with contextlib.suppress(ChildProcessError):  # the program ignores SIGCHLD, or reaps all children
                _, status, usage = os.wait4(self.pid, 0)
                self.status = os.waitstatus_to_exitcode(status)
                self.cpu_seconds, self.max_rss = usage.ru_utime + usage.ru_stime, usage.ru_maxrss

    def _start(self, work: Callable[[], object], report: int, lifeline: int) -> int:
        # Python would swallow a signal that came during the hooks that it runs around a fork.
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
        try:
            # It warns of native threads too, such as NumPy's. Those hold none of its locks.
            with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
                pid = os.fork()
            if not pid:
                serve(work, report, lifeline, self._group, parents=(self.pipe, self._lifeline))
            return pid
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)


def ending(status: int | None) -> str:
    if status is None:
        return "ended"
    if status >= 0:
        return f"exited with status {status}"
    return f"was killed by signal {-status} ({signal.strsignal(-status)})"


def announce(kind: str, value: object = None) -> None:
    """In a child: send a message to the parent."""
    data = pickle.dumps((kind, value))
    with open(_report, "wb", closefd=False) as pipe:
        pipe.write(len(data).to_bytes(8) + data)


def serve(
    work: Callable[[], object], report: int, lifeline: int, group: bool = False, parents: tuple[int, ...] = ()
) -> NoReturn:
    """The whole life of a child. `parents` are the other ends of its pipes."""
    global _report
    _report, show = report, warnings.showwarning

    def forward(message: Warning | str, category: type[Warning], *rest: Any) -> None:
        announce("warning", str(message)) if category is InputWarning else show(message, category, *rest)

    try:
        gc.freeze()  # the caller's garbage may hold files, which it is for the caller to flush or delete
        gc.set_threshold(1_000_000)  # clauses are many small lists with no cycles
        for descriptor in parents:
            os.close(descriptor)
        _take_over_signals()
        _redirect_output()
        _tie_to_parent(lifeline, group)
        warnings.simplefilter("always", InputWarning)
        warnings.showwarning = forward  # type: ignore[assignment]
        try:
            announce("result", work())
        except BaseException as error:
            known = error if isinstance(error, PqeError) else Fault(f"internal error: {describe(error)}")
            announce("error", MemoryError() if out_of_memory(error) else known)
    finally:
        os._exit(0)


def _pipe(*owners: contextlib.ExitStack) -> list[int]:
    """Its ends are above the standard streams, even in a program that has closed those."""
    import fcntl

    ends = []
    with contextlib.ExitStack() as low:
        pair = os.pipe()
        for end in pair:
            low.callback(os.close, end)
        for end, owner in zip(pair, owners, strict=True):
            ends.append(fcntl.fcntl(end, fcntl.F_DUPFD_CLOEXEC, 3))
            owner.callback(os.close, ends[-1])
    return ends


def _readable(descriptor: int, timeout: float) -> bool:
    poller = select.poll()
    poller.register(descriptor, select.POLLIN)
    return bool(poller.poll(1000 * max(timeout, 0)))


def _take_over_signals() -> None:
    """The parent decides what a signal means, so none of its handlers runs here."""
    signal.set_wakeup_fd(-1)
    for number in range(1, 32):
        if number in (signal.SIGINT, signal.SIGHUP) or callable(signal.getsignal(number)):
            signal.signal(number, lambda *_: None)
    for number in (signal.SIGTERM, signal.SIGCHLD):
        signal.signal(number, signal.SIG_DFL)
    signal.pthread_sigmask(signal.SIG_SETMASK, ())


@contextlib.contextmanager
def output_diverted() -> Iterator[None]:
    """As in a child, for work in a process whose standard output is ours to move."""
    import ctypes

    with contextlib.ExitStack() as undo:
        with contextlib.suppress(OSError):
            undo.callback(os.close, kept := os.dup(1))
            undo.callback(os.dup2, kept, 1)
            undo.callback(setattr, sys, "stdout", sys.stdout)
            _redirect_output()
            if os.name == "posix":
                undo.callback(ctypes.CDLL(None).fflush, None)
        yield


def _redirect_output() -> None:
    """What a plugin prints must not pass for a verdict, or land in a file that took a closed stream's number."""
    while (spare := os.open(os.devnull, os.O_RDWR)) <= 2:
        pass
    os.close(spare)
    os.dup2(2, 1)
    sys.stdout = sys.stderr


def _tie_to_parent(lifeline: int, group: bool) -> None:
    """When the parent goes, even by SIGKILL, its end of the lifeline closes."""
    import fcntl

    if group:
        os.setpgid(0, 0)
    victim = -os.getpid() if group else os.getpid()
    try:
        fcntl.fcntl(lifeline, fcntl.F_SETSIG, signal.SIGKILL)
        fcntl.fcntl(lifeline, fcntl.F_SETOWN, victim)
        fcntl.fcntl(lifeline, fcntl.F_SETFL, os.O_ASYNC)
    except (AttributeError, OSError):
        # Only Linux sends the signal itself. A thread would not run during a SAT call, so a shell keeps watch.
        watchdog = ["sh", "-c", f"trap '' INT TERM HUP; read line || kill -s KILL -- {victim} 2>&-"]
        with contextlib.suppress(OSError):
            os.posix_spawn("/bin/sh", watchdog, {}, file_actions=[(os.POSIX_SPAWN_DUP2, lifeline, 0)])
    if _readable(lifeline, 0):  # it went before that was set up
        os._exit(1)
