"""The paper's random problems."""

from random import Random

from pqecheck.configuration.schema import INTEGER, NUMBER, check_arguments
from pqecheck.errors import InputError
from pqecheck.limits import DEFAULT_LIMITS
from pqecheck.problem import Problem

_BINARY_SHARE = 0.2


def generate_random(
    variables: int, *, seed: int = 0, ratio: float = 2.0, free: int | None = None, taken: int = 1
) -> Problem:
    """Return a problem with `ratio` clauses for each variable, a fifth of them binary and the rest ternary.

    Y is the first `free` variables, by default half. G is `taken` clauses, quantified ones as far as they go.
    """
    check_arguments(INTEGER, variables=variables, free=free or 0, taken=taken)
    check_arguments(NUMBER, ratio=ratio)
    free = variables // 2 if free is None else free
    if variables < 3:
        raise InputError(f"a ternary clause needs at least 3 variables, not {variables}")
    if not 0 <= free <= variables:
        raise InputError(f"the number of free variables must be from 0 to {variables}, not {free}")
    if not (ratio > 0 and variables * max(ratio, 1) <= DEFAULT_LIMITS.clauses):
        raise InputError(f"the ratio must be above 0, for at most {DEFAULT_LIMITS.clauses} clauses and variables")
    count = round(ratio * variables)
    if not 0 <= taken <= count:
        raise InputError(f"the number of clauses to take must be from 0 to {count}, not {taken}")
    random = Random(seed)
    binary = set(choose(random, count, round(_BINARY_SHARE * count)))
    clauses = [_random_clause(random, variables, 2 if index in binary else 3) for index in range(count)]
    order = sorted(choose(random, count, count), key=lambda index: max(map(abs, clauses[index])) <= free)
    return Problem(clauses, frozenset(range(free + 1, variables + 1)), sorted(index + 1 for index in order[:taken]))


def _random_clause(random: Random, variables: int, length: int) -> list[int]:
    chosen = [index + 1 for index in choose(random, variables, length)]
    return [variable if random.random() < 0.5 else -variable for variable in chosen]


def choose(random: Random, population: int, count: int) -> list[int]:
    """Return distinct indices in random order.

    This is not `random.sample`, since only `random()` is promised to give the same in every Python.
    """
    moved: dict[int, int] = {}
    chosen = []
    for first in range(count):
        pick = first + int(random.random() * (population - first))
        chosen.append(moved.get(pick, pick))
        moved[pick] = moved.get(first, first)
    return chosen
