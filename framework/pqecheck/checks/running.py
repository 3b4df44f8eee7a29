"""One run from end to end, for any kind of claim: files → claim → engine → result."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from pqecheck.checks.base import Sizes
from pqecheck.checks.inputs import Inputs
from pqecheck.checks.resources import Resources
from pqecheck.configuration.config import Config
from pqecheck.engine.schedules import COUNTERS, STEPS
from pqecheck.errors import Fault
from pqecheck.result import Result
from pqecheck.runtime.progress import Progress

BOTH_HALVES = 2
"""The counter `decided` has reached this once only the certificate is left to do. `equiv` counts each direction."""


def judge(
    inputs: Inputs, config: Config, cleanup: ExitStack, progress: Progress, certify: bool = False, explain: bool = False
) -> tuple[Result, str | None]:
    """Read a claim, decide it, and if asked, certify and explain the verdict. Return it with the certificate's text.

    This works in the calling process, and leaves its solvers to `cleanup`. The result has the default configuration,
    because the real one may hold classes that a child cannot send to its parent.
    """
    check = inputs.check
    reading = read(inputs, config, progress)

    with engine_at_work(config, progress):
        resources = Resources(config, progress, cleanup, certify)
        decision = check.decide(reading, resources)

        certificate = None
        if resources.prover:
            progress.add("decided", BOTH_HALVES)
            with progress.step("certifying"):
                certificate = check.certify(reading, decision, resources.prover)

        example = decision.example
        notes: list[str] = []
        if explain and decision.reason:
            with progress.step("explaining"):
                example, notes = check.explain(reading, decision, resources)

        count = None if decision.reason else check.count(reading)

    result = Result(
        verdict="invalid" if decision.reason else "valid",
        reason=decision.reason,
        counterexample=example,
        config=Config(),
        statistics=progress.statistics(),
        reading=reading.why,
        notes=notes,
        count=count,
    )
    return result, certificate


def read(inputs: Inputs, config: Config, progress: Progress) -> Any:
    """Read the inputs, put the sizes of the claim into the statistics, and return the reading."""
    with progress.step("reading"):
        reading = inputs.read(config.limits)
        for name, size in inputs.check.sizes(reading)._asdict().items():
            progress.set(name, size)
    return reading


@contextmanager
def engine_at_work(config: Config, progress: Progress) -> Iterator[None]:
    """Count as `scheduling` the time that no other step takes, and keep a plugin's traceback if that is configured."""
    try:
        with progress.step("scheduling"):
            yield
    except Fault as fault:
        if config.traceback and fault.__cause__:
            import traceback  # slow to import

            # Unlike the cause, a note survives the way out of a child.
            fault.add_note("".join(traceback.format_exception(fault.__cause__)).rstrip())
        raise


def new_progress(timeout: float | None = None) -> Progress:
    """Return the deadline, the counters and the clocks for one run."""
    steps = ["reading", "loading", "scheduling", *STEPS, "counting", "explaining", "certifying"]
    return Progress(timeout, [*Sizes._fields, *COUNTERS, "decided"], steps)


def load_plugins(config: Config) -> None:
    """Import the backend and the strategy now, so that no child has to."""
    progress = new_progress()
    progress.verbose = False
    Resources(config, progress, ExitStack())
