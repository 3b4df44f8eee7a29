"""One run from end to end, for any kind of claim: files → claim → engine → result, within the limits."""

import os
from collections.abc import Callable, Generator, Sequence
from contextlib import ExitStack, nullcontext
from importlib import import_module
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from pqecheck.checks.base import Decision, Inputs
from pqecheck.configuration.config import Config
from pqecheck.configuration.registry import BACKENDS, STRATEGIES, ChosenPlugin
from pqecheck.engine.context import Context
from pqecheck.engine.schedules import COUNTERS, STEPS
from pqecheck.errors import Fault
from pqecheck.formats.text import Path
from pqecheck.problem import Claim
from pqecheck.result import Result
from pqecheck.runtime import isolation
from pqecheck.runtime.child import can_fork_beside, unsafe_to_fork
from pqecheck.runtime.messages import log
from pqecheck.runtime.output import check_target, left_over, unwritten, write_file
from pqecheck.runtime.progress import Progress, Statistics

if TYPE_CHECKING:
    from pqecheck.certificates.prover import Prover
    from pqecheck.engine.search import Search

T = TypeVar("T")

Watcher = Callable[[Statistics], None] | None
"""Is shown the statistics about ten times a second."""

_SIZES = ("variables", "clauses", "solution_clauses", "taken_clauses")
_TOO_MANY = 500_000  # clauses

_survived: set[tuple[str | type, str | type]] = set()


class Interrupted(KeyboardInterrupt):
    """Ctrl-C, with how far the work had got."""

    result: Result


class Runner:
    """What a kind of claim is handed to decide one."""

    def __init__(self, config: Config, progress: Progress, certify: bool = False, explain: bool = False) -> None:
        plugins = ChosenPlugin(BACKENDS, config.backend, progress), ChosenPlugin(STRATEGIES, config.strategy, progress)
        self.context = Context(*plugins, progress, config.passes, config.window_size, certifying=certify)
        self.explain, self._second_core, self.cleanup = explain, config.isolate and can_fork_beside(), ExitStack()
        self.progress, self._certify, self._prover = progress, certify, ChosenPlugin(BACKENDS, config.prover, progress)

    def load(self) -> "Prover | None":
        """Import the plugins, so that a bad one is refused even if it is never needed. Gives the prover, if one is."""
        with self.progress.step("loading"):
            _ = self.context.backend.cls, self.context.strategy.cls
            return (
                import_module("pqecheck.certificates.prover").Prover(self._prover, self.context)
                if self._certify
                else None
            )

    def has_room(self, clauses: int) -> bool:
        """Whether work on so many may go to a second core. A fork soon has its own copy of them all."""
        return self._second_core and clauses <= _TOO_MANY

    def side_by_side(self, works: Sequence[Callable[[], T]]) -> Generator[T]:
        return isolation.side_by_side(works, self.progress)

    def decided(self, wholly: bool = True) -> None:
        """Or one half of the claim."""
        self.progress.add("decided", self._certify * (1 + wholly))

    def certifying(self, prove: Callable[..., T], *arguments: object) -> T:
        with self.progress.step("certifying"):
            return prove(*arguments)

    def missing_clause(self, claim: Claim, assignment: Sequence[int], search: "Search | None" = None) -> list[int]:
        from pqecheck.engine.missing_clause import NEEDS, missing_clause

        if NEEDS.issubset(self.context.backend.cls.capabilities()):
            return missing_clause(claim, assignment, self.context, search)
        return missing_clause(claim, assignment, self.context._replace(backend=self._prover))


