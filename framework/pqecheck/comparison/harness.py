"""A comparison from end to end: plan, run what is missing, report."""

import os
import warnings
from collections.abc import Callable, Mapping
from contextlib import closing
from typing import Any, NamedTuple

from pqecheck.comparison.answers import kept
from pqecheck.comparison.cluster import run_on_cluster
from pqecheck.comparison.copies import check_originals
from pqecheck.comparison.local import run_locally
from pqecheck.comparison.outputs import check_outputs, check_reports, check_unclaimed, save, warn_if_old
from pqecheck.comparison.plan import Plan, plan
from pqecheck.comparison.record import RECORD_FILES, Record, check_record, has_record, locked, other_runs, read_record
from pqecheck.comparison.style import style_of
from pqecheck.comparison.summary import Summary, failures
from pqecheck.comparison.text import as_terminal
from pqecheck.configuration.schema import COUNT, check_arguments
from pqecheck.engine.numeric import load_numpy
from pqecheck.formats.text import Path, counted, name_of
from pqecheck.limits import DEFAULT_LIMITS
from pqecheck.runtime.interpreter import where_forking_is_safe
from pqecheck.runtime.output import tidy_exit
from pqecheck.runtime.scratch import ScratchFull


class Comparison(NamedTuple):
    runs: list[dict[str, Any]]
    """The lines of `results.jsonl`."""
    disagreements: list[str]
    """Or the wrong answers, where solvers are compared."""
    table: str
    """The summary that the command prints."""

    @property
    def failures(self) -> list[str]:
        """A line for each run that crashed or was refused, and so checked nothing."""
        return failures(self.runs)


def compare(
    config: Path | Mapping[str, Any],
    out: Path,
    *,
    jobs: int = 1,
    scheduler: str | None = None,
    instances: Path | None = None,
    timeout: float | None = None,
) -> Comparison:
    """Run the comparison that a YAML file or a mapping describes, or resume it, and write its reports to `out`."""
    check_arguments(COUNT, jobs=jobs)
    name_of(out)
    flags = {key: value for key, value in (("instances", instances), ("timeout", timeout)) if value is not None}

    def work() -> Comparison:
        return carry_out(plan(config, DEFAULT_LIMITS, flags), out, jobs, scheduler, lambda done: None)

    with tidy_exit():
        return work() if scheduler else where_forking_is_safe(work)  # a scheduler may live in this process


def carry_out(
    planned: Plan, out: Path, jobs: int, scheduler: str | None, advance: Callable[[int], object], typed: bool = False
) -> Comparison:
    """`advance` is told how many runs are on record, at the start and as each ends. What was `typed` is saved."""
    runs, settings, hashes, inputs = planned
    check_outputs(out, RECORD_FILES, inputs)
    check_record(out)
    check_reports(out, has_record(out))
    if typed:
        check_unclaimed(out, inputs)
    guarded = hashes if any(run.command for run in runs) else {}
    with tidy_exit(), locked(out):
        record = Record(out, runs)
        (save if typed else warn_if_old)(settings, out)
        advance(len(record.rows))
        if record.missing:
            ended = run_on_cluster(record.missing, scheduler) if scheduler else run_locally(record.missing, jobs)
            try:
                with closing(ended):
                    for run, outcome in ended:
                        check_originals({path: guarded[path] for path in run.files.values() if path in guarded})
                        record.add(run, kept(run, outcome, out, inputs))
                        advance(len(record.rows))
            except (KeyboardInterrupt, ScratchFull) as stop:
                stop.add_note(
                    f"{len(record.rows)} of {counted(len(runs), 'run')} are kept, and the same command resumes"
                )
                raise
        check_originals(guarded)
        record.finish()
        return report(out, modes=record.report_modes)


def report(out: Path, flags: Mapping[str, Any] = {}, modes: Mapping[str, int] = {}) -> Comparison:
    """Write the reports of the folder's record.

    `flags` override the style that the comparison asked for. `modes` are those of reports that were removed before.
    """
    rows = read_record(out)
    check_reports(out, has_record=True)
    style = style_of({**rows[-1].get("style", {}), **flags}, any(row.get("solver") for row in rows))
    summary = Summary(rows, *other_runs(out), style, os.fspath(out))
    load_numpy()
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):  # of pyparsing, to older matplotlibs
        from pqecheck.comparison.report import write_report  # late, or every run would carry matplotlib's memory

        write_report(summary, out, modes)
    return Comparison(rows, summary.disagreements, as_terminal(summary))
