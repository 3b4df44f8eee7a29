"""Reads BDDs in the text mode of DDDMP, versions 1 to 3.

A header of lines like `.nvars 3` ends with `.nodes`. Then each node has a line, after its children, up to `.end`:

    NUMBER [EXTRA] VARIABLE THEN ELSE

VARIABLE is a rank by level among the variables of the support. EXTRA says the same again, in the way that `.varinfo`
chooses. A negative child is complemented. A terminal has its value for VARIABLE, and 0 for both children.
"""

from collections.abc import Iterator

from pqecheck.formats.dimacs import Line
from pqecheck.formats.forms.graph import ITE, TRUE, Graph
from pqecheck.formats.forms.reading import distinct, lines, natural, places_to_keep
from pqecheck.formats.names import plain
from pqecheck.formats.phrases import counted, quote
from pqecheck.limits import Limits

_KEYS = (
    *("ver", "add", "mode", "varinfo", "dd", "nnodes", "nvars", "nsuppvars", "varnames", "suppvarnames"),
    *("orderedvarnames", "ids", "permids", "auxids", "nroots", "rootids", "rootnames", "nodes"),
)
# For each `.varinfo`, the list of the header from which the extra column is taken. With 4 there is no such column.
_VARINFO = {b"0": "ids", b"1": "permids", b"2": "auxids", b"3": "suppvarnames", b"4": ""}
_TERMINALS = {b"1": TRUE, b"T": TRUE, b"0": -TRUE, b"F": -TRUE}
_ZDD_TERMINALS = (b"E", b"B")


def read(text: bytes, graph: Graph, limits: Limits) -> None:
    """Add the BDDs to the graph, with an ITE for each inner node."""
    rest = ((line, words) for line, words in lines(text) if not words[0].startswith(b"#"))
    header = _Header(rest, graph)
    support = _Support(header, graph, limits)
    edges = _read_nodes(rest, header, support, graph)
    if more := next(rest, None):
        line, _ = more
        raise graph.error(line, "the file goes on after `.end`")
    _set_roots(header, edges, graph)


class _Header(dict[str, list[bytes]]):
    """The words after each key of the header."""

    def __init__(self, rest: Iterator[Line], graph: Graph) -> None:
        """Read the lines up to `.nodes`."""
        self.graph = graph
        self.lines: dict[str, int] = {}
        """The line of each key."""
        key = ""
        line = 1
        for line, words in rest:
            if key and not words[0].startswith(b"."):  # a long list may be wrapped
                self[key] += words
                continue
            key = words[0].decode()[1:]
            if key == "zdd":
                raise graph.error(line, "this is a ZDD; convert it to a BDD")
            if key not in _KEYS or key in self:
                raise graph.error(line, f"expected a new line of DDDMP's header, found {quote(words[0])}")
            self[key] = words[1:]
            self.lines[key] = line
            if key == "mode" and self[key] != [b"A"]:
                raise graph.error(line, "only DDDMP's text mode is read, not the binary one; store it with `.mode A`")
            if key == "nodes":
                return
        raise graph.error(line, "the file ends before `.nodes`; is it cut off?")

    def words(self, key: str, count: int) -> list[bytes]:
        """Return the words after a key that must be there, with so many of them."""
        if key not in self:
            raise self.graph.error(self.lines["nodes"], f"the header has no `.{key}`")
        if len(self[key]) != count:
            cause = f"`.{key}` has {len(self[key])} entries, and should have {count}"
            if key.endswith("names") and len(self[key]) > count:
                cause += "; DDDMP cannot hold names with spaces, so write the BDD with names like `v12`"
            raise self.graph.error(self.lines[key], cause)
        return self[key]

    def number(self, key: str) -> int:
        """Return the one number after a key."""
        [word] = self.words(key, 1)
        return natural(self.graph, word, self.lines[key])

    def positions(self, key: str) -> list[int]:
        """Return a number for each variable of the support: its index for `ids`, and its level for `permids`."""
        found = [natural(self.graph, word, self.lines[key]) for word in self.words(key, self.number("nsuppvars"))]
        if len(set(found)) < len(found) or max(found, default=-1) >= self.number("nvars"):
            raise self.graph.error(self.lines[key], f"an entry of `.{key}` is repeated, or not below `.nvars`")
        return found


