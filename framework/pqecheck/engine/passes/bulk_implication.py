"""Many clauses shown implied at once, where the paper asks its solver about each.

A clause is implied if it holds all the literals of a premise. The others go to a solver that has nothing
but the premises of their own component, so propagation settles most of them and search the rest. Leaving
premises out implies less, so "implied" is always right. "Not implied" is right if the other components
have a model, which the caller finds out when it completes the counterexample.

A hard clause waits until the easy ones have joined the premises, which often makes it easy too.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from itertools import chain, compress
from operator import neg

from pqecheck.engine import effort
from pqecheck.engine.components import batches
from pqecheck.engine.context import Context
from pqecheck.engine.guarded_backend import GuardedBackend
from pqecheck.problem import Assignment, Clause, Renumbering, rename


def not_implied(
    premises: Sequence[Clause], clauses: Sequence[Clause], context: Context, counter: str | None = None
) -> Iterator[tuple[list[int], Assignment]]:
    """Indices of clauses, with a model of their component's premises that falsifies them. `counter` counts the rest."""
    left = {"unconfirmed": len(clauses)}

    def count(amount: int) -> None:
        left["unconfirmed"] -= amount
        if counter:
            context.progress.add(counter, amount)

    return context.stepwise("bulk", _not_implied(premises, clauses, context, count), left.copy)


def _not_implied(
    premises: Sequence[Clause], clauses: Sequence[Clause], context: Context, count: Callable[[int], None]
) -> Iterator[tuple[list[int], Assignment]]:
    doubtful = list(unsubsumed(premises, clauses))
    count(len(clauses) - len(doubtful))
    both, first = [*premises, *map(clauses.__getitem__, doubtful)], len(premises)
    for batch in batches(both) if doubtful else ():
        if batch[-1] < first:
            continue
        numbers = Renumbering()
        with closing(context.solver()) as sat:
            sat.add([numbers.of(both[index]) for index in batch if index < first])
            asked = {doubtful[index - first]: numbers.of(both[index]) for index in batch if index >= first}
            sat.variables = variables = len(numbers.names) - 1
            for _ in (_one_by_one if "assumptions" in sat.capabilities else _all_at_once)(sat, asked, count):
                model = sat.model(variables)
                if not (false := list(compress(asked, map(model.isdisjoint, asked.values())))):
                    raise sat.fault("gave a wrong model: it satisfies the clause that it was to falsify")
                for index in false:
                    del asked[index]
                yield false, set(rename(model, numbers.names))


def unsubsumed(premises: Sequence[Clause], clauses: Sequence[Clause]) -> Iterator[int]:
    """The indices of the clauses that contain no premise."""
    mentioned = set(chain.from_iterable(clauses))
    usable = set(map(frozenset, filter(mentioned.issuperset, premises)))
    if frozenset() in usable:
        return
    by_literal = defaultdict(list)
    for premise in usable:
        by_literal[max(premise, key=abs)].append(premise)
    for index, clause in enumerate(map(frozenset, clauses)):
        candidates = chain.from_iterable(map(by_literal.__getitem__, clause))
        if clause not in usable and not any(map(clause.issuperset, candidates)):
            yield index


def _one_by_one(sat: GuardedBackend, asked: dict[int, list[int]], count: Callable[[int], None]) -> Iterator[None]:
    """Pauses at each model. A clause leaves `asked` when it is settled: here if it is implied, else by the caller."""
    for budget in (*effort.IMPLYING_CONFLICTS, None):
        implied = []
        for index, clause in list(asked.items()):
            while index in asked and (answer := sat.solve(list(map(neg, clause)), budget=budget)) is not None:
                if answer:
                    yield
                else:
                    implied.append(asked.pop(index))
                    count(1)
        sat.add(implied)


def _all_at_once(sat: GuardedBackend, asked: dict[int, list[int]], count: Callable[[int], None]) -> Iterator[None]:
    """For a backend that starts again for every query."""
    selectors = dict(zip(asked, sat.new_variables(len(asked)), strict=True))
    sat.add([-selectors[index], -literal] for index, clause in asked.items() for literal in clause)
    while asked:
        sat.add([[selectors[index] for index in asked]])
        if not sat.solve():
            break
        yield
    count(len(asked))
