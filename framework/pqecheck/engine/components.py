"""Components: sets of clauses that share no variable. A formula has a model exactly if each of them has.

A solver that holds them all undoes every one at each restart, so ten cost it fifty times one.
"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from operator import mul

from pqecheck.engine import effort
from pqecheck.engine.context import Context
from pqecheck.problem import Clause, Renumbering, rename, variables_in


def batches(clauses: Sequence[Clause]) -> Iterator[Sequence[int]]:
    """Whole components, as many at a time as are worth a solver."""
    if len(clauses) <= 2 * effort.BATCH:  # finding them takes longer than splitting would save
        yield range(len(clauses))
        return
    from pqecheck.engine.union_find import components

    batch: list[int] = []
    for component in components(clauses):
        if len(batch) + len(component) > effort.BATCH and batch:
            yield sorted(batch)
            batch = []
        batch += component
    yield sorted(batch)


def compacted(clauses: Sequence[Clause]) -> tuple[Sequence[Clause], Sequence[int]]:
    """In numbers with few gaps, and the old one of each, or 0 for a gap. They are copied only if that is worth it."""
    used = variables_in(clauses)
    if (largest := max(used, default=0)) <= effort.GAPS * len(used):
        return clauses, list(map(mul, range(largest + 1), map(used.__contains__, range(largest + 1))))
    numbers = Renumbering()
    return list(map(numbers.of, clauses)), numbers.names


def extension(literals: Iterable[int], clauses: Iterable[Clause], context: Context) -> set[int] | None:
    """The literals, and others that make them a model of the clauses, if there are any. The caller checks it."""
    true = set(literals)
    if not (unsatisfied := list(filter(true.isdisjoint, clauses))):
        return true
    if true:
        false = {-literal for literal in true}
        unsatisfied = [c if false.isdisjoint(c) else [x for x in c if x not in false] for c in unsatisfied]
    for batch in batches(unsatisfied):
        dense, names = compacted(list(map(unsatisfied.__getitem__, batch)))
        with closing(context.solver()) as sat:
            sat.add(dense)
            if not sat.solve():
                return None
            true.update(filter(None, rename(sat.model(len(names) - 1), names)))
    return true
