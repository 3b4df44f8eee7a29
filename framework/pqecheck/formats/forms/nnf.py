"""Reads NNF, in the syntax of c2d and Dsharp, and in that of d4."""

from collections.abc import Iterator
from itertools import chain

from pqecheck.formats.dimacs import quote
from pqecheck.formats.forms.graph import AND, OR, TRUE, Graph
from pqecheck.formats.forms.reading import NO_LINE_END, Literals, check_declared, children_first, lines, natural
from pqecheck.formats.text import counted
from pqecheck.limits import Limits

_Lines = Iterator[tuple[int, list[bytes]]]
_GATES = {b"a": AND, b"o": OR}
_CONSTANTS = {b"t": TRUE, b"f": -TRUE}


def read(text: bytes, graph: Graph, limits: Limits) -> None:
    rest = (line for line in lines(text) if line[1][0][0] not in b"cC")
    if not (first := next(rest, None)):
        raise graph.error(1, "there is no node; is the file cut off?")
    if first[1][0] == b"nnf":
        graph.whole = _c2d(*first, rest, graph, Literals(graph, limits))
        if text[-1:].isdigit():
            graph.doubt(text.count(b"\n") + 1, NO_LINE_END)
    else:
        graph.whole = _d4(chain([first], rest), graph, Literals(graph, limits))


def _c2d(start: int, header: list[bytes], rest: _Lines, graph: Graph, literals: Literals) -> int:
    """Nodes count from 0, each follows its children, and the last is the root.

    The count of edges adds nothing to those of nodes and children, and Dsharp gets it wrong in half of its files.
    """
    if len(header) != 4:
        raise graph.error(start, "expected `nnf NODES EDGES VARIABLES`")
    nodes, _, variables = (natural(graph, word, start) for word in header[1:])
    edges: dict[bytes, int] = {}
    line = start
    for number, (line, words) in enumerate(rest):
        first = 3 if words[0] == b"O" else 2  # an OR also names the variable that it decides, which changes no meaning
        if words[0] == b"L" and len(words) == 2:
            [edge] = literals.edges(words[1:], line)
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
    if len(edges) != nodes:
        raise graph.error(line, f"the header has {counted(nodes, 'node')} and the file {len(edges)}; is it cut off?")
    if not edges:
        raise graph.error(line, "there is no node, and so no root; true is `A 0`, and false is `O 0 0`")
    check_declared(graph, variables)
    return edge


def _d4(rest: _Lines, graph: Graph, literals: Literals) -> int:
    """Node 1 is the root. There is no count and no end mark, but d4 writes the root's arc last, so a cut shows."""
    nodes: dict[bytes, tuple[int, bytes, list[tuple[int, bytes, list[int]]]]] = {}  # line, kind and arcs
    for line, words in rest:
        kind = words[0]
        if len(words) < 3 or words[-1] != b"0":
            raise graph.error(line, f"expected a node or an arc with its closing 0, found {quote(b' '.join(words))}")
        if kind in _GATES or kind in _CONSTANTS:
            if len(words) > 3:
                raise graph.error(line, "a node has one number; have d4 write the file without its certificate")
            if words[1] in nodes:
                raise graph.error(line, f"node {quote(words[1])} is declared twice")
            nodes[words[1]] = line, kind, []
        elif kind in nodes and nodes[kind][1] in _GATES and words[1] in nodes:
            nodes[kind][2].append((line, words[1], literals.edges(words[2:-1], line)))
        else:
            expected = "a node, or an arc from a declared AND or OR to a declared node"
            raise graph.error(line, f"expected {expected}, found {quote(b' '.join(words))}")
    if b"1" not in nodes:
        raise graph.error(line, "there is no node 1, which is the root")
    edges: dict[bytes, int] = {}
    for node in children_first(b"1", lambda node: [arc[1] for arc in nodes[node][2]]):
        line, kind, arcs = nodes[node]
        number, children = natural(graph, node, line), []
        if kind in _GATES and not arcs:
            raise graph.error(line, f"node {number} has no arc; is the file cut off?")
        for place, child, guard in arcs:
            if child not in edges:
                raise graph.error(place, "this arc closes a cycle")
            children.append(graph.gate(AND, [*guard, edges[child]], place, number) if guard else edges[child])
        edges[node] = graph.gate(_GATES[kind], children, line, number) if arcs else _CONSTANTS[kind]
    if len(edges) < len(nodes):
        lost = next(node for node in nodes if node not in edges)
        raise graph.error(nodes[lost][0], f"the root, node 1, does not reach node {quote(lost)}; is the file cut off?")
    return edges[b"1"]
