"""A column: one of the things that are compared. It is pqecheck with some settings, an outside verifier or a solver."""

from typing import Any, NamedTuple

from pqecheck.checks.tools import Tool
from pqecheck.compare.record import Passes
from pqecheck.configuration.config import Config
from pqecheck.configuration.schema import FLAG, TEXT, Rule
from pqecheck.formats.forms import FORMS

REFERENCE = "reference"
"""The name of pqecheck's own solver."""

ANSWER_KEYS = {
    "format": Rule(f"one of {', '.join(FORMS)}", lambda value: isinstance(value, str) and value in FORMS),
    "root": TEXT,
    **dict.fromkeys(("count", "total", "partial", "force", "by_name", "by_number"), FLAG),
}
"""The keys that say how a solver's answers are read."""


class Column(NamedTuple):
    name: str
    backend: str
    """For a program or a function, this is its name again."""
    strategy: str
    settings: dict[str, Any]
    """A configuration as a mapping, or for a program its `run`, `exit` and `plain`."""
    version: str
    """That of the backend. For a program or a function, it is the hashes of its files."""
    code: str = ""
    """The hashes of the plugins' source files, and of the files that their options name."""
    config: Config | None = None
    """It is None for a program or a function."""
    passes: Passes | None = None
    tool: Tool | None = None
    """It is set for a solver other than pqecheck's own."""
    files: tuple[str, ...] = ()
    """Those of its plugins, or of its program."""
    label: str = ""
    """What the reports call it, if not by its name."""
    variant: str = ""
    """The settings that are not the defaults, and that its name does not tell."""
    ignores: tuple[str, ...] = ()
    """The options of instances that an outside verifier need not be told."""
