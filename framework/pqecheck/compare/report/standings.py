"""Who is first, who ties and who is slower, in words.

Columns that differ only in their strategy are *rivals*. They do the very same work on an instance on which no strategy
is asked, so such an instance says nothing about them.
"""

import json
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache

from pqecheck.compare.record import is_solved
from pqecheck.compare.report.column_names import listed, quoted
from pqecheck.compare.report.ranking import Duel, ratios
from pqecheck.compare.report.summary import Summary
from pqecheck.formats.phrases import counted

_FEW_RUNS = 20
_WAY_TO_ASK = (
    "To get instances that ask, use `pqecheck generate … --solved --only unremovable`, "
    "and compare with `--config paper`."
)


def standings(summary: Summary) -> Iterator[str]:
    """Yield the sentences that rank the columns, as far as the runs allow."""
    groups = _rivals(summary)
    if not groups:
        yield from _Ranking(summary, list(summary.columns), summary.instances, {}).sentences()
        return

    asked = {column: set().union(*map(summary.asked, group)) for group in groups for column in group}
    instances = [name for name in summary.instances if any(name in names for names in asked.values())]
    if not instances:
        yield "No strategy was asked on any instance, so these runs say nothing about strategies, and none is ranked."
        yield _WAY_TO_ASK
        if len(groups) > 1 or len(asked) < len(summary.columns):
            yield "To rank the other settings on these instances, give one strategy."
        return

    yield _how_often_asked(summary, [column for column in summary.columns if column in asked])
    if len(instances) < len(summary.instances):
        yield f"Only the {counted(len(instances), 'instance')} on which a strategy was asked can count for the ranking."
    unasked = [column for column in summary.columns if column in asked and not asked[column]]
    if unasked:
        names = listed([summary.labels[column] for column in unasked])
        yield f"No strategy was asked in {names}, so only the other columns are ranked."
    ranked = [column for column in summary.columns if column not in unasked]
    shared = {(one, other): asked[one] for group in groups for one in group for other in group}
    yield from _Ranking(summary, ranked, instances, shared).sentences()


def _rivals(summary: Summary) -> list[list[str]]:
    """Return the groups of columns that have different strategies, and otherwise the same settings."""
    groups = defaultdict(list)
    strategies = defaultdict(set)
    for column in summary.columns:
        row = summary.first_row(column)
        if row.get("strategy"):
            settings = dict(row.get("settings", {}))
            strategy = settings.pop("strategy", row["strategy"])
            rest = json.dumps([row.get("backend"), settings], sort_keys=True, default=str)
            groups[rest].append(column)
            strategies[rest].add(json.dumps([strategy, row.get("code")], sort_keys=True, default=str))
    return [columns for rest, columns in groups.items() if len(strategies[rest]) > 1]


def _how_often_asked(summary: Summary, columns: Sequence[str]) -> str:
    total = counted(len(summary.instances), "instance")
    by_count = defaultdict(list)
    for column in columns:
        by_count[len(summary.asked(column))].append(summary.labels[column])
    if len(by_count) == 1:
        return f"Each strategy was asked on {min(by_count)} of {total}."
    parts = [f"on {count} in {listed(labels)}" for count, labels in sorted(by_count.items(), reverse=True)]
    return f"Of {total}, the strategy was asked {'; '.join(parts)}."


