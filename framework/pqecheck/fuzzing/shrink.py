"""Delta debugging: make a problem smaller, in any way, for as long as it still fails."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain

from pqecheck.problem import Clause, Problem, variables_in

MarkedClause = tuple[Clause, bool]
"""A clause, and whether it is in G."""


def shrink(problem: Problem, fails: Callable[[Problem], bool], attempts: int | None = None) -> Problem:
    """A problem that fails, and that no single reduction leaves failing unless the attempts run out first."""
    tried = {repr(problem)}

    def first_failing(candidates: Iterable[Problem]) -> Problem | None:
        for candidate in candidates:
            if repr(candidate) not in tried and len(tried) - 1 != attempts:
                tried.add(repr(candidate))
                if fails(candidate):
                    return candidate
        return None

    before = None
    while problem != before:
        before = problem
        for reductions in (_fewer_clauses, _smaller_g, _fewer_variables, _fewer_literals, _renumbered):
            while smaller := first_failing(reductions(problem)):
                problem = smaller
    return problem


def _rows(problem: Problem) -> list[MarkedClause]:
    return [(clause, position in problem.take) for position, clause in enumerate(problem.clauses, 1)]


def _with(problem: Problem, rows: Sequence[MarkedClause]) -> Problem:
    take = [position for position, (_, taken) in enumerate(rows, 1) if taken]
    return Problem([list(clause) for clause, _ in rows], problem.quantified, take)


def _blocks(count: int) -> Iterator[tuple[int, int]]:
    """Halves, then quarters, down to single items."""
    size = count
    while size:
        size = (size + 1) // 2 if size > 1 else 1
        yield from ((start, start + size) for start in range(0, count, size))
        size *= size > 1


def _fewer_clauses(problem: Problem) -> Iterator[Problem]:
    rows = _rows(problem)
    for start, end in _blocks(len(rows)):
        yield _with(problem, rows[:start] + rows[end:])


def _smaller_g(problem: Problem) -> Iterator[Problem]:
    for start, end in _blocks(len(problem.take)):
        yield problem._replace(take=[*problem.take[:start], *problem.take[end:]])


def _fewer_variables(problem: Problem) -> Iterator[Problem]:
    """Give a variable a value, or make it equal to a neighbour, which collapses a chain of implications."""
    rows, variables = _rows(problem), sorted(variables_in(problem.clauses))
    for true in chain(variables, (-variable for variable in variables)):
        yield _with(problem, [([x for x in c if x != -true], taken) for c, taken in rows if true not in c])
    for a, b in (clause for clause in problem.clauses if len(clause) == 2 and abs(clause[0]) != abs(clause[1])):
        for old, new in ((a, -b), (b, -a)):
            image = {old: new, -old: -new}
            yield _with(problem, [([image.get(x, x) for x in c], taken) for c, taken in rows])


def _fewer_literals(problem: Problem) -> Iterator[Problem]:
    rows = _rows(problem)
    for index, (clause, taken) in enumerate(rows):
        for place in range(len(clause)):
            yield _with(problem, [*rows[:index], ([*clause[:place], *clause[place + 1 :]], taken), *rows[index + 1 :]])


def _renumbered(problem: Problem) -> Iterator[Problem]:
    """From 1 without gaps, in the same order; first without the unused variables of X, then with them."""
    used = sorted(variables_in(problem.clauses))
    for variables in (used, sorted({*used, *problem.quantified})):
        new = {sign * old: sign * number for number, old in enumerate(variables, 1) for sign in (1, -1)}
        quantified = frozenset(new[variable] for variable in problem.quantified if variable in new)
        yield Problem([[new[x] for x in clause] for clause in problem.clauses], quantified, problem.take)
