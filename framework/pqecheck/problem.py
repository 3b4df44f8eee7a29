"""The question that pqecheck answers, as data."""

from collections.abc import Iterable, Mapping, Sequence, Set
from functools import cached_property
from itertools import chain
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
    """The DIMACS comments that name its variables.

    They are not a field of the tuple, so that `clauses, quantified, take = problem` works.
    """

    def commented(self, comments: Sequence[str]) -> "Problem":
        """Return a copy of the problem that has these comments."""
        problem = Problem(*self)
        problem.comments = comments
        return problem

    def _replace(self, **changes: Any) -> "Problem":
        """Return a copy with some fields changed. Unlike that of a plain named tuple, it keeps the comments."""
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
        """Return F and H."""
        return [self.problem.clauses, self.solution]

    def sizes(self) -> dict[str, int]:
        """Return the sizes that `--verbose` shows."""
        goals = len(self.problem.take)
        premises = len(self.problem.clauses) - goals + len(self.solution)
        return {"goals": goals, "premises": premises, "quantified": len(self.problem.quantified)}


class _Side(NamedTuple):
    clauses: Sequence[Clause]
    shown: Sequence[int]
    """Its numbers for Y, in the same order on both sides."""
    variables: int
    """No variable of `shown` or of a clause is larger."""
    definitions: int = 0
    """How many clauses at the start define gates. They are in topological order, and each begins with its gate."""


class Side(_Side):
    """One of the two formulas of `equiv`. Its variables outside Y are its own."""

    @cached_property
    def hidden(self) -> set[int]:
        """The variables of its clauses that are outside Y."""
        return variables_in(self.clauses).difference(self.shown)

    def sizes(self) -> dict[str, int]:
        """Return the sizes that `--verbose` shows."""
        return {"clauses": len(self.clauses)}


class Pair(NamedTuple):
    """The claim that ∃X[original] ≡ ∃X′[result]."""

    original: Side
    result: Side

    def formulas(self) -> list[Sequence[Clause]]:
        """Return the clauses of each side."""
        return [side.clauses for side in self]


def largest_variable(clauses: Iterable[Clause]) -> int:
    """Return the largest variable of these clauses, or 0 if they have none."""
    literals = [0]
    for clause in clauses:
        literals += clause
    return max(max(literals), -min(literals))


def variables_in(clauses: Iterable[Clause]) -> set[int]:
    """Return the variables that occur in these clauses."""
    return set(map(abs, set(chain.from_iterable(clauses))))


class Renumbering(dict[int, int]):
    """Maps literals to new ones, giving each variable the next free number when it is first seen."""

    def __init__(self) -> None:
        self.names = [0]
        """The old number of each new variable."""

    def __missing__(self, literal: int) -> int:
        variable = abs(literal)
        number = len(self.names)
        self[variable] = number
        self[-variable] = -number
        self.names.append(variable)
        return self[literal]

    def of(self, literals: Iterable[int]) -> list[int]:
        """Return the new literals for these old ones."""
        return list(map(self.__getitem__, literals))  # a fifth faster than a comprehension, on whole formulas


def renamed(clauses: Iterable[Clause], literals: Mapping[int, int]) -> list[Clause]:
    """Return the clauses with each variable v replaced by the literal `literals[v]`."""
    return [[literals[x] if x > 0 else -literals[-x] for x in clause] for clause in clauses]


def rename(literals: Iterable[int], names: Sequence[int]) -> list[int]:
    """Return the literals with each variable v replaced by `names[v]`."""
    return [names[literal] if literal > 0 else -names[-literal] for literal in literals]
