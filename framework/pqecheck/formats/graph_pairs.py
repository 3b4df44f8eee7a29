"""The two files of `equiv` in one numbering, where one is a graph or there is a map."""

from collections.abc import Mapping, Sequence
from itertools import count

from pqecheck.errors import InputError, doubt
from pqecheck.formats.answers import encoded, mapped, unencoded, with_inputs, words_of
from pqecheck.formats.forms.graph import Graph
from pqecheck.formats.forms.ports import NUMBERED, Variables, numbers_in, root_of
from pqecheck.formats.maps import Words
from pqecheck.formats.names import Naming, names_of, plain
from pqecheck.formats.pairs import Counted, PairReader, PairReading, described, pair_of
from pqecheck.formats.projections import MOST, all_of, doubt_another, doubt_everything, hidden, stated
from pqecheck.formats.sources import FORM_NAMES, UserFormula
from pqecheck.limits import Limits
from pqecheck.problem import variables_in


def embedded(reader: PairReader, original: UserFormula, result: UserFormula, limits: Limits) -> PairReading:
    roots = _roots([side.source for side in (original, result) if isinstance(side.source, Graph)], reader.root)
    if isinstance(second := result.source, Graph):  # for now in the numbers that it seems to have
        result = unencoded(second, 0, _own_numbers(second))._replace(namings=_namings(second, {}))
    remarks, words, meaningful = [], Words.of(original.namings), True
    if isinstance(first := original.source, Graph):
        original, how, meaningful = _numbered(first, roots[first], result, bool(reader.map), limits)
        original, words = (
            original._replace(namings=_namings(first, original.inputs)),
            words_of(first, (), original.inputs),
        )
        remarks.append(f"ORIGINAL {how}")

    y, why = reader.stated(original, result, limits)
    if y is None:
        y, why = (_common(original, result), why) if reader.by_name else _everything(original, result, reader)
    y -= (out := hidden(reader.hide or (), original.namings, reader.strict, result.namings))
    above = max([original.variables, *y, *(naming.variable for naming in original.namings)])
    if reader.count and above > MOST:
        doubt(
            f"of a range of over {MOST} variables, Y has only those that are used, and so has the count", reader.strict
        )

    other = Variables(original.namings, words, above, meaningful, [sorted(y)])
    if isinstance(second, Graph):
        own = hidden(reader.hide or (), result.namings, False, original.namings)
        names = {naming.name for naming in result.namings if naming.variable in own}
        result, how = with_inputs(second, roots[second], other, reader.map, limits, names)
        outside = len(set(map(abs, result.inputs.values())) - y)
        remarks.append(f"RESULT {how}" + f", and {outside} of them outside Y hidden" * bool(outside))
    elif reader.map:
        result, how = mapped(result, other, reader.map, limits)
        remarks.append(f"RESULT {how}")
    elif result.file and reader.show is None:
        doubt_another(result.file, y)

    original = encoded(original, max(above, result.variables), y)
    result = encoded(result, max(above, original.variables), y)
    pair = pair_of(original, result, dict(zip(y, y, strict=True)))
    if reader.count:
        (pair := Counted(*pair)).result_graph = result
    why = "; ".join([described(y, why, out), *remarks])
    return PairReading(pair, names_of(original.namings), why, visible=(original.visible, result.visible))


def _roots(graphs: list[Graph], name: str | None) -> dict[Graph, int]:
    """The name is for each file that has it. One with as many outputs and no names for them goes by its place."""
    if name is not None and not graphs:
        raise InputError("--root is for a file with several outputs, and these are both CNFs")
    asked = [graph for graph in graphs if name in graph.roots] or graphs[-1:]
    roots = {graph: root_of(graph, name) for graph in asked}
    for graph in (graph for graph in graphs if graph not in asked):
        places = dict(zip(asked[0].roots, graph.roots, strict=False))
        alike = list(graph.roots) == [f"o{index}" for index in range(len(asked[0].roots))]
        roots[graph] = root_of(graph, places.get(name or "") if alike else None)
    return roots


def _own_numbers(graph: Graph) -> dict[int, int]:
    """By edge: the numbers of DIMACS that its inputs have, or failing those, that their names end in."""
    numbers = {x.edge: x.number for x in graph.inputs if x.number and graph.form in NUMBERED}
    named = numbers_in(x.name for x in graph.inputs)
    return numbers or ({} if 0 in named else dict(zip((x.edge for x in graph.inputs), named, strict=False)))


def _has_numbers(formula: UserFormula) -> bool:
    graph = formula.source
    return not isinstance(graph, Graph) or (graph.form in NUMBERED and all(x.number for x in graph.inputs))


def _numbered(
    graph: Graph, root: int, result: UserFormula, has_map: bool, limits: Limits
) -> tuple[UserFormula, str, bool]:
    """An original with names takes the numbers of a result that has some. Says also if its numbers mean anything."""
    literals, above = _own_numbers(graph), max([result.variables, *(x.variable for x in result.namings if result.file)])
    if _has_numbers(result) and not (has_map or (literals and graph.form in NUMBERED)):
        everything = all_of(result.variables, [result.clauses])
        order = sorted((result.file and stated(result.file, everything)) or everything)
        other = Variables(result.namings, Words({}), above, True, [order], bounded=False)
        formula, how = with_inputs(graph, root, other, None, limits, unused=True)
        return formula, how, True
    meaningful = bool(literals) or not graph.inputs
    fresh = count(max([above, *literals.values()]) + 1 if literals else 1)
    literals |= {x.edge: next(fresh) for x in graph.inputs if x.edge not in literals}
    how = f"is {FORM_NAMES[graph.form]}" + ", with its inputs numbered in order" * (not meaningful)
    return unencoded(graph, root, literals), how, meaningful


def _common(original: UserFormula, result: UserFormula) -> set[int]:
    theirs = {naming.name for naming in result.namings}
    if not (y := {x.variable for x in original.namings if x.name in theirs and not x.marked}):
        raise InputError("the files have no name in common; --by-name needs names in both")
    return y


def _everything(original: UserFormula, result: UserFormula, reader: PairReader) -> tuple[set[int], str]:
    """Y, where nothing states it."""
    if not isinstance(graph := original.source, Graph):
        if original.file:
            doubt_everything(original.file)
        return all_of(original.variables, [original.clauses, result.clauses]), "of ORIGINAL: all that it has"
    if not _has_numbers(original):
        return variables_in(original.clauses), "that are the inputs of ORIGINAL"
    if result.variables > original.variables and not reader.map:  # such a file does not say how many it is about
        cause = f"its largest variable is {original.variables}, so RESULT's larger ones count as hidden"
        doubt(f"{graph.file}: {cause}; say what Y is with --show", reader.strict)
    return all_of(original.variables, [original.clauses, result.clauses]), "of ORIGINAL: all up to its largest"


def _namings(graph: Graph, literals: Mapping[int, int]) -> Sequence[Naming]:
    """Its inputs' names, for their literals if they have them yet, and else for their edges."""
    named = ((literals.get(x.edge, x.edge), plain(x.name), x.line) for x in graph.inputs if x.name)
    return [Naming(abs(x), name, name, line, False, "", -1 if x < 0 else 1) for x, name, line in named]
