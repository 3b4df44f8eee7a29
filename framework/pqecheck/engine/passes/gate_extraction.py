"""Gate extraction: some of a variable's clauses give it exactly one value for all values of the others."""

from collections.abc import Iterable

from pqecheck.engine.clause_store import Store

GateClauses = tuple[list[int], list[int]]
"""Its clauses with a literal, and those with its negation."""


def find_gate(store: Store, output: int, positive: list[int], negative: list[int]) -> GateClauses | None:
    """An AND or OR, of which units and equivalences are cases; or an ITE, of which XOR is one.

    The clauses hold the literal and its negation. With one of them, they have all present ones over the same variables.
    """
    if gate := _conjunction(store, output, positive, negative):
        return gate
    if gate := _conjunction(store, output ^ 1, negative, positive):
        return gate[1], gate[0]
    return _if_then_else(store, output, positive)


def contradictory(clauses: Iterable[frozenset[int]], splits: int) -> bool:
    """Whether a few case splits show that these clauses of the user's have no model."""
    remaining = list(clauses)
    while remaining and len(shortest := min(remaining, key=len)) == 1:
        false = {-literal for literal in shortest}
        remaining = [clause - false for clause in filter(shortest.isdisjoint, remaining)]
    if not remaining or not shortest:
        return bool(remaining)
    cases = (frozenset([literal]) for literal in (min(shortest), -min(shortest)))
    return splits > 0 and all(contradictory([*remaining, case], splits - 1) for case in cases)


def _conjunction(store: Store, output: int, setting: list[int], clearing: list[int]) -> GateClauses | None:
    binary = [clause for clause in clearing if store.size(clause) == 2]
    store.stamp += 1
    store.marks[output ^ 1] = store.stamp
    for clause in binary:
        store.marks[store.other(clause, output ^ 1, 0)] = store.stamp
    for clause in setting:
        if store.size(clause) <= len(binary) + 1 and store.marked(clause, 1) == store.size(clause):
            store.mark(clause)
            return [clause], [other for other in binary if store.marked(other, 1) == 2]
    return None


def _if_then_else(store: Store, output: int, positive: list[int]) -> GateClauses | None:
    branches: dict[int, tuple[int, int]] = {}  # where a literal is false, these copy another
    for clause in positive:
        if store.size(clause) == 3:
            switch = store.other(clause, output, 0)
            copied = store.other(clause, output, switch)
            for _ in range(2):
                store.begin()
                store.push(output ^ 1)
                store.push(switch)
                store.push(copied ^ 1)
                if store.has(partner := store.found()):
                    if other := branches.get(switch ^ 1):
                        return [clause, other[0]], [partner, other[1]]
                    branches[switch] = clause, partner
                switch, copied = copied, switch
    return None
