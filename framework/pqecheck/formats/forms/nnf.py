"""Reads NNF, in the syntax of c2d and Dsharp, and in that of d4 and Ganak."""

from collections.abc import Iterable
from typing import NamedTuple

from pqecheck.formats.dimacs import Line
from pqecheck.formats.forms.graph import AND, OR, TRUE, Graph
from pqecheck.formats.forms.reading import Literals, check_node_count, children_first, declare, natural, statements
from pqecheck.formats.numbers import CUT_IN_A_NUMBER, may_be_cut
from pqecheck.formats.phrases import quote
from pqecheck.limits import Limits

_GATES = {b"a": AND, b"o": OR}
_CONSTANTS = {b"t": TRUE, b"f": -TRUE}


class _Arc(NamedTuple):
    """A line `SOURCE TARGET LITERALS 0` of d4. It stands for the AND of the target and the literals."""

    line: int
    target: bytes
    guard: list[int]
    """The edges of its literals."""


class _Node(NamedTuple):
    line: int
    kind: bytes
    arcs: list[_Arc]


def read(text: bytes, graph: Graph, limits: Limits) -> None:
    """Add the NNF to the graph, in the syntax that its first line shows."""
    rest = statements(text)
    first = next(rest, None)
    if first is None:
        raise graph.error(1, "there is no node; is the file cut off?")
    literals = Literals(graph, limits)
    open_ended = text[-1:].isdigit()  # the last line has no line end
    _, words = first
    if words[0] == b"nnf":
        graph.whole = _read_c2d(first, rest, graph, literals, open_ended)
    else:
        graph.whole = _read_d4([first, *rest], graph, literals, open_ended)


def _read_c2d(header: Line, rest: Iterable[Line], graph: Graph, literals: Literals, open_ended: bool) -> int:
    """Read a file of c2d and return the edge of its root.

    Nodes count from 0, each follows its children, and the last is the root.

    The count of edges adds nothing to those of nodes and children, and Dsharp gets it wrong in half of its files.
    """
    line, words = header
    if len(words) != 4:
        raise graph.error(line, "expected `nnf NODES EDGES VARIABLES`")
    nodes, _, variables = (natural(graph, word, line) for word in words[1:])
    edges: dict[bytes, int] = {}
    for number, (line, words) in enumerate(rest):
        # The children start here, after their count. An OR first names the variable that it decides, which is ignored.
        first = 3 if words[0] == b"O" else 2
        if words[0] == b"L" and len(words) == 2:
            edge = literals.edge(words[1], line)
        elif words[0] in (b"A", b"O") and words[first - 1 : first] == [b"%d" % (len(words) - first)]:
            try:
                children = [edges[word] for word in words[first:]]
            except KeyError as error:
                raise graph.error(line, f"the child {quote(error.args[0])} is no earlier node") from None
            edge = graph.gate(_GATES[words[0].lower()], children, line, number)
        else:
            expected = "`L LITERAL`, `A N CHILDREN` or `O VARIABLE N CHILDREN`, with N children"
            raise graph.error(line, f"expected {expected}, found {quote(b' '.join(words))}")
        edges[b"%d" % number] = edge

    check_node_count(graph, nodes, len(edges), line)
    if not edges:
        raise graph.error(line, "there is no node, and so no root; true is `A 0`, and false is `O 0 0`")
    largest = variables if words[0] == b"L" else nodes - 2  # that the last word of the file could be
    if open_ended and may_be_cut(abs(int(words[-1])), largest):
        raise graph.error(line, CUT_IN_A_NUMBER)
    declare(graph, variables)
    return edge


def _read_d4(lines: list[Line], graph: Graph, literals: Literals, open_ended: bool) -> int:
    """Read a file of nodes and arcs, as d4 writes it, and return the edge of its root."""
    last_line, last_words = lines[-1]
    if len(lines) > 1 and last_words[0] == b"s":  # on standard output, d4 ends with its count
        lines.pop()
    elif last_words[-1] != b"0" and not open_ended:
        graph.warn(last_line, "the last line has no closing 0")
        last_words.append(b"0")
    nodes = _nodes(lines, graph, literals)

    edges: dict[bytes, int] = {}
    root = _root(nodes, graph)
    for name in _below(root, nodes):
        line, kind, arcs = nodes[name]
        number = natural(graph, name, line)
        if kind in _CONSTANTS:
            edges[name] = _CONSTANTS[kind]
            continue
        if not arcs:
            raise graph.error(line, f"node {number} has no arc; is the file cut off?")
        children = []
        for arc in arcs:
            if arc.target not in edges:
                raise graph.error(arc.line, "this arc closes a cycle")
            target = edges[arc.target]
            children.append(graph.gate(AND, [*arc.guard, target], arc.line, number) if arc.guard else target)
        edges[name] = graph.gate(_GATES[kind], children, line, number)
    return edges[root]


def _nodes(lines: Iterable[Line], graph: Graph, literals: Literals) -> dict[bytes, _Node]:
    """Return the nodes by name, each with the arcs that leave it."""
    nodes: dict[bytes, _Node] = {}
    for line, words in lines:
        if len(words) < 3 or words[-1] != b"0":
            raise graph.error(line, f"expected a node or an arc with its closing 0, found {quote(b' '.join(words))}")
        first, second = words[:2]
        if first in _GATES or first in _CONSTANTS:
            if len(words) > 3:
                raise graph.error(line, "a node has one number; have d4 write the file without its certificate")
            if second in nodes:
                raise graph.error(line, f"node {quote(second)} is declared twice")
            nodes[second] = _Node(line, first, [])
        elif first in nodes and nodes[first].kind in _GATES and second in nodes:
            nodes[first].arcs.append(_Arc(line, second, literals.edges(words[2:-1], line)))
        else:
            expected = "a node, or an arc from a declared AND or OR to a declared node"
            raise graph.error(line, f"expected {expected}, found {quote(b' '.join(words))}")
    return nodes


def _root(nodes: dict[bytes, _Node], graph: Graph) -> bytes:
    """Return the name of the root.

    Ganak numbers from 0, declares its root first, and keeps nodes that the root does not reach. For d4 the root is
    node 1, and reaches every node. d4 writes the root's arc last, so that shows a cut.
    """
    first = next(iter(nodes))
    children = {arc.target for node in nodes.values() for arc in node.arcs}
    if first not in children and (b"0" in nodes or b"1" in children):
        return first
    if b"1" not in nodes:
        raise graph.error(nodes[first].line, "there is no node 1, which is the root")
    reached = set(_below(b"1", nodes))
    for name, node in nodes.items():
        if name not in reached:
            raise graph.error(node.line, f"the root, node 1, does not reach node {quote(name)}; is the file cut off?")
    return b"1"


def _below(root: bytes, nodes: dict[bytes, _Node]) -> Iterable[bytes]:
    """Return the names of the nodes that the root reaches, children first."""
    return children_first(root, lambda name: [arc.target for arc in nodes[name].arcs])
