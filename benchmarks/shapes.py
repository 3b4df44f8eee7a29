"""Plain formulas of any size, each of which costs quadratic time in a careless index or loop. All are VALID."""

from random import Random
from typing import NamedTuple


class Case(NamedTuple):
    check: str
    """`equiv`, or `verify` with all of F as G."""
    first: list
    """The clauses of F, or of ORIGINAL."""
    second: list
    """The clauses of H, or of RESULT."""
    y: list


def shifted(clauses, offset):
    """Return the clauses with this number added to each variable."""
    return [[literal + offset if literal > 0 else literal - offset for literal in clause] for clause in clauses]


def renumbered(clauses, y, seed=0):
    """Return the case that compares the clauses with a shuffled copy, in which the hidden variables are permuted."""
    random = Random(seed)
    hidden = sorted({abs(x) for clause in clauses for x in clause}.difference(y))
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
    """There is one hidden variable, and it has many resolvents."""
    others = range(1, n + 1)
    shared = n + 1
    hidden = n + 2
    f = [[hidden, shared]] + [[-hidden, other] for other in others]
    h = [[shared, other] for other in others]
    return Case("verify", f, h, [*others, shared])


def long_clause(n):
    """H is one clause, which F has in two halves."""
    y = list(range(1, n + 1))
    return Case("verify", [[*y[: n // 2], n + 1], [-n - 1, *y[n // 2 :]]], [y], y)


def chain(n):
    """A chain of equivalences leads from one variable of Y to the other."""
    clauses = []
    for variable in range(1, n + 1):
        clauses += [[variable, -(variable + 1)], [-variable, variable + 1]]
    return renumbered(clauses, [1, n + 1])


def tiny_parts(n):
    """Each part is an implication between two variables of Y, by way of two hidden ones."""
    clauses = []
    y = []
    for start in range(1, 4 * n, 4):
        source, target, first, second = range(start, start + 4)
        clauses += [[-source, first], [-first, second], [-second, target]]
        y += [source, target]
    return renumbered(clauses, y)


SHAPES = hub, wide_or, fan, long_clause, chain, tiny_parts
