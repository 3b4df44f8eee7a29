"""From a problem and its Skolem functions to one direction of a pair.

The premise side is F, or with `total` nothing, and the goal side is F with the functions put in. Both count the
functions' gates as part of Y, which the premise side defines, so the claim is the same.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from pqecheck.claims.encoding import encode
from pqecheck.claims.graph_source import GraphSource
from pqecheck.claims.name_rules import numbers_in, prefix_of
from pqecheck.claims.options import Options, ProblemSource
from pqecheck.claims.pairing import Pairing, pair
from pqecheck.claims.problems import ProblemReading, names_g, read_problem
from pqecheck.claims.projection import Projection, y_of
from pqecheck.claims.sources import load_answer
from pqecheck.errors import InputError
from pqecheck.formats.forms.graph import Graph, Input
from pqecheck.formats.names import believable, names_of, plain
from pqecheck.formats.phrases import counted, some
from pqecheck.formats.text import Path
from pqecheck.problem import Pair, Problem, Side

_FORMS_WITH_OUTPUTS = ("aiger", "smtlib", "dddmp")


class SkolemReading(NamedTuple):
    claim: Pair
    problem: Problem
    y: Sequence[int]
    names: dict[int, str]
    why: str
    definitions: int
    """How many clauses the functions have become."""
    names_g: bool
    """Whether the problem has a G, which this claim is not about."""


class _Paired(NamedTuple):
    literals: dict[int, int]
    """By edge, for the ports that have a partner."""
    rule: str


def read_skolem(given_problem: ProblemSource, given_functions: Path, options: Options) -> SkolemReading:
    """Read both files, and put the functions into F."""
    reading = read_problem(given_problem, replace(options, take="none"))
    graph = load_answer(given_functions, "the functions", options)
    if not isinstance(graph, Graph) or graph.form not in _FORMS_WITH_OUTPUTS:
        name = graph.file if isinstance(graph, Graph) else graph.name
        raise InputError(f"{name}: expected functions, as the outputs of an AIGER circuit or as `define-fun`s")
    f, x, _ = reading.problem
    largest = reading.above()

    # An output is a port too. Its edge comes after all the nodes, since two outputs may have one function.
    outputs = [Input(len(graph.nodes) + place, name, None, 1, place) for place, name in enumerate(graph.roots)]
    by_map = _pair_by_map(reading, graph, outputs, options)
    paired_outputs = by_map or _pair_outputs(reading, graph, outputs, options)
    functions = {}  # the root of the function for each literal of X
    passed_over = []
    for port, (name, root) in zip(outputs, graph.roots.items(), strict=True):
        literal = paired_outputs.literals.get(port.edge, 0)
        if 0 < abs(literal) <= largest:
            functions[literal] = root
        else:
            passed_over.append(name)
    _check_functions(reading, graph, set(map(abs, functions)), passed_over, options)

    inputs = GraphSource(graph, list(functions.values()))
    paired_inputs = by_map or _by_edge(inputs, pair(reading.source, inputs, y_of(reading), options))
    for edge in inputs.used_edges:
        if edge not in paired_inputs.literals or abs(paired_inputs.literals[edge]) in x:
            variable = inputs.literals[edge]
            raise inputs.error(variable, f"a function reads {inputs.word_for(variable)!r}, which is no variable of Y")

    y = sorted({abs(paired_inputs.literals[edge]) for edge in inputs.used_edges}.union(reading.source.used) - x)
    definitions, values, gates = encode(graph, inputs.roots, paired_inputs.literals, max([largest, *y]))
    image = {}
    for literal, value in zip(functions, values, strict=True):
        image[literal] = value
        image[-literal] = -value
    goal = Side([[image.get(literal, literal) for literal in clause] for clause in f], [*y, *gates], gates[-1])
    premise = goal._replace(clauses=definitions if options.total else [*f, *definitions])

    why = f"FUNCTIONS is {inputs.description}, with its inputs paired {paired_inputs.rule}"
    why += f", and {counted(len(functions), 'output')} {paired_outputs.rule}"
    if passed_over:
        why += f"; passed over, as they name no variable: {some(passed_over)}"
    if options.total:
        why += "; the claim is for every y"
    names = names_of(believable(reading.source.namings))
    has_g = names_g(given_problem, reading.source)
    return SkolemReading(Pair(premise, goal), reading.problem, y, names, why, len(definitions), has_g)


def _pair_by_map(reading: ProblemReading, graph: Graph, outputs: Sequence[Input], options: Options) -> _Paired | None:
    """Return the ports that the map pairs, if there is one. It is for the inputs and the outputs alike."""
    if options.map is None:
        return None
    after_inputs = [port._replace(place=graph.width + port.place) for port in outputs]
    ports = GraphSource(graph, [], [*graph.inputs, *after_inputs])
    return _by_edge(ports, pair(reading.source, ports, y_of(reading), options))


def _pair_outputs(reading: ProblemReading, graph: Graph, outputs: Sequence[Input], options: Options) -> _Paired:
    """Pair the outputs with X, by the same rules that pair the inputs with Y."""
    ports = GraphSource(graph, [], _function_ports(reading, graph, outputs))
    x = Projection(reading.problem.quantified, order=reading.bound, elastic=True)
    return _by_edge(ports, pair(reading.source, ports, x, options))


def _function_ports(reading: ProblemReading, graph: Graph, outputs: Sequence[Input]) -> Sequence[Input]:
    """Return the outputs that may name a variable. Others, such as a flag or a helper, would spoil the rules."""
    if all(port.name in (f"o{port.place}", str(port.place)) for port in outputs):
        return [port._replace(name=None) for port in outputs]
    known = {name for naming in reading.source.namings for name in (naming.name, naming.written)}
    named = [port for port in outputs if plain(port.name or "") in known]
    prefixes = {prefix_of(port.name) for port in outputs} - {None}
    prefixes = prefixes.intersection(prefix_of(port.name) for port in graph.inputs) or prefixes
    numbered = [port for port in outputs if prefix_of(port.name) in prefixes]
    if len(numbered) > len(named) and (not named or numbers_in(port.name or "" for port in numbered)):
        return numbered
    return named or outputs


def _by_edge(ports: GraphSource, pairing: Pairing) -> _Paired:
    literals = {edge: pairing.partner(variable) for edge, variable in ports.literals.items()}
    return _Paired({edge: literal for edge, literal in literals.items() if literal}, pairing.rule)


def _check_functions(
    reading: ProblemReading, graph: Graph, defined: set[int], passed_over: Sequence[str], options: Options
) -> None:
    """Refuse a function for a variable outside X, and unless the claim is partial, a variable of X that has none."""
    x = reading.problem.quantified
    if strays := defined - x:
        raise graph.error(1, f"an output stands for variable {min(strays)}, which is not in X; give --map")
    missing = (x & reading.source.used) - defined
    if missing and not options.partial:
        cause = f"there is no function for variable {min(missing)} of X"
        if len(missing) > 1:
            cause += f", nor for {len(missing) - 1} more"
        if passed_over:
            cause += f", and these outputs name no variable: {some(passed_over)}"
        raise graph.error(1, f"{cause}; add the functions, give --map, or give --partial to leave the rest quantified")
