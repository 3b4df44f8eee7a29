"""From whatever the caller has, a file or lists of integers, to a checked claim."""

import os
from collections.abc import Iterable
from typing import NamedTuple

from pqecheck.errors import InputError
from pqecheck.formats.dimacs import Dimacs
from pqecheck.formats.limits import Limits
from pqecheck.formats.names import believable, namings_in
from pqecheck.formats.objects import clauses_of, integers
from pqecheck.formats.pairing import doubt_names
from pqecheck.formats.pqe import Take, parse_take, read_problem
from pqecheck.formats.solutions import read_solution
from pqecheck.formats.text import Path, as_string
from pqecheck.problem import Claim, Clause, Problem

Cnf = Iterable[Iterable[int]]
"""Lists of literals, or PySAT's `CNF`."""

ProblemSource = Path | Problem | Cnf
SolutionSource = Path | Cnf


class Inputs(NamedTuple):
    problem: ProblemSource
    solution: SolutionSource
    quantified: Iterable[int] | None = None
    take: Take | None = None
    strict: bool = False

    def claim(self, limits: Limits) -> Claim:
        return self.read(limits)[0]

    def read(self, limits: Limits) -> tuple[Claim, Dimacs | None]:
        """With the file of the problem."""
        check_standard_input(self[:2], "the problem and the solution")
        problem, variables, file = self._problem(limits)
        solution, largest, answer = self._solution(limits)
        if answer and answer.namings:
            namings = file.namings if file else namings_in(dict(enumerate(problem.comments)))
            doubt_names(namings, answer, lambda _: True, "`equiv --by-name`, if G is all of F")
        return Claim(problem, solution, max(variables, largest)), file

    def commented_claim(self, limits: Limits) -> Claim:
        """Its problem has the comments that name variables."""
        return with_comments(*self.read(limits))

    def files(self) -> list[object]:
        return list(self[:2])

    def portable(self, limits: Limits) -> "Inputs":
        """The same inputs for another interpreter, which has neither our objects nor our open files."""
        if not ordinary_file(self.problem) or self.quantified is not None:
            problem, solution, _ = self.commented_claim(limits)
            return Inputs(problem, solution)
        answer = ordinary_file(self.solution) or self._solution(limits)[0]
        take = self.take if isinstance(self.take, str | None) else integers(self.take, "take")
        return Inputs(ordinary_file(self.problem), answer, None, take, self.strict)

    def _solution(self, limits: Limits) -> tuple[list[Clause], int, Dimacs | None]:
        if not isinstance(self.solution, str | os.PathLike):
            return *clauses_of(self.solution, "the solution", limits), None
        file = read_solution(self.solution, self.strict, limits)
        return file.clauses, file.variables, file

    def _problem(self, limits: Limits) -> tuple[Problem, int, Dimacs | None]:
        source, quantified, take = self.problem, self.quantified, self.take
        if not isinstance(take, str | None):
            take = integers(take, "take")
        if isinstance(source, str | os.PathLike):
            if quantified is not None:
                raise InputError("a problem file says what X is; give `quantified` only with clauses")
            problem, file = read_problem(source, take, self.strict, limits)
            return problem, file.variables, file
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
        return Problem(clauses, block, parse_take(take, len(clauses), "take")).commented(comments), variables, None


def with_comments(claim: Claim, file: Dimacs | None) -> Claim:
    if not file:
        return claim
    comments = [as_string(file.comments[naming.line]) for naming in believable(file.namings)]
    return claim._replace(problem=claim.problem.commented(comments))


def check_standard_input(sources: Iterable[object], both: str) -> None:
    if all(isinstance(source, str) and source == "-" for source in sources):
        raise InputError(f"only one of {both} can come from standard input")


def ordinary_file(source: object) -> str:
    """Its path, or nothing."""
    if not isinstance(source, str | os.PathLike) or source == "-" or not os.path.isfile(source):
        return ""
    return "" if os.path.abspath(path := os.fsdecode(source)).startswith(("/dev/", "/proc/")) else path
