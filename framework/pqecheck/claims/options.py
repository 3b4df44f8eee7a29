"""What the user says about how the files are to be read."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from pqecheck.formats.lists import Take
from pqecheck.formats.text import Path
from pqecheck.limits import DEFAULT_LIMITS, Limits
from pqecheck.problem import Problem

Clauses = Iterable[Iterable[int]]
"""Lists of literals, or PySAT's `CNF`."""

ProblemSource = Path | Problem | Clauses
SolutionSource = Path | Clauses

Map = Path | Mapping[str | int, str | int]
"""A file, or a mapping from the second file's names or literals to the first's."""


@dataclass(frozen=True)
class Options:
    """Each field is the flag, or the keyword of the Python functions, that has its name."""

    take: Take | None = None
    quantified: Iterable[int] | None = None
    show: str | Iterable[int] | None = None
    hide: str | Iterable[str] | None = None
    by_name: bool = False
    by_number: bool = False
    map: Map | None = None
    format: str | None = None
    root: str | None = None
    count: bool = False
    total: bool = False
    partial: bool = False
    force: bool = False
    strict: bool = False
    limits: Limits = DEFAULT_LIMITS
