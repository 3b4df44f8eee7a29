"""All that `compare`, `fuzz` and `generate` ask of the engine.

They start and watch their own processes, so each function here works in the process that calls it.
"""

from contextlib import ExitStack
from importlib import import_module

from pqecheck.checks import running, supervising
from pqecheck.checks.inputs import Inputs
from pqecheck.checks.solving import find
from pqecheck.configuration.config import Config
from pqecheck.formats.text import as_text
from pqecheck.problem import Clause
from pqecheck.result import Result
from pqecheck.runtime.progress import Progress

_DEFAULT = Config(isolate=False)


def new_progress(timeout: float | None = None) -> Progress:
    """Return the clocks and counters for one run. It logs nothing."""
    progress = running.new_progress(timeout)
    progress.verbose = False
    return progress


def preload(config: Config | None = None) -> None:
    """Import the engine, and the plugins of a configuration, so that no timed run has to."""
    for module in ("verify", "directions", "solve"):
        import_module(f"pqecheck.engine.{module}")
    as_text(b"p cnf 0 0\n", "")  # the first file that is read loads the codecs, which takes as long as an easy run
    if config:
        running.load_plugins(config)


def with_reading(inputs: Inputs, progress: Progress, config: Config = _DEFAULT) -> Inputs:
    """Return the inputs with their files read, and count the time for that as reading."""
    with progress.step("reading"):
        return inputs._replace(reading=inputs.read(config.limits))


def verdict(inputs: Inputs, progress: Progress, config: Config = _DEFAULT) -> Result:
    """Decide a claim, with no time spent on explaining a counterexample."""
    result, _ = running.judge(inputs, config, ExitStack(), progress)
    return result


def explained_verdict(inputs: Inputs, timeout: float) -> Result:
    """Decide a claim as `verify` would for a user. At a limit, the result is UNKNOWN."""
    return supervising.decide(inputs, _DEFAULT._replace(timeout=timeout))


def solution(inputs: Inputs, progress: Progress, config: Config = _DEFAULT) -> tuple[list[Clause], dict[int, str]]:
    """Solve a problem as `solve` does. Return the clauses of H, and the names of the variables."""
    _, found = find(inputs, config, ExitStack(), progress)
    return list(found.clauses), found.names
