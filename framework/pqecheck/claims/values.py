"""A problem that is given as Python values, and not as a file."""

from pqecheck.claims.options import Options
from pqecheck.claims.sources import CnfSource
from pqecheck.errors import InputError
from pqecheck.formats.lists import parse_take
from pqecheck.formats.python_values import clauses_of, integers
from pqecheck.problem import Problem


def problem_of(given: object, options: Options) -> tuple[Problem, CnfSource]:
    """Return a checked problem from a `Problem`, or from clauses with `quantified` and `take`."""
    quantified, take = options.quantified, options.take
    if isinstance(given, Problem):
        quantified = given.quantified if quantified is None else quantified
        take = integers(given.take, "take") if take is None else take
    if quantified is None or take is None:
        raise InputError("a problem given as clauses needs `quantified` (X) and `take` (G)")
    if isinstance(given, Problem):
        source, comments = source_of(given, "the problem", options), given.comments
    else:
        source, comments = CnfSource("the problem", *clauses_of(given, "the problem", options.limits), {}), ()
    x = frozenset(integers(quantified, "quantified"))
    if min(x, default=1) < 1:
        raise InputError(f"quantified: expected a variable, found {min(x)}")
    problem = Problem(source.clauses, x, parse_take(take, len(source.clauses), "take"))
    return problem.commented(comments), source


def source_of(problem: Problem, role: str, options: Options) -> CnfSource:
    """Return a checked copy of a problem's clauses, with the names in its comments."""
    comments = dict(enumerate(map(str.strip, problem.comments), 1))
    return CnfSource(role, *clauses_of(problem.clauses, role, options.limits), comments)
