"""What the user chooses about the reports. No run depends on it."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from pqecheck.configuration.schema import Rule, origin_of
from pqecheck.errors import InputError, unknown

CLOCKS = ("wall", "cpu")
VERIFIER_FIGURES = ("column", "solved", "PAR-2", "plugs", "unique", "timeout", "memory", "failed")
SOLVER_FIGURES = (
    *("column", "solved", "wrong", "unchecked", "PAR-2", "clauses"),
    *("unique", "timeout", "memory", "failed", "check s"),
)
TIME_FIGURES = ("reading s", "SAT calls s", "rest s", "total s", "strategy s")

STYLE_RULES = {
    "rank_by": Rule(" or ".join(CLOCKS), CLOCKS.__contains__),
    "table": Rule("a list of figures, such as [solved, PAR-2]", lambda value: isinstance(value, list)),
}


class Style(NamedTuple):
    rank_by: str = CLOCKS[0]
    table: Sequence[str] = ()
    """The figures of the LaTeX tables. None are named if all are wanted."""


def style_of(keys: Mapping[str, Any], solvers: bool) -> Style:
    figures = {name.lower(): name for name in (*(SOLVER_FIGURES if solvers else VERIFIER_FIGURES), *TIME_FIGURES)}
    names = [str(name).lower() for name in keys.get("table", ())]
    for name in (name for name in names if name not in figures):
        raise InputError(f"{origin_of(keys, 'table')}table: {unknown('figure', name, figures.values())}")
    return Style(keys.get("rank_by", CLOCKS[0]), [figures[name] for name in names if name != "column"])
