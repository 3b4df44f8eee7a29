"""What the user chooses about the reports. The record holds it, and no run depends on it."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from pqecheck.errors import InputError, unknown

CLOCKS = ("wall", "cpu")
VERIFIER_FIGURES = ("column", "solved", "PAR-2", "plugs", "unique", "timeout", "memory", "failed", "asked")
SOLVER_FIGURES = (
    *("column", "solved", "wrong", "unchecked", "PAR-2", "clauses"),
    *("unique", "timeout", "memory", "failed", "check s"),
)
TIME_FIGURES = ("reading s", "SAT calls s", "rest s", "total s", "strategy s")


class Style(NamedTuple):
    rank_by: str = "wall"
    table: Sequence[str] = ()
    """The figures of the LaTeX tables. It is empty if all are wanted."""


def style_of(keys: Mapping[str, Any], solvers: bool, origin: str = "") -> Style:
    """Return the style that these keys ask for. `origin` begins the message for a figure that does not exist."""
    known = [*(SOLVER_FIGURES if solvers else VERIFIER_FIGURES), *TIME_FIGURES]
    spellings = {figure.lower(): figure for figure in known}
    figures = []
    for typed in keys.get("table", ()):
        name = str(typed).lower()
        if name not in spellings:
            raise InputError(f"{origin}table: {unknown('figure', name, known)}")
        if name != "column":  # that one always comes first
            figures.append(spellings[name])
    return Style(keys.get("rank_by", "wall"), figures)
