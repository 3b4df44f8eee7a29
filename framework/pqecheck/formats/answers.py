"""The second file in the numbers of the first: a graph, whose inputs have to be paired, or a CNF with a map."""

from collections.abc import Collection, Mapping, Sequence, Set
from itertools import count

from pqecheck.formats.forms.encoding import encode, support
from pqecheck.formats.forms.graph import Graph, Input
from pqecheck.formats.forms.ports import NUMBERED, Variables, paired
from pqecheck.formats.maps import Map, Words, read_map
from pqecheck.formats.names import plain
from pqecheck.formats.sources import FORM_NAMES, UserFormula
from pqecheck.limits import Limits
from pqecheck.problem import variables_in


def with_inputs(
    graph: Graph,
    root: int,
    other: Variables,
    map_: Map | None,
    limits: Limits,
    own: Collection[str] = (),
    unused: bool = False,
) -> tuple[UserFormula, str]:
    """Not yet encoded, and with how it was paired. An input with no partner gets a new variable.

    `own` names need no partner. With `unused`, the inputs that the root does not read count too.
    """
    used = graph.inputs if unused else support(graph, [root])
    if map_:
        found, how = read_map(map_, words_of(graph), other.words, limits), "by the map"
        for entry in [x for x in used if x.edge not in found and plain(x.name or "") not in own][:1]:
            graph.doubt(entry.line, f"the map leaves out the input {entry.name or entry.number!r}, so it is not in Y")
    else:
        found, how = paired(graph, graph.inputs, used, other, own)
    literals = {entry.edge: found[entry.edge] for entry in used if entry.edge in found}
    visible, fresh = (
        {abs(x): abs(x) for x in literals.values()},
        count(max([other.above, *map(abs, found.values())]) + 1),
    )
    literals |= {entry.edge: next(fresh) for entry in used if entry.edge not in literals}
    formula = unencoded(graph, root, literals)._replace(visible=visible)
    return formula, f"is {FORM_NAMES[graph.form]}, with its inputs paired {how}"


def unencoded(graph: Graph, root: int, literals: Mapping[int, int]) -> UserFormula:
    """Its one clause only says which variables it has."""
    variables = list(map(abs, literals.values()))
    return UserFormula(
        [variables], max(variables, default=0), (), graph, dict(zip(variables, variables, strict=True)), literals, root
    )


def encoded(formula: UserFormula, above: int, y: Set[int] | None = None) -> UserFormula:
    """Its gates come after `above`. With `y`, the other inputs are hidden, go where they can, and are not shown."""
    if not isinstance(graph := formula.source, Graph):
        return formula
    hidden = {edge: abs(x) for edge, x in formula.inputs.items() if y is not None and abs(x) not in y}
    definitions, (output,), gates = encode(graph, [formula.root], formula.inputs, max(above, formula.variables), hidden)
    visible = {variable: variable for variable in (formula.visible or {}).keys() - hidden.values()}
    return formula._replace(clauses=[*definitions, [output]], variables=gates[-1], visible=visible)


def mapped(formula: UserFormula, other: Variables, map_: Map, limits: Limits) -> tuple[UserFormula, str]:
    """For a CNF. Its other variables get new numbers."""
    literals = read_map(map_, Words.of(formula.namings), other.words, limits)
    how, fresh = (
        f"is paired by the map, which has {len(literals)} of its variables",
        count(max([other.above, *map(abs, literals.values())]) + 1),
    )
    literals |= zip(sorted(variables_in(formula.clauses) - literals.keys()), fresh, strict=False)
    return formula.renamed(literals), how


def words_of(graph: Graph, outputs: Sequence[Input] = (), literals: Mapping[int, int] | None = None) -> Words:
    """They stand for edges, or for these literals of those. AIGER's ports also go by `i0`, `o0` and so on."""
    names = {f"{kind}{i}": x.edge for kind, ports in (("i", graph.inputs), ("o", outputs)) for i, x in enumerate(ports)}
    names |= {plain(x.name): x.edge for x in [*graph.inputs, *outputs] if x.name}
    numbers = {x.number: x.edge for x in graph.inputs if x.number is not None}
    if literals is not None:
        names, numbers = {k: literals[e] for k, e in names.items()}, {k: literals[e] for k, e in numbers.items()}
    # Where the numbers are those of DIMACS, a map may list some that the file does not use.
    spare = 0 if graph.form not in NUMBERED else len(graph.nodes) if literals is None else None
    return Words(names, None if spare is None else numbers, spare or 0)
