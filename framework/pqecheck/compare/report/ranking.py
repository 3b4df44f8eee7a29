"""Whether one column is really slower than another. docs/compare.md explains the rules."""

import math
from collections.abc import Collection
from functools import cached_property
from statistics import geometric_mean, median
from typing import NamedTuple

from pqecheck.compare.record import Row, is_cut_off, is_solved
from pqecheck.compare.report.summary import Summary
from pqecheck.numeric import load_scipy_stats

LEVEL = 0.05
"""The share of comparisons in which identical columns may be told apart. It is divided among all pairs of columns."""

METHOD = (
    "A column is called slower if Wilcoxon's signed-rank test on the logarithms of the ratios of times says so, "
    f"two-sided at the {LEVEL:.0%} level with Bonferroni's correction for all pairs of columns, and the median ratio "
    "is at least 1.1; or if its total is larger by more than timing could explain."
)

_SMALLEST = 1.1  # processes differ by less than this for reasons that no user cares about
_MOST_EXACT = 50  # pairs of runs; with more, the normal approximation is good
_WANDER = 0.4  # how far a run's time may be off, as a share of it
_HICCUP = 0.25  # and in seconds


class Ratios(NamedTuple):
    """The times of one column, divided by those of another."""

    each: list[float]
    total: float
    at_least: bool
    """Whether a run was cut off, so that the true ratios may be higher."""

    @property
    def typical(self) -> float:
        return geometric_mean(self.each)


def ratios(summary: Summary, column: str, base: str, instances: Collection[str]) -> Ratios | None:
    """Return the ratios on those instances that the base solved and the column did not fail on, if there are any."""
    ours, theirs = summary.columns[column], summary.columns[base]
    shared = [name for name in instances if name in ours and name in theirs and is_solved(theirs[name])]
    shared = [name for name in shared if is_solved(ours[name]) or is_cut_off(ours[name])]
    if not shared:
        return None
    times = [summary.seconds(ours[name]) for name in shared]
    bases = [summary.seconds(theirs[name]) for name in shared]
    each = [time / other for time, other in zip(times, bases, strict=True)]
    return Ratios(each, sum(times) / sum(bases), any(is_cut_off(ours[name]) for name in shared))


class Duel:
    """Two columns on the same instances, of which the first is suspected to be the slower."""

    def __init__(self, summary: Summary, slow: str, fast: str, instances: Collection[str], pairs: int) -> None:
        """`pairs` says how many pairs of columns the comparison has."""
        self._summary = summary
        self._level = LEVEL / pairs
        shared = [name for name in instances if name in summary.columns[slow] and name in summary.columns[fast]]
        typical = [(summary.columns[slow][name], summary.columns[fast][name]) for name in shared]
        repeats = [
            runs
            for name in shared
            for runs in zip(summary.repeats[slow][name], summary.repeats[fast][name], strict=False)
        ]
        self._typical = self._times(typical)
        self._logs = [math.log(time / other) for time, other in self._times(repeats)]

    @property
    def has_enough_runs(self) -> bool:
        """Whether the test could find a difference at all. With n pairs of runs, its p is at least 2 / 2ⁿ."""
        return 2 * 0.5 ** len(self._logs) < self._level

    def steadily_slower(self) -> bool:
        """Return whether Wilcoxon's signed-rank test finds a difference, and that is large enough to matter."""
        if not self.has_enough_runs or median(self._logs) < math.log(_SMALLEST):
            return False
        return self._p_value < self._level

    def grossly_slower(self) -> bool:
        """Return whether the totals differ by more than timing can explain, if only through a few instances."""
        total = sum(time for time, _ in self._typical)
        other = sum(time for _, time in self._typical)
        noise = _HICCUP + _WANDER * math.hypot(*map(max, self._typical))
        return total > _SMALLEST * other and total - other > noise

    @cached_property
    def _p_value(self) -> float:
        """That of the two-sided test, or 1 or more if the difference is in the other direction."""
        load_scipy_stats()
        from scipy.stats import wilcoxon  # only now, since it is slow to load

        differences = [log for log in self._logs if log != 0]
        method = "exact" if len(differences) <= _MOST_EXACT else "approx"
        return 2 * float(wilcoxon(differences, alternative="greater", method=method).pvalue)

    def _times(self, pairs: list[tuple[Row, Row]]) -> list[tuple[float, float]]:
        """Return the times of the pairs in which a run solved the instance. One that did not is never the faster."""
        times = []
        for slow, fast in pairs:
            time, other = self._summary.seconds(slow), self._summary.seconds(fast)
            if is_solved(slow) or is_solved(fast):
                longer = max(time, other)
                times.append((time if is_solved(slow) else longer, other if is_solved(fast) else longer))
        return times
