"""What a pass is: a shortcut that the paper's algorithm does without, and that a configuration can switch off."""

from collections.abc import Callable, Generator, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Generic, Protocol, TypeVar

from pqecheck.engine.context import Context


class Measurable(Protocol):
    """Something that a pass works on."""

    def sizes(self) -> Mapping[str, int]:
        """Return the figures that `--verbose` shows before and after a pass."""


Subject = TypeVar("Subject", bound=Measurable)
Outcome = TypeVar("Outcome")
Item = TypeVar("Item")


@dataclass(frozen=True)
class Pass(Generic[Subject, Outcome]):
    """One technique. The fields of `Schedule` say which subjects and outcomes there are."""

    name: str
    """Its configuration key, and the name of its step in the statistics."""
    purpose: str
    """What `pqecheck list` says about it."""
    run: Callable[[Subject, Context], Outcome]
    applies: Callable[[Subject, Context], bool] | None = None
    """Says whether it is worth running on a subject, with the context's backend. Without this test, it always is."""
    requires: str = ""
    """Another pass, whose key switches this one off too."""
    counters: tuple[str, ...] = ()
    """The statistics that it counts."""

    def is_on(self, context: Context) -> bool:
        """Return whether the configuration has the pass on."""
        return self.name in context.passes

    def is_due(self, subject: Subject, context: Context) -> bool:
        """Return whether the pass is on, and applies to the subject."""
        if not self.is_on(context):
            return False
        return self.applies is None or self.applies(subject, context)


def outcomes(passes: Iterable[Pass[Subject, Outcome]], subject: Subject, context: Context) -> Iterator[Outcome]:
    """Run each pass that is due when its turn comes, and yield its outcome."""
    for entry in passes:
        if entry.is_due(subject, context):
            with context.progress.step(entry.name, subject.sizes):
                outcome = entry.run(subject, context)
            yield outcome


def findings(passes: Iterable[Pass[Subject, Iterator[Item]]], subject: Subject, context: Context) -> Generator[Item]:
    """Do the same for passes that are generators, and yield their items. A pass rests while the caller works."""
    for entry in passes:
        if entry.is_due(subject, context):
            items = entry.run(subject, context)
            while True:
                with context.progress.step(entry.name, subject.sizes):
                    item = next(items, None)
                if item is None:
                    break
                yield item
