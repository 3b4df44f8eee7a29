"""What several readers need."""

import re
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from itertools import pairwise
from typing import TypeVar

from pqecheck.formats.forms.graph import AND, ITE, Graph
from pqecheck.formats.text import counted, quote
from pqecheck.limits import Limits

Node = TypeVar("Node", bound=Hashable)

_MANY_INPUTS = 2**16
_INTEGER = re.compile(rb"[-+]?[0-9]{1,18}")


class Literals(dict[bytes, int]):
    """The edge of each literal of DIMACS, by its spelling. A variable becomes an input where it is first used."""

    def __init__(self, graph: Graph, limits: Limits) -> None:
        self._graph, self._limits, self._line = graph, limits, 0
        self._inputs: dict[int, int] = {}

    def edges(self, words: Iterable[bytes], line: int) -> list[int]:
        self._line = line
        return list(map(self.__getitem__, words))

    def edge(self, word: bytes, line: int) -> int:
        self._line = line
        return self[word]

    def __missing__(self, word: bytes) -> int:
        if not _INTEGER.fullmatch(word) or not (variable := abs(int(word))):
            raise self._graph.error(self._line, f"expected a literal, found {quote(word)}")
        if variable not in self._inputs:
            self._limits.enforce("variables", variable, f"{self._graph.file}:{self._line}: variable {variable}")
            self._inputs[variable] = self._graph.input(None, variable, self._line)
        self[word] = self._inputs[variable] * (-1 if word.startswith(b"-") else 1)
        return self[word]


def lines(text: bytes) -> Iterator[tuple[int, list[bytes]]]:
    """The number and the words of each line that is not blank."""
    return ((line, words) for line, words in enumerate(map(bytes.split, text.split(b"\n")), 1) if words)


def statements(text: bytes) -> Iterator[tuple[int, list[bytes]]]:
    """As `lines`, but without the comments, which begin with `c`."""
    return ((line, words) for line, words in lines(text) if words[0][0] not in b"cC")


def check_node_count(graph: Graph, stated: int, found: int, line: int) -> None:
    """Refuse a file whose last node, the root, is not the one that its header means."""
    if found != stated:
        cause = "is it cut off?" if found < stated else "the header is too small, so mend its count"
        raise graph.error(line, f"the header has {counted(stated, 'node')} and the file {found}; {cause}")


def natural(graph: Graph, word: bytes, line: int) -> int:
    if not word.isdigit() or len(word) > 18:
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
    if past := next((used for used in graph.inputs if (used.number or 0) > variables), None):
        graph.warn(past.line, f"variable {past.number} is past the header's {variables}")


def distinct(graph: Graph, what: str, names: Iterable[tuple[str | None, int]]) -> None:
    """Each name comes with its line."""
    seen = set()
    for name, line in names:
        if name is not None and name in seen:
            raise graph.error(line, f"two {what} have the name {name!r}")
        seen.add(name)


def children_first(root: Node, children: Callable[[Node], Iterable[Node]]) -> Iterator[Node]:
    """Each node below the root, once. In a cycle, some node comes before its child."""
    seen, stack = {root}, [(root, iter(children(root)))]
    while stack:
        for child in stack[-1][1]:
            if child not in seen:
                seen.add(child)
                stack.append((child, iter(children(child))))
                break
        else:
            yield stack.pop()[0]


def parity(graph: Graph, edges: Sequence[int], line: int) -> int:
    odd = edges[0]
    for edge in edges[1:]:
        odd = graph.gate(ITE, (edge, -odd, odd), line)
    return odd


def equality(graph: Graph, edges: Sequence[int], line: int) -> int:
    pairs = [-parity(graph, pair, line) for pair in pairwise(edges)]
    return pairs[0] if len(pairs) == 1 else graph.gate(AND, pairs, line)
