"""The one way to run an outside program: it is measured, its output is bounded, and it leaves no process behind."""

import os
import selectors
import signal
import socket
import subprocess
import sys
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from pqecheck.errors import OutOfTime
from pqecheck.runtime.child import can_fork, ending, has_interpreter, megabytes
from pqecheck.runtime.scratch import ScratchFull, complains_of_space

METER = os.path.join(os.path.dirname(__file__), "meter.py")
KEPT_BYTES = 2**22

_CHUNK = 2**20  # no pipe holds more


class Finished(NamedTuple):
    """How a program has ended, what it has printed, and what it has used."""

    status: int
    """The exit status, or minus the signal."""
    output: str = ""
    errors: str = ""
    seconds: float = 0
    cpu_seconds: float = 0
    peak_mb: float = 0

    def ending(self) -> str:
        """Return, for a message, how the program ended and the last line of its errors."""
        _, _, last_line = self.errors.strip().rpartition("\n")
        return f"{ending(self.status)}: {last_line[:200]}" if last_line else ending(self.status)


class _Excerpt:
    """The first and the last bytes of a stream of any length."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._start = bytearray()
        self._end = bytearray()
        self._left_out = 0

    def add(self, data: bytes) -> None:
        room = self._size - len(self._start)
        self._start += data[:room]
        self._end += data[room:]
        excess = max(len(self._end) - self._size, 0)
        del self._end[:excess]
        self._left_out += excess

    def text(self) -> str:
        if not self._left_out:
            return (self._start + self._end).decode(errors="replace")
        # A part of a line could pass for another line, so the lines at the gap go too.
        start, _, _ = self._start.rpartition(b"\n")
        _, _, end = self._end.partition(b"\n")
        return (start + b"\n[the middle is left out]\n" + end).decode(errors="replace")


def run_program(
    command: Sequence[str],
    folder: str | None = None,
    *,
    stdin: str = os.devnull,
    timeout: float | None = None,
    keep: int = KEPT_BYTES,
) -> Finished:
    """Run a command to its end in `folder`, kill whatever it left running, and return how it ended.

    The result has the first and the last `keep` bytes of the output. Raises OutOfTime after `timeout` seconds, and
    ScratchFull if the program failed for lack of disk space.
    """
    if not (can_fork() and has_interpreter()):
        return _run_without_meter(command, folder, stdin, timeout)
    report = _Excerpt(KEPT_BYTES)
    output = _Excerpt(keep)
    errors = _Excerpt(KEPT_BYTES)
    ours, theirs = socket.socketpair()
    with ours, theirs:
        theirs.setblocking(True)  # the caller may have set a default timeout for all sockets
        words = [sys.executable, "-I", "-S", METER, stdin, *command]
        stdio: dict[str, Any] = {"stdin": theirs, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        # In a group of its own, the meter outlives whatever kills ours, and can tidy up.
        with subprocess.Popen(words, cwd=folder, process_group=0, **stdio) as meter:
            try:
                theirs.close()
                assert meter.stdout and meter.stderr
                streams = {ours.fileno(): report, meter.stdout.fileno(): output, meter.stderr.fileno(): errors}
                _read_until_closed(ours.fileno(), streams, timeout)
            finally:
                with suppress(OSError):
                    ours.shutdown(socket.SHUT_WR)
                meter.wait()
    pid, _, measured = report.text().partition("\n")
    if not measured:  # something has killed the meter, or it could not start
        if pid:
            with suppress(OSError):
                os.killpg(int(pid), signal.SIGKILL)
        minus_signal = meter.returncode if meter.returncode < 0 else -signal.SIGKILL
        return Finished(minus_signal, output.text(), errors.text())
    status, seconds, cpu, peak = map(float, measured.split())
    finished = Finished(int(status), output.text(), errors.text(), seconds, cpu, megabytes(peak))
    if finished.status and complains_of_space(finished.ending()):
        raise ScratchFull.because(f"a program {finished.ending()}")
    return finished


def _read_until_closed(last: int, streams: Mapping[int, _Excerpt], timeout: float | None) -> None:
    """Read all the streams until `last` ends. The others may never end, if a process has escaped with them."""
    deadline = time.monotonic() + (timeout or float("inf"))
    with selectors.DefaultSelector() as selector:
        for descriptor in streams:
            selector.register(descriptor, selectors.EVENT_READ)
        while last in selector.get_map():
            remaining = deadline - time.monotonic()
            if remaining <= 0:
                raise OutOfTime
            for key, _ in selector.select(min(remaining, 3600)):
                if data := os.read(key.fd, _CHUNK):
                    streams[key.fd].add(data)
                else:
                    selector.unregister(key.fd)
        for key, _ in selector.select(0):
            streams[key.fd].add(os.read(key.fd, _CHUNK))


def _run_without_meter(command: Sequence[str], folder: str | None, stdin: str, timeout: float | None) -> Finished:
    """Run a command where the meter cannot: on Windows, and in a program that has Python built in."""
    with open(stdin, "rb") as file:
        try:
            ended = subprocess.run(command, cwd=folder, stdin=file, capture_output=True, timeout=timeout)
        except subprocess.TimeoutExpired:
            raise OutOfTime from None
    return Finished(ended.returncode, ended.stdout.decode(errors="replace"), ended.stderr.decode(errors="replace"))
