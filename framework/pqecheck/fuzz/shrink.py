"""Delta debugging: make a problem smaller, in any way, for as long as it still fails."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from pqecheck.problem import Clause, Problem, variables_in

MarkedClause = tuple[Clause, bool]
"""A clause, and whether it is in G."""


class _Reduction(NamedTuple):
    """One way to make a problem smaller."""

    places: Callable[[Problem], Sequence[Any]]
    """Returns where it applies, such as the clauses that could go."""
    apply: Callable[[Problem, Any], Problem]
    """Returns the problem reduced at some of those places."""
    in_blocks: bool = False
    """Whether it is tried at many places at once."""


def shrink(problem: Problem, fails: Callable[[Problem], bool], attempts: int | None = None) -> Problem:
    """Return a problem that fails, and that no single reduction leaves failing, unless the attempts run out first."""
    tried: set[int] = set()
    original = hash(repr(problem))

    def is_new_failure(candidate: Problem) -> bool:
        digest = hash(repr(candidate))
        if digest == original or digest in tried:
            return False
        tried.add(digest)
        return fails(candidate)

    before = None
    while problem != before:
        before = problem
        for reduction in _REDUCTIONS:
            places = reduction.places(problem)
            for size in _halving(len(places)) if reduction.in_blocks else [1]:
                # A sweep goes on from where it last succeeded, so its attempts are linear in the problem.
                start = 0
                while start < len(places) and len(tried) != attempts:
                    candidate = reduction.apply(problem, places[start : start + size])
                    if is_new_failure(candidate):
                        problem = candidate
                        places = reduction.places(problem)
                    else:
                        start += size
    return problem


def _halving(count: int) -> Iterator[int]:
    """Yield the sizes of halves, then of quarters, and so on down to 1."""
    size = (count + 1) // 2
    while size > 1:
        yield size
        size = (size + 1) // 2
    yield 1


def _marked(problem: Problem) -> list[MarkedClause]:
    taken = set(problem.take)
    return [(clause, position in taken) for position, clause in enumerate(problem.clauses, 1)]


def _with_clauses(problem: Problem, marked: Sequence[MarkedClause]) -> Problem:
    take = [position for position, (_, taken) in enumerate(marked, 1) if taken]
    return Problem([list(clause) for clause, _ in marked], problem.quantified, take)


def _without_clauses(problem: Problem, block: range) -> Problem:
    return _with_clauses(problem, [clause for index, clause in enumerate(_marked(problem)) if index not in block])


def _with_smaller_g(problem: Problem, positions: Sequence[int]) -> Problem:
    return problem._replace(take=sorted(set(problem.take).difference(positions)))


def _literals(problem: Problem) -> list[int]:
    variables = sorted(variables_in(problem.clauses))
    return [*variables, *(-variable for variable in variables)]


def _with_literal_true(problem: Problem, literals: Sequence[int]) -> Problem:
    true = literals[0]
    unsatisfied = [(clause, taken) for clause, taken in _marked(problem) if true not in clause]
    return _with_clauses(problem, [([x for x in clause if x != -true], taken) for clause, taken in unsatisfied])


def _substitutions(problem: Problem) -> list[Mapping[int, int]]:
    """Return the ways to make a binary clause a tautology by merging its variables, which collapses a chain."""
    substitutions: list[Mapping[int, int]] = []
    for clause in problem.clauses:
        if len(clause) == 2 and abs(clause[0]) != abs(clause[1]):
            a, b = clause
            substitutions += [{a: -b, -a: b}, {b: -a, -b: a}]
    return substitutions


def _substituted(problem: Problem, substitutions: Sequence[Mapping[int, int]]) -> Problem:
    image = substitutions[0]
    return _with_clauses(problem, [([image.get(x, x) for x in clause], taken) for clause, taken in _marked(problem)])


def _occurrences(problem: Problem) -> list[tuple[int, int]]:
    """Return, for each occurrence of a literal, the index of its clause and its place in that."""
    return [(index, place) for index, clause in enumerate(problem.clauses) for place in range(len(clause))]


def _without_literal(problem: Problem, occurrences: Sequence[tuple[int, int]]) -> Problem:
    index, place = occurrences[0]
    clauses = list(problem.clauses)
    clauses[index] = [*clauses[index][:place], *clauses[index][place + 1 :]]
    return problem._replace(clauses=clauses)


def _variables_to_keep(problem: Problem) -> list[set[int]]:
    """Return the variables of the clauses, and as a second choice those together with all of X."""
    used = variables_in(problem.clauses)
    return [used, used | problem.quantified]


def _renumbered(problem: Problem, choices: Sequence[set[int]]) -> Problem:
    """Return the problem with these variables numbered from 1 without gaps, in the same order."""
    new = {}
    for number, old in enumerate(sorted(choices[0]), 1):
        new[old] = number
        new[-old] = -number
    quantified = frozenset(new[variable] for variable in problem.quantified if variable in new)
    return Problem([[new[x] for x in clause] for clause in problem.clauses], quantified, problem.take)


_REDUCTIONS = [
    _Reduction(lambda problem: range(len(problem.clauses)), _without_clauses, in_blocks=True),
    _Reduction(lambda problem: problem.take, _with_smaller_g, in_blocks=True),
    _Reduction(_literals, _with_literal_true),
    _Reduction(_substitutions, _substituted),
    _Reduction(_occurrences, _without_literal),
    _Reduction(_variables_to_keep, _renumbered),
]
