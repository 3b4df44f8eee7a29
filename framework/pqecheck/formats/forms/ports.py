"""Which input or output of a graph is which variable of the other file. The first rule that applies counts."""

import re
from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

from pqecheck.errors import InputError, unknown
from pqecheck.formats.forms.graph import Graph, Input
from pqecheck.formats.maps import Words
from pqecheck.formats.names import Naming, looks_generated, plain

NUMBERED = ("nnf", "cubes", "pysat")
"""The forms whose numbers are those of DIMACS."""

_MAP = "give --map FILE, with a line like `NAME 12` for each"
_NUMBER = re.compile(r"(.*?)([0-9]{1,18})")


class Variables(NamedTuple):
    """What the other file has to pair with."""

    namings: Sequence[Naming]
    words: Words
    above: int
    """None of its variables is larger."""
    meaningful: bool = True
    """False if their numbers are only ours."""
    orders: Iterable[Sequence[int]] = ()
    """What a list with no names may stand for."""
    bounded: bool = True
    """Whether it would know a larger variable."""


def root_of(graph: Graph, name: str | None) -> int:
    if name in graph.roots:
        return graph.roots[name]
    if name is not None:
        raise InputError(f"{graph.file}: --root: {unknown('output', name, list(graph.roots)[:20])}")
    if graph.whole is None:
        names = ", ".join(map(repr, list(graph.roots)[:5])) + ", …" * (len(graph.roots) > 5)
        raise InputError(f"{graph.file}: it has {len(graph.roots)} outputs; choose one with --root: {names or 'none'}")
    return graph.whole


def prefix_of(name: str | None) -> str | None:
    """What stands before the number with which it ends, if it does."""
    return match[1] if (match := _NUMBER.fullmatch(name or "")) else None


def numbers_in(names: Iterable[str | None]) -> list[int]:
    """If the names are different numbers after one common prefix."""
    matches = [_NUMBER.fullmatch(name or "") for name in names]
    numbers = [int(match[2]) for match in matches if match]
    return numbers if len({m and m[1] for m in matches}) == 1 and len(set(numbers)) == len(matches) else []


def paired(
    graph: Graph, declared: Sequence[Input], used: Sequence[Input], other: Variables, own: Collection[str] = ()
) -> tuple[dict[int, int], str]:
    """The literal of each port that has one, by edge, and how they were found. `own` names need none."""
    literals = {x.edge: x.number for x in declared if x.number and graph.form in NUMBERED}
    declared, used = ([x for x in ports if x.edge not in literals] for ports in (declared, used))
    if literals and not used or not declared:
        return literals, "by number"
    by_name = _by_name(graph, declared, other.namings)
    wanted = [x for x in declared if not (x.name and (plain(x.name) in own or looks_generated(x.name)))] or declared
    edges = {x.edge for x in wanted}
    lacking = [x for x in used if x.edge in edges and x.edge not in by_name]
    if by_name and not lacking:
        return literals | by_name, "by name"
    if other.meaningful and (numbers := numbers_in(x.name for x in wanted)):
        return literals | _by_number(graph, wanted, numbers, used, other), f"by number, as in {wanted[0].name!r}"
    if by_name:
        names = repr(lacking[0].name) + f" and {len(lacking) - 1} more" * (len(lacking) > 1)
        graph.doubt(lacking[0].line, f"the other file has no variable named {names}; mend the name, or give --map")
        return literals | by_name, "by name"
    if not any(x.name for x in declared):
        for order in (order for order in other.orders if len(order) == len(declared)):
            graph.doubt(declared[0].line, "there are no names, so the order counts; add symbols, or give --map")
            return literals | dict(zip((x.edge for x in declared), order, strict=True)), "in order"
    if not used:
        return literals, "with nothing, as none is used"
    ours = repr(used[0].name) if used[0].name else f"{len(declared)} with no name"
    theirs = repr(other.namings[0].name) if other.namings else "no `c 12 NAME` lines"
    raise graph.error(used[0].line, f"which variable is which? It has {ours}, and the other file {theirs}; {_MAP}")


def _by_name(graph: Graph, ports: Sequence[Input], namings: Sequence[Naming]) -> dict[int, int]:
    written, names, literals = dict[str, set[int]](), dict[str, set[int]](), dict[int, int]()
    for naming in namings:
        written.setdefault(naming.written, set()).add(naming.literal)
        names.setdefault(naming.name, set()).add(naming.literal)
    for port in ports:
        name = plain(port.name or "")
        if len(found := written.get(name) or names.get(name, set())) > 1:
            raise graph.error(
                port.line, f"the other file gives the name {name!r} to {len(found)} variables; give --map"
            )
        literals |= {port.edge: min(found)} if found else {}
    return literals


def _by_number(
    graph: Graph, ports: Sequence[Input], numbers: Sequence[int], used: Sequence[Input], other: Variables
) -> dict[int, int]:
    if 0 in numbers:
        zero = ports[numbers.index(0)]
        way_out = f"pair them with --map, in lines like `{zero.name} 1`"
        raise graph.error(
            zero.line, f"the name {zero.name!r} suggests counting from 0, and variables start at 1; {way_out}"
        )
    literals = dict(zip((port.edge for port in ports), numbers, strict=True))
    for port in [port for port in used if other.bounded and literals.get(port.edge, 0) > other.above][:1]:
        graph.doubt(port.line, f"the other file has no variable {literals[port.edge]} for {port.name!r}; give --map")
    return literals
