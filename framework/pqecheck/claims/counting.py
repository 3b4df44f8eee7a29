"""The number of y under which an NNF, an SDD, a BDD or a list of cubes has a model, by one pass over its graph.

If the children of each AND share no variable, the graph is decomposable: the hidden variables can be quantified leaf
by leaf, and the counts of the children multiply. If the branches of each OR then share no y, it is deterministic, and
their counts add up.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence, Set
from typing import NamedTuple

from pqecheck.claims import bitsets
from pqecheck.claims.bitsets import Bitset
from pqecheck.claims.encoding import cases, cone, encode, last_parents
from pqecheck.formats.forms.graph import AND, OR, TRUE, Graph
from pqecheck.limits import Limits
from pqecheck.problem import Claim, Problem

Place = tuple[int, int]
"""A line, and the number of its node."""


class Count(NamedTuple):
    total: int
    """The number of y, if the graph is decomposable and deterministic."""
    shared: tuple[Place, int] | None
    """An AND whose children share a variable, and that variable, if the graph is not decomposable."""
    determinism: Claim
    """Its F has to imply each clause of its H. Those say that branches share no y, where no literal shows it."""
    places: list[Place]
    """The OR of each of those clauses; in a list of cubes, the later cube."""


class _Node(NamedTuple):
    """What is known of one edge of the user's graph."""

    edge: int
    """Its edge in the graph with the hidden variables quantified."""
    shown: Bitset
    """The variables of Y below it."""
    hidden: Bitset
    """The other variables below it."""
    true: Bitset
    """The variables of Y that are plainly true in each of its models."""
    false: Bitset
    width: int
    """The size of `shown`."""
    models: int
    """The number of its models over `shown`."""


def count_models(graph: Graph, root: int, literals: Mapping[int, int], y: Set[int], above: int) -> Count:
    """Count the models over Y. `literals` are those of the inputs, by edge, and no variable is larger than `above`."""
    counter = _Counter(graph, literals, y)
    edges = cone(graph, [root])
    finished = last_parents(graph, edges)
    for edge in edges:
        counter.visit(edge)
        for node in finished.get(edge, ()):
            counter.nodes.pop(node, None)
            counter.nodes.pop(-node, None)
    top = counter.nodes[root]
    definitions, overlaps, gates = encode(counter.projected, counter.overlaps, counter.literals, above)
    determinism = Claim(Problem(definitions, set(), []), [[-overlap] for overlap in overlaps], gates[-1])
    return Count(top.models << (len(y) - top.width), counter.shared, determinism, counter.places)


def first_cube(graph: Graph, literals: Mapping[int, int], y: Set[int]) -> int:
    """Return the line of the first cube of a list that holds where the literals `y` do."""
    assert graph.whole is not None
    false = {-edge if literal in y else edge for edge, literal in literals.items() if literal in y or -literal in y}
    _, cubes = graph.nodes[graph.whole]
    return next(graph.places[cube][0] for cube in cubes if false.isdisjoint(graph.nodes[cube][1]))


