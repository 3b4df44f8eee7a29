"""`solve`: a run that finds an H, and can keep what it had found when a limit came."""

import functools
from itertools import chain
from typing import NamedTuple

from pqecheck.checks.base import Decision, Inputs
from pqecheck.checks.running import Interrupted, Job, Runner, Watcher, new_progress, within_limits
from pqecheck.claims.verify import VerifyReading
from pqecheck.configuration.config import Config
from pqecheck.engine.solve import solve as solution_clauses
from pqecheck.formats.names import believable, latch_names
from pqecheck.formats.text import Path
from pqecheck.result import Result


class Solution(NamedTuple):
    result: Result
    clauses: list[list[int]] | None
    """At a limit: those found so far if they were asked for, and otherwise None."""
    names: dict[int, str]
    """Of their variables."""


def solve(
    inputs: Inputs, config: Config, watch: Watcher = None, output: Path | None = None, partial: bool = False
) -> Solution:
    progress, job = new_progress(config.timeout), Job(inputs, config, work=functools.partial(find, keeping=partial))
    try:
        result, product = within_limits(job, progress, watch, None if partial else output)
    except Interrupted as interrupt:
        if not partial:
            raise
        result, product = interrupt.result, None
    if result.limit and not partial:
        return Solution(result, None, {})
    names, *clauses = product or progress.kept or [{}]
    return Solution(result, clauses, {v: names[v] for v in sorted(names.keys() & map(abs, chain(*clauses)))})


def find(reading: VerifyReading, runner: Runner, keeping: bool = False) -> Decision:
    """The names, and then the clauses. With `keeping`, each goes to the caller as it comes, which is slower."""
    runner.load()
    items = chain(
        [latch_names(believable(reading.problem.source.namings))], solution_clauses(reading.claim, runner.context)
    )
    if not keeping:
        return Decision(product=list(items))
    for item in items:
        runner.progress.keep(item)
    return Decision()
