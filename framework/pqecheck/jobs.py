"""One run from end to end: files → claim → engine → result, within the limits of a configuration."""

from collections.abc import Callable
from contextlib import closing
from typing import NamedTuple

from pqecheck.config import Config
from pqecheck.engine.search import Tools
from pqecheck.engine.verpqe import VerPQE
from pqecheck.formats.output import check_target, write_file
from pqecheck.formats.text import Path
from pqecheck.inputs import Inputs
from pqecheck.progress import OutOfTime, Progress
from pqecheck.registry import BACKENDS, STRATEGIES
from pqecheck.result import Result
from pqecheck.supervisor import supervise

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


def verify(inputs: Inputs, config: Config, certificate: Path | None, watch: Watcher | None = None) -> Result:
    if certificate is not None:
        check_target(certificate, inputs.problem, inputs.solution)
    answer = _limited(lambda progress: check(inputs, config, progress, certificate is not None), config, watch)
    if certificate is not None and answer.text is not None:
        write_file(certificate, answer.text)
    return answer.result


def solve(inputs: Inputs, config: Config, watch: Watcher | None = None) -> Answer:
    from pqecheck.engine.solver import Solver

    def work(progress: Progress) -> Answer:
        tools = tools_for(config, progress)
        with closing(Solver(inputs.claim(config.limits), config, tools)) as solver:
            solver.verify()
        return Answer(Result("valid", None, None, Config(), progress.statistics()), clauses=solver.learned)

    return _limited(work, config, watch)


def check(inputs: Inputs, config: Config, progress: Progress, certify: bool = False) -> Answer:
    """Verify in this process. The result carries the default configuration, which is cheap to send."""
    tools = tools_for(config, progress)
    if certify:
        from pqecheck.certificates.prover import Prover

        prover = Prover(BACKENDS.plugin(config.prover, progress), tools)
    claim = inputs.claim(config.limits)
    with closing(VerPQE(claim, config, tools)) as engine:
        failure = engine.verify()
    reason, counterexample = failure or (None, None)
    text = prover.certificate(claim, failure, engine.steps) if certify else None
    return Answer(Result("invalid" if failure else "valid", reason, counterexample, Config(), progress.statistics()), text)


def tools_for(config: Config, progress: Progress) -> Tools:
    backend, strategy = BACKENDS.plugin(config.backend, progress), STRATEGIES.plugin(config.strategy, progress)
    return Tools(backend, strategy, progress, config.reuse)


def _limited(work: Callable[[Progress], Answer], config: Config, watch: Watcher | None) -> Answer:
    progress = Progress(config.timeout)

    def unknown(limit: str) -> Result:
        return Result("unknown", None, None, config, progress.statistics(), limit)

    # Plugins are first imported in the child, in case that aborts. After that, children inherit them.
    plugins = config.backend.plugin, config.strategy.plugin
    if plugins in _survived:
        tools_for(config, progress)
    try:
        tick = (lambda: watch(progress.statistics())) if watch else None
        answer = supervise(lambda: work(progress), progress, tick) if config.isolate else work(progress)
    except OutOfTime:
        return Answer(unknown("time"))
    except MemoryError:
        return Answer(unknown("memory"))
    except KeyboardInterrupt:
        raise Interrupted(unknown("interrupt")) from None
    _survived.add(plugins)
    return answer._replace(result=answer.result._replace(config=config))
