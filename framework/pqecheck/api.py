"""The functions of the Python API that take one problem."""

from collections.abc import Iterable

from pqecheck.checks import solving
from pqecheck.checks.inputs import Inputs
from pqecheck.checks.supervising import decide
from pqecheck.claims import problems
from pqecheck.claims.options import Map, Options, ProblemSource, SolutionSource
from pqecheck.configuration.config import ConfigSource, PluginSource, configure
from pqecheck.errors import LimitReached
from pqecheck.formats.lists import Take
from pqecheck.formats.text import Path
from pqecheck.formats.writers import format_problem
from pqecheck.limits import DEFAULT_LIMITS
from pqecheck.problem import Problem
from pqecheck.result import Result
from pqecheck.runtime.output import check_target, write_file


def verify(
    problem: ProblemSource,
    solution: SolutionSource,
    *,
    quantified: Iterable[int] | None = None,
    take: Take | None = None,
    format: str | None = None,
    map: Map | None = None,
    by_name: bool = False,
    by_number: bool = False,
    root: str | None = None,
    config: ConfigSource = None,
    backend: PluginSource = None,
    strategy: PluginSource = None,
    timeout: float | None = None,
    strict: bool = False,
    force: bool = False,
    certificate: Path | None = None,
) -> Result:
    """Say whether `solution` is an H with ∃X[F] ≡ H ∧ ∃X[F∖G].

    `problem` is a file, a `Problem`, or the clauses of F with `quantified` (X) and `take` (G, as positions
    from 1). `solution` is a file in any form, clauses, or a formula of PySAT.
    Raises InputError for bad input, and Fault for a bad plugin.
    """
    settings = configure(config, backend=backend, strategy=strategy, timeout=timeout)
    inputs = Inputs.of(
        "verify",
        problem,
        solution,
        strict,
        quantified=quantified,
        take=take,
        format=format,
        map=map,
        by_name=by_name,
        by_number=by_number,
        root=root,
        force=force,
    )
    return decide(inputs, settings, certificate)


def equiv(
    original: ProblemSource,
    result: SolutionSource,
    *,
    show: str | Iterable[int] | None = None,
    hide: str | Iterable[str] | None = None,
    format: str | None = None,
    map: Map | None = None,
    by_name: bool = False,
    by_number: bool = False,
    root: str | None = None,
    count: bool = False,
    config: ConfigSource = None,
    backend: PluginSource = None,
    strategy: PluginSource = None,
    timeout: float | None = None,
    strict: bool = False,
    force: bool = False,
    certificate: Path | None = None,
) -> Result:
    """Say whether ∃X[original] ≡ ∃X′[result], where the variables outside Y are each formula's own.

    Y is `show`; or what the original says; or with `by_name`, the names that both files have; or all its variables.
    `hide` takes names or patterns out of it.
    """
    settings = configure(config, backend=backend, strategy=strategy, timeout=timeout)
    inputs = Inputs.of(
        "equiv",
        original,
        result,
        strict,
        show=show,
        hide=hide,
        count=count,
        format=format,
        map=map,
        by_name=by_name,
        by_number=by_number,
        root=root,
        force=force,
    )
    return decide(inputs, settings, certificate)


def skolem(
    problem: ProblemSource,
    functions: Path,
    *,
    quantified: Iterable[int] | None = None,
    total: bool = False,
    partial: bool = False,
    format: str | None = None,
    map: Map | None = None,
    by_name: bool = False,
    by_number: bool = False,
    config: ConfigSource = None,
    backend: PluginSource = None,
    strategy: PluginSource = None,
    timeout: float | None = None,
    strict: bool = False,
    force: bool = False,
    certificate: Path | None = None,
) -> Result:
    """Say whether the functions give F a model wherever it has one for y; with `total`, for every y."""
    settings = configure(config, backend=backend, strategy=strategy, timeout=timeout)
    inputs = Inputs.of(
        "skolem",
        problem,
        functions,
        strict,
        quantified=quantified,
        total=total,
        partial=partial,
        format=format,
        map=map,
        by_name=by_name,
        by_number=by_number,
        force=force,
    )
    return decide(inputs, settings, certificate)


def solve(
    problem: ProblemSource,
    *,
    quantified: Iterable[int] | None = None,
    take: Take | None = None,
    config: ConfigSource = None,
    backend: PluginSource = None,
    strategy: PluginSource = None,
    timeout: float | None = None,
    strict: bool = False,
    force: bool = False,
    partial: bool = False,
) -> list[list[int]]:
    """Return the clauses of a solution. The other arguments are those of `verify`.

    Raises LimitReached at a limit. With `partial`, its attribute `partial` has the clauses found so far.
    """
    settings = configure(config, backend=backend, strategy=strategy, timeout=timeout)
    inputs = Inputs.of("verify", problem, [], strict, quantified=quantified, take=take, force=force)
    result, clauses, _ = solving.solve(inputs, settings, partial=partial)
    if result.limit == "interrupt":
        raise KeyboardInterrupt
    if result.limit or clauses is None:
        error = LimitReached(f"out of {result.limit} with {inputs.check.summary(result.statistics)}")
        error.partial = clauses
        raise error
    return clauses


def read_problem(path: Path, *, take: Take | None = None, strict: bool = False, force: bool = False) -> Problem:
    """Read a problem from a file, with the names of its variables."""
    return problems.read_problem(path, Options(take=take, strict=strict, force=force)).named_problem()


def write_problem(problem: Problem, path: Path) -> None:
    """Write a problem in QDIMACS, with its G and the names of its variables."""
    check_target(path, problem)
    problem = problems.read_problem(problem, Options()).named_problem()
    write_file(path, format_problem(problem, problem.comments))


def export(
    problem: ProblemSource,
    solution: SolutionSource,
    *,
    quantified: Iterable[int] | None = None,
    take: Take | None = None,
    strict: bool = False,
    force: bool = False,
) -> str:
    """Return a 2QBF in QDIMACS that is true exactly if the solution is valid. Its arguments are as for `verify`."""
    inputs = Inputs.of("verify", problem, solution, strict, quantified=quantified, take=take, force=force)
    return inputs.check.written("qbf", inputs.read(DEFAULT_LIMITS).claim)
