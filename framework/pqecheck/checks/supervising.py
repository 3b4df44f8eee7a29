"""A run for a user: in a child process, within the limits, and with its certificate written."""

from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from typing import TypeVar

from pqecheck.checks.inputs import Inputs
from pqecheck.checks.running import BOTH_HALVES, judge, load_plugins, new_progress
from pqecheck.configuration.config import Config
from pqecheck.formats.text import Path
from pqecheck.result import Result
from pqecheck.runtime.child import unsafe_to_fork
from pqecheck.runtime.isolation import Stopped, stopping_at_limits, within_limits
from pqecheck.runtime.messages import log
from pqecheck.runtime.output import check_target, left_over, unwritten, write_file
from pqecheck.runtime.progress import Progress, Statistics

T = TypeVar("T")

Work = Callable[[Inputs, Config, ExitStack, Progress], tuple[Result, T]]
"""`running.judge` or `solving.find`. It returns a result and a product."""

Watcher = Callable[[Statistics], None] | None
"""A function that is shown the statistics about ten times a second."""

_LONG_CALL = 1  # seconds

# A plugin is first imported in a child, in case that aborts. Once a pair of them has worked, this process imports it,
# so that later children inherit it. That more than halves the time of a later call on a small claim.
_plugins_that_worked: set[tuple[str | type, str | type]] = set()


class Interrupted(KeyboardInterrupt):
    """Ctrl-C, with how far the work had got."""

    result: Result


def decide(inputs: Inputs, config: Config, certificate: Path | None = None, watch: Watcher = None) -> Result:
    """Return the explained verdict on a claim, or UNKNOWN at a limit. Write its certificate if there is a path."""
    if certificate is not None:
        check_target(certificate, *inputs.files(), *config.paths())
    work = partial(judge, certify=certificate is not None, explain=True)
    with unwritten(certificate):
        result, text = supervised(work, inputs, config, new_progress(config.timeout), watch, certificate)
        if certificate is not None and text:
            write_file(certificate, text)
    return result


def supervised(
    work: Work[T], inputs: Inputs, config: Config, progress: Progress, watch: Watcher, output: Path | None
) -> tuple[Result, T | None]:
    """Return what the work does, or UNKNOWN and no product at a limit. Raises Interrupted at Ctrl-C.

    `output` is the file that the product is meant for. At a limit, the result says so if an old one is there.
    """
    plugins = (config.backend.plugin, config.strategy.plugin)
    if plugins in _plugins_that_worked:
        load_plugins(config)
    tick = (lambda: watch(progress.statistics())) if watch else None
    try:
        if config.isolate and unsafe_to_fork():  # the child will be a new interpreter
            with stopping_at_limits(progress):
                inputs = inputs.portable(config.limits)
        # A child ends without unwinding this stack. Not closing its solvers saves a tenth of an easy run.
        with ExitStack() as cleanup:
            result, product = within_limits(partial(work, inputs, config, cleanup), progress, config.isolate, tick)
    except Stopped as stop:
        result = _unknown(stop.limit, stop.statistics, output)
        result = result._replace(notes=[*result.notes, *_advice(stop, config)])
        return _finished(result, config, progress), None
    except KeyboardInterrupt:
        interrupt = Interrupted()
        interrupt.result = _finished(_unknown("interrupt", progress.statistics(), output), config, progress)
        raise interrupt from None
    if not (config.backend.uninstalled or config.strategy.uninstalled):  # those may be edited before the next run
        _plugins_that_worked.add(plugins)
    return _finished(result, config, progress), product


def _unknown(limit: str, statistics: Statistics, output: Path | None) -> Result:
    """Return the result of a run that was cut off."""
    notes = []
    if statistics["decided"] >= BOTH_HALVES:
        notes.append("The verdict was found, and only its certificate was unfinished.")
    return Result("unknown", None, None, Config(), statistics, limit, notes=notes + left_over(output))


def _advice(stop: Stopped, config: Config) -> list[str]:
    """Return a note on what to try, if one SAT call took most of the time."""
    seconds = stop.sat_call_seconds
    if seconds < max(_LONG_CALL, stop.statistics["seconds"] / 2):
        return []
    if stop.statistics["decided"] >= BOTH_HALVES:
        other = "cadical153" if config.prover.name == "cadical300" else "cadical300"
        way_out = f"--config '{{prover: {other}}}'"
    else:
        way_out = "--backend cadical" if config.backend.name == "auto" else "--backend auto"
    return [f"One SAT call took the last {seconds:.1f} s. Try a longer --timeout, or another solver with {way_out}."]


def _finished(result: Result, config: Config, progress: Progress) -> Result:
    """Log the times of the steps, and return the result as the user gets it."""
    del result.statistics["decided"]
    if progress.verbose:
        times = [f"{step['name']} {step['seconds']:.3f} s" for step in result.statistics["steps"]]
        log(f"in all: {', '.join(times)}")
    return result._replace(config=config)
