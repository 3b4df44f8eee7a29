"""What can go wrong, sorted by whose fault it is."""

import difflib
import errno
import math
import reprlib
import warnings
from collections.abc import Iterable

# What the system's loader says when a shared library does not fit into memory.
_LOADER_MESSAGES = ("failed to map", "cannot map zero")


class PqeError(Exception):
    """The base of every error that pqecheck raises on purpose."""


class InputError(PqeError):
    """Bad usage, input or configuration, or a file that cannot be read or written."""


class BadOption(InputError):
    """A plugin cannot work with the options that it was given."""


class Fault(PqeError):
    """A fault in pqecheck or in a plugin. No verdict can be given."""


class LimitReached(PqeError):
    """Time or memory ran out in a function that has no UNKNOWN to return."""

    partial: list[list[int]] | None = None
    """For `solve` with `partial`: the clauses found so far, each of which F implies."""


class OutOfTime(PqeError):
    """The deadline has passed."""


class InputWarning(UserWarning):
    """The input is odd in a way that cannot change the verdict."""


def unknown(kind: str, name: object, known: Iterable[str], most: int = 1000) -> str:
    """Return the message for an unknown name. It suggests the nearest known name, and lists up to `most` of them."""
    known = sorted(known)
    nearest = difflib.get_close_matches(str(name).lower(), known, n=1, cutoff=0.4)
    hint = f"did you mean {nearest[0]!r}? " if nearest else ""
    listed = ", ".join(known[:most]) or "none"
    if len(known) > most:
        listed += ", …"
    return f"unknown {kind} {brief(name)}; {hint}(known: {listed})"


def brief(value: object) -> str:
    """Return a value as a message shows it, shortened if it is long."""
    return "nothing" if value is None else reprlib.repr(value)


def warn(message: str, strict: bool) -> None:
    """Warn of an oddity that cannot change the verdict, or refuse it if `strict`.

    An input that could be meant in two ways is no case for this function: it is always refused.
    """
    if strict:
        raise InputError(f"{message} (refused by --strict)")
    warnings.warn(message, InputWarning, stacklevel=3)


def memory_limit() -> float:
    """Return the limit that `ulimit` puts on this process's memory, in bytes, or infinity if there is none."""
    try:
        import resource
    except ModuleNotFoundError:  # Windows has neither the module nor the limit
        return math.inf
    except ImportError:  # the limit is so low that even this module does not fit
        return 0
    soft_limits = [resource.getrlimit(kind)[0] for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA)]
    return min((limit for limit in soft_limits if limit != resource.RLIM_INFINITY), default=math.inf)


def out_of_memory(error: BaseException | None) -> bool:
    """Return whether an exception, or one that led to it, means that memory ran out.

    C code and the loader of shared libraries do not raise MemoryError. Their vaguer errors count only under a limit.
    """
    while error is not None:
        if isinstance(error, MemoryError) or getattr(error, "errno", None) == errno.ENOMEM:
            return True
        is_vague = isinstance(error, SystemError) or any(message in str(error) for message in _LOADER_MESSAGES)
        if is_vague and memory_limit() < math.inf:
            return True
        error = error.__context__
    return False


def describe(error: BaseException) -> str:
    """Return one line for an exception that nobody expected: what it is and where it was raised."""
    what = " ".join(f"{type(error).__name__}: {error}".split())
    frame = error.__traceback__
    if frame is None or isinstance(error, SyntaxError):  # the text of a SyntaxError says where it is
        return what
    while frame.tb_next:
        frame = frame.tb_next
    return f"{what} ({frame.tb_frame.f_code.co_filename}:{frame.tb_lineno})"
