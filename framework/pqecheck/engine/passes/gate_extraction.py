"""Gate extraction finds clauses of a variable that give it exactly one value for all values of the others."""

from collections.abc import Iterable

from pqecheck.engine.clause_store import Store

GateClauses = tuple[list[int], list[int]]
"""The clauses of a gate that hold its output, and those that hold the negation."""


def find_gate(store: Store, output: int, positive: list[int], negative: list[int]) -> GateClauses | None:
    """Return an AND, OR or if-then-else gate for the output. Units, equivalences and XOR are special cases.

    `positive` and `negative` are clauses with the output and with its negation. If they have one clause over some
    variables, they must have all the present clauses over those variables.
    """
    if gate := _conjunction(store, output, positive, negative):
        return gate
    if gate := _conjunction(store, output ^ 1, negative, positive):
        return gate[1], gate[0]
    return _if_then_else(store, output, positive)


def contradictory(clauses: Iterable[frozenset[int]], splits: int) -> bool:
    """Return whether propagation and so many nested case splits refute these clauses, which are in user's literals."""
    remaining = list(clauses)
    while remaining:
        shortest = min(remaining, key=len)
        if not shortest:
            return True
        literal = min(shortest)
        if len(shortest) > 1:
            cases = [frozenset([literal]), frozenset([-literal])]
            return splits > 0 and all(contradictory([*remaining, case], splits - 1) for case in cases)
        remaining = [clause - {-literal} for clause in remaining if literal not in clause]
    return False


def _conjunction(store: Store, output: int, setting: list[int], clearing: list[int]) -> GateClauses | None:
    """Return an AND gate: a clause that sets the output, and a binary clause that clears it for each input."""
    binary = [clause for clause in clearing if store.size(clause) == 2]
    store.stamp += 1
    store.marks[output ^ 1] = store.stamp
    for clause in binary:
        store.marks[store.other(clause, output ^ 1, 0)] = store.stamp
    for clause in setting:
        if store.size(clause) <= len(binary) + 1 and store.clashes(clause) == store.size(clause):
            store.mark(clause)
            return [clause], [other for other in binary if store.clashes(other) == 2]
    return None


def _if_then_else(store: Store, output: int, positive: list[int]) -> GateClauses | None:
    """Return a gate that copies one literal where a switch is true, and another where it is false."""
    branches: dict[int, tuple[int, int]] = {}  # for a literal, two clauses that copy another where it is false
    for clause in positive:
        if store.size(clause) == 3:
            switch = store.other(clause, output, 0)
            copied = store.other(clause, output, switch)
            for _ in range(2):  # either of the two literals may be the switch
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
