"""Components are sets of clauses that share no variable. A formula has a model exactly if each of them has one.

A solver that holds many components undoes them all at each restart, so ten of them cost fifty times as much as one.
"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing

from pqecheck.engine.context import Context
from pqecheck.engine.union_find import components
from pqecheck.problem import Clause, Renumbering, rename, variables_in

BATCH = 10_000  # clauses; small components share a solver
GAPS = 5  # numbers for each variable in use, up to which a solver gets the variables as they are


def batches(clauses: Sequence[Clause]) -> Iterator[Sequence[int]]:
    """Yield the indices of whole components, as many at a time as are worth a solver."""
    if len(clauses) <= 2 * BATCH:  # finding the components would take longer than it saves
        yield range(len(clauses))
        return
    batch: list[int] = []
    for component in components(clauses):
        if batch and len(batch) + len(component) > BATCH:
            yield sorted(batch)
            batch = []
        batch += component
    yield sorted(batch)


def compacted(clauses: Sequence[Clause]) -> tuple[Sequence[Clause], Sequence[int]]:
    """Return the clauses in a numbering with few gaps, and the old number of each variable, or 0 for a gap."""
    used = variables_in(clauses)
    largest = max(used, default=0)
    if largest <= GAPS * len(used):
        return clauses, [variable if variable in used else 0 for variable in range(largest + 1)]
    numbers = Renumbering()
    return [numbers.of(clause) for clause in clauses], numbers.names


def extension(literals: Iterable[int], clauses: Iterable[Clause], context: Context) -> set[int] | None:
    """Return a model of the clauses that has the literals, or None. The model has not been evaluated."""
    true = set(literals)
    false = {-literal for literal in true}
    left = [
        clause if false.isdisjoint(clause) else [literal for literal in clause if literal not in false]
        for clause in filter(true.isdisjoint, clauses)
    ]
    if not left:
        return true
    for batch in batches(left):
        dense, names = compacted([left[index] for index in batch])
        with closing(context.solver()) as sat:
            sat.add(dense)
            if not sat.solve():
                return None
            true.update(rename(sat.model(len(names) - 1), names))
    true.discard(0)  # the name of a gap
    return true