class _Counter:
    """Works out a `_Node` for each edge, and builds the graph in which the hidden variables are quantified."""

    def __init__(self, graph: Graph, literals: Mapping[int, int], y: Set[int]) -> None:
        self._graph = graph
        self._variables = sorted(set(map(abs, literals.values())))
        self.projected = Graph(graph.file, graph.form, False, Limits(nodes=2**62))
        self.literals: dict[int, int] = {}
        """The variable of each input of the projected graph, by edge."""
        self.overlaps: list[int] = []
        """Edges of the projected graph, each true where two branches hold."""
        self.places: list[Place] = []
        self.shared: tuple[Place, int] | None = None
        self.nodes = {TRUE: _Node(TRUE, {}, {}, {}, {}, 0, 1), -TRUE: _Node(-TRUE, {}, {}, {}, {}, 0, 0)}

        index = {variable: position for position, variable in enumerate(self._variables)}
        for edge, literal in literals.items():
            positive = edge if literal > 0 else -edge
            itself = bitsets.single(index[abs(literal)])
            leaf = self.projected.input(None, None, 0)
            self.literals[leaf] = abs(literal)
            if abs(literal) in y:
                self.nodes[positive] = _Node(leaf, itself, {}, itself, {}, 1, 1)
                self.nodes[-positive] = _Node(-leaf, itself, {}, {}, itself, 1, 1)
            else:
                self.nodes[positive] = self.nodes[-positive] = _Node(TRUE, {}, itself, {}, {}, 0, 1)

    def visit(self, edge: int) -> None:
        """Work out the node of an edge, whose children have been visited."""
        if edge in self.nodes:
            return
        place = self._graph.places[abs(edge)]
        branches = [[self.nodes[child] for child in case] for case in cases(self._graph, edge)]
        if len(branches) == 1:  # even a cube of one literal needs a node of its own, which has its place
            self.nodes[edge] = self._and(branches[0], place)
        else:
            ands = [nodes[0] if len(nodes) == 1 else self._and(nodes, place) for nodes in branches]
            self.nodes[edge] = self._or(ands, place)

    def _and(self, children: Sequence[_Node], place: Place) -> _Node:
        """Return the node of an AND, and note it in `shared` if it is the first whose children share a variable."""
        shown, shown_twice = bitsets.union([child.shown for child in children if child.shown])
        hidden, hidden_twice = bitsets.union([child.hidden for child in children if child.hidden])
        twice = shown_twice or hidden_twice
        if twice and not self.shared:
            self.shared = place, self._variables[bitsets.largest(twice)]
        true, _ = bitsets.union([child.true for child in children if child.true])
        false, _ = bitsets.union([child.false for child in children if child.false])
        edge = self.projected.gate(AND, [child.edge for child in children], *place)
        if self.shared:  # the count is lost, and the products could grow without bound
            return _Node(edge, shown, hidden, true, false, 0, 0)
        width = sum(child.width for child in children)
        return _Node(edge, shown, hidden, true, false, width, math.prod(child.models for child in children))

    def _or(self, children: Sequence[_Node], place: Place) -> _Node:
        """Return the node of an OR, and add an overlap for each branch that no literal sets apart from the others."""
        shown, _ = bitsets.union([child.shown for child in children if child.shown])
        hidden, _ = bitsets.union([child.hidden for child in children if child.hidden])
        width = bitsets.size(shown)
        branches = [child for child in children if child.models]
        if not branches:
            return _Node(-TRUE, shown, hidden, {}, {}, width, 0)
        for first, *others in _unseparated(branches):
            earlier = first.edge
            for other in others:
                self.overlaps.append(self.projected.gate(AND, [earlier, other.edge], 0))
                self.places.append(self.projected.places[abs(other.edge)] if self._graph.form == "cubes" else place)
                earlier = self.projected.gate(OR, [earlier, other.edge], 0)
        true = bitsets.intersection(branch.true for branch in branches)
        false = bitsets.intersection(branch.false for branch in branches)
        models = sum(branch.models << (width - branch.width) for branch in branches)
        edge = self.projected.gate(OR, [branch.edge for branch in branches], 0)
        return _Node(edge, shown, hidden, true, false, width, models)


def _unseparated(branches: list[_Node]) -> Iterator[list[_Node]]:
    """Yield groups of branches, such that any two of different groups plainly differ in a variable of Y."""
    pending = [branches]
    while pending:
        group = pending.pop()
        if len(group) < 2:
            continue
        fixed = bitsets.intersection(bitsets.union([branch.true, branch.false])[0] for branch in group)
        parts = defaultdict(list)
        for branch in group:
            parts[tuple(bitsets.intersection([fixed, branch.true]).items())].append(branch)
        if len(parts) > 1:
            pending += parts.values()
        else:
            yield group
