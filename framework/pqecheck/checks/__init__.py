"""The kinds of claim. Each is one object, in the module of its name, and nothing else asks which kind it has."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from pqecheck.errors import InputError, unknown

if TYPE_CHECKING:
    from pqecheck.checks.base import Check

CHECKS = ("verify", "equiv", "skolem")
"""The first is meant wherever none is named."""


def check_named(name: str) -> "Check[Any]":
    if name not in CHECKS:
        raise InputError(f"--check: {unknown('check', name, CHECKS)}")
    check: Check[Any] = import_module(f"{__name__}.{name}").CHECK
    return check


def reasons() -> list[str]:
    return [reason for name in CHECKS for reason in check_named(name).reasons]
