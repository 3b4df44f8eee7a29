"""All that the engine knows of the program around it."""

from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager
from typing import Protocol, TypeVar

T = TypeVar("T")
Made = TypeVar("Made", covariant=True)


class Monitor(Protocol):
    """Keeps the deadline, the counters and the times of the steps."""

    def check_time(self) -> None:
        """Raises OutOfTime."""

    def elapsed(self) -> float: ...
    def remaining(self) -> float: ...
    def add(self, counter: str, amount: int = 1) -> None: ...
    def set(self, counter: str, value: int) -> None: ...
    def step(self, name: str, sizes: Callable[[], Mapping[str, int]] = dict) -> AbstractContextManager[None]: ...


class Plugin(Protocol[Made]):
    """Its text is its name for a message. Its code runs only inside `call`, which turns its errors into faults."""

    @property
    def cls(self) -> type[Made]: ...
    def create(self) -> Made: ...
    def call(self, function: Callable[..., T], *arguments: object) -> T: ...
