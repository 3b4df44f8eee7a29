"""From a problem and its supposed solution to the claim of `verify`."""

from typing import NamedTuple

from pqecheck.claims.options import Options, ProblemSource, SolutionSource
from pqecheck.claims.problems import SWAPPED, ProblemReading, read_problem
from pqecheck.claims.sources import CnfSource, load_answer
from pqecheck.errors import InputError
from pqecheck.formats.dialects import QUANTIFIERS
from pqecheck.problem import Claim


class VerifyReading(NamedTuple):
    claim: Claim
    problem: ProblemReading
    why: str = ""
    """How the solution was paired, if not simply by number."""
    own: Claim | None = None
    """The problem as the user knows it, if H is a graph. Its gates then follow F in `claim`, and count as free."""


def read_verify(given_problem: ProblemSource, given_solution: SolutionSource, options: Options) -> VerifyReading:
    """Read both files, and put the solution into the problem's numbers."""
    problem = read_problem(given_problem, options)
    answer = load_answer(given_solution, "the solution", options, partial=not problem.problem.take)
    if isinstance(answer, CnfSource):
        _check_clauses(answer, options)
        if not (answer.namings or options.by_name or options.map is not None):
            claim = Claim(problem.problem, answer.clauses, max(problem.source.variables, answer.variables))
            return VerifyReading(claim, problem)
    from pqecheck.claims.solutions import pair_solution  # an audit of plain clauses need not trust the pairing

    claim, why, own = pair_solution(problem, answer, options)
    return VerifyReading(claim, problem, why, own)


def _check_clauses(answer: CnfSource, options: Options) -> None:
    if options.root is not None:
        raise InputError("--root is for a solution with several outputs, and this one is a CNF")
    for listing in answer.file.lists if answer.file else ():
        if listing.keyword in QUANTIFIERS:
            raise InputError(f"{answer.name}:{listing.line}: a solution has no quantifiers; {SWAPPED}")
