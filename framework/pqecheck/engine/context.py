"""What every part of the engine is handed: its plugins, the passes that are on, and something to report to."""

from typing import NamedTuple

from pqecheck.backend import Backend
from pqecheck.engine.guarded_backend import GuardedBackend
from pqecheck.engine.interfaces import Monitor, Plugin
from pqecheck.strategy import Strategy


class Context(NamedTuple):
    """The settings of one run."""

    backend: Plugin[Backend]
    strategy: Plugin[Strategy]
    progress: Monitor
    passes: frozenset[str]
    """The names of the passes that are on."""
    window_size: int
    certifying: bool = False
    """Whether the rewrites have to be recorded for a certificate."""

    def solver(self, variables: int = 0) -> GuardedBackend:
        """Return a new SAT solver, whose own variables will come after the first `variables`."""
        return GuardedBackend(self.backend, self.progress, variables)
