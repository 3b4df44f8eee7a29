"""The effort that a technique may still spend. No verdict depends on a budget: another technique takes over."""

from math import inf


class Budget:
    """An amount of effort, in whatever unit its owner counts. A technique that succeeds can earn more."""

    def __init__(self, amount: float = inf) -> None:
        self._left = amount

    @property
    def exhausted(self) -> bool:
        """Whether nothing is left to spend."""
        return self._left <= 0

    def spend(self, amount: float = 1) -> None:
        """Take off effort that has been used."""
        self._left -= amount

    def earn(self, amount: float) -> None:
        """Allow more effort."""
        self._left += amount
