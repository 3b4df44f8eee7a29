"""What the descendants of a process use while it runs."""

from contextlib import suppress

import psutil

from pqecheck.runtime.programs import METER


def resident_mb(pid: int) -> float:
    """Return the memory of a process and its descendants, in MB."""
    with suppress(psutil.Error):
        return psutil.Process(pid).memory_info().rss / 2**20 + descendants_use(pid)[1]
    return 0


def descendants_use(pid: int) -> tuple[float, float]:
    """Return the CPU seconds so far of a process's descendants, and their memory in MB. Our meter does not count."""
    seconds = memory = 0.0
    for process in _descendants(pid):
        with suppress(psutil.Error):
            if METER not in process.cmdline():
                seconds += sum(process.cpu_times()[:4])
                memory += process.memory_info().rss / 2**20
    return seconds, memory


def kill_descendants(pid: int) -> None:
    """Kill the descendants of a process at once, also those that have left the process group.

    The meter is spared. It ends by itself, after it has killed any process that was started in the meantime.
    """
    for process in _descendants(pid):
        with suppress(psutil.Error):
            if METER not in process.cmdline():
                process.kill()


def _descendants(pid: int) -> list[psutil.Process]:
    with suppress(psutil.Error):
        return psutil.Process(pid).children(recursive=True)
    return []
