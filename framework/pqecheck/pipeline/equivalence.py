"""One run of `equiv` from end to end: files → pair → engine, once in each direction → result."""

from collections.abc import Callable, Generator
from contextlib import ExitStack, closing
from functools import partial
from typing import Any

from pqecheck.configuration.config import Config
from pqecheck.engine.equivalence import Kept, Lost, direction
from pqecheck.engine.tools import Tools
from pqecheck.formats.pairs import PairInputs, Reading
from pqecheck.formats.text import Path
from pqecheck.loading.registry import BACKENDS
from pqecheck.pipeline.isolation import Answer, Watcher, tools_for
from pqecheck.pipeline.jobs import explaining, judged, second_core
from pqecheck.problem import Claim, Pair, Problem, Side
from pqecheck.processes.progress import Progress
from pqecheck.processes.worker import side_by_side
from pqecheck.result import Difference, Reason, Result, Verdict

_MANY = 5000  # clauses, which take longer than two forks
_SETTLED = {"too-strong": "implied", "too-weak": "redundant"}

Half = tuple[Reason, Difference | None, Callable[[], Any]]
"""The fault that a direction looks for, an example if it has it, and what gives its part of a certificate."""


def equiv(inputs: PairInputs, config: Config, certificate: Path | None, watch: Watcher | None = None) -> Answer:
    return judged(check_pair, inputs, config, certificate, watch)


def check_pair(
    inputs: PairInputs, config: Config, progress: Progress, _: ExitStack, certify: bool = False, explain: bool = False
) -> Answer:
    """In this process, or for a large pair in two more. The first counterexample ends it."""
    with progress.reading:
        reading = inputs.read(config.limits)
    original, result = reading.pair
    progress.set("variables", max(original.variables, result.variables))
    progress.set("clauses", len(original.clauses))
    progress.set("taken_clauses", len(original.clauses))
    progress.set("solution_clauses", len(result.clauses))
    half = partial(_half, reading, tools_for(config, progress), certify, explain)
    parallel = second_core(config) and len(original.clauses) + len(result.clauses) >= _MANY
    verdict: Verdict = "valid"
    reason, example, parts = None, None, {}
    with closing(_both(half, progress, parallel)) as halves:
        for fault, example, part in halves:
            parts[fault] = part
            if example:
                verdict, reason = "invalid", fault
                break
    proved = {fault: part() for fault, part in parts.items() if reason in (None, fault)}
    text = _certificate(reading.pair, reason, example, proved) if certify else None
    notes = reading.hints() if explain and reason else []
    return Answer(Result(verdict, reason, example, Config(), progress.statistics(), None, reading.why, notes), text)


def _both(half: Callable[[Reason, Progress], Half], progress: Progress, parallel: bool) -> Generator[Half]:
    works = [partial(half, "too-strong"), partial(half, "too-weak")]
    if parallel:
        return side_by_side([partial(_finished, work) for work in works], progress)
    return (work(progress) for work in works)


def _finished(work: Callable[[Progress], Half], progress: Progress) -> Half:
    fault, example, part = work(progress)
    return fault, example, partial(dict, part())


def _half(reading: Reading, tools: Tools, certify: bool, explain: bool, fault: Reason, progress: Progress) -> Half:
    premise, goal = reading.pair if fault == "too-strong" else reading.pair[::-1]
    tools = tools._replace(progress=progress)
    if certify:
        from pqecheck.certificates.prover import Prover

        prover = Prover(BACKENDS.plugin(tools.config.prover, progress), tools)
    outcome = direction(premise, goal, tools)
    part: Callable[[], Any] = partial(prover.direction, premise, goal, outcome) if certify else dict
    progress.add("decided", certify * (1 if isinstance(outcome, Kept) else 2))
    if isinstance(outcome, Kept):
        progress.set(_SETTLED[fault], len(goal.clauses))
        return fault, None, part
    return fault, _difference(reading, goal, outcome, explaining(tools) if explain else None), part


def _difference(reading: Reading, goal: Side, lost: Lost, tools: Tools | None) -> Difference:
    from pqecheck.engine.missing import missing_clause

    ours = dict(zip(goal.shown, reading.pair.original.shown, strict=True))
    ours |= {-old: -new for old, new in ours.items()}
    example = Difference(list(map(ours.__getitem__, lost.y)), sorted(lost.model, key=abs))
    if tools is None:
        return example
    claim = Claim(Problem(goal.clauses, frozenset(), []), [], goal.variables)
    missing = sorted(map(ours.__getitem__, missing_clause(claim, lost.y, tools)), key=abs)
    names = {variable: reading.names[variable] for variable in reading.pair.original.shown if variable in reading.names}
    return example._replace(missing=missing, names=names)


def _certificate(pair: Pair, reason: Reason | None, example: Difference | None, parts: dict[Reason, Any]) -> str:
    from pqecheck.certificates.prover import pair_certificate

    return pair_certificate(pair, reason, example, parts)
