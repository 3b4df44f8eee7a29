"""Where a job runs, so that the limits of its configuration hold: in a fork, a new interpreter, or here."""

import warnings
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from typing import Any, NamedTuple, Protocol, Self, TypeVar

from pqecheck.configuration.config import Config
from pqecheck.engine.tools import Tools
from pqecheck.errors import Fault, out_of_memory
from pqecheck.formats.limits import Limits
from pqecheck.loading.registry import BACKENDS, STRATEGIES
from pqecheck.processes.child import CannotStart
from pqecheck.processes.interpreter import in_new_interpreter, unsafe_to_fork
from pqecheck.processes.progress import OutOfTime, Progress
from pqecheck.processes.worker import supervise
from pqecheck.result import Result

Watcher = Callable[[dict[str, float]], None]
"""Is shown the statistics about ten times a second."""

_survived: set[tuple[str | type, str | type]] = set()


class Interrupted(KeyboardInterrupt):
    """Ctrl-C, with how far the work had got."""

    def __init__(self, result: Result) -> None:
        self.result = result


class Answer(NamedTuple):
    result: Result
    text: str | None = None
    """A certificate."""
    clauses: list[list[int]] | None = None
    """A solution."""


class Source(Protocol):
    def portable(self, limits: Limits) -> Self: ...


Inputs = TypeVar("Inputs", bound=Source)
Job = Callable[[Inputs, Config, Progress, ExitStack], Answer]


def tools_for(config: Config, progress: Progress) -> Tools:
    backend, strategy = (BACKENDS.plugin(config.backend, progress), STRATEGIES.plugin(config.strategy, progress))
    return Tools(backend, strategy, config, progress)


def limited(job: Job[Inputs], inputs: Inputs, config: Config, watch: Watcher | None) -> Answer:
    progress = Progress(config.timeout)

    def unknown(limit: str) -> Result:
        notes = ["The verdict was found, and only its certificate was unfinished."] * progress.decided()
        return Result("unknown", None, None, config, progress.statistics(), limit, notes=notes)

    # Plugins are first imported in the child, in case that aborts. After that, children inherit them.
    plugins = config.backend.plugin, config.strategy.plugin
    if plugins in _survived:
        tools_for(config, progress)
    try:
        if config.isolate and unsafe_to_fork():
            answer = _far_away(job, inputs.portable(config.limits), config, progress)
        else:
            answer = _nearby(job, inputs, config, progress, watch)
    except OutOfTime:
        return Answer(unknown("time"))
    except KeyboardInterrupt:
        raise Interrupted(unknown("interrupt")) from None
    except Exception as error:
        if not out_of_memory(error):
            raise
        return Answer(unknown("memory"))
    if not (answer.result.limit or config.backend.loose or config.strategy.loose):  # those may be edited
        _survived.add(plugins)
    return _configured(answer, config)


def _nearby(job: Job[Inputs], inputs: Inputs, config: Config, progress: Progress, watch: Watcher | None) -> Answer:
    tick = (lambda: watch(progress.statistics())) if watch else None
    with ExitStack() as cleanup:  # a child never gets to its copy, which saves a tenth of an easy run
        task = partial(_traced, job, inputs, config, progress, cleanup)
        return supervise(task, progress, tick) if config.isolate else task()


def _traced(job: Job[Inputs], inputs: Inputs, config: Config, progress: Progress, cleanup: ExitStack) -> Answer:
    """As a note, the traceback of a fault's cause survives the way out of a child."""
    try:
        return job(inputs, config, progress, cleanup)
    except Fault as fault:
        if config.traceback and fault.__cause__:
            import traceback

            fault.add_note("".join(traceback.format_exception(fault.__cause__)).rstrip())
        raise


def _far_away(job: Job[Inputs], inputs: Inputs, config: Config, progress: Progress) -> Answer:
    progress.check_time()
    rest = config._replace(timeout=config.timeout and progress.remaining())
    try:
        known = BACKENDS.known(config.backend), STRATEGIES.known(config.strategy)
        return in_new_interpreter(partial(_arrive, job, inputs, rest, *known))
    except CannotStart as error:
        if config.timeout:
            warnings.warn(f"the time is checked only between SAT calls, since {error}", RuntimeWarning, stacklevel=2)
        return _nearby(job, inputs, config._replace(isolate=False), progress, None)


def _arrive(
    job: Job[Inputs], inputs: Inputs, config: Config, backends: dict[str, Any], strategies: dict[str, Any]
) -> Answer:
    BACKENDS.loaded |= backends  # looking for them again would take as long as all the rest
    STRATEGIES.loaded |= strategies
    return _configured(limited(job, inputs, config, None), Config())  # the caller's may hold a class with no name


def _configured(answer: Answer, config: Config) -> Answer:
    return answer._replace(result=answer.result._replace(config=config))
