"""What several readers need."""

import re
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from itertools import pairwise
from typing import TypeVar

from pqecheck.formats.forms.graph import AND, ITE, Graph
from pqecheck.formats.numbers import is_number
from pqecheck.formats.phrases import counted, quote
from pqecheck.limits import Limits

Node = TypeVar("Node", bound=Hashable)

_MANY_INPUTS = 2**16
_INTEGER = re.compile(rb"[-+]?[0-9]{1,18}")


class Literals(dict[bytes, int]):
    """The edge of each literal of DIMACS, by its spelling. A variable becomes an input where it is first used."""

    def __init__(self, graph: Graph, limits: Limits) -> None:
        self._graph = graph
        self._limits = limits
        self._line = 0  # the one that is being read, for `__missing__`
        self._inputs: dict[int, int] = {}  # the edge of each variable

    def edges(self, words: Iterable[bytes], line: int) -> list[int]:
        """Return the edges of the literals on a line."""
        self._line = line
        return [self[word] for word in words]

    def edge(self, word: bytes, line: int) -> int:
        """Return the edge of one literal on a line."""
        self._line = line
        return self[word]

    def __missing__(self, word: bytes) -> int:
        literal = int(word) if _INTEGER.fullmatch(word) else 0
        if literal == 0:
            raise self._graph.error(self._line, f"expected a literal, found {quote(word)}")
        variable = abs(literal)
        if variable not in self._inputs:
            self._limits.enforce("variables", variable, f"{self._graph.file}:{self._line}: variable {variable}")
            self._inputs[variable] = self._graph.input(None, variable, self._line)
        edge = self._inputs[variable]
        self[word] = edge if literal > 0 else -edge
        return self[word]


def lines(text: bytes) -> Iterator[tuple[int, list[bytes]]]:
    """Yield the number and the words of each line that is not blank."""
    for line, row in enumerate(text.split(b"\n"), 1):
        if words := row.split():
            yield line, words


def statements(text: bytes) -> Iterator[tuple[int, list[bytes]]]:
    """Return what `lines` yields, but without the comments, which begin with `c`."""
    return ((line, words) for line, words in lines(text) if words[0][0] not in b"cC")


def check_node_count(graph: Graph, stated: int, found: int, line: int) -> None:
    """Refuse a file whose last node, the root, is not the one that its header means."""
    if found != stated:
        cause = "is it cut off?" if found < stated else "the header is too small, so mend its count"
        raise graph.error(line, f"the header has {counted(stated, 'node')} and the file {found}; {cause}")


def natural(graph: Graph, word: bytes, line: int) -> int:
    """Return the natural number that a word spells, or refuse the word."""
    if not is_number(word):
        raise graph.error(line, f"expected a number, found {quote(word)}")
    return int(word)


def places_to_keep(width: int, mentioned: Iterable[int]) -> Sequence[int]:
    """Return the places of the inputs that go into the graph, of `width` that a header declares.

    A header of a few bytes can declare millions. Only those that the file mentions are then kept.
    """
    return range(width) if width <= _MANY_INPUTS else sorted(set(mentioned))


def declare(graph: Graph, variables: int) -> None:
    """Note the header's count of variables, and warn of a variable past it."""
    graph.declared = variables
    for used in graph.inputs:
        if used.number is not None and used.number > variables:
            graph.warn(used.line, f"variable {used.number} is past the header's {variables}")
            return


def distinct(graph: Graph, what: str, names: Iterable[tuple[str | None, int]]) -> None:
    """Refuse a name that comes twice. Each name is given with its line."""
    seen = set()
    for name, line in names:
        if name is not None and name in seen:
            raise graph.error(line, f"two {what} have the name {name!r}")
        seen.add(name)


def children_first(root: Node, children: Callable[[Node], Iterable[Node]]) -> Iterator[Node]:
    """Yield each node that the root reaches, once and after its children. In a cycle, some node precedes a child."""
    seen = {root}
    stack = [(root, iter(children(root)))]
    while stack:
        node, unvisited = stack[-1]
        for child in unvisited:
            if child not in seen:
                seen.add(child)
                stack.append((child, iter(children(child))))
                break
        else:
            stack.pop()
            yield node


def parity(graph: Graph, edges: Sequence[int], line: int) -> int:
    """Add the XOR of one or more edges to the graph, and return its edge."""
    odd = edges[0]
    for edge in edges[1:]:
        odd = graph.gate(ITE, (edge, -odd, odd), line)
    return odd


def equality(graph: Graph, edges: Sequence[int], line: int) -> int:
    """Add a gate that says that all these edges have the same value, and return its edge."""
    pairs = [-parity(graph, pair, line) for pair in pairwise(edges)]
    return pairs[0] if len(pairs) == 1 else graph.gate(AND, pairs, line)
