"""Implication in bulk: many clauses go to a solver that has nothing but the premises of their own component.

Fewer premises imply less, so "implied" is always right. "Not implied" is right if the other components have a model,
which the caller finds out when it completes the counterexample.

A hard clause waits until the easy ones have joined the premises, which often makes it easy too.
"""

from collections.abc import Iterator, Sequence
from contextlib import closing
from itertools import islice

from pqecheck.engine.components import batches, compacted
from pqecheck.engine.context import Context
from pqecheck.engine.evidence import NotImplied
from pqecheck.engine.guarded_backend import GuardedBackend
from pqecheck.engine.implication import Implication
from pqecheck.engine.technique import Pass
from pqecheck.problem import Clause, rename

CONFLICTS = (200, 2000)  # for one clause, round by round; a last round has no limit
SELECTING_VARIABLES = 3000  # from here on, a clause is denied by a selector and not by assumptions
DENIED_AT_ONCE = 1000  # clauses that the next model should falsify, once one has failed


def not_implied(implication: Implication, context: Context) -> Iterator[NotImplied]:
    """Settle all the open clauses, and yield those that are not implied."""
    still_open = set(implication.open)
    known = [*implication.premises, *(index for index in implication.asked if index not in still_open)]
    indices = [*known, *implication.open]
    clauses = implication.clauses_at(indices)
    for batch in batches(clauses):
        asked = [indices[place] for place in batch if place >= len(known)]
        if asked:
            yield from _in_batch([clauses[place] for place in batch], asked, implication, context)
    implication.open = []


def _applies(implication: Implication, context: Context) -> bool:
    return bool(implication.open)


PASS = Pass(
    "bulk", "Check a large H, and the clauses of a large G that have no variable of X, in bulk.", not_implied, _applies
)


def _in_batch(
    clauses: Sequence[Clause], indices: Sequence[int], implication: Implication, context: Context
) -> Iterator[NotImplied]:
    """Settle the last of the clauses, which have these indices. The others are their premises."""
    dense, names = compacted(clauses)
    variables = len(names) - 1
    premises = len(clauses) - len(indices)
    asked = dict(zip(indices, dense[premises:], strict=True))
    with closing(context.solver(variables)) as sat:
        sat.add(dense[:premises])
        search = _one_by_one if "assumptions" in sat.capabilities else _all_at_once
        for _ in search(sat, asked, implication):
            model = sat.model(variables)
            false = [index for index, clause in asked.items() if model.isdisjoint(clause)]
            if not false:
                raise sat.fault("gave a wrong model: it satisfies the clause that it was to falsify")
            for index in false:
                del asked[index]
            yield NotImplied(false, set(rename(model, names)) - {0})  # 0 is the name of a gap


def _one_by_one(sat: GuardedBackend, asked: dict[int, Clause], implication: Implication) -> Iterator[None]:
    """Ask about each clause, and pause at each model. An implied clause leaves `asked` here, any other in the pause."""
    selecting = sat.variables > SELECTING_VARIABLES
    selectors: dict[int, int] = {}

    def selector(index: int) -> int:
        """Return the clause's selector. Each is made late and retired early, since it is in the way of propagation."""
        if index not in selectors:
            (selectors[index],) = sat.denials([asked[index]])
        return selectors[index]

    order = list(asked)
    if selecting:  # encoders number from the inputs on, and in that order what was learnt is near the next clause
        order.sort(key=lambda index: max(map(abs, asked[index]), default=0))
    for conflicts in (*CONFLICTS, None):
        implied: list[Clause] = []
        near: list[int] = []
        for index in order:
            while index in asked:
                denial = [selector(index)] if selecting else [-literal for literal in asked[index]]
                is_last = len(asked) == 1 and not implied  # waiting would bring it nothing
                answer = sat.solve(denial, near, None if is_last else conflicts)
                near = []
                if answer is None:
                    break
                if answer:
                    yield
                    if selecting and conflicts:  # where one clause fails, many may, and a model is expensive
                        near = [selector(other) for other in islice(asked, DENIED_AT_ONCE)]
                else:
                    implied.append(asked.pop(index))
                    implication.count_implied(1)
                    if selecting:
                        sat.add([[-selectors.pop(index)]])
        sat.add(implied)


def _all_at_once(sat: GuardedBackend, asked: dict[int, Clause], implication: Implication) -> Iterator[None]:
    """Do the same for a backend that starts again for every call: ask whether any of the clauses can be false."""
    selectors = dict(zip(asked, sat.denials(asked.values()), strict=True))
    while asked:
        sat.add([[selectors[index] for index in asked]])
        if not sat.solve():
            break
        yield
    implication.count_implied(len(asked))
