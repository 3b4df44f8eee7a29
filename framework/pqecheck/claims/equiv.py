"""From the two formulas of `equiv` to a pair: what Y is, and both formulas as clauses over it."""

from collections.abc import Mapping, Sequence, Set
from typing import NamedTuple

from pqecheck.claims.equiv_y import (
    check_results_y,
    common_y,
    inputs_left_out,
    refuse_larger_variables,
    stated_y,
    whole_y,
)
from pqecheck.claims.graph_source import Formula, GraphSource, root_of
from pqecheck.claims.numbering import with_numbers_of, with_own_numbers
from pqecheck.claims.options import Options, ProblemSource, SolutionSource
from pqecheck.claims.pairing import SAME_NUMBERS, Pairing, generated, pair, unpaired
from pqecheck.claims.problems import names_g
from pqecheck.claims.projection import LONGEST_LIST, Projection, hidden
from pqecheck.claims.sides import Sides, sides_of
from pqecheck.claims.sources import CnfSource, load, load_answer
from pqecheck.claims.values import source_of
from pqecheck.errors import InputError
from pqecheck.formats.forms import FORMS
from pqecheck.formats.forms.graph import OR, Graph
from pqecheck.formats.names import believable, names_of
from pqecheck.formats.phrases import counted
from pqecheck.problem import Pair, Problem


class EquivReading(NamedTuple):
    claim: Pair
    original: Formula
    result: Formula
    why: str
    """What Y is and how the files were paired, for the user."""
    visible: Sequence[Mapping[int, int] | None] = (None, None)
    """For each side, the user's literal for each variable that may be shown; None if the numbers are the user's."""
    unconfirmed: bool = False
    """Whether two CNFs were paired by number, and nothing in them shows that they number Y alike."""
    names_g: bool = False
    """Whether the original is a problem with a G, which this claim is not about."""
    by_name: bool = False
    """Whether the names have paired the files, which shows that even odd ones are names."""

    @property
    def names(self) -> dict[int, str]:
        """The names of the original's variables."""
        namings = self.original.namings
        return names_of(namings if self.by_name else believable(namings))


def read_equiv(given_original: ProblemSource, given_result: SolutionSource, options: Options) -> EquivReading:
    """Read both formulas, decide what Y is, and pair their variables."""
    original, result = load_both(given_original, given_result, options)
    hidden_ours, hidden_theirs = hidden([original.namings, result.namings], options)
    remarks = []

    # An original with no numbers of its own takes those of the result, and the two are then paired already.
    pairing = None
    if isinstance(original, GraphSource):
        hidden_edges = [edge for edge, variable in original.literals.items() if variable in hidden_ours]
        if original.unnumbered and not result.unnumbered and options.map is None:
            original, rule = with_numbers_of(result, original, hidden_ours, hidden_theirs, options)
            pairing = SAME_NUMBERS
            remarks.append(f"ORIGINAL is {original.description}, with its inputs paired {rule}")
        else:
            original = with_own_numbers(original)
            in_order = ", with its inputs numbered in order" if original.unnumbered else ""
            remarks.append(f"ORIGINAL is {original.description}{in_order}")
        hidden_ours = {abs(original.literals[edge]) for edge in hidden_edges}

    y, why = stated_y(given_original, original, result, options)
    stated = y is not None
    if y is None:
        y, why = common_y(original, result, hidden_ours, hidden_theirs) if options.by_name else whole_y(original)
    y = y.without(hidden_ours)
    if pairing is None:
        pairing = pair(original, result, y, options, hidden_theirs)
        _refuse_unpaired(original, result, y, pairing, hidden_theirs, options)
    if not stated and not options.by_name:
        refuse_larger_variables(original, result, pairing, options)
    confirmed = options.show is None and check_results_y(result, original, y, pairing)

    size = y.size() + inputs_left_out(original, stated or options.by_name)
    if options.count and size > LONGEST_LIST:
        raise InputError(f"--count: Y has {size} variables, and the limit is {LONGEST_LIST}; list fewer with --show")
    sides = sides_of(original, result, y, pairing, size if options.count else None)

    why = f"Y is the {counted(size, 'variable')} {why}"
    if hidden_ours:
        why += f", less {len(hidden_ours)} hidden"
    remarks += _remarks(original, result, pairing, sides)
    both_named = bool(believable(result.namings) and believable(original.namings))
    plain_numbers = pairing is SAME_NUMBERS and isinstance(original, CnfSource) and isinstance(result, CnfSource)
    unconfirmed = plain_numbers and not confirmed and not both_named
    return EquivReading(
        sides.pair,
        original,
        result,
        "; ".join([why, *remarks]),
        sides.visible,
        unconfirmed,
        names_g(given_original, original),
        by_name=pairing.rule == "by name",
    )


