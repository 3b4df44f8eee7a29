"""The one encoding of a graph into clauses: Tseitin's, in which each gate is a new variable that its inputs define.

Certificates rest on the exact clauses and numbers that come out here, so neither may change.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import filterfalse
from operator import neg
from typing import NamedTuple

from pqecheck.claims import bitsets
from pqecheck.formats.forms.graph import AND, INPUT, ITE, OR, TRUE, Graph, Input
from pqecheck.problem import Clause


class Encoded(NamedTuple):
    definitions: list[Clause]
    """For all values of the inputs, they have exactly one model. Each starts with the gate that it helps to define."""
    roots: list[int]
    gates: range
    """Their variables."""


def cone(graph: Graph, roots: Iterable[int]) -> list[int]:
    """The nodes below the roots, in each polarity in which they need them, children first."""
    needed, edges = set(roots), []
    for node in range(max(map(abs, needed), default=0), TRUE, -1):
        kind, children = graph.nodes[node]
        if node in needed:
            edges.append(node)
            needed.update(children)
        if -node in needed:
            edges.append(-node)
            needed.update(map(neg, children))
        if kind == ITE and (node in needed or -node in needed):
            needed.update((children[0], -children[0]))
    return edges[::-1]


def support(graph: Graph, roots: Iterable[int]) -> list[Input]:
    needed = set(cone(graph, roots))
    return [entry for entry in graph.inputs if entry.edge in needed or -entry.edge in needed]


def cases(graph: Graph, edge: int) -> list[Sequence[int]]:
    """A gate or its negation, as an OR of ANDs of edges."""
    (kind, children), sign = graph.nodes[abs(edge)], 1 if edge > 0 else -1
    if kind == ITE:
        return [(children[0], sign * children[1]), (-children[0], sign * children[2])]
    children = children if sign > 0 else list(map(neg, children))
    return [children] if (kind == AND) == (sign > 0) else [(child,) for child in children]


def encode(
    graph: Graph, roots: Sequence[int], literals: Mapping[int, int], above: int, hidden: Collection[int] = ()
) -> Encoded:
    """`literals` are those of the inputs, by edge. New variables come after `above`, and the first of them is true.

    The `hidden` inputs of a single root are quantified away where that is plain, which keeps its projection.
    """
    true, edges = above + 1, cone(graph, roots)
    forgetful = _forgetful(graph, edges, {edge: abs(literals[edge]) for edge in hidden}) if hidden else ()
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
    for edge in filterfalse(image.__contains__, edges):
        kind, children = graph.nodes[node := abs(edge)]
        if node in forgetful:  # its negation is quantified on its own
            ands = (conjunction(map(image.__getitem__, case)) for case in cases(graph, edge))
            image[edge] = (
                true if kind == INPUT else next(ands) if kind == AND and edge > 0 else -conjunction(map(neg, ands))
            )
            continue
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


def last_parents(graph: Graph, edges: Sequence[int]) -> dict[int, list[int]]:
    """Return, for each edge of a cone, the nodes that it is the last to read. What is known of them can then go."""
    last = {abs(child): edge for edge in edges for child in graph.nodes[abs(edge)][1]}
    finished = defaultdict(list)
    for node, edge in last.items():
        finished[edge].append(node)
    return finished


def _forgetful(graph: Graph, edges: Sequence[int], hidden: Mapping[int, int]) -> set[int]:
    """Return the nodes above a hidden variable that the children of no AND share.

    ∃ then goes through each OR and each AND, and gives true at the leaves. `hidden` has the variables, by edge.
    """
    index = {variable: position for position, variable in enumerate(set(hidden.values()))}
    below = {node: bitsets.single(index[variable]) for node, variable in hidden.items()}
    shared: bitsets.Bitset = {}
    finished = last_parents(graph, edges)
    for edge in edges:
        kind, children = graph.nodes[abs(edge)]
        if sets := [below[node] for node in map(abs, children) if node in below]:
            below[abs(edge)], twice = bitsets.union(sets)
            if twice and kind != (OR if edge > 0 else AND):
                for case in cases(graph, edge):
                    _, twice = bitsets.union([below[node] for node in map(abs, case) if node in below])
                    bitsets.add(shared, twice)
        for node in finished.get(edge, ()):
            below.pop(node, None)

    forgetful = {node for node, variable in hidden.items() if not bitsets.holds(shared, index[variable])}
    for node in map(abs, edges):
        if not forgetful.isdisjoint(map(abs, graph.nodes[node][1])):
            forgetful.add(node)
    return forgetful
