"""Reads a sentential decision diagram, as the SDD package and PySDD write it.

Children come before their parents, and the last node is the root. The vtree changes no meaning, and is not needed.
"""

from pqecheck.formats.forms.graph import AND, OR, TRUE, Graph
from pqecheck.formats.forms.reading import Literals, check_node_count, natural, statements
from pqecheck.formats.numbers import CUT_IN_A_NUMBER, may_be_cut
from pqecheck.formats.phrases import quote
from pqecheck.limits import Limits

_EXPECTED = "`T ID`, `F ID`, `L ID VTREE LITERAL` or `D ID VTREE N` with N pairs of a prime and a sub"


def read(text: bytes, graph: Graph, limits: Limits) -> None:
    """Add the diagram to the graph. A decision node becomes an OR, with an AND for each prime and its sub."""
    rest = statements(text)
    line, words = next(rest, (1, []))
    if len(words) != 2 or words[0] != b"sdd":
        raise graph.error(line, "expected `sdd NODES`")
    count = natural(graph, words[1], line)

    literals = Literals(graph, limits)
    edges: dict[int, int] = {}
    for line, words in rest:
        if not _is_node(words):
            raise graph.error(line, f"expected {_EXPECTED}, found {quote(b' '.join(words))}")
        node = natural(graph, words[1], line)
        if node in edges:
            raise graph.error(line, f"node {node} is declared twice")
        if words[0] == b"D":
            children = [_child(graph, edges, word, line) for word in words[4:]]
            elements = [graph.gate(AND, children[i : i + 2], line, node) for i in range(0, len(children), 2)]
            edges[node] = graph.gate(OR, elements, line, node)
        elif words[0] == b"L":
            edges[node] = literals.edge(words[3], line)
        else:
            edges[node] = TRUE if words[0] == b"T" else -TRUE
        graph.whole = edges[node]

    check_node_count(graph, count, len(edges), line)
    if not edges:
        raise graph.error(line, "there is no node, and so no root")
    if text[-1:].isdigit() and words[0] == b"D" and may_be_cut(int(words[-1]), max(edges)):
        raise graph.error(line, CUT_IN_A_NUMBER)


def _is_node(words: list[bytes]) -> bool:
    """Return whether a line has the right number of words for its kind of node."""
    if words[0] == b"D":
        pairs, left_over = divmod(len(words[4:]), 2)
        return pairs > 0 and not left_over and words[3] == b"%d" % pairs
    return (words[0], len(words)) in ((b"T", 2), (b"F", 2), (b"L", 4))


def _child(graph: Graph, edges: dict[int, int], word: bytes, line: int) -> int:
    """Return the edge of the earlier node that a word names."""
    node = natural(graph, word, line)
    if node not in edges:
        raise graph.error(line, f"the child {node} is no earlier node")
    return edges[node]