class _Support:
    """The variables that nodes can have. Making this adds the inputs to the graph."""

    def __init__(self, header: _Header, graph: Graph, limits: Limits) -> None:
        count = header.number("nvars")
        ids = header.positions("ids")
        levels = header.positions("permids")
        limits.enforce("nodes", count, f"{graph.file}:{header.lines['nvars']}")
        names, line = _names(header, count, ids, levels)
        edges = {}
        for index in places_to_keep(count, [*ids, *names]):
            name = names[index].decode() if index in names else None
            edges[index] = graph.input(name, index, line, place=index)
        graph.width = count
        distinct(graph, "variables", ((variable.name, line) for variable in graph.inputs))

        key = _VARINFO.get(b" ".join(header.get("varinfo", [b"4"])))
        if key is None:
            raise graph.error(header.lines["varinfo"], "expected a `.varinfo` from 0 to 4")
        if names:
            header["suppvarnames"] = [names[index] for index in ids]
        # CUDD adds no column if it was given no such list.
        extra = header.words(key, len(ids)) if key in header else []
        self._extra_is_a_name = key == "suppvarnames"
        self._names = set(names.values())
        self._by_rank: dict[bytes, tuple[list[bytes], int]] = {}
        """For each rank, the extra column that goes with it, if any, and the edge of its variable."""
        by_level = sorted(range(len(ids)), key=lambda entry: levels[entry])
        for rank, entry in enumerate(by_level):
            self._by_rank[b"%d" % rank] = extra[entry : entry + 1], edges[ids[entry]]

    def find(self, words: list[bytes]) -> int | None:
        """Return the edge of the variable that the columns EXTRA and VARIABLE give, or None if they give none."""
        *extra, rank = words
        if rank not in self._by_rank:
            return None
        expected, edge = self._by_rank[rank]
        if extra == expected:
            return edge
        # Some files have numbers where `.varinfo` promises names. CUDD's loader skips that column.
        if self._extra_is_a_name and len(extra) == 1 and extra[0].isdigit() and extra[0] not in self._names:
            return edge
        return None


def _read_nodes(rest: Iterator[Line], header: _Header, support: _Support, graph: Graph) -> dict[bytes, int]:
    """Read the lines up to `.end`, and return the edge of each node and of its complement, by their spelling."""
    edges: dict[bytes, int] = {}
    line = header.lines["nodes"]
    for line, words in rest:
        if words == [b".end"]:
            break
        if len(words) not in (4, 5) or words[0] in edges:
            raise graph.error(line, f"expected a new node or `.end`, found {quote(b' '.join(words))}")
        node, *columns, then, otherwise = words
        number = natural(graph, node, line)
        if then == otherwise == b"0":
            edge = _terminal(columns[-1], graph, line)
        else:
            variable = support.find(columns)
            if variable is None:
                raise graph.error(line, f"{quote(b' '.join(columns))} is no variable of the header")
            if then not in edges or otherwise not in edges:
                raise graph.error(line, f"a child of node {number} is no earlier node")
            edge = graph.gate(ITE, (variable, edges[then], edges[otherwise]), line, number)
        edges[node] = edge
        edges[b"-" + node] = -edge
    else:
        raise graph.error(line, "there is no `.end`; is the file cut off?")
    stated = header.number("nnodes")
    found = len(edges) // 2
    if found != stated:
        raise graph.error(line, f"the header has {counted(stated, 'node')} and the file {found}")
    return edges


def _terminal(value: bytes, graph: Graph, line: int) -> int:
    """Return the edge of a terminal."""
    if value not in _TERMINALS:
        kind = "a ZDD" if value in _ZDD_TERMINALS else "an ADD or its like"
        raise graph.error(line, f"the terminal {quote(value)} is that of {kind}; convert it to a BDD")
    return _TERMINALS[value]


def _set_roots(header: _Header, edges: dict[bytes, int], graph: Graph) -> None:
    """Give the graph its roots. If the header has no names for them, they are numbered from 0."""
    roots = header.words("rootids", header.number("nroots"))
    if not roots or not all(root in edges for root in roots):
        raise graph.error(header.lines["rootids"], "a root is missing, or is no node")
    if "rootnames" in header:
        names = [name.decode() for name in header.words("rootnames", len(roots))]
        distinct(graph, "roots", ((name, header.lines["rootnames"]) for name in names))
    else:
        names = [str(index) for index in range(len(roots))]
    graph.roots = {name: edges[root] for name, root in zip(names, roots, strict=True)}
    if len(roots) == 1:
        graph.whole = edges[roots[0]]


def _names(header: _Header, count: int, ids: list[int], levels: list[int]) -> tuple[dict[int, bytes], int]:
    """Return the names of the variables by index, and the line that has them."""
    lists: dict[str, dict[int, bytes]] = {}
    if "orderedvarnames" in header:
        by_level = header.words("orderedvarnames", count)
        # The file does not say which index a level outside the support has, and no function depends on it.
        all_ids = ids + sorted(set(range(count)).difference(ids))
        all_levels = levels + sorted(set(range(count)).difference(levels))
        lists["orderedvarnames"] = {index: by_level[level] for index, level in zip(all_ids, all_levels, strict=True)}
    if "suppvarnames" in header:
        lists["suppvarnames"] = dict(zip(ids, header.words("suppvarnames", len(ids)), strict=True))
    # `.varnames` has the support in version 1, and every variable by index in version 3.
    # flamapy only repeats `.orderedvarnames` there.
    if "varnames" in header and header["varnames"] != header.get("orderedvarnames"):
        has_every_variable = len(header["varnames"]) == count and count > len(ids)
        indices = range(count) if has_every_variable else ids
        lists["varnames"] = dict(zip(indices, header.words("varnames", len(indices)), strict=True))

    names: dict[int, bytes] = {}
    line = header.lines["nvars"]
    for key, found in lists.items():
        line = header.lines[key]
        if names and any(plain(names[index].decode()) != plain(found[index].decode()) for index in ids):
            raise header.graph.error(line, f"`.{key}` contradicts the header's other names")
        names |= found
    return names, line
