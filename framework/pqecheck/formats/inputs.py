"""From whatever the caller has, a file or lists of integers, to a checked claim."""

import os
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from pqecheck.errors import InputError
from pqecheck.formats.dimacs import Dimacs
from pqecheck.formats.forms.graph import Graph
from pqecheck.formats.names import Naming, believable, namings_in, namings_of
from pqecheck.formats.pairing import doubt_names
from pqecheck.formats.pqe import Take, parse_take, read_problem
from pqecheck.formats.projections import all_of
from pqecheck.formats.python_values import clauses_of, integers
from pqecheck.formats.solutions import as_solution
from pqecheck.formats.sources import UserFormula, load
from pqecheck.formats.text import Path
from pqecheck.limits import Limits
from pqecheck.problem import Claim, Problem, variables_in

if TYPE_CHECKING:
    from pqecheck.formats.forms.ports import Variables
    from pqecheck.formats.maps import Map

Clauses = Iterable[Iterable[int]]
"""Lists of literals, or PySAT's `CNF`."""

ProblemSource = Path | Problem | Clauses
SolutionSource = Path | Clauses


class ClaimReading(NamedTuple):
    claim: Claim
    namings: Callable[[], Sequence[Naming]]
    """Of the problem. Only a counterexample needs them."""
    why: str = ""
    own: Claim | None = None
    """The problem as the user knows it, if H is a graph. Its gates then follow F in `claim`, and count as free."""

    def named_problem(self) -> Problem:
        problem = self.claim.problem
        return problem.commented(problem.comments or [naming.comment for naming in believable(self.namings())])


class ClaimReader(NamedTuple):
    problem: ProblemSource
    solution: SolutionSource
    quantified: Iterable[int] | None = None
    take: Take | None = None
    strict: bool = False
    format: str | None = None
    map: "Map | None" = None
    root: str | None = None

    def read(self, limits: Limits) -> ClaimReading:
        problem, variables, declared, namings = self._problem(limits)
        answer, why = load(self.solution, "the solution", self.format, self.strict, limits), ""
        if isinstance(answer, Graph):
            return self._with_graph(problem, variables, _variables(problem, declared, namings()), answer, limits)
        if self.root is not None:
            raise InputError("--root is for a solution with several outputs, and this one is a CNF")
        if isinstance(answer, Dimacs):
            file, answer = (
                answer,
                UserFormula.of(as_solution(answer, bool(problem.take)))._replace(variables=answer.variables),
            )
            if answer.namings and not self.map:
                doubt_names(namings(), file, lambda _: True, "--map, with this file's `c 12 NAME` lines")
        if self.map:
            from pqecheck.formats.answers import mapped

            answer, why = mapped(answer, _variables(problem, declared, namings()), self.map, limits)
        return ClaimReading(
            Claim(problem, answer.clauses, max(variables, answer.variables)), namings, why and f"H {why}"
        )

    def variables(self, limits: Limits) -> tuple[Problem, "Variables"]:
        """The problem alone, and what it has to pair another file with."""
        problem, _, declared, namings = self._problem(limits)
        return problem, _variables(problem, declared, namings())

    def _with_graph(
        self, problem: Problem, variables: int, other: "Variables", graph: Graph, limits: Limits
    ) -> ClaimReading:
        """Each y gives the gates exactly one value, so with their definitions in F, H is the root alone."""
        from pqecheck.formats.answers import encoded, with_inputs
        from pqecheck.formats.forms.ports import root_of

        answer, why = with_inputs(graph, root_of(graph, self.root), other, self.map, limits)
        answer = encoded(answer, other.above)
        *definitions, root = answer.clauses
        own = Claim(problem, [], max([variables, *(answer.visible or ())]))
        if hidden := set(map(abs, answer.inputs.values())) & problem.quantified:
            claim = own._replace(solution=[[min(hidden)]])
        else:
            claim = Claim(problem._replace(clauses=[*problem.clauses, *definitions]), [root], answer.variables)
        return ClaimReading(claim, lambda: other.namings, f"H {why}", own)

    def _problem(self, limits: Limits) -> tuple[Problem, int, int, Callable[[], list[Naming]]]:
        """With the largest variable of its clauses, the header's count, and what gives its names."""
        source, quantified, take = self.problem, self.quantified, self.take
        if not isinstance(take, str | None):
            take = integers(take, "take")
        if isinstance(source, str | os.PathLike):
            if quantified is not None:
                raise InputError("a problem file says what X is; give `quantified` only with clauses")
            problem, file = read_problem(source, take, self.strict, limits)
            return (
                problem,
                file.variables,
                file.declared,
                partial(namings_in, file.comments, file.declared, len(file.clauses)),
            )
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
        return problem, variables, variables, partial(namings_of, problem)


def _variables(problem: Problem, declared: int, namings: Sequence[Naming]) -> "Variables":
    """Y is the free variables of F, or all that the header counts."""
    from pqecheck.formats.forms.ports import Variables
    from pqecheck.formats.maps import Words

    used, x = variables_in(problem.clauses), problem.quantified
    largest = max([declared, *used, *x, *(naming.variable for naming in namings)])
    return Variables(
        namings, Words.of(namings), largest, True, [sorted(used - x), sorted(all_of(declared, [problem.clauses]) - x)]
    )


def ordinary_file(source: object) -> str:
    """Its path, or nothing."""
    if not isinstance(source, str | os.PathLike) or source == "-" or not os.path.isfile(source):
        return ""
    return "" if os.path.abspath(path := os.fsdecode(source)).startswith(("/dev/", "/proc/")) else path
