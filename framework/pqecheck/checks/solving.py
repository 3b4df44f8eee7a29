"""`solve`: a run that finds an H, and can keep what it had found when a limit came."""

import functools
from contextlib import ExitStack
from typing import NamedTuple

from pqecheck.checks.inputs import Inputs
from pqecheck.checks.resources import Resources
from pqecheck.checks.running import engine_at_work, new_progress, read
from pqecheck.checks.supervising import Interrupted, Watcher, supervised
from pqecheck.configuration.config import Config
from pqecheck.engine.solve import solve as solution_clauses
from pqecheck.formats.names import believable, latch_names
from pqecheck.formats.text import Path
from pqecheck.problem import variables_in
from pqecheck.result import Result
from pqecheck.runtime.progress import Progress


class Found(NamedTuple):
    """The clauses of H, and the names of the problem's variables."""

    clauses: list[list[int]]
    names: dict[int, str]


class Solution(NamedTuple):
    result: Result
    clauses: list[list[int]] | None
    """The clauses of H. At a limit, those found so far if they were asked for, and otherwise None."""
    names: dict[int, str]
    """The names of their variables."""


def solve(
    inputs: Inputs, config: Config, watch: Watcher = None, output: Path | None = None, partial: bool = False
) -> Solution:
    """Find a solution in a child process, within the limits. With `partial`, a limit or Ctrl-C leaves a part of one."""
    progress = new_progress(config.timeout)
    work = functools.partial(find, keep=partial)
    try:
        result, found = supervised(work, inputs, config, progress, watch, None if partial else output)
    except Interrupted as interrupt:
        if not partial:
            raise
        result, found = interrupt.result, None
    if found is None:
        if not partial:
            return Solution(result, None, {})
        names, *clauses = progress.kept or [{}]
        found = Found(clauses, names)
    named = sorted(found.names.keys() & variables_in(found.clauses))
    return Solution(result, found.clauses, {variable: found.names[variable] for variable in named})


def find(
    inputs: Inputs, config: Config, cleanup: ExitStack, progress: Progress, keep: bool = False
) -> tuple[Result, Found]:
    """Read a problem and solve it, in the calling process.

    With `keep`, the names and then each clause go to `progress.keep` as they come, which is slower.
    """
    reading = read(inputs, config, progress)
    with engine_at_work(config, progress):
        resources = Resources(config, progress, cleanup)
        found = Found([], latch_names(believable(reading.problem.source.namings)))
        if keep:
            progress.keep(found.names)
        for clause in solution_clauses(reading.claim, resources.context):
            found.clauses.append(clause)
            if keep:
                progress.keep(clause)
    return Result("valid", None, None, Config(), progress.statistics(), reading=reading.why), found
