"""What every part of the engine is handed: its plugins, the passes that are on, and something to report to."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cache, partial
from importlib import import_module
from typing import Any, NamedTuple, TypeVar

from pqecheck.backend import Backend
from pqecheck.engine.guarded_backend import GuardedBackend
from pqecheck.engine.interfaces import Monitor, Plugin
from pqecheck.engine.passes import PASSES, Pass
from pqecheck.strategy import Strategy

T = TypeVar("T")


class Context(NamedTuple):
    backend: Plugin[Backend]
    strategy: Plugin[Strategy]
    progress: Monitor
    passes: frozenset[str]
    window_size: int
    effort: float = 1
    """A factor for the work of a reduction."""
    certifying: bool = False

    def solver(self, variables: int = 0) -> GuardedBackend:
        return GuardedBackend(self.backend, self.progress, variables)

    def without(self, name: str) -> "Context":
        return self._replace(passes=self.passes - {name})

    def stage(self, stage: str) -> list[Callable[..., Any]]:
        """Its passes that are on."""
        return [partial(self.step, p.name, _function(p)) for p in PASSES if p.stage == stage and p.name in self.passes]

    def run(self, stage: str, subject: object) -> None:
        for function in self.stage(stage):
            function(subject)

    def step(self, name: str, function: Callable[..., T], subject: Any, *arguments: object) -> T:
        """Call the function, with this context last. The sizes are those of its subject, and then of its result."""
        with self.progress.step(name, lambda: subject.sizes()):
            result = function(subject, *arguments, self)
            subject = result if hasattr(result, "sizes") else subject
        return result

    def stepwise(self, name: str, items: Iterable[T], sizes: Callable[[], Mapping[str, int]] = dict) -> Iterator[T]:
        """Only the time that it takes to make the items is the step's."""
        iterator = iter(items)
        while True:
            with self.progress.step(name, sizes):
                item = next(iterator, None)
            if item is None:
                return
            yield item


@cache
def _function(entry: Pass) -> Any:
    """Imported on first use, since a small G needs few."""
    module, _, name = entry.home.partition(":")
    return getattr(import_module(f"pqecheck.engine.{module}"), name)
