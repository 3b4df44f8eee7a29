"""What the user says about how the files are to be read."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from pqecheck.errors import InputError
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

    def given(self) -> list[str]:
        """Return the names of the options that are set, apart from the two that every claim has."""
        names = [name for name, value in vars(self).items() if value is not None and value is not False]
        return [name for name in names if name not in ("strict", "limits")]

    def files(self) -> list[object]:
        """Return the files that the options name."""
        files: list[object] = []
        if isinstance(self.show, str) and self.show.startswith("@"):
            files.append(self.show[1:])
        if self.map:
            files.append(self.map)
        return files


def flag_of(name: str) -> str:
    return "--" + name.replace("_", "-")


def check_standard_input(files: Iterable[object]) -> None:
    """Refuse to read standard input twice."""
    if sum(isinstance(file, str) and file == "-" for file in files) > 1:
        raise InputError("only one of the files can come from standard input")
