"""Shields a native solver and the process that hosts it from each other.

`ctypes` is imported only where it is used, since it takes some milliseconds that most runs need not spend.
"""

import os
import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

# A new solver reads environment variables with these prefixes. They set its options, change the form of its proofs,
# or name a file for it to write.
_PREFIXES = ("CADICAL", "KISSAT", "LGL", "MINISAT", "PICOSAT")
_SIGACTION_BYTES = 512  # more than a `struct sigaction` takes on any system
_SHORTEST_DELAY = 1e-6  # a delay of 0 would switch the timer off

_ENVIRONMENT_LOCK = threading.Lock()
_ALARM_LOCK = threading.Lock()


@contextmanager
def hidden_environment() -> Iterator[None]:
    """Hide the solvers' environment variables from C code. `os.environ` stays as it is."""
    hidden = {name: os.environ[name] for name in os.environ if name.startswith(_PREFIXES)}
    with _ENVIRONMENT_LOCK:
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

    prototype = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)
    get_pointer = prototype(("PyCapsule_GetPointer", ctypes.pythonapi))
    libc = ctypes.CDLL(None)
    return bool(libc.ferror(ctypes.c_void_p(get_pointer(stream, None))))


@contextmanager
def alarm_kept() -> Iterator[None]:
    """Restore the handler and the timer of SIGALRM afterwards. An alarm that falls due meanwhile rings then.

    The handler is restored through C, since Python can set one only in the main thread.
    """
    if os.name != "posix":
        yield
        return
    import ctypes

    libc = ctypes.CDLL(None)
    handler = ctypes.create_string_buffer(_SIGACTION_BYTES)
    with _ALARM_LOCK:
        delay, interval = signal.setitimer(signal.ITIMER_REAL, 0)
        start = time.monotonic()
        libc.sigaction(signal.SIGALRM, None, handler)
        try:
            yield
        finally:
            libc.sigaction(signal.SIGALRM, handler, None)
            if delay:
                delay = max(delay - (time.monotonic() - start), _SHORTEST_DELAY)
            signal.setitimer(signal.ITIMER_REAL, delay, interval)
