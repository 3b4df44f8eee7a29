"""A comparison from end to end: plan it, run what is missing, and report."""

import os
import warnings
from collections.abc import Callable, Mapping, Sequence
from contextlib import closing
from typing import Any, NamedTuple

from pqecheck.compare import own_files, record
from pqecheck.compare.plan.planner import Plan, plan
from pqecheck.compare.record import Row
from pqecheck.compare.run.cluster import run_on_cluster
from pqecheck.compare.run.input_copies import check_originals
from pqecheck.compare.run.kept_answers import keep_answer
from pqecheck.compare.run.recorder import Recorder, locked
from pqecheck.compare.run.this_machine import run_locally
from pqecheck.compare.style import style_of
from pqecheck.configuration.schema import COUNT, check_arguments
from pqecheck.formats.phrases import counted
from pqecheck.formats.text import Path, name_of
from pqecheck.limits import DEFAULT_LIMITS
from pqecheck.numeric import load_numpy
from pqecheck.runtime.interpreter import where_forking_is_safe
from pqecheck.runtime.output import tidy_exit
from pqecheck.runtime.scratch import ScratchFull

Advance = Callable[[int], object]
"""Is told how many runs are on record, at the start and as each ends."""


class Comparison(NamedTuple):
    runs: list[Row]
    """The lines of `results.jsonl`, each as a dictionary."""
    disagreements: list[str]
    """The instances on which verdicts differ. Where solvers are compared, these are the wrong answers."""
    table: str
    """The summary that the command prints."""

    @property
    def failures(self) -> list[str]:
        """A line for each run that crashed or was refused, and so checked nothing."""
        return record.failures(self.runs)


def compare(
    config: Path | Mapping[str, Any],
    out: Path,
    *,
    jobs: int = 1,
    scheduler: str | None = None,
    instances: Path | Sequence[Any] | Mapping[str, Any] | None = None,
    timeout: float | None = None,
) -> Comparison:
    """Run the comparison that a YAML file or a mapping describes, or resume it, and write its reports to `out`.

    In a mapping, a solver may be a function from a `Problem` to clauses. The instances may be `Problem` objects, in a
    list or by name. Unless solvers are compared, each of those comes in a pair with the clauses of its solution.
    """
    check_arguments(COUNT, jobs=jobs)
    name_of(out)  # refuses what is no path
    flags = {key: value for key, value in (("instances", instances), ("timeout", timeout)) if value is not None}

    def work() -> Comparison:
        return carry_out(plan(config, DEFAULT_LIMITS, flags, out), out, jobs, scheduler, lambda done: None)

    with tidy_exit():
        return work() if scheduler else where_forking_is_safe(work)  # a scheduler may live in this process


def carry_out(
    planned: Plan, out: Path, jobs: int, scheduler: str | None, advance: Advance, typed: bool = False
) -> Comparison:
    """Do the runs that the folder's record lacks, and report. A comparison that was `typed` in flags is saved."""
    own_files.check_outputs(out, record.RECORD_FILES, planned.inputs)
    own_files.check_record(out)
    own_files.check_reports(out)
    if typed:
        own_files.check_saved_file(out, planned.inputs)
    with tidy_exit(), locked(out):
        recorder = Recorder(out, planned.runs)
        if typed:
            own_files.save_comparison(planned.settings, out)
        else:
            own_files.warn_if_saved_file_is_old(planned.settings, out)
        advance(len(recorder.rows))
        try:
            _run_missing(planned, recorder, out, jobs, scheduler, advance)
        except (KeyboardInterrupt, ScratchFull) as stop:
            kept = f"{len(recorder.rows)} of {counted(len(planned.runs), 'run')} are kept"
            stop.add_note(f"{kept}, and the same command resumes")
            raise
        recorder.finish()
        return report(out, modes=recorder.report_modes)


def _run_missing(
    planned: Plan, recorder: Recorder, out: Path, jobs: int, scheduler: str | None, advance: Advance
) -> None:
    # Only somebody else's code could write to an input.
    guarded = planned.hashes if any(run.column.config is None for run in planned.runs) else {}
    if recorder.missing:
        ended = run_on_cluster(recorder.missing, scheduler) if scheduler else run_locally(recorder.missing, jobs)
        with closing(ended):
            for run, outcome in ended:
                check_originals({path: guarded[path] for path in run.files.values() if path in guarded})
                recorder.add(run, keep_answer(run, outcome, out, planned.inputs))
                advance(len(recorder.rows))
    check_originals(guarded)


def report(out: Path, flags: Mapping[str, Any] = {}, modes: Mapping[str, int] = {}) -> Comparison:
    """Write the reports of the folder's record, and return what they say.

    `flags` override the style that the comparison asked for. `modes` are those of reports that were removed before.
    """
    rows = record.read_record(out)
    own_files.check_reports(out)
    style = style_of({**rows[-1].get("style", {}), **flags}, any(row.get("solver") for row in rows))
    load_numpy()
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):  # of pyparsing, to older matplotlibs
        # These come late, or the process of every run would carry the memory of their libraries.
        from pqecheck.compare.report.plain_text import as_terminal
        from pqecheck.compare.report.reports import report_files
        from pqecheck.compare.report.summary import Summary

        planned = record.count_lines(out, record.PLANNED)
        set_aside = record.count_lines(out, record.SUPERSEDED)
        summary = Summary(rows, planned, set_aside, style, os.fspath(out))
        own_files.write_reports(out, report_files(summary), modes)
    return Comparison(rows, summary.disagreements, as_terminal(summary))
