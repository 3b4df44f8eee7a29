"""The one encoding of a graph into clauses: Tseitin's, in which each gate is a new variable that its inputs define.

Certificates rest on the exact clauses and numbers that come out here, so neither may change.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from operator import neg
from typing import NamedTuple

from pqecheck.formats.forms.graph import AND, INPUT, ITE, OR, TRUE, Graph, Input
from pqecheck.problem import Clause


class Encoded(NamedTuple):
    definitions: list[Clause]
    """For all values of the inputs, they have exactly one model. Each starts with the gate that it helps to define."""
    roots: list[int]
    gates: range
    """Their variables."""


def cone(graph: Graph, roots: Iterable[int]) -> list[int]:
    """The nodes that the roots depend on, children first."""
    needed = set(map(abs, roots))
    for node in range(max(needed, default=0), TRUE, -1):
        if node in needed:
            needed.update(map(abs, graph.nodes[node][1]))
    return sorted(needed - {TRUE})


def support(graph: Graph, roots: Iterable[int]) -> list[Input]:
    needed = set(cone(graph, roots))
    return [entry for entry in graph.inputs if entry.edge in needed]


def signed_cone(graph: Graph, root: int) -> list[int]:
    """The nodes below the root, in each polarity in which it needs them, children first."""
    needed, order = {root}, []
    for node in range(abs(root), TRUE, -1):
        for edge in needed.intersection((node, -node)):
            order.append(edge)
            needed.update(*cases(graph, edge))
    return sorted(order, key=lambda edge: (abs(edge), edge))


def cases(graph: Graph, edge: int) -> list[Sequence[int]]:
    """A gate or its negation, as an OR of ANDs of edges."""
    (kind, children), sign = graph.nodes[abs(edge)], 1 if edge > 0 else -1
    if kind == ITE:
        return [(children[0], sign * children[1]), (-children[0], sign * children[2])]
    children = children if sign > 0 else list(map(neg, children))
    return [children] if (kind == AND) == (sign > 0) else [(child,) for child in children]


def forgetting(graph: Graph, root: int, hidden: Mapping[int, int]) -> int:
    """A new root that has the same projection as this one, with as few hidden inputs as is plain.

    `hidden` has their variables, by edge.

    ∃ goes through an OR, and through an AND whose children do not share the variable. At a leaf it gives true.
    """
    bits = {variable: 1 << index for index, variable in enumerate(set(hidden.values()))}
    below = defaultdict(int, {edge: bits[variable] for edge, variable in hidden.items()})  # sets of them, as bits
    leaves, edges, shared = set(below), signed_cone(graph, root) if below else [], 0
    for edge in (edge for edge in edges if abs(edge) not in leaves):
        for case in cases(graph, edge):
            seen = 0
            for child in case:
                shared, seen = shared | seen & below[abs(child)], seen | below[abs(child)]
            below[abs(edge)] |= seen
    image = dict[int, int]()
    for edge in (edge for edge in edges if below[abs(edge)] & ~shared):
        ands = [graph.gate(AND, [image.get(x, x) for x in case], 0) for case in cases(graph, edge)]
        image[edge] = TRUE if abs(edge) in leaves else graph.gate(OR, ands, 0)
    return image.get(root, root)


def encode(graph: Graph, roots: Sequence[int], literals: Mapping[int, int], above: int) -> Encoded:
    """`literals` are those of the inputs, by edge. New variables come after `above`, and the first of them is true."""
    true = above + 1
    clauses: list[Clause] = [[true]]
    known = dict[object, int]()

    def conjunction(inputs: Iterable[int]) -> int:
        key = frozenset(inputs) - {true}
        if -true in key or not key.isdisjoint(map(neg, key)):
            return -true
        if len(key) < 2:
            return min(key, default=true)
        if not (gate := known.get(key)):
            gate = known[key] = true + len(known) + 1
            ordered = sorted(key)
            clauses.append([gate, *map(neg, ordered)])
            clauses.extend([[-gate, literal] for literal in ordered])
        return gate

    def choice(condition: int, then: int, otherwise: int) -> int:
        if len({abs(condition), abs(then), true}) < 3 or len({abs(condition), abs(otherwise), true}) < 3:
            return -conjunction([-conjunction([condition, then]), -conjunction([-condition, otherwise])])
        if then == otherwise:
            return then
        if not (gate := known.get(key := (condition, then, otherwise))):
            gate = known[key] = true + len(known) + 1
            for unless, value in ((-condition, then), (condition, otherwise)):
                clauses.extend([[-gate, unless, value], [gate, unless, -value]])
            if then != -otherwise:  # these follow, but not by propagation
                clauses.extend([[-gate, then, otherwise], [gate, -then, -otherwise]])
        return gate

    image = {TRUE: true, -TRUE: -true}
    for node in cone(graph, roots):
        kind, children = graph.nodes[node]
        if kind == INPUT:
            literal = literals[node]
        elif kind == AND:
            literal = conjunction(map(image.__getitem__, children))
        elif kind == OR:
            literal = -conjunction(map(image.__getitem__, map(neg, children)))
        else:
            literal = choice(*map(image.__getitem__, children))
        image[node], image[-node] = literal, -literal
    return Encoded(clauses, [image[root] for root in roots], range(true, true + len(known) + 1))
