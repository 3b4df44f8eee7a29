"""All that the engine knows of the program around it."""

from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager
from typing import Protocol, TypeVar

T = TypeVar("T")
Made = TypeVar("Made", covariant=True)


class Monitor(Protocol):
    """Keeps the deadline, the counters and the times of the steps."""

    def check_time(self) -> None:
        """Raise OutOfTime if the deadline has passed."""

    def elapsed(self) -> float:
        """Return the seconds since the run began."""

    def remaining(self) -> float:
        """Return the seconds until the deadline."""

    def add(self, counter: str, amount: int = 1) -> None:
        """Increase a counter of the statistics."""

    def set(self, counter: str, value: int) -> None:
        """Set a counter of the statistics."""

    def step(self, name: str, sizes: Callable[[], Mapping[str, int]] = dict) -> AbstractContextManager[None]:
        """Charge the time of a `with` block to a step. The log shows `sizes()` before and after it."""


class Plugin(Protocol[Made]):
    """A backend or strategy that the user chose. `str` gives its name for a message."""

    @property
    def cls(self) -> type[Made]:
        """The plugin's class."""

    def create(self) -> Made:
        """Return a new instance with the user's options."""

    def call(self, function: Callable[..., T], *arguments: object) -> T:
        """Run code of the plugin, and turn its errors into faults that name it."""
