"""The result of a comparison in words, and the reasons to distrust it."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from pqecheck.compare.record import Passes, Row, has_failed, is_solved
from pqecheck.compare.report.column_names import listed, quoted
from pqecheck.compare.report.standings import standings
from pqecheck.compare.report.summary import Summary, is_starved
from pqecheck.formats.phrases import counted

_NOT_PASSES = ("isolate", "traceback")


def conclusion(summary: Summary) -> list[str]:
    """Return the sentences that say whether the results can be trusted, under which settings, and who is first."""
    sentences = list(_checked_answers(summary)) if summary.solvers else [_agreement(summary)]
    sentences += _failures(summary)
    sentences += _passes(summary)
    sentences += standings(summary)
    if summary.by_cpu:
        sentences.append("The times are CPU time.")
    return sentences


def cautions(summary: Summary) -> Iterator[str]:
    """Yield the reasons why the times may mislead, or the record may be incomplete."""
    timed = [row for row in summary.rows if row["status"] in ("solved", "timeout") and row.get("cpu_seconds")]
    starved = [row for row in timed if is_starved(row)]
    if summary.by_cpu:
        cut_off = sum(row["status"] == "timeout" and is_starved(row) for row in summary.rows)
        if cut_off:
            yield f"The limit is on wall time, and it cut off {counted(cut_off, 'run')} that had had far less CPU time."
    elif len(starved) > max(1, len(timed) / 5) or _waited_in_total(timed):
        yield (
            f"Do not trust the times: in {len(starved)} of {counted(len(timed), 'run')}, wall time was far above CPU "
            "time. The machine was too busy, or a solver waits for something. --rank-by cpu suffers less."
        )
    if summary.missing:
        yield f"{counted(summary.missing, 'run')} still to do; the same `compare` command resumes."
    if summary.set_aside:
        yield f"{counted(summary.set_aside, 'earlier run')} set aside in superseded.jsonl, as the comparison changed."


def _waited_in_total(rows: list[Row]) -> bool:
    """Return whether the runs, taken as one, had far less CPU time than wall time. A tenth of a second is excused."""
    wall, cpu = sum(row["seconds"] for row in rows), sum(row["cpu_seconds"] for row in rows)
    return is_starved({"seconds": wall - 0.1, "cpu_seconds": cpu})


def _checked_answers(summary: Summary) -> Iterator[str]:
    counts = Counter((row["column"], row["status"]) for row in summary.rows)
    for column, label in summary.labels.items():
        if counts[column, "wrong"]:
            yield f"{quoted(label)} gave {counted(counts[column, 'wrong'], 'WRONG answer')}."
    if not any(row["status"] == "wrong" for row in summary.rows):
        valid = sum(row["status"] == "solved" for row in summary.rows)
        yield f"No answer is wrong, and {valid} {'is' if valid == 1 else 'are'} valid."
    for column, label in summary.labels.items():
        if counts[column, "unchecked"]:
            answers = f"{counted(counts[column, 'unchecked'], 'answer')} of {quoted(label)}"
            way_out = "the same command with a higher --check-timeout goes on"
            yield f"{answers} could not be checked, and so not counted; {way_out}."


def _agreement(summary: Summary) -> str:
    instances = len(summary.instances)
    if summary.disagreements:
        return f"The verdicts DISAGREE on {len(summary.disagreements)} of {counted(instances, 'instance')}."
    settled = sum(map(is_solved, summary.best.values()))
    if not settled:
        return "No run gave a verdict."
    subject = "All verdicts"
    if any(all(map(has_failed, _runs_of(summary, column))) for column in summary.columns):
        subject = "The verdicts of the columns that did not fail"
    if settled < instances:
        rest = instances - settled
        return f"{subject} agree on the {counted(settled, 'instance')} settled; no column settles the other {rest}."
    return f"{subject} agree, on {counted(instances, 'instance')}."


def _failures(summary: Summary) -> Iterator[str]:
    for column, label in summary.labels.items():
        runs = _runs_of(summary, column)
        failed = sum(map(has_failed, runs))
        if failed:
            yield f"{quoted(label)} FAILED in {failed} of {counted(len(runs), 'run')}."


def _runs_of(summary: Summary, column: str) -> list[Row]:
    return [row for runs in summary.repeats[column].values() for row in runs]


def _passes(summary: Summary) -> Iterator[str]:
    """Yield a sentence that says whether the passes were on, unless no column is pqecheck's own."""
    by_state = defaultdict(list)
    for column, label in summary.labels.items():
        passes = _passes_of(summary.first_row(column))
        if passes["on"] or passes["off"]:
            by_state[_state(passes)].append(label)
    if len(by_state) == 1:
        yield f"The passes were {min(by_state)}."
    elif by_state:
        parts = [f"{state} in {listed(labels)}" for state, labels in by_state.items()]
        yield f"The passes were {'; '.join(parts)}."


def _passes_of(row: Row) -> Passes:
    """Return which passes were on. The records of earlier releases say so only among the settings."""
    if "passes" in row:
        return row["passes"]
    settings = row.get("settings", {}) if row.get("strategy") else {}
    switches = {key: value for key, value in settings.items() if isinstance(value, bool) and key not in _NOT_PASSES}
    return Passes(on=[key for key in switches if switches[key]], off=[key for key in switches if not switches[key]])


def _state(passes: Passes) -> str:
    on, off = passes["on"], passes["off"]
    if not on:
        return "off"
    if not off:
        return "on"
    return f"on (but for {listed(off)})" if len(off) <= len(on) else f"off (but for {listed(on)})"
