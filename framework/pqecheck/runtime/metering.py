"""Measured runs of outside programs, which leave no process behind."""

import os
import signal
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from contextlib import suppress

import psutil

from pqecheck.errors import Fault
from pqecheck.runtime import meter
from pqecheck.runtime.child import Child, megabytes
from pqecheck.runtime.commands import Finished
from pqecheck.runtime.progress import Progress

_OUTPUT_BYTES = 2**22
_PR_SET_CHILD_SUBREAPER = 36


def run_program(command: Sequence[str], folder: str | None) -> Finished:
    """Run a command to its end, and kill whatever it left running. Call it in a `Child` with a group.

    The result has the start of its output, and the end of its errors.
    """
    if sys.platform == "linux":  # keeps even a daemon among our descendants
        import ctypes

        ctypes.CDLL(None).prctl(_PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors, tempfile.TemporaryFile() as report:
        status = subprocess.call(
            [sys.executable, "-I", "-S", meter.__file__, str(report.fileno()), *command],
            cwd=folder,
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=errors,
            pass_fds=[report.fileno()],
        )
        kill_descendants(os.getpid())
        report.seek(0)
        output.seek(0)
        errors.seek(max(0, errors.seek(0, os.SEEK_END) - _OUTPUT_BYTES))
        code, seconds, cpu, peak = map(float, report.read().split() or (status or -signal.SIGKILL, 0, 0, 0))
        texts = (file.read(_OUTPUT_BYTES).decode(errors="replace") for file in (output, errors))
        return Finished(int(code), next(texts), next(texts), seconds, cpu, megabytes(peak))


def run_program_within(command: Sequence[str], timeout: float) -> Finished | None:
    """None if the command had to be killed."""
    child = Child(lambda: run_program(command, None), Progress(), group=True)
    try:
        return next(iter(child.poll(timeout)), None)
    except Fault:
        if not child.ended:
            raise
        return Finished(-signal.SIGKILL)  # the command killed its whole process group
    finally:
        kill_descendants(child.pid)
        child.close()


def resident_mb(pid: int) -> float:
    """The memory of a process and its descendants."""
    with suppress(psutil.Error):
        return psutil.Process(pid).memory_info().rss / 2**20 + descendants_use(pid)[1]
    return 0


def descendants_use(pid: int) -> tuple[float, float]:
    """Their CPU seconds so far, and their memory in MB. The meter is ours, and does not count."""
    seconds = memory = 0.0
    for process in _descendants(pid):
        with suppress(psutil.Error):
            if meter.__file__ not in process.cmdline():
                seconds += sum(process.cpu_times()[:4])
                memory += process.memory_info().rss / 2**20
    return seconds, memory


def kill_descendants(pid: int) -> None:
    """For those that have left the process group."""
    for process in _descendants(pid):
        with suppress(psutil.Error):
            process.kill()


def _descendants(pid: int) -> list[psutil.Process]:
    with suppress(psutil.Error):
        return psutil.Process(pid).children(recursive=True)
    return []
