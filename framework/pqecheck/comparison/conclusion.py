"""The result of a comparison in words, and the reasons to distrust it."""

from collections import Counter
from collections.abc import Iterator, Sequence
from statistics import median

from pqecheck.comparison.ranking import Times, grossly_slower, steadily_slower, typical_ratio
from pqecheck.comparison.summary import Summary, has_failed, is_solved, seconds
from pqecheck.formats.text import counted

_BUSY = 1.5  # wall time, as a ratio to CPU time
_FEW_RUNS = 20


def conclusion(summary: Summary) -> list[str]:
    failures, subject = [], "All verdicts"
    for column, label in summary.labels.items():
        failed = [has_failed(row) for row in summary.rows if row["column"] == column]
        if any(failed):
            failures.append(f"{label} FAILED in {sum(failed)} of {counted(len(failed), 'run')}.")
        if all(failed):
            subject = "The verdicts of the columns that did not fail"
    first = _checks(summary) if summary.solvers else [_agreement(summary, subject)]
    ranking = list(_Ranking(summary).sentences())
    return [*first, *failures, *ranking, *["The times are CPU time."] * (summary.style.rank_by == "cpu")]


def cautions(summary: Summary) -> Iterator[str]:
    by_cpu = summary.style.rank_by == "cpu"
    timed = [row for row in summary.recorded if row["status"] in ("solved", "timeout") and row.get("cpu_seconds")]
    late = [row for row in timed if row["seconds"] > _BUSY * row["cpu_seconds"] + 0.003]
    wall, cpu = (sum(row[key] for row in timed) for key in ("seconds", "cpu_seconds"))
    if by_cpu and (cut := sum(row["status"] == "timeout" for row in late)):
        yield f"The limit is on wall time, and it cut off {counted(cut, 'run')} that had had far less CPU time."
    elif not by_cpu and (len(late) > max(1, len(timed) / 5) or wall > _BUSY * cpu + 0.1):
        yield (
            f"Do not trust the times: in {len(late)} of {counted(len(timed), 'run')}, wall time was far above CPU "
            "time. The machine was too busy, or a solver waits for something. --rank-by cpu suffers less."
        )
    if summary.missing:
        yield f"{counted(summary.missing, 'run')} still to do; the same `compare` command resumes."
    if summary.set_aside:
        yield f"{counted(summary.set_aside, 'earlier run')} set aside in superseded.jsonl, as the comparison changed."


def _checks(summary: Summary) -> Iterator[str]:
    counts = Counter((row["column"], row["status"]) for row in summary.rows)
    valid, wrong = (sum(counts[name, status] for name in summary.labels) for status in ("solved", "wrong"))
    for column, label in summary.labels.items():
        if counts[column, "wrong"]:
            yield f"{label} gave {counted(counts[column, 'wrong'], 'WRONG answer')}."
    if not wrong:
        yield f"No answer is wrong, and {valid} {'is' if valid == 1 else 'are'} valid."
    for column, label in summary.labels.items():
        if unchecked := counts[column, "unchecked"]:
            way_out = "the same command with a higher --check-timeout goes on"
            yield f"{counted(unchecked, 'answer')} of {label} could not be checked, and so not counted; {way_out}."


def _agreement(summary: Summary, subject: str) -> str:
    instances = len(summary.instances)
    if summary.disagreements:
        return f"The verdicts DISAGREE on {len(summary.disagreements)} of {counted(instances, 'instance')}."
    if not (settled := sum(map(is_solved, summary.best.values()))):
        return "No run gave a verdict."
    if settled < instances:
        rest = instances - settled
        return f"{subject} agree on the {counted(settled, 'instance')} settled; no column settles the other {rest}."
    return f"{subject} agree, on {counted(instances, 'instance')}."


class _Ranking:
    def __init__(self, summary: Summary) -> None:
        labels = summary.labels.items()
        self._times: dict[str, Times] = {
            label: {name: list(map(seconds, runs)) for name, runs in summary.repeats[column].items()}
            for column, label in labels
        }
        self._solved = {label: sum(map(is_solved, summary.columns[column].values())) for column, label in labels}
        self._columns = [column for column, solved in self._solved.items() if solved]
        self._idle = [column for column, solved in self._solved.items() if not solved]

    def sentences(self) -> Iterator[str]:
        if not self._columns or len(self._times) < 2:
            return
        unbeaten = (a for a in self._columns if not any(self._beats(b, a) for b in self._columns))
        first = next(unbeaten, self._columns[0])
        others = [column for column in self._columns if column != first]
        tied = [column for column in others if not (self._slower(column, first) or self._slower(first, column))]
        if tied:
            tie = "a tie" if tied == others else "a tie for first"
            names = (
                f"all {len(self._times)} columns" if len(tied) == len(self._times) - 1 > 3 else _listed([first, *tied])
            )
            yield f"It is {tie} between {names}: the differences are within the noise."
            if sum(map(len, self._times[first].values())) < _FEW_RUNS:
                yield "More instances, or --repeats, would show smaller differences."
        else:
            yield f"{first} is first."
        yield from (self._against(column, first) for column in others if column not in tied)
        if self._idle:
            yield f"Nothing is solved by {_listed(self._idle)}."

    def _grossly(self, slow: str, fast: str) -> bool:
        return grossly_slower(self._times[slow], self._times[fast])

    def _slower(self, slow: str, fast: str) -> bool:
        pairs = max(len(self._columns) * (len(self._columns) - 1) // 2, 1)
        return self._grossly(slow, fast) or steadily_slower(self._times[slow], self._times[fast], pairs)

    def _beats(self, fast: str, slow: str) -> bool:
        return self._solved[fast] >= self._solved[slow] and self._slower(slow, fast) and not self._grossly(fast, slow)

    def _against(self, column: str, first: str) -> str:
        times, best = self._times[column], self._times[first]
        total, least = (sum(median(cells[name]) for name in times.keys() & best) for cells in (times, best))
        fewer = self._solved[first] - self._solved[column]
        ratio = typical_ratio(times, best)
        slower = self._slower(column, first) and not self._slower(first, column)
        standing = "faster in part" if not slower else "slower" if ratio > 1 else "slower in total"
        solves = f", and solves {abs(fewer)} {'fewer' if fewer > 0 else 'more'}" * (fewer != 0)
        typical = f"{ratio:.2f}× the time of {first} on a typical instance"
        return f"{column} is {standing}: {typical}, {total / least:.2f}× in total{solves}."


def _listed(names: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))
