"""Reads BDDs in the text mode of DDDMP, versions 1 to 3."""

from collections.abc import Iterator

from pqecheck.formats.dimacs import quote
from pqecheck.formats.forms.graph import ITE, TRUE, Graph
from pqecheck.formats.forms.reading import distinct, lines, natural
from pqecheck.formats.text import as_string, counted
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
            key = as_string(words[0])[1:]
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
            raise self.graph.error(self.lines[key], f"`.{key}` has {len(self[key])} entries, and should have {count}")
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
    variables, edges = _variables(header, graph, limits), dict[bytes, int]()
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
        elif (variable := variables.get(b" ".join(words[1:-2]))) is None:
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
    names = list(map(as_string, header.words("rootnames", len(roots))))
    distinct(graph, "roots", ((name, header.lines.get("rootnames", 0)) for name in names))
    graph.roots = {name: edges[root] for name, root in zip(names, roots, strict=True)}
    graph.whole = edges[roots[0]] if len(roots) == 1 else None


def _variables(header: _Header, graph: Graph, limits: Limits) -> dict[bytes, int]:
    """Make the inputs. A node gives its variable's rank by level in the support, after what `.varinfo` adds."""
    count, ids, levels = header.number("nvars"), header.positions("ids"), header.positions("permids")
    limits.enforce("nodes", count, f"{graph.file}:{header.lines['nvars']}")
    names, line = _names(header, count, ids, levels)
    inputs = [graph.input(as_string(names[i]) if i in names else None, i, line) for i in range(count)]
    distinct(graph, "variables", ((variable.name, line) for variable in graph.inputs))
    if (key := _VARINFO.get(b" ".join(header.get("varinfo", [b"4"])))) is None:
        raise graph.error(header.lines["varinfo"], "expected a `.varinfo` from 0 to 4")
    if names:
        header["suppvarnames"] = [names[index] for index in ids]
    added = header.words(key, len(ids)) if key in header else []  # CUDD adds nothing if it was given no such list
    ranked = enumerate(sorted(range(len(ids)), key=levels.__getitem__))
    return {b" ".join([*added[i : i + 1], b"%d" % rank]): inputs[ids[i]] for rank, i in ranked}


def _names(header: _Header, count: int, ids: list[int], levels: list[int]) -> tuple[dict[int, bytes], int]:
    """By index, and their line."""
    lists: dict[str, dict[int, bytes]] = {}
    if "orderedvarnames" in header:
        # The file does not say which index a level outside the support has, and no function depends on it.
        by_level = header.words("orderedvarnames", count)
        unused = [sorted(set(range(count)).difference(used)) for used in (ids, levels)]
        lists["orderedvarnames"] = {i: by_level[at] for i, at in zip(ids + unused[0], levels + unused[1], strict=True)}
    for key in ("suppvarnames", "varnames"):
        if key in header:  # `.varnames` has the support in version 1, and every variable in version 3
            indices = range(count) if key == "varnames" and len(header[key]) == count > len(ids) else ids
            lists[key] = dict(zip(indices, header.words(key, len(indices)), strict=True))
    names, line = dict[int, bytes](), header.lines["nvars"]
    for key, found in lists.items():
        line = header.lines[key]
        if names and any(names[index] != found[index] for index in ids):
            raise header.graph.error(line, f"`.{key}` contradicts the header's other names")
        names |= found
    return names, line
