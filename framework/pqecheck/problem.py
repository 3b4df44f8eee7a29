"""The question that pqecheck answers, as data."""

from collections.abc import Iterable, Sequence, Set
from functools import reduce
from operator import iadd
from typing import NamedTuple

Clause = Sequence[int]
"""Literals as in DIMACS: variable v is `v`, its negation `-v`."""

Assignment = Set[int]
"""The literals that are true."""


class Problem(NamedTuple):
    """Take the clauses G out of ∃X[F]."""

    clauses: Sequence[Clause]
    """F."""
    quantified: Set[int]
    """X. Every other variable is in Y."""
    take: Sequence[int]
    """G, as positions in F, from 1."""


class Claim(NamedTuple):
    """A problem and its supposed solution, both checked to be well formed."""

    problem: Problem
    solution: Sequence[Clause]
    """H."""
    variables: int
    """No clause of F or H has a larger variable."""


def largest_variable(clauses: Iterable[Clause]) -> int:
    literals = reduce(iadd, clauses, [0])  # a third faster than `chain` and `abs`
    return max(max(literals), -min(literals))
