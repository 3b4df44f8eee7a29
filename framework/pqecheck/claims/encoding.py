"""The one encoding of a graph into clauses: Tseitin's, in which each gate is a new variable that its inputs define.

Certificates rest on the exact clauses and numbers that come out here, so neither may change.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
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
    """Return the edges that the roots need, children first. A node may come in both polarities."""
    needed = set(roots)
    edges = []
    for node in range(max(map(abs, needed), default=0), TRUE, -1):
        kind, children = graph.nodes[node]
        if node in needed:
            edges.append(node)
            needed.update(children)
        if -node in needed:
            edges.append(-node)
            needed.update(map(neg, children))
        if kind == ITE and (node in needed or -node in needed):
            condition = children[0]
            needed.update((condition, -condition))
    return edges[::-1]


def support(graph: Graph, roots: Iterable[int]) -> list[Input]:
    """Return the inputs that the roots read, in the file's order."""
    needed = set(cone(graph, roots))
    return [entry for entry in graph.inputs if entry.edge in needed or -entry.edge in needed]


def cases(graph: Graph, edge: int) -> list[Sequence[int]]:
    """Return a gate, or for a negative edge its negation, as an OR of ANDs of edges."""
    kind, children = graph.nodes[abs(edge)]
    if kind == ITE:
        condition, then, otherwise = children
        if edge < 0:
            then, otherwise = -then, -otherwise
        return [(condition, then), (-condition, otherwise)]
    if edge < 0:  # De Morgan's laws
        kind = OR if kind == AND else AND
        children = [-child for child in children]
    if kind == AND:
        return [children]
    return [(child,) for child in children]


def encode(
    graph: Graph, roots: Sequence[int], literals: Mapping[int, int], above: int, hidden: Collection[int] = ()
) -> Encoded:
    """Return the clauses that define the roots. `literals` has the literal of each input, by edge.

    The new variables come after `above`, and the first of them is always true. The `hidden` inputs of a single root
    are quantified away where that is plain, which keeps the root's projection.
    """
    edges = cone(graph, roots)
    quantified: Collection[int] = ()
    if hidden:
        quantified = _quantifiable(graph, edges, {edge: abs(literals[edge]) for edge in hidden})

    gates = _Gates(true=above + 1)
    image = {TRUE: gates.true, -TRUE: -gates.true}  # the literal of each edge
    for edge in edges:
        if edge in image:
            continue
        node = abs(edge)
        kind, children = graph.nodes[node]
        if node not in quantified:
            literal = literals[node] if kind == INPUT else gates.of_kind(kind, [image[child] for child in children])
            image[node] = literal
            image[-node] = -literal
        elif kind == INPUT:  # ∃x x and ∃x ¬x are both true, so from here up each polarity has a literal of its own
            image[edge] = gates.true
        else:
            branches = [gates.conjunction([image[child] for child in case]) for case in cases(graph, edge)]
            image[edge] = gates.disjunction(branches)
    return Encoded(gates.clauses, [image[root] for root in roots], range(gates.true, gates.last + 1))


class _Gates:
    """The definitions of some gates. Constants are folded, and a gate that is asked for twice is defined once."""

    def __init__(self, true: int) -> None:
        self.true = true
        self.last = true
        """The largest variable so far."""
        self.clauses: list[Clause] = [[true]]
        self._conjunctions: dict[frozenset[int], int] = {}
        self._choices: dict[tuple[int, int, int], int] = {}

    def of_kind(self, kind: str, inputs: Sequence[int]) -> int:
        """Return a literal that is equal to the AND, OR or ITE of these literals."""
        if kind == AND:
            return self.conjunction(inputs)
        if kind == OR:
            return self.disjunction(inputs)
        return self._if_then_else(*inputs)

    def conjunction(self, literals: Iterable[int]) -> int:
        inputs = frozenset(literals) - {self.true}
        if -self.true in inputs or not inputs.isdisjoint(map(neg, inputs)):
            return -self.true
        if len(inputs) < 2:
            return min(inputs, default=self.true)
        if inputs not in self._conjunctions:
            gate = self._new_variable()
            ordered = sorted(inputs)
            self.clauses.append([gate, *map(neg, ordered)])
            self.clauses += [[-gate, literal] for literal in ordered]
            self._conjunctions[inputs] = gate
        return self._conjunctions[inputs]

    def disjunction(self, literals: Iterable[int]) -> int:
        return -self.conjunction(map(neg, literals))

    def _if_then_else(self, condition: int, then: int, otherwise: int) -> int:
        has_constant = self.true in (abs(condition), abs(then), abs(otherwise))
        if has_constant or abs(condition) in (abs(then), abs(otherwise)):
            return self.disjunction([self.conjunction([condition, then]), self.conjunction([-condition, otherwise])])
        if then == otherwise:
            return then

        inputs = (condition, then, otherwise)
        if inputs not in self._choices:
            gate = self._new_variable()
            self.clauses += [[-gate, -condition, then], [gate, -condition, -then]]
            self.clauses += [[-gate, condition, otherwise], [gate, condition, -otherwise]]
            if then != -otherwise:  # these follow, but not by propagation
                self.clauses += [[-gate, then, otherwise], [gate, -then, -otherwise]]
            self._choices[inputs] = gate
        return self._choices[inputs]

    def _new_variable(self) -> int:
        self.last += 1
        return self.last


def last_parents(graph: Graph, edges: Sequence[int]) -> dict[int, list[int]]:
    """Return, for each edge of a cone, the nodes that it is the last to read. What is known of them can then go."""
    last = {abs(child): edge for edge in edges for child in graph.nodes[abs(edge)][1]}
    finished = defaultdict(list)
    for node, edge in last.items():
        finished[edge].append(node)
    return finished


def _quantifiable(graph: Graph, edges: Sequence[int], hidden: Mapping[int, int]) -> set[int]:
    """Return the hidden inputs that the children of no AND share, and the nodes above those.

    ∃ then goes through each OR and each AND, and gives true at the leaves. `hidden` has the variables, by edge.
    """
    index = {variable: position for position, variable in enumerate(set(hidden.values()))}
    below = {node: bitsets.single(index[variable]) for node, variable in hidden.items()}
    shared: bitsets.Bitset = {}
    finished = last_parents(graph, edges)
    for edge in edges:
        _, children = graph.nodes[abs(edge)]
        sets = [below[node] for node in map(abs, children) if node in below]
        if sets:
            below[abs(edge)], in_several_children = bitsets.union(sets)
            if in_several_children:
                for case in cases(graph, edge):
                    _, twice = bitsets.union([below[node] for node in map(abs, case) if node in below])
                    bitsets.add(shared, twice)
        for node in finished.get(edge, ()):
            below.pop(node, None)

    nodes = {node for node, variable in hidden.items() if not bitsets.holds(shared, index[variable])}
    for node in map(abs, edges):
        _, children = graph.nodes[node]
        if not nodes.isdisjoint(map(abs, children)):
            nodes.add(node)
    return nodes
