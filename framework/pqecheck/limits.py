"""Bounds on input, past which it is refused before it can exhaust the machine."""

from typing import NamedTuple

from pqecheck.errors import InputError


class Limits(NamedTuple):
    """The bounds that `--limit NAME=N` changes."""

    variables: int = 2**31 - 1
    """The largest variable number."""
    clauses: int = 20_000_000
    """Clauses in one file."""
    bytes: int = 512 * 2**20
    """The size of one file, decompressed."""
    yaml_depth: int = 20
    """How deep YAML may nest."""
    yaml_aliases: int = 10_000
    """How many values the aliases of one YAML file may stand for."""
    nodes: int = 5_000_000
    """Inputs and gates in a file that is no CNF."""

    def enforce(self, name: str, amount: int, where: str) -> None:
        """Refuse the input at `where` if the amount is past the limit of this name."""
        limit = getattr(self, name)
        if amount > limit:
            raise InputError(f"{where}: past the limit {name}={limit}; raise it with --limit {name}=N")


DEFAULT_LIMITS = Limits()
