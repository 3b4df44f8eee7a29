"""The number of y under which an NNF, a BDD or a list of cubes has a model, by one pass over its graph.

If the children of each AND share no variable, the hidden variables can be quantified leaf by leaf, and the counts
of the children multiply. If the branches of each OR then share no y, their counts add up.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence, Set
from functools import reduce
from operator import and_, or_
from typing import NamedTuple

from pqecheck.formats.forms.encoding import cases, cone, encode
from pqecheck.formats.forms.graph import AND, OR, TRUE, Graph
from pqecheck.limits import Limits
from pqecheck.problem import Claim, Problem

Place = tuple[int, int]
"""A line, and the number of its node."""


class Census(NamedTuple):
    total: int
    """The count, unless something below is wrong."""
    tangle: tuple[Place, int] | None
    """An AND whose children share a variable, and that variable."""
    disjointness: Claim
    """Its F has to imply each clause of its H. Those say that branches share no y, where no literal shows it."""
    places: list[Place]
    """The OR of each of those clauses; in a list of cubes, the later cube."""


class _Node(NamedTuple):
    """Sets of variables are the bits of an integer."""

    edge: int
    """In the graph with the hidden variables quantified."""
    variables: int
    shown: int
    true: int
    """The variables of Y that are plainly true in each of its models."""
    false: int
    models: int
    """Over `shown`."""


def census(graph: Graph, root: int, literals: Mapping[int, int], y: Set[int], above: int) -> Census:
    """`literals` are those of the inputs, by edge. No variable is larger than `above`."""
    counter = _Counter(graph, literals, y)
    for edge in cone(graph, [root]):
        counter.visit(edge)
    top = counter.nodes[root]
    definitions, overlaps, gates = encode(counter.projected, counter.overlaps, counter.literals, above)
    claim = Claim(Problem(definitions, set(), []), [[-overlap] for overlap in overlaps], gates[-1])
    return Census(top.models << len(y) - top.shown.bit_count(), counter.tangle, claim, counter.places)


class _Counter:
    def __init__(self, graph: Graph, literals: Mapping[int, int], y: Set[int]) -> None:
        self._graph, self._variables = graph, sorted(set(map(abs, literals.values())))
        self.projected = Graph(graph.file, graph.form, False, Limits(nodes=2**62))
        self.nodes = {TRUE: _Node(TRUE, 0, 0, 0, 0, 1), -TRUE: _Node(-TRUE, 0, 0, 0, 0, 0)}
        self.literals, self.overlaps, self.places = dict[int, int](), list[int](), list[Place]()
        self.tangle: tuple[Place, int] | None = None
        bits = {variable: 1 << index for index, variable in enumerate(self._variables)}
        for edge, literal in literals.items():
            edge, bit, leaf = edge if literal > 0 else -edge, bits[abs(literal)], self.projected.input(None, None, 0)
            self.literals[leaf] = abs(literal)
            if abs(literal) in y:
                self.nodes[edge], self.nodes[-edge] = (
                    _Node(leaf, bit, bit, bit, 0, 1),
                    _Node(-leaf, bit, bit, 0, bit, 1),
                )
            else:
                self.nodes[edge] = self.nodes[-edge] = _Node(TRUE, bit, 0, 0, 0, 1)

    def visit(self, edge: int) -> None:
        if edge not in self.nodes:
            place = self._graph.places[abs(edge)]
            branches = [[self.nodes[child] for child in case] for case in cases(self._graph, edge)]
            # A cube of one literal needs a node of its own, which has its place.
            ands = [nodes[0] if len(nodes) == 1 < len(branches) else self._all(nodes, place) for nodes in branches]
            self.nodes[edge] = ands[0] if len(ands) == 1 else self._any(ands, place)

    def _all(self, children: Sequence[_Node], place: Place) -> _Node:
        variables, shown, true, false, models = 0, 0, 0, 0, 1
        for child in children:
            if shared := variables & child.variables:
                self.tangle = self.tangle or (place, self._variables[shared.bit_length() - 1])
            variables, shown = variables | child.variables, shown | child.shown
            true, false, models = true | child.true, false | child.false, models * child.models * (not self.tangle)
        return _Node(
            self.projected.gate(AND, [child.edge for child in children], *place), variables, shown, true, false, models
        )

    def _any(self, children: Sequence[_Node], place: Place) -> _Node:
        variables, shown = reduce(or_, (x.variables for x in children), 0), reduce(or_, (x.shown for x in children), 0)
        if not (branches := [child for child in children if child.models]):
            return _Node(-TRUE, variables, shown, 0, 0, 0)
        for first, *others in _unseparated(branches):
            earlier = first.edge
            for other in others:
                self.overlaps.append(self.projected.gate(AND, [earlier, other.edge], 0))
                self.places.append(self.projected.places[abs(other.edge)] if self._graph.form == "cubes" else place)
                earlier = self.projected.gate(OR, [earlier, other.edge], 0)
        true, false = reduce(and_, (x.true for x in branches)), reduce(and_, (x.false for x in branches))
        models = sum(x.models << shown.bit_count() - x.shown.bit_count() for x in branches)
        return _Node(self.projected.gate(OR, [x.edge for x in branches], 0), variables, shown, true, false, models)


def _unseparated(branches: list[_Node]) -> Iterator[list[_Node]]:
    """Groups, such that any two branches of different groups plainly differ in a variable of Y."""
    pending = [branches]
    while pending:
        if len(group := pending.pop()) > 1:
            fixed, parts = reduce(and_, (x.true | x.false for x in group)), defaultdict(list)
            for branch in group:
                parts[branch.true & fixed].append(branch)
            if len(parts) > 1:
                pending += parts.values()
            else:
                yield group
