"""Small formulas, most of them for Hypothesis to draw and to shrink."""

from functools import cache
from itertools import combinations, cycle, islice, product

from hypothesis import strategies as st

from pqecheck import Problem


@cache
def clauses(variables, lengths=(1, 2, 2, 2, 3)):
    """Over 1 to `variables`, with each of the lengths as often as it is listed. One draw is far quicker than many."""
    pairs = [(v, -v) for v in range(1, variables + 1)]
    pools = [[frozenset(c) for chosen in combinations(pairs, n) for c in product(*chosen)] for n in lengths]
    most = max(map(len, pools))
    return st.sampled_from([clause for pool in pools for clause in islice(cycle(pool), most)])


def formulas(variables, most, lengths=(1, 2, 2, 2, 3)):
    """Every size is as likely, where `st.lists` alone would keep most of them short."""
    return st.one_of([st.lists(clauses(variables, lengths), min_size=n, max_size=n) for n in range(most + 1)])


def problems(variables, quantified, goals, premises, lengths=(1, 2, 2, 2, 3)):
    """G comes first."""

    def problem(g, rest):
        return Problem([sorted(clause, key=abs) for clause in g + rest], set(quantified), range(1, len(g) + 1))

    return st.builds(problem, formulas(variables, goals, lengths), formulas(variables, premises, lengths))


def parity(variables):
    """F says that an even number of them is true. Without G it says nothing."""
    clauses = [[variables + 1], [-2 * variables - 1]]
    for y in range(1, variables + 1):
        clauses += [[a * y, b * (variables + y), -a * b * (variables + y + 1)] for a in (1, -1) for b in (1, -1)]
    return Problem(clauses, set(range(variables + 1, 2 * variables + 2)), [2])
