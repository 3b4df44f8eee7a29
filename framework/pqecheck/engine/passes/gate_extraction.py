"""Gate extraction: some of a variable's clauses give it exactly one value for all values of the others."""

from collections.abc import Collection, Iterable, Set

from pqecheck.engine.clause_store import Literals

GateClauses = tuple[list[Literals], list[Literals]]
"""Its clauses with the variable, and those with its negation."""


def find_gate(variable: int, positive: Set[Literals], negative: Set[Literals]) -> GateClauses | None:
    """An AND or OR, of which units and equivalences are cases; or an ITE, of which XOR is one."""
    if gate := _conjunction(variable, positive, negative):
        return gate
    if gate := _conjunction(-variable, negative, positive):
        return gate[1], gate[0]
    return _if_then_else(variable, positive, negative)


def to_resolve(
    positive: set[Literals], negative: set[Literals], gate: GateClauses | None
) -> list[tuple[Collection[Literals], Collection[Literals]]]:
    """The gate forces the variable at every point, so two other clauses need no resolvent."""
    if not gate:
        return [(positive, negative)]
    return [(gate[0], negative.difference(gate[1])), (positive.difference(gate[0]), gate[1])]


def contradictory(clauses: Iterable[Literals], splits: int) -> bool:
    """Whether a few case splits show that the clauses have no model."""
    remaining = list(clauses)
    while remaining and len(shortest := min(remaining, key=len)) == 1:
        false = {-literal for literal in shortest}
        remaining = [clause - false for clause in filter(shortest.isdisjoint, remaining)]
    if not remaining or not shortest:
        return bool(remaining)
    cases = (frozenset([literal]) for literal in (min(shortest), -min(shortest)))
    return splits > 0 and all(contradictory([*remaining, case], splits - 1) for case in cases)


def _conjunction(output: int, setting: Set[Literals], clearing: Set[Literals]) -> GateClauses | None:
    allowed = {-literal for clause in clearing if len(clause) == 2 for literal in clause}
    allowed.add(output)
    for clause in filter(allowed.issuperset, setting):
        return [clause], [frozenset((-output, -literal)) for literal in clause if literal != output]
    return None


def _if_then_else(output: int, positive: Set[Literals], negative: Set[Literals]) -> GateClauses | None:
    branches: dict[int, tuple[Literals, Literals]] = {}  # where a literal is false, these copy another
    for clause in positive:
        if len(clause) == 3:
            a, b = clause - {output}
            for switch, copied in ((a, b), (b, a)):
                if (partner := frozenset((-output, switch, -copied))) in negative:
                    if other := branches.get(-switch):
                        return [clause, other[0]], [partner, other[1]]
                    branches[switch] = clause, partner
    return None
