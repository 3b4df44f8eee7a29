"""The question that pqecheck answers, as data."""

from collections.abc import Iterable, Mapping, Sequence, Set
from functools import cached_property, reduce
from itertools import chain
from operator import iadd
from typing import Any, NamedTuple

Clause = Sequence[int]
"""Literals as in DIMACS: variable v is `v`, its negation `-v`."""

Assignment = Set[int]
"""The literals that are true."""


class _Problem(NamedTuple):
    clauses: Sequence[Clause]
    """F."""
    quantified: Set[int]
    """X. Every other variable is in Y."""
    take: Sequence[int]
    """G, as positions in F, from 1."""


class Problem(_Problem):
    """Take the clauses G out of ∃X[F]."""

    comments: Sequence[str] = ()
    """The lines of DIMACS that name its variables. They are no field, since programs unpack the three."""

    def commented(self, comments: Sequence[str]) -> "Problem":
        problem = Problem(*self)
        problem.comments = comments
        return problem

    def _replace(self, **changes: Any) -> "Problem":
        return super()._replace(**changes).commented(self.comments)


class Claim(NamedTuple):
    """A problem and its supposed solution, both checked to be well formed."""

    problem: Problem
    solution: Sequence[Clause]
    """H."""
    variables: int
    """No clause of F or H has a larger variable."""

    @property
    def sparse(self) -> bool:
        """Whether the numbering has so many gaps that it pays to close them."""
        return self.variables > 2 * (len(self.problem.clauses) + len(self.solution)) + 100

    def formulas(self) -> list[Sequence[Clause]]:
        return [self.problem.clauses, self.solution]

    def sizes(self) -> dict[str, int]:
        goals = len(self.problem.take)
        premises = len(self.problem.clauses) - goals + len(self.solution)
        return {"goals": goals, "premises": premises, "quantified": len(self.problem.quantified)}


class _Side(NamedTuple):
    clauses: Sequence[Clause]
    shown: Sequence[int]
    """Its numbers for Y, in the same order on both sides."""
    variables: int
    """None of those, and none in a clause, is larger."""
    definitions: int = 0
    """So many of the first clauses define gates, in order and each with its gate first."""


class Side(_Side):
    """One of the two formulas of `equiv`. Its variables outside Y are its own."""

    @cached_property
    def hidden(self) -> set[int]:
        return variables_in(self.clauses).difference(self.shown)

    def sizes(self) -> dict[str, int]:
        return {"clauses": len(self.clauses)}


class Pair(NamedTuple):
    """The claim that ∃X[original] ≡ ∃X′[result]."""

    original: Side
    result: Side

    def formulas(self) -> list[Sequence[Clause]]:
        return [side.clauses for side in self]


def largest_variable(clauses: Iterable[Clause]) -> int:
    literals = reduce(iadd, clauses, [0])  # a third faster than `chain` and `abs`
    return max(max(literals), -min(literals))


def variables_in(clauses: Iterable[Clause]) -> set[int]:
    return set(map(abs, set(chain.from_iterable(clauses))))


class Renumbering(dict[int, int]):
    """Maps literals to new ones, giving each variable the next free number when it is first seen."""

    def __init__(self) -> None:
        self.names = [0]
        """The old number of each new variable."""

    def __missing__(self, literal: int) -> int:
        variable = abs(literal)
        self[variable], self[-variable] = len(self.names), -len(self.names)
        self.names.append(variable)
        return self[literal]

    def of(self, literals: Iterable[int]) -> list[int]:
        return list(map(self.__getitem__, literals))


def renamed(clauses: Iterable[Clause], literals: Mapping[int, int]) -> list[Clause]:
    """Return the clauses with a literal in place of each variable."""
    return [[literals[x] if x > 0 else -literals[-x] for x in clause] for clause in clauses]


def rename(literals: Iterable[int], names: Sequence[int]) -> list[int]:
    return [names[literal] if literal > 0 else -names[-literal] for literal in literals]
