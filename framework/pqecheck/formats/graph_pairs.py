"""The two files of `equiv` in one numbering, where one is a graph or there is a map."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from pqecheck.errors import InputError, doubt
from pqecheck.formats.answers import Embedding, words_of
from pqecheck.formats.forms.graph import Graph
from pqecheck.formats.forms.ports import NUMBERED, Variables, numbers_in, root_of
from pqecheck.formats.maps import Words
from pqecheck.formats.names import Naming, plain
from pqecheck.formats.pairs import described
from pqecheck.formats.projections import all_of, doubt_everything, hidden, stated
from pqecheck.formats.sources import FORM_NAMES, Formula
from pqecheck.limits import Limits
from pqecheck.problem import variables_in

if TYPE_CHECKING:
    from pqecheck.formats.pairs import PairReader


def embedded(
    reader: "PairReader", original: Formula, result: Formula, limits: Limits
) -> tuple[Formula, Formula, list[int], str]:
    """With Y, and what was assumed."""
    graphs = [side.source for side in (original, result) if isinstance(side.source, Graph)]
    if reader.root is not None and not graphs:
        raise InputError("--root is for a file with several outputs, and these are both CNFs")
    asked = [graph for graph in graphs if reader.root in graph.roots] or graphs[-1:]
    roots = {graph: root_of(graph, reader.root if graph in asked else None) for graph in graphs}
    remarks, words, largest = [], None, original.variables or 1
    if isinstance(first := original.source, Graph):
        original, how, largest = _numbered(first, roots[first], result, reader, limits)
        remarks.append(f"ORIGINAL {how}")
        names, numbers = words_of(first, first.inputs)
        if first.form not in NUMBERED:
            words = Words(*({key: original.inputs[edge] for key, edge in x.items()} for x in (names, numbers or {})))  # type: ignore[arg-type]

    y, why = reader.stated(
        original._replace(variables=original.gates.start - 1) if original.gates else original, result, limits
    )
    if y is not None and original.gates:
        y -= set(original.gates)
    if y is None and reader.by_name:
        common = {naming.name for naming in _namings(result)}
        if not (y := {x.variable for x in original.namings if x.name in common and not x.marked}):
            raise InputError("the files have no name in common; --by-name needs names in both")
    elif y is None:
        y, why = _everything(original, result, reader.strict)
    out = hidden(reader.hide or (), original.namings, reader.strict, _namings(result))
    y -= out

    above = max([original.variables, *y, *(naming.variable for naming in original.namings)])
    embedding = Embedding(Variables(original.namings, largest, [sorted(y)]), above, reader.map, limits, words)
    if isinstance(second := result.source, Graph):
        own = hidden(reader.hide or (), theirs := _namings(result), False, original.namings)
        names_out = {x.name for x in theirs if x.variable in own}
        result, how = embedding.graph(second, roots[second], lambda name: plain(name) in names_out, y=y)
        quantified = len(set(map(abs, result.inputs.values())) - y)
        remarks.append(f"RESULT {how}" + f", and {quantified} of them outside Y hidden" * bool(quantified))
    elif reader.map:
        result, how = embedding.cnf(result)
        remarks.append(f"RESULT {how}")
    return original, result, sorted(y), "; ".join([described(y, why, out), *remarks])


def _numbered(
    graph: Graph, root: int, result: Formula, reader: "PairReader", limits: Limits
) -> tuple[Formula, str, int]:
    """The original takes the numbers of a result that has some. Returns also the largest that means something."""
    numbers = [entry.number or 0 for entry in result.source.inputs] if isinstance(result.source, Graph) else []
    above = max([result.variables, *numbers, *(naming.variable for naming in result.namings)])
    if graph.form in NUMBERED or not (reader.map or getattr(result.source, "form", "nnf") not in NUMBERED):
        named = stated(result.file, all_of(result.variables, [result.clauses])) if result.file else None
        orders = [sorted(named)] if named is not None else [range(1, above + 1)]
        other = Variables(result.namings, 2**62, orders)
        formula, how = Embedding(other, above, None, limits).graph(graph, root, everything=True)
        largest = formula.gates.start
    else:
        own = numbers_in(entry.name for entry in graph.inputs)
        largest = 0 if 0 in own else max(own, default=0)
        literals = dict(
            zip((x.edge for x in graph.inputs), own if largest else range(1, len(graph.inputs) + 1), strict=True)
        )
        formula = Embedding.encoded(graph, root, literals, max(literals.values(), default=0))
        how = f"is {FORM_NAMES[graph.form]}, with its inputs numbered {'as in their names' if largest else 'in order'}"
    return (
        formula._replace(namings=_namings(formula), visible={abs(x): abs(x) for x in formula.inputs.values()}),
        how,
        largest,
    )


def _everything(original: Formula, result: Formula, strict: bool) -> tuple[set[int], str]:
    """Y, where nothing states it."""
    if not isinstance(graph := original.source, Graph):
        if original.file:
            doubt_everything(original.file)
        y = all_of(original.variables, [original.clauses])
        return y, "of ORIGINAL: all that it has, since it names none as free"
    y = set(map(abs, original.inputs.values()))
    if graph.form not in NUMBERED:
        return y, "that are the inputs of ORIGINAL"
    theirs = {x.number or 0 for x in result.source.inputs} if getattr(result.source, "form", "") in NUMBERED else set()  # type: ignore[union-attr]
    theirs |= variables_in(result.clauses)
    if (last := max(y, default=0)) < max(theirs, default=0):
        cause = f"its largest variable is {last}, so RESULT's larger ones count as hidden; say what Y is with --show"
        doubt(f"{graph.file}: {cause}", strict)
    return y | all_of(last, [[theirs and list(theirs) or []]]), "of ORIGINAL: all up to its largest"


def _namings(formula: Formula) -> Sequence[Naming]:
    """Of a graph, its inputs' names, for their variables if they have them yet, and else for their edges."""
    if not isinstance(graph := formula.source, Graph):
        return formula.namings
    named = ((formula.inputs.get(x.edge, x.edge), plain(x.name), x.line) for x in graph.inputs if x.name)
    return [Naming(abs(x), name, name, line, False, "", -1 if x < 0 else 1) for x, name, line in named]
