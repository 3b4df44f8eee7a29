"""What a run has to work with: the engine's context with its plugins, the prover, and perhaps a second core."""

from collections.abc import Sequence
from contextlib import ExitStack
from typing import TYPE_CHECKING

from pqecheck.configuration.config import Config
from pqecheck.configuration.registry import BACKENDS, STRATEGIES, ChosenPlugin
from pqecheck.engine.context import Context
from pqecheck.engine.missing_clause import NEEDS, missing_clause
from pqecheck.engine.search import Search
from pqecheck.problem import Claim
from pqecheck.runtime.child import can_fork_beside
from pqecheck.runtime.progress import Progress

if TYPE_CHECKING:
    from pqecheck.certificates.prover import Prover

_MOST_CLAUSES_TO_FORK = 500_000  # a fork soon has its own copy of them all, and saves a seventh of the time at best


def new_context(config: Config, progress: Progress, certifying: bool = False) -> Context:
    """Return what the engine needs to work as configured."""
    backend = ChosenPlugin(BACKENDS, config.backend, progress)
    strategy = ChosenPlugin(STRATEGIES, config.strategy, progress)
    return Context(backend, strategy, progress, config.passes, config.window_size, certifying=certifying)


class Resources:
    """What a kind of claim is handed, to decide and explain one."""

    def __init__(self, config: Config, progress: Progress, cleanup: ExitStack, certifying: bool = False) -> None:
        """Import the plugins, so that a bad one is refused even if it is never needed."""
        self.progress = progress
        self.cleanup = cleanup
        """Takes the solvers that have to stay open until the end of the run."""
        self.context = new_context(config, progress, certifying)
        self.prover: Prover | None = None
        """None unless a certificate is wanted."""
        self._proving_backend = ChosenPlugin(BACKENDS, config.prover, progress)
        self._may_fork = config.isolate and can_fork_beside()
        with progress.step("loading"):
            _ = self.context.backend.cls
            _ = self.context.strategy.cls
            if certifying:
                from pqecheck.certificates import prover  # it brings the auditor's formulas with it

                self.prover = prover.Prover(self._proving_backend, self.context)

    def has_second_core(self, clauses: int) -> bool:
        """Return whether work on so many clauses may be shared among two processes."""
        return self._may_fork and clauses <= _MOST_CLAUSES_TO_FORK

    def missing_clause(self, claim: Claim, assignment: Sequence[int], search: Search | None = None) -> list[int]:
        """Return a short clause over Y that F implies and the assignment falsifies.

        If the backend cannot find one, the prover's does.
        """
        if NEEDS.issubset(self.context.backend.cls.capabilities()):
            return missing_clause(claim, assignment, self.context, search)
        return missing_clause(claim, assignment, self.context._replace(backend=self._proving_backend))
