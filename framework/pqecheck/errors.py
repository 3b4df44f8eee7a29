"""What can go wrong, sorted by whose fault it is."""

import errno
import warnings
from collections.abc import Iterable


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
    import difflib

    known = sorted(known)
    nearest = difflib.get_close_matches(str(name).lower(), known, n=1, cutoff=0.4)
    hint = f"did you mean {nearest[0]!r}? " if nearest else ""
    return (
        f"unknown {kind} {brief(name)}; {hint}(known: {', '.join(known[:most]) or 'none'}{', …' * (len(known) > most)})"
    )


def brief(value: object) -> str:
    import reprlib

    return "nothing" if value is None else reprlib.repr(value)


def warn(message: str, strict: bool) -> None:
    """Warn of an oddity that cannot change the verdict, or refuse it if `strict`.

    An input that could be meant in two ways is no case for this function: it is always refused.
    """
    if strict:
        raise InputError(f"{message} (refused by --strict)")
    warnings.warn(message, InputWarning, stacklevel=3)


def memory_limit() -> float:
    """In bytes, as `ulimit` sets it."""
    try:
        import resource
    except ImportError as error:  # there is none on Windows; elsewhere even this may not fit
        return float("inf") if isinstance(error, ModuleNotFoundError) else 0
    limits = (resource.getrlimit(kind)[0] for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA))
    return min((limit for limit in limits if limit != resource.RLIM_INFINITY), default=float("inf"))


def out_of_memory(error: BaseException | None) -> bool:
    """Also where the loader of a library, or C code, reports it in its own way."""
    if error is None or isinstance(error, MemoryError) or getattr(error, "errno", None) == errno.ENOMEM:
        return error is not None
    unexplained = isinstance(error, SystemError) or any(x in str(error) for x in ("failed to map", "cannot map zero"))
    return (unexplained and memory_limit() < float("inf")) or out_of_memory(error.__context__)


def describe(error: BaseException) -> str:
    """One line for an exception that nobody expected: what it is and where it was raised."""
    where, frame = "", error.__traceback__
    while frame:
        where, frame = f" ({frame.tb_frame.f_code.co_filename}:{frame.tb_lineno})", frame.tb_next
    if isinstance(error, SyntaxError):  # its text says where
        where = ""
    return " ".join(f"{type(error).__name__}: {error}".split()) + where