def load_both(given_original: ProblemSource, given_result: SolutionSource, options: Options) -> tuple[Formula, Formula]:
    """Read the two formulas, and choose the output of each that is a graph."""
    original: CnfSource | Graph
    if isinstance(given_original, Problem):
        original = source_of(given_original, "the original", options)
    else:
        original = load(given_original, "the original", None, options)
    if isinstance(original, CnfSource) and original.file and not original.file.header:
        original.file.warn(1, "there is no `p cnf` header")
    result = load_answer(given_result, "the result", options)
    if options.count:
        result = _countable(result, options)

    graphs = [formula for formula in (original, result) if isinstance(formula, Graph)]
    if options.root is not None and not graphs:
        raise InputError("--root is for a file with several outputs, and these are both CNFs")
    roots = _roots(graphs, options.root)
    first = GraphSource(original, [roots[original]]) if isinstance(original, Graph) else original
    second = GraphSource(result, [roots[result]]) if isinstance(result, Graph) else result
    return first, second


def _countable(result: CnfSource | Graph, options: Options) -> Graph:
    """Return the result as a graph whose models can be counted, or refuse its form."""
    if isinstance(result, CnfSource) and result.file and not result.file.header and result.clauses == [[]]:
        graph = Graph(result.name, "cubes", options.strict, options.limits)  # `s UNSATISFIABLE` is a list of no models
        graph.whole = graph.gate(OR, [], 1)
        return graph
    if isinstance(result, Graph) and result.form in FORMS and FORMS[result.form].countable:
        return result
    raise InputError("--count needs a RESULT that is an NNF, an SDD, a BDD or a list of cubes")


def _roots(graphs: Sequence[Graph], name: str | None) -> dict[Graph, int]:
    """Return the edge of each graph's root. `name` is the value of `--root`, and counts for each file that has it.

    A file with as many outputs, and no names for them, gives the output at the same place.
    """
    named = [graph for graph in graphs if name in graph.roots] or graphs[-1:]
    roots = {graph: root_of(graph, name) for graph in named}
    for graph in graphs:
        if graph not in roots:
            outputs = list(named[0].roots)
            by_place = name in outputs and list(graph.roots) == [f"o{place}" for place in range(len(outputs))]
            roots[graph] = root_of(graph, f"o{outputs.index(name or '')}" if by_place else None)
    return roots


def _refuse_unpaired(
    original: Formula, result: Formula, y: Projection, pairing: Pairing, hidden_theirs: Set[int], options: Options
) -> None:
    """Refuse a variable of the result that has no partner, where it may not be meant to be quantified away."""
    if pairing.literals is None:
        return
    strays = unpaired(result, pairing, hidden_theirs | generated(result))
    for variable in strays:
        if variable in result.unnumbered:
            word = result.word_for(variable)
            cause = f"the input {word!r} is paired with no variable of {original.name}"
            way_out = f"pair it with --map, or give --hide {word!r} to quantify it away"
            raise result.error(variable, f"{cause}; {way_out if result.namings else 'pair it with --map'}")

    # A file with numbers does have variables of its own. The doubt is whether one of them is a variable of Y.
    paired = set(map(abs, pairing.literals.values()))
    if sum(variable in y for variable in paired) == y.size():
        return
    lacking = next(variable for variable in y if variable not in paired)
    if strays and options.map is not None:
        cause = f"the map leaves out its variable {strays[0]}, and variable {lacking} of Y, which may be the same"
        way_out = f"pair variable {lacking}, with a number that RESULT does not use if it is free there"
        raise result.error(strays[0], f"{cause}; {way_out}")
    if options.by_name and options.map is None and not result.unnumbered:
        named = {naming.variable for naming in original.namings}
        for variable in y:
            if variable not in named:
                cause = f"variable {variable} is in Y and has no name, so --by-name cannot pair it"
                raise original.error(variable, f"{cause}; name it, or give another Y with --show")


def _remarks(original: Formula, result: Formula, pairing: Pairing, sides: Sides) -> list[str]:
    """Return what the user should know of how the result was paired."""
    if isinstance(result, GraphSource):
        remark = f"RESULT is {result.description}, with its inputs paired {pairing.rule}"
        return [f"{remark}, and {sides.hidden_inputs} of them outside Y hidden" if sides.hidden_inputs else remark]
    if pairing.literals is None:
        return []
    if pairing.rule != "by name":
        return [f"RESULT is paired {pairing.rule}, which has {len(pairing.literals)} of its variables"]
    common = len(pairing.literals)
    ours = len({naming.variable for naming in original.namings}) - common
    theirs = len({naming.variable for naming in result.namings}) - common
    return [f"paired by name: {common} in common, {ours} only in ORIGINAL, {theirs} only in RESULT"]
