"""Delta debugging: make a problem smaller, in any way, for as long as it still fails."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

from pqecheck.problem import Clause, Problem, variables_in

MarkedClause = tuple[Clause, bool]
"""A clause, and whether it is in G."""


def shrink(problem: Problem, fails: Callable[[Problem], bool], attempts: int | None = None) -> Problem:
    """A problem that fails, and that no single reduction leaves failing unless the attempts run out first.

    A sweep goes on from where it last succeeded, so it makes a number of attempts that is linear in the problem.
    """
    tried, before = {hash(repr(problem))}, None
    while problem != before:
        before = problem
        for places_in, reduced, in_blocks in _REDUCTIONS:
            places = places_in(problem)
            for size in _halving(len(places)) if in_blocks else [1]:
                start = 0
                while start < len(places) and len(tried) - 1 != attempts:
                    candidate, known = reduced(problem, places[start : start + size]), len(tried)
                    tried.add(hash(repr(candidate)))
                    if len(tried) > known and fails(candidate):
                        problem, places = candidate, places_in(candidate)
                    else:
                        start += size
    return problem


def _halving(size: int) -> Iterator[int]:
    """Halves, then quarters, down to single items."""
    while (size := (size + 1) // 2) > 1:
        yield size
    yield 1


def _rows(problem: Problem) -> list[MarkedClause]:
    taken = set(problem.take)
    return [(clause, position in taken) for position, clause in enumerate(problem.clauses, 1)]


def _with(problem: Problem, rows: Sequence[MarkedClause]) -> Problem:
    take = [position for position, (_, taken) in enumerate(rows, 1) if taken]
    return Problem([list(clause) for clause, _ in rows], problem.quantified, take)


def _without_clauses(problem: Problem, block: range) -> Problem:
    return _with(problem, [row for index, row in enumerate(_rows(problem)) if index not in block])


def _with_smaller_g(problem: Problem, positions: Sequence[int]) -> Problem:
    return problem._replace(take=sorted(set(problem.take).difference(positions)))


def _literals(problem: Problem) -> list[int]:
    variables = sorted(variables_in(problem.clauses))
    return [*variables, *(-variable for variable in variables)]


def _with_value(problem: Problem, literals: Sequence[int]) -> Problem:
    (true,) = literals
    return _with(problem, [([x for x in c if x != -true], taken) for c, taken in _rows(problem) if true not in c])


def _neighbours(problem: Problem) -> list[Mapping[int, int]]:
    """Making a variable equal to a neighbour collapses a chain of implications."""
    binary = (clause for clause in problem.clauses if len(clause) == 2 and abs(clause[0]) != abs(clause[1]))
    return [{old: -new, -old: new} for a, b in binary for old, new in ((a, b), (b, a))]


def _merged(problem: Problem, images: Sequence[Mapping[int, int]]) -> Problem:
    (image,) = images
    return _with(problem, [([image.get(x, x) for x in clause], taken) for clause, taken in _rows(problem)])


def _occurrences(problem: Problem) -> list[tuple[int, int]]:
    return [(index, place) for index, clause in enumerate(problem.clauses) for place in range(len(clause))]


def _without_literal(problem: Problem, occurrences: Sequence[tuple[int, int]]) -> Problem:
    ((index, place),), clauses = occurrences, list(problem.clauses)
    clauses[index] = [*clauses[index][:place], *clauses[index][place + 1 :]]
    return problem._replace(clauses=clauses)


def _numberings(problem: Problem) -> list[set[int]]:
    """First without the unused variables of X, then with them."""
    return [used := variables_in(problem.clauses), used | problem.quantified]


def _renumbered(problem: Problem, numberings: Sequence[set[int]]) -> Problem:
    """From 1 without gaps, in the same order."""
    new = {sign * old: sign * number for number, old in enumerate(sorted(numberings[0]), 1) for sign in (1, -1)}
    quantified = frozenset(new[variable] for variable in problem.quantified if variable in new)
    return Problem([[new[x] for x in clause] for clause in problem.clauses], quantified, problem.take)


# Where a problem can be reduced, how it is at some of those places, and whether that is tried at several at once.
_REDUCTIONS: list[tuple[Callable[[Problem], Sequence[Any]], Callable[[Problem, Any], Problem], bool]] = [
    (lambda problem: range(len(problem.clauses)), _without_clauses, True),
    (lambda problem: problem.take, _with_smaller_g, True),
    (_literals, _with_value, False),
    (_neighbours, _merged, False),
    (_occurrences, _without_literal, False),
    (_numberings, _renumbered, False),
]
