"""Loads NumPy so that a lack of memory is an error that can be caught."""

import mmap
import os
import sys
from importlib import import_module

from pqecheck.errors import memory_limit

_NUMPY_BYTES = 2**27  # its libraries and the buffers of one thread of OpenBLAS, with a margin
_THREADS = "OPENBLAS_NUM_THREADS"


def load_numpy() -> None:
    """Import NumPy, or raise MemoryError if `ulimit` leaves no room for it.

    OpenBLAS reserves a buffer for each core as it is loaded, and ends the whole process if it cannot.
    """
    if "numpy" in sys.modules or memory_limit() == float("inf"):
        return
    try:
        mmap.mmap(-1, _NUMPY_BYTES, flags=mmap.MAP_PRIVATE).close()
    except OSError:
        raise MemoryError from None
    chosen = os.environ.get(_THREADS)
    os.environ[_THREADS] = "1"
    try:
        numpy = import_module("numpy")
        numpy.linalg.inv(numpy.eye(2))  # the first call reserves another buffer, so make it while there is room
    finally:  # outside programs get the user's environment
        if chosen is None:
            del os.environ[_THREADS]
        else:
            os.environ[_THREADS] = chosen
