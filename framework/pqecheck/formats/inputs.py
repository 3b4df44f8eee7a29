"""From whatever the caller has, a file or lists of integers, to a checked claim."""

import os
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import NamedTuple

from pqecheck.errors import InputError
from pqecheck.formats.dimacs import Dimacs
from pqecheck.formats.names import Naming, believable, namings_in, namings_of
from pqecheck.formats.pairing import doubt_names
from pqecheck.formats.pqe import Take, parse_take, read_problem
from pqecheck.formats.python_values import clauses_of, integers
from pqecheck.formats.solutions import read_solution
from pqecheck.formats.text import Path
from pqecheck.limits import Limits
from pqecheck.problem import Claim, Clause, Problem

Clauses = Iterable[Iterable[int]]
"""Lists of literals, or PySAT's `CNF`."""

ProblemSource = Path | Problem | Clauses
SolutionSource = Path | Clauses


class ClaimReading(NamedTuple):
    claim: Claim
    namings: Callable[[], Sequence[Naming]]
    """Of the problem. Only a counterexample needs them."""
    why: str = ""

    def named_problem(self) -> Problem:
        problem = self.claim.problem
        return problem.commented(problem.comments or [naming.comment for naming in believable(self.namings())])


class ClaimReader(NamedTuple):
    problem: ProblemSource
    solution: SolutionSource
    quantified: Iterable[int] | None = None
    take: Take | None = None
    strict: bool = False

    def claim(self, limits: Limits) -> Claim:
        return self.read(limits).claim

    def read(self, limits: Limits) -> ClaimReading:
        problem, variables, namings = self._problem(limits)
        solution, largest, answer = self._solution(limits)
        if answer and answer.namings:
            doubt_names(namings(), answer, lambda _: True, "`equiv --by-name`, if G is all of F")
        return ClaimReading(Claim(problem, solution, max(variables, largest)), namings)

    def _solution(self, limits: Limits) -> tuple[list[Clause], int, Dimacs | None]:
        if not isinstance(self.solution, str | os.PathLike):
            return *clauses_of(self.solution, "the solution", limits), None
        file = read_solution(self.solution, self.strict, limits)
        return file.clauses, file.variables, file

    def _problem(self, limits: Limits) -> tuple[Problem, int, Callable[[], list[Naming]]]:
        source, quantified, take = self.problem, self.quantified, self.take
        if not isinstance(take, str | None):
            take = integers(take, "take")
        if isinstance(source, str | os.PathLike):
            if quantified is not None:
                raise InputError("a problem file says what X is; give `quantified` only with clauses")
            problem, file = read_problem(source, take, self.strict, limits)
            return problem, file.variables, partial(namings_in, file.comments, file.declared, len(file.clauses))
        comments = source.comments if isinstance(source, Problem) else ()
        if isinstance(source, Problem):
            quantified = source.quantified if quantified is None else quantified
            take = integers(source.take, "take") if take is None else take
            source = source.clauses
        if quantified is None or take is None:
            raise InputError("a problem given as clauses needs `quantified` (X) and `take` (G)")
        clauses, variables = clauses_of(source, "the problem", limits)
        block = frozenset(integers(quantified, "quantified"))
        if min(block, default=1) < 1:
            raise InputError(f"quantified: expected a variable, found {min(block)}")
        problem = Problem(clauses, block, parse_take(take, len(clauses), "take")).commented(comments)
        return problem, variables, partial(namings_of, problem)


def ordinary_file(source: object) -> str:
    """Its path, or nothing."""
    if not isinstance(source, str | os.PathLike) or source == "-" or not os.path.isfile(source):
        return ""
    return "" if os.path.abspath(path := os.fsdecode(source)).startswith(("/dev/", "/proc/")) else path
