"""Many clauses shown implied at once, where the paper asks its solver about each.

Propagation shows most of them. The others go to a solver that has nothing but the premises of their own component.
Leaving premises out implies less, so "implied" is always right. "Not implied" is right if the other components have a
model, which the caller finds out when it completes the counterexample.

A hard clause waits until the easy ones have joined the premises, which often makes it easy too.
"""

from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from itertools import compress, islice

from pqecheck.engine import effort
from pqecheck.engine.components import batches, compacted
from pqecheck.engine.context import Context
from pqecheck.engine.guarded_backend import GuardedBackend
from pqecheck.problem import Assignment, Clause, rename


def not_implied(
    premises: Sequence[Clause], clauses: Sequence[Clause], context: Context, counter: str | None = None
) -> Iterator[tuple[list[int], Assignment]]:
    """Indices of clauses, with a model of their component's premises that falsifies them. `counter` counts the rest."""
    left = {"unconfirmed": len(clauses)}

    def count(amount: int) -> None:
        left["unconfirmed"] -= amount
        if counter:
            context.progress.add(counter, amount)

    def failures() -> Iterator[tuple[list[int], Assignment]]:
        doubtful: Sequence[int] = range(len(clauses))
        if clauses and "propagation" in context.passes:
            from pqecheck.engine.passes.unit_propagation import unconfirmed

            with context.progress.step("propagation"):
                doubtful = unconfirmed(premises, clauses, context, probing=True)
        count(len(clauses) - len(doubtful))
        if not doubtful:
            return
        open_ = set(doubtful)
        given = [*premises, *(clause for index, clause in enumerate(clauses) if index not in open_)]
        both, first = [*given, *map(clauses.__getitem__, doubtful)], len(given)
        for batch in batches(both):
            if indices := [doubtful[index - first] for index in batch[bisect_left(batch, first) :]]:
                yield from _in_batch(list(map(both.__getitem__, batch)), indices, context, count)

    return context.stepwise("bulk", failures(), left.copy)


def _in_batch(
    clauses: Sequence[Clause], indices: Sequence[int], context: Context, count: Callable[[int], None]
) -> Iterator[tuple[list[int], Assignment]]:
    """The last of the clauses are those with these indices, and the others their premises."""
    (dense, names), first = compacted(clauses), len(clauses) - len(indices)
    with closing(context.solver(variables := len(names) - 1)) as sat:
        sat.add(dense[:first])
        asked = dict(zip(indices, dense[first:], strict=True))
        for _ in (_one_by_one if "assumptions" in sat.capabilities else _all_at_once)(sat, asked, count):
            model = sat.model(variables)
            if not (false := list(compress(asked, map(model.isdisjoint, asked.values())))):
                raise sat.fault("gave a wrong model: it satisfies the clause that it was to falsify")
            for index in false:
                del asked[index]
            yield false, set(filter(None, rename(model, names)))


def _one_by_one(sat: GuardedBackend, asked: dict[int, Clause], count: Callable[[int], None]) -> Iterator[None]:
    """Pauses at each model. A clause leaves `asked` when it is settled: here if it is implied, else by the caller."""
    large, selectors = sat.variables > effort.SELECTING_COUNT, dict[int, int]()

    def selector(index: int) -> int:
        """Made late and retired early, since each is in the way of propagation."""
        return selectors.get(index) or selectors.setdefault(index, sat.denials([asked[index]])[0])

    for budget in (*effort.IMPLYING_CONFLICTS, None):
        implied, near = [], list[int]()
        # Encoders number from the inputs on. In that order, what the solver has learnt is near the next clause.
        for index, clause in sorted(asked.items(), key=lambda item: large and max(map(abs, item[1]), default=0)):
            while index in asked:
                if (answer := sat.solve([selector(index)] if large else [-x for x in clause], near, budget)) is None:
                    break
                if answer:
                    yield
                else:
                    implied.append(asked.pop(index))
                    sat.add([[-selectors.pop(index)]] if index in selectors else ())
                    count(1)
                # Where one clause fails, many may. A model is dear, so the next should falsify all that it can.
                near = list(map(selector, islice(asked, effort.DENIED_AT_ONCE))) if answer and large and budget else []
        sat.add(implied)


def _all_at_once(sat: GuardedBackend, asked: dict[int, Clause], count: Callable[[int], None]) -> Iterator[None]:
    """For a backend that starts again for every query."""
    selectors = dict(zip(asked, sat.denials(asked.values()), strict=True))
    while asked:
        sat.add([[selectors[index] for index in asked]])
        if not sat.solve():
            break
        yield
    count(len(asked))
