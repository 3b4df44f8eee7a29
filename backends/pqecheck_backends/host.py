"""Keeps a native solver from the state of the process that hosts it."""

import os
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

_ENVIRONMENT, _ALARM = threading.Lock(), threading.Lock()
# A new solver reads these: they set its options, change the form of its proofs, or name a file for it to write.
_PREFIXES = ("CADICAL", "KISSAT", "LGL", "MINISAT", "PICOSAT")


@contextmanager
def hidden_environment() -> Iterator[None]:
    """Hides the solvers' variables, from C code only: `os.environ` stays as it is."""
    hidden = {name: os.environ[name] for name in os.environ if name.startswith(_PREFIXES)}
    with _ENVIRONMENT:
        try:
            for name in hidden:
                os.unsetenv(name)
            yield
        finally:
            for name, value in hidden.items():
                os.putenv(name, value)


def write_has_failed(stream: object) -> bool:
    """Return whether any write to a C stream has failed. python-sat hands out the stream in a capsule."""
    if os.name != "posix":
        return False
    import ctypes

    unwrap = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)
    pointer = unwrap(("PyCapsule_GetPointer", ctypes.pythonapi))(stream, None)
    return bool(ctypes.CDLL(None).ferror(ctypes.c_void_p(pointer)))


@contextmanager
def alarm_kept() -> Iterator[None]:
    """Through C, since Python sets a handler only in the main thread. An alarm that falls due comes afterwards."""
    if os.name != "posix":
        yield
        return
    import ctypes
    import signal

    sigaction, action = ctypes.CDLL(None).sigaction, ctypes.create_string_buffer(512)
    with _ALARM:
        (delay, interval), start = signal.setitimer(signal.ITIMER_REAL, 0), time.monotonic()
        sigaction(signal.SIGALRM, None, action)
        try:
            yield
        finally:
            sigaction(signal.SIGALRM, action, None)
            signal.setitimer(signal.ITIMER_REAL, delay and max(delay - (time.monotonic() - start), 1e-6), interval)
