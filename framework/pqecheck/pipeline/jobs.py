"""One run from end to end: files → claim → engine → result."""

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, ExitStack, nullcontext
from functools import partial
from typing import Any

from pqecheck.configuration.config import Config
from pqecheck.engine import schedule
from pqecheck.engine.search import Search
from pqecheck.engine.steps import Success
from pqecheck.engine.tools import Tools
from pqecheck.formats.dimacs import Dimacs
from pqecheck.formats.inputs import Inputs, with_comments
from pqecheck.formats.names import names_of, namings_in
from pqecheck.formats.output import check_target, left_over, unwritten, write_file
from pqecheck.formats.pairing import renumbering
from pqecheck.formats.text import Path
from pqecheck.loading.registry import BACKENDS
from pqecheck.pipeline.isolation import Answer, Watcher, limited, tools_for
from pqecheck.problem import Claim, variables_in
from pqecheck.processes.child import can_fork_beside
from pqecheck.processes.progress import Progress
from pqecheck.processes.worker import meanwhile
from pqecheck.result import Counterexample, Reason, Result, Verdict

_MANY = 500  # clauses of G, whose reduction takes longer than a fork


def verify(inputs: Inputs, config: Config, certificate: Path | None, watch: Watcher | None = None) -> Result:
    return judged(check, inputs, config, certificate, watch).result


def judged(
    job: Callable[..., Answer], inputs: Any, config: Config, certificate: Path | None, watch: Watcher | None
) -> Answer:
    """A verdict for a user: within the limits, explained, and with its certificate written."""
    if certificate is not None:
        check_target(certificate, *inputs.files(), *config.paths())
    with unwritten(certificate):
        answer = limited(partial(job, certify=certificate is not None, explain=True), inputs, config, watch)
        if certificate is not None and answer.text is not None:
            write_file(certificate, answer.text)
            return answer
    return answer._replace(result=answer.result._replace(notes=[*answer.result.notes, *left_over(certificate)]))


def solve(inputs: Inputs, config: Config, watch: Watcher | None = None) -> Answer:
    return limited(_solve, inputs, config, watch)


def check(
    inputs: Inputs, config: Config, progress: Progress, cleanup: ExitStack, certify: bool = False, explain: bool = False
) -> Answer:
    """Verify in this process. The result carries the default configuration, which is cheap to send."""
    claim, file = _read(inputs, config, progress)
    with _reducing(claim, config, progress) as reduce:
        tools = tools_for(config, progress)
        if certify:
            from pqecheck.certificates.prover import Prover

            prover = Prover(BACKENDS.plugin(config.prover, progress), tools)
        paper = schedule.on_demand(claim, tools, cleanup)
        outcome = schedule.verify(claim, reduce, paper, tools)
    progress.set("decided", 2 * certify)
    text = prover.certificate(claim, outcome) if certify else None
    reason, counterexample = (None, None) if isinstance(outcome, Success) else outcome
    if explain and counterexample:
        counterexample = _named(counterexample, with_comments(claim, file).problem.comments)
        if reason == "not-redundant":
            counterexample = _with_missing(counterexample, claim, None if reduce else paper().search, tools)
    verdict: Verdict = "invalid" if reason else "valid"
    notes = _hints(claim, reason, counterexample) if explain and reason and counterexample else []
    return Answer(Result(verdict, reason, counterexample, Config(), progress.statistics(), notes=notes), text)


def _hints(claim: Claim, reason: Reason, example: Counterexample) -> list[str]:
    """Why the answer may be right, to another question."""
    (f, x, take), h, _ = claim
    known, hints = variables_in(f).union(x), []
    if reason == "not-implied" and (new := variables_in([example.literals]) - known or variables_in(h) - known):
        hints.append(f"Variable {min(new)} is not in the problem, so it is free. If it is H's own, try `equiv`.")
    if len(take) == len(f):
        if reason == "quantified-variable":
            hints.append("If H is a preprocessor's result, which may keep variables of X, try `equiv`.")
        if sign := renumbering(f, max(known, default=0), h) if variables_in(h) != known - x else "":
            hints.append(
                f"H may be renumbered: {sign}. If so, have the tool keep the numbers, or try `equiv --by-name`."
            )
    return hints


def _solve(inputs: Inputs, config: Config, progress: Progress, _: ExitStack) -> Answer:
    from pqecheck.engine import solver

    tools = tools_for(config, progress)
    clauses = solver.solve(_read(inputs, config, progress)[0], tools)
    return Answer(Result("valid", None, None, Config(), progress.statistics()), clauses=clauses)


def _read(inputs: Inputs, config: Config, progress: Progress) -> tuple[Claim, Dimacs | None]:
    with progress.reading:
        claim, file = inputs.read(config.limits)
    progress.set("variables", claim.variables)
    progress.set("clauses", len(claim.problem.clauses))
    progress.set("solution_clauses", len(claim.solution))
    progress.set("taken_clauses", len(claim.problem.take))
    return claim, file


def explaining(tools: Tools) -> Tools:
    """With a backend that can shorten a missing clause."""
    from pqecheck.engine.missing import NEEDS

    if NEEDS.issubset(tools.backend.cls.capabilities()):
        return tools
    return tools._replace(backend=BACKENDS.plugin(tools.config.prover, tools.progress))


def _with_missing(example: Counterexample, claim: Claim, search: Search | None, tools: Tools) -> Counterexample:
    from pqecheck.engine.missing import missing_clause

    able = explaining(tools)
    return example._replace(missing=missing_clause(claim, example.assignment, able, search if able is tools else None))


def _named(example: Counterexample, comments: Sequence[str]) -> Counterexample:
    names = names_of(namings_in(dict(enumerate(comments))))
    shown = names.keys() & map(abs, [*example.assignment, *example.literals]) if names else ()
    return example._replace(names={variable: names[variable] for variable in sorted(shown)})


def second_core(config: Config) -> bool:
    return config.isolate and can_fork_beside()


def _reducing(claim: Claim, config: Config, progress: Progress) -> AbstractContextManager[schedule.Reducer | None]:
    """Reduce a large G on a second core, while the plugins load and H is checked."""
    reduce = schedule.reducer(claim, config, progress)
    if reduce and second_core(config) and len(claim.problem.take) >= _MANY:
        return meanwhile(reduce, progress)
    return nullcontext(reduce)
