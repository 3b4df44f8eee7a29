"""The functions of the Python API that only read or write files."""

from collections.abc import Iterable

from pqecheck.formats.output import write_file
from pqecheck.formats.pqe import Take, format_problem
from pqecheck.formats.text import Path
from pqecheck.inputs import Inputs, ProblemSource, SolutionSource
from pqecheck.limits import DEFAULT_LIMITS
from pqecheck.problem import Problem
from pqecheck.qbf import format_qbf


def read_problem(path: Path, *, take: Take | None = None, strict: bool = False) -> Problem:
    return Inputs(path, [], take=take, strict=strict).claim(DEFAULT_LIMITS).problem


def write_problem(problem: Problem, path: Path) -> None:
    write_file(path, format_problem(Inputs(problem, []).claim(DEFAULT_LIMITS).problem))


def export(
    problem: ProblemSource,
    solution: SolutionSource,
    *,
    quantified: Iterable[int] | None = None,
    take: Take | None = None,
    strict: bool = False,
) -> str:
    """A 2QBF in QDIMACS that is true exactly if the solution is valid. The arguments are those of `verify`."""
    return format_qbf(Inputs(problem, solution, quantified, take, strict).claim(DEFAULT_LIMITS))
