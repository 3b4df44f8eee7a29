"""Plain formulas of any size, each of which costs quadratic time in a careless index or loop. All are VALID."""

from random import Random
from typing import NamedTuple


class Case(NamedTuple):
    check: str
    """`equiv`, or `verify` with all of F as G."""
    first: list
    second: list
    y: list


def renumbered(clauses, y, seed=0):
    """Against a shuffled copy, with its hidden variables permuted."""
    random, hidden = Random(seed), sorted({abs(x) for clause in clauses for x in clause}.difference(y))
    new = dict(zip(hidden, random.sample(hidden, len(hidden)), strict=True))
    new |= {-old: -variable for old, variable in new.items()}
    copy = [[new.get(x, x) for x in random.sample(clause, len(clause))] for clause in clauses]
    random.shuffle(copy)
    return Case("equiv", clauses, copy, list(y))


def hub(n):
    """One literal is in every clause."""
    f = [[i, n + 2] for i in range(1, n + 1)]
    return Case("verify", f, f + [[i, n + 1, n + 2] for i in range(1, n + 1)], list(range(1, n + 3)))


def wide_or(n):
    """The one variable of Y is the OR of all the others."""
    inputs = range(2, n + 2)
    return Case("verify", [[-1, *inputs], *([1, -x] for x in inputs)], [], [1])


def fan(n):
    """One hidden variable, whose resolvents are many."""
    x, a = n + 2, n + 1
    return Case("verify", [[x, a], *([-x, b] for b in range(1, a))], [[a, b] for b in range(1, a)], list(range(1, x)))


def long_clause(n):
    """H is one clause, which F has in two halves."""
    y = list(range(1, n + 1))
    return Case("verify", [[*y[: n // 2], n + 1], [-n - 1, *y[n // 2 :]]], [y], y)


def chain(n):
    """Equivalences, from one variable of Y to the other."""
    return renumbered([[s * v, -s * (v + 1)] for v in range(1, n + 1) for s in (1, -1)], [1, n + 1])


def tiny_parts(n):
    """Each is an implication between two variables of Y, by way of two hidden ones."""
    parts = (([-a, a + 2], [-a - 2, a + 3], [-a - 3, a + 1]) for a in range(1, 4 * n, 4))
    return renumbered([clause for part in parts for clause in part], [v for v in range(1, 4 * n) if v % 4 in (1, 2)])


SHAPES = hub, wide_or, fan, long_clause, chain, tiny_parts
