"""Many clauses shown implied at once, where the paper asks its solver about each.

A clause is implied if it holds all the literals of a premise. The others go to a solver that has nothing
but the premises of their own component, so propagation settles most of them and search the rest. Leaving
premises out implies less, so "implied" is always right. "Not implied" is right if the other components
have a model, which the caller finds out when it completes the counterexample.

A hard clause waits until the easy ones have joined the premises, which often makes it easy too.
"""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence, Set
from contextlib import closing
from itertools import chain, compress, islice

from pqecheck.engine import effort
from pqecheck.engine.components import batches, compacted
from pqecheck.engine.context import Context
from pqecheck.engine.evidence import Key
from pqecheck.engine.guarded_backend import GuardedBackend
from pqecheck.engine.passes.shared_clauses import absent
from pqecheck.problem import Assignment, Clause, rename


def not_implied(
    premises: Sequence[Clause],
    clauses: Sequence[Clause],
    context: Context,
    counter: str | None = None,
    lemmas: Set[Key] = frozenset(),
) -> Iterator[tuple[list[int], Assignment]]:
    """Indices of clauses, with a model of their component's premises that falsifies them. `counter` counts the rest.

    The premises are known to imply the `lemmas`.
    """
    left = {"unconfirmed": len(clauses)}

    def count(amount: int) -> None:
        left["unconfirmed"] -= amount
        if counter:
            context.progress.add(counter, amount)

    def failures() -> Iterator[tuple[list[int], Assignment]]:
        new = list(compress(range(len(clauses)), absent(clauses, lemmas))) if lemmas else range(len(clauses))
        doubtful = [new[place] for place in unsubsumed(premises, list(map(clauses.__getitem__, new)))]
        count(len(clauses) - len(doubtful))
        both, first = [*premises, *map(clauses.__getitem__, doubtful)], len(premises)
        for batch in batches(both) if doubtful else ():
            if indices := [doubtful[index - first] for index in batch[bisect_left(batch, first) :]]:
                yield from _in_batch(list(map(both.__getitem__, batch)), indices, context, count)

    return context.stepwise("bulk", failures(), left.copy)


def unsubsumed(premises: Sequence[Clause], clauses: Sequence[Clause]) -> Iterator[int]:
    """The indices of the clauses that contain no premise. Each premise is filed under its rarest literal."""
    counts = Counter(chain.from_iterable(clauses))
    usable = set(map(frozenset, filter(set(counts).issuperset, premises)))
    if frozenset() in usable:
        return
    by_literal = defaultdict(list)
    for premise in usable:
        by_literal[min(premise, key=counts.__getitem__)].append(premise)
    for index, clause in enumerate(map(frozenset, clauses)):
        if clause not in usable and not any(map(clause.issuperset, chain(*filter(None, map(by_literal.get, clause))))):
            yield index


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
        for index, clause in list(asked.items()):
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
