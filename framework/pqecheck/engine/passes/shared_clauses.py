"""Shared clauses: a goal that is also a premise goes, at the cost of a lookup."""

from collections.abc import Iterable, Iterator, Sequence, Set
from itertools import compress
from operator import not_

from pqecheck.engine.context import Context
from pqecheck.engine.evidence import Key, Reduction
from pqecheck.problem import Claim, Clause, Problem


def keys(clauses: Iterable[Iterable[int]]) -> Iterator[Key]:
    return map(tuple, map(sorted, clauses))


def absent(clauses: Iterable[Clause], known: Set[Key]) -> Iterator[bool]:
    return map(not_, map(known.__contains__, keys(clauses)))


def without_shared(claim: Claim, _: Context) -> Reduction:
    """For a claim whose G comes first."""
    (f, quantified, take), h, variables = claim
    goals: Sequence[Clause] = f[: len(take)]
    goals = [] if goals == h else list(compress(goals, absent(goals, set(keys(h)))))
    return Reduction([], Claim(Problem([*goals, *f[len(take) :]], quantified, range(1, len(goals) + 1)), h, variables))