class Job(NamedTuple):
    """The part of a run that a child does."""

    inputs: Inputs
    config: Config
    certify: bool = False
    explain: bool = False
    work: Callable[[Any, Runner], Decision] | None = None
    """In place of deciding the claim."""
    caller: int = 0
    """Only this process closes the solvers. A child ends instead, which saves a tenth of an easy run."""
    plugins: tuple[dict[str, Any], dict[str, Any]] = ({}, {})
    """For another interpreter, where looking for them again would take as long as all the rest."""

    def run(self, progress: Progress) -> tuple[Result, Any]:
        """With the decision's product. The result has the default configuration, which is cheap to send."""
        BACKENDS.loaded |= self.plugins[0]
        STRATEGIES.loaded |= self.plugins[1]
        runner, check = Runner(self.config, progress, self.certify, self.explain), self.inputs.check
        with progress.step("reading"):
            reading = self.inputs.read(self.config.limits)
            for name, size in zip(_SIZES, check.sizes(reading), strict=True):
                progress.set(name, size)
        try:
            with runner.cleanup if os.getpid() == self.caller else nullcontext(), progress.step("scheduling"):
                reason, example, product, hints = (self.work or check.decide)(reading, runner)
                notes, count = list(hints), None if reason else check.total(reading.claim)
        except Fault as fault:
            if self.config.traceback and fault.__cause__:  # as a note, it survives the way out of a child
                fault.add_note("".join(import_module("traceback").format_exception(fault.__cause__)).rstrip())
            raise
        result = Result("invalid" if reason else "valid", reason, example, Config(), progress.statistics())
        return result._replace(reading=reading.why, notes=notes, count=count), product

    def portable(self) -> Callable[[Progress], tuple[Result, Any]]:
        chosen = (BACKENDS.loaded, self.config.backend.plugin), (STRATEGIES.loaded, self.config.strategy.plugin)
        backends, strategies = ({k: cls for k, cls in loaded.items() if k == name} for loaded, name in chosen)
        return self._replace(inputs=self.inputs.portable(self.config.limits), plugins=(backends, strategies)).run


def decide(inputs: Inputs, config: Config, certificate: Path | None = None, watch: Watcher = None) -> Result:
    """A verdict for a user: explained, and with its certificate written."""
    if certificate is not None:
        check_target(certificate, *inputs.files(), *config.paths())
    with unwritten(certificate):
        job = Job(inputs, config, certificate is not None, explain=True)
        result, text = within_limits(job, new_progress(config.timeout), watch, certificate)
        if certificate is not None and text:
            write_file(certificate, text)
    return result


def new_progress(timeout: float | None = None) -> Progress:
    steps = "reading", "loading", "scheduling", *STEPS, "counting", "explaining", "certifying"
    return Progress(timeout, (*_SIZES, *COUNTERS, "decided"), steps)


def load_plugins(config: Config) -> None:
    (progress := new_progress()).verbose = False
    Runner(config, progress).load()


def preload() -> None:
    """Import the engine now, so that no timed run does."""
    for module in ("verify", "directions", "solve"):
        import_module(f"pqecheck.engine.{module}")


def within_limits(job: Job, progress: Progress, watch: Watcher, output: Path | None) -> tuple[Result, Any]:
    job, config = job._replace(caller=os.getpid()), job.config

    def finished(result: Result) -> Result:
        decided = result.statistics.pop("decided") > 1
        notes = ["The verdict was found, and only its certificate was unfinished."] * decided
        if progress.verbose:
            log("in all: " + ", ".join("{name} {seconds:.3f} s".format_map(x) for x in result.statistics["steps"]))
        return result._replace(config=config, notes=notes + left_over(output) if result.limit else result.notes)

    # Plugins are first imported in the child, in case that aborts. After that, children inherit them.
    if (plugins := (config.backend.plugin, config.strategy.plugin)) in _survived:
        load_plugins(config)
    try:
        tick = (lambda: watch(progress.statistics())) if watch else None
        with isolation.stopping_at_limits(progress):
            work = job.portable() if config.isolate and unsafe_to_fork() else job.run
        result, product = isolation.within_limits(work, progress, config.isolate, tick)
    except isolation.Stopped as stop:
        return finished(Result("unknown", None, None, config, stop.statistics, stop.limit)), None
    except KeyboardInterrupt:
        interrupt = Interrupted()
        interrupt.result = finished(Result("unknown", None, None, config, progress.statistics(), "interrupt"))
        raise interrupt from None
    if not (config.backend.uninstalled or config.strategy.uninstalled):  # those may be edited
        _survived.add(plugins)
    return finished(result), product
