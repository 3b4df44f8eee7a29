"""Reads BDDs in the text mode of DDDMP, versions 1 to 3."""

from collections.abc import Iterator

from pqecheck.formats.forms.graph import ITE, TRUE, Graph
from pqecheck.formats.forms.reading import distinct, lines, natural, places_to_keep
from pqecheck.formats.text import counted, quote
from pqecheck.limits import Limits

_KEYS = (
    *("ver", "add", "mode", "varinfo", "dd", "nnodes", "nvars", "nsuppvars", "varnames", "suppvarnames"),
    *("orderedvarnames", "ids", "permids", "auxids", "nroots", "rootids", "rootnames", "nodes"),
)
_VARINFO = {b"0": "ids", b"1": "permids", b"2": "auxids", b"3": "suppvarnames", b"4": ""}
_TERMINALS = {b"1": TRUE, b"T": TRUE, b"0": -TRUE, b"F": -TRUE}


class _Header(dict[str, list[bytes]]):
    def __init__(self, rest: Iterator[tuple[int, list[bytes]]], graph: Graph) -> None:
        self.graph, self.lines = graph, dict[str, int]()
        key, line = "", 1
        for line, words in rest:
            if key and not words[0].startswith(b"."):  # a long list may be wrapped
                self[key] += words
                continue
            key = words[0].decode()[1:]
            if key == "zdd":
                raise graph.error(line, "this is a ZDD; convert it to a BDD")
            if key not in _KEYS or key in self:
                raise graph.error(line, f"expected a new line of DDDMP's header, found {quote(words[0])}")
            self[key], self.lines[key] = words[1:], line
            if key == "mode" and self[key] != [b"A"]:
                raise graph.error(line, "only DDDMP's text mode is read, not the binary one; store it with `.mode A`")
            if key == "nodes":
                return
        raise graph.error(line, "the file ends before `.nodes`; is it cut off?")

    def words(self, key: str, count: int) -> list[bytes]:
        if key not in self:
            raise self.graph.error(self.lines["nodes"], f"the header has no `.{key}`")
        if len(self[key]) != count:
            cause = f"`.{key}` has {len(self[key])} entries, and should have {count}"
            if key.endswith("names") and len(self[key]) > count:
                cause += "; DDDMP cannot hold names with spaces, so write the BDD with names like `v12`"
            raise self.graph.error(self.lines[key], cause)
        return self[key]

    def number(self, key: str) -> int:
        return natural(self.graph, self.words(key, 1)[0], self.lines[key])

    def positions(self, key: str) -> list[int]:
        """The index or the level of each variable of the support."""
        found = [natural(self.graph, word, self.lines[key]) for word in self.words(key, self.number("nsuppvars"))]
        if len(set(found)) < len(found) or max(found, default=-1) >= self.number("nvars"):
            raise self.graph.error(self.lines[key], f"an entry of `.{key}` is repeated, or not below `.nvars`")
        return found


def read(text: bytes, graph: Graph, limits: Limits) -> None:
    rest = (line for line in lines(text) if not line[1][0].startswith(b"#"))
    header = _Header(rest, graph)
    variables, edges = _Support(header, graph, limits), dict[bytes, int]()
    line = header.lines["nodes"]
    for line, words in rest:
        if words == [b".end"]:
            break
        if len(words) not in (4, 5) or words[0] in edges:
            raise graph.error(line, f"expected a new node or `.end`, found {quote(b' '.join(words))}")
        number = natural(graph, words[0], line)
        if words[-1] == words[-2] == b"0":
            if words[-3] not in _TERMINALS:
                kind = "a ZDD" if words[-3] in (b"E", b"B") else "an ADD or its like"
                raise graph.error(line, f"the terminal {quote(words[-3])} is that of {kind}; convert it to a BDD")
            edge = _TERMINALS[words[-3]]
        elif (variable := variables.find(words[1:-2])) is None:
            raise graph.error(line, f"{quote(b' '.join(words[1:-2]))} is no variable of the header")
        elif words[-2] in edges and words[-1] in edges:
            edge = graph.gate(ITE, (variable, edges[words[-2]], edges[words[-1]]), line, number)
        else:
            raise graph.error(line, f"a child of node {number} is no earlier node")
        edges[words[0]], edges[b"-" + words[0]] = edge, -edge
    else:
        raise graph.error(line, "there is no `.end`; is the file cut off?")
    if len(edges) != 2 * header.number("nnodes"):
        raise graph.error(
            line, f"the header has {counted(header.number('nnodes'), 'node')} and the file {len(edges) // 2}"
        )
    if more := next(rest, None):
        raise graph.error(more[0], "the file goes on after `.end`")
    roots = header.words("rootids", header.number("nroots"))
    if not roots or not all(root in edges for root in roots):
        raise graph.error(header.lines["rootids"], "a root is missing, or is no node")
    header.setdefault("rootnames", [b"%d" % index for index in range(len(roots))])
    names = [name.decode() for name in header.words("rootnames", len(roots))]
    distinct(graph, "roots", ((name, header.lines.get("rootnames", 0)) for name in names))
    graph.roots = {name: edges[root] for name, root in zip(names, roots, strict=True)}
    graph.whole = edges[roots[0]] if len(roots) == 1 else None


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
        self._names = set(names.values()) if key == "suppvarnames" else None
        self._by_rank: dict[bytes, tuple[list[bytes], int]] = {}
        for rank, entry in enumerate(sorted(range(len(ids)), key=levels.__getitem__)):
            self._by_rank[b"%d" % rank] = extra[entry : entry + 1], edges[ids[entry]]

    def find(self, words: list[bytes]) -> int | None:
        """Return the edge of a node's variable, from the column that `.varinfo` adds and its rank by level."""
        *extra, rank = words
        if rank not in self._by_rank:
            return None
        expected, edge = self._by_rank[rank]
        # Some files have numbers where `.varinfo` promises names. CUDD's loader skips that column.
        skipped = self._names is not None and len(extra) == 1 and extra[0].isdigit() and extra[0] not in self._names
        return edge if extra == expected or skipped else None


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
        indices = range(count) if len(header["varnames"]) == count > len(ids) else ids
        lists["varnames"] = dict(zip(indices, header.words("varnames", len(indices)), strict=True))

    names: dict[int, bytes] = {}
    line = header.lines["nvars"]
    for key, found in lists.items():
        line = header.lines[key]
        if names and any(names[index] != found[index] for index in ids):
            raise header.graph.error(line, f"`.{key}` contradicts the header's other names")
        names |= found
    return names, line