class _Ranking:
    def __init__(
        self, summary: Summary, columns: list[str], instances: list[str], shared: dict[tuple[str, str], set[str]]
    ) -> None:
        """Rank the columns on these instances. For a pair of rivals, `shared` has the only instances that count."""
        self._summary = summary
        self._instances = instances
        self._shared = shared
        self._idle = [column for column in columns if not self._solved(column, instances)]
        self._columns = sorted((column for column in columns if column not in self._idle), key=self._standing)
        self._pairs = max(len(self._columns) * (len(self._columns) - 1) // 2, 1)
        self._duel = cache(self._new_duel)

    def sentences(self) -> Iterator[str]:
        if not self._columns or len(self._columns) + len(self._idle) < 2:
            return
        unbeaten = (one for one in self._columns if not any(self._beats(other, one) for other in self._columns))
        first = next(unbeaten, self._columns[0])
        others = [column for column in self._columns if column != first]
        tied = [column for column in others if self._ties(column, first)]
        if tied:
            yield from self._tie(first, tied)
        else:
            yield f"{self._name(first)} is first."
        for column in others:
            if column not in tied:
                yield self._against(column, first)
        if self._idle:
            nothing = "Nothing is" if len(self._instances) == len(self._summary.instances) else "None of those is"
            yield f"{nothing} solved by {self._names(self._idle)}."

    def _tie(self, first: str, tied: list[str]) -> Iterator[str]:
        is_everyone = len(tied) + 1 == len(self._summary.columns)
        names = f"all {len(tied) + 1} columns" if is_everyone and len(tied) > 3 else self._names([first, *tied])
        if not all(self._duel(column, first).has_enough_runs for column in tied):
            yield f"There are too few runs to tell {names} apart; give more instances, or --repeats."
            return
        tie = "a tie" if len(tied) + 1 == len(self._columns) and not self._idle else "a tie for first"
        yield f"It is {tie} between {names}: the differences are within the noise."
        if sum(len(self._summary.repeats[first].get(name, ())) for name in self._instances) < _FEW_RUNS:
            yield "More instances, or --repeats, would show smaller differences."

    def _against(self, column: str, first: str) -> str:
        """Return the sentence that measures a column against the first."""
        instances = self._instances_for(column, first)
        fewer = self._solved(first, instances) - self._solved(column, instances)
        count = f"solves {abs(fewer)} {'fewer' if fewer > 0 else 'more'}"
        found = ratios(self._summary, column, first, instances)
        if not found:
            return f"{self._name(column)} solves none of the instances that {self._name(first)} solves."
        if self._slower(first, column):
            standing = "is faster in part"
        elif not self._slower(column, first):
            standing = "is not clearly slower"
        else:
            standing = "is slower" if found.typical > 1 else "is slower in total"
        bound = "at least " if found.at_least else ""
        text = (
            f"{self._name(column)} {standing}: {bound}{found.typical:.2f}× the time of {self._name(first)} "
            f"on a typical instance, {bound}{found.total:.2f}× in total"
        )
        if len(found.each) < len(instances):
            text += f" (over {len(found.each)} of {counted(len(instances), 'instance')})"
        return f"{text}, and {count}." if fewer else f"{text}."

    def _ties(self, column: str, first: str) -> bool:
        instances = self._instances_for(column, first)
        if self._solved(column, instances) != self._solved(first, instances):
            return False
        return not (self._slower(column, first) or self._slower(first, column))

    def _beats(self, fast: str, slow: str) -> bool:
        if fast == slow:
            return False
        instances = self._instances_for(fast, slow)
        if self._solved(fast, instances) < self._solved(slow, instances):
            return False
        return self._slower(slow, fast) and not self._duel(fast, slow).grossly_slower()

    def _slower(self, slow: str, fast: str) -> bool:
        duel = self._duel(slow, fast)
        return duel.grossly_slower() or duel.steadily_slower()

    def _new_duel(self, slow: str, fast: str) -> Duel:
        return Duel(self._summary, slow, fast, self._instances_for(slow, fast), self._pairs)

    def _instances_for(self, one: str, other: str) -> list[str]:
        counting = self._shared.get((one, other))
        return [name for name in self._instances if counting is None or name in counting]

    def _solved(self, column: str, instances: Sequence[str]) -> int:
        cells = self._summary.columns[column]
        return sum(is_solved(cells[name]) for name in instances if name in cells)

    def _standing(self, column: str) -> tuple[int, float]:
        cells = self._summary.columns[column]
        return self._summary.standing([cells[name] for name in self._instances if name in cells])

    def _name(self, column: str) -> str:
        return quoted(self._summary.labels[column])

    def _names(self, columns: Sequence[str]) -> str:
        return listed([self._summary.labels[column] for column in columns])
