"""The kinds of claim, and the run that decides one.

Each kind is a `Check`, in the module of its name, and nothing else asks which kind it has. `running.judge` takes any
of them from its files to its verdict, and `supervising` does that in a child process, within the limits.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from pqecheck.errors import InputError, unknown

if TYPE_CHECKING:
    from pqecheck.checks.base import Check

CHECKS = ("verify", "equiv", "skolem")
"""The first is meant wherever none is named."""


def check_named(name: str) -> "Check[Any]":
    """Import and return one kind of claim. Raises InputError for an unknown name."""
    if name not in CHECKS:
        raise InputError(f"--check: {unknown('check', name, CHECKS)}")
    check: Check[Any] = import_module(f"{__name__}.{name}").CHECK
    return check


def reasons() -> list[str]:
    """Return the reasons for INVALID of every kind of claim."""
    return [reason for name in CHECKS for reason in check_named(name).reasons]
