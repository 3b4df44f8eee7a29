"""Loads NumPy and SciPy so that a lack of memory is an error that can be caught.

Each has its own OpenBLAS, which reserves a buffer for each core as it is loaded. If `ulimit` leaves no room for that,
NumPy's ends the whole process, and SciPy's tries again for ever.
"""

import mmap
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module

from pqecheck.errors import memory_limit

# The libraries and the buffers of one thread of OpenBLAS, with a margin.
_NUMPY_BYTES = 128 * 2**20
_SCIPY_BYTES = 176 * 2**20
_THREADS = "OPENBLAS_NUM_THREADS"


def load_numpy() -> None:
    """Under a limit on memory, import NumPy, or raise MemoryError if there is no room for it."""
    if _needs_care("numpy"):
        with _room_for_one_thread(_NUMPY_BYTES):
            numpy = import_module("numpy")
            numpy.linalg.inv(numpy.eye(2))  # the first call reserves another buffer, so make it while there is room


def load_scipy_stats() -> None:
    """Under a limit on memory, import `scipy.stats`, or raise MemoryError if there is no room for it."""
    load_numpy()
    if _needs_care("scipy.stats"):
        with _room_for_one_thread(_SCIPY_BYTES):
            import_module("scipy.stats")


def _needs_care(module: str) -> bool:
    return module not in sys.modules and memory_limit() < float("inf")


@contextmanager
def _room_for_one_thread(size: int) -> Iterator[None]:
    """Raise MemoryError unless so many bytes are free. An OpenBLAS that is loaded in the block starts one thread."""
    try:
        mmap.mmap(-1, size, flags=mmap.MAP_PRIVATE).close()
    except OSError:
        raise MemoryError from None
    chosen = os.environ.get(_THREADS)
    os.environ[_THREADS] = "1"
    try:
        yield
    finally:  # outside programs get the user's environment
        if chosen is None:
            del os.environ[_THREADS]
        else:
            os.environ[_THREADS] = chosen
