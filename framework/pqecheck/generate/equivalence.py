"""Equivalence checking by PQE: a problem for each output of two combinational circuits.

F is both circuits, each with its own inputs, and G says that paired inputs are equal. Y is the two outputs, and H says
that they are equal. If they are, F implies H, and without G the outputs take the same values as before, so H is a
solution. If they are not, F does not imply H.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from pqecheck.claims.encoding import encode, support
from pqecheck.claims.graph_source import GraphSource
from pqecheck.claims.numbering import with_own_numbers
from pqecheck.claims.options import Options
from pqecheck.claims.pairing import pair
from pqecheck.claims.projection import Projection
from pqecheck.claims.sources import load
from pqecheck.errors import InputError
from pqecheck.formats.file_names import slugs
from pqecheck.formats.forms.graph import Graph, Input
from pqecheck.formats.phrases import counted, printable
from pqecheck.formats.text import Path
from pqecheck.problem import Clause, Problem

OUTPUTS_ARE_EQUAL = [[-1, 2], [1, -2]]
"""H. Variable 1 is the output of the first circuit, and variable 2 that of the second."""


class _Ports(NamedTuple):
    """The inputs or the outputs of the two circuits, paired."""

    partners: dict[int, int]
    """For the edge of a port of the second circuit, that of the first. It is negative if a map inverts the port."""
    rule: str


class CircuitPair:
    """Two combinational AIGER circuits, with their inputs and outputs paired."""

    def __init__(self, first: Path, second: Path, options: Options) -> None:
        self._first = _read(first, options)
        self._second = _read(second, options)
        inputs, outputs = self._mapped(options) if options.map is not None else (None, None)
        options = replace(options, map=None)
        self._inputs = inputs or self._paired_inputs(options)
        self._outputs = outputs or self._paired_outputs(options)
        self._refuse_unpaired_inputs()

    def remark(self) -> str:
        """Return how the ports were paired, for the user."""
        remark = f"the inputs are paired {self._inputs.rule}, and the outputs {self._outputs.rule}"
        left_out = len(self._first.roots) + len(self._second.roots) - 2 * len(self._outputs.partners)
        return f"{remark}, which leaves out {counted(left_out, 'output')}" if left_out else remark

    def problems(self) -> Iterator[tuple[str, Problem]]:
        """Yield the problem for each pair of outputs, with a name for its file."""
        pairs = sorted(self._outputs.partners.items(), key=lambda edges: abs(edges[1]))
        names = [_output_name(self._first, abs(ours)) for _, ours in pairs]
        for slug, name, (theirs, ours) in zip(slugs(names), names, pairs, strict=True):
            yield slug, self._problem(name, _output_name(self._second, theirs), inverted=ours < 0)

    def _problem(self, our_output: str, their_output: str, inverted: bool) -> Problem:
        first, second = self._first, self._second
        our_root = first.roots[our_output]
        their_root = -second.roots[their_output] if inverted else second.roots[their_output]

        # An input is there if either output reads it or its partner.
        ours = {entry.edge for entry in support(first, [our_root])}
        theirs = {entry.edge for entry in support(second, [their_root])}
        equal = {edge: other for edge, other in self._inputs.partners.items() if edge in theirs or abs(other) in ours}
        ours.update(map(abs, equal.values()))
        our_variables = {edge: variable for variable, edge in enumerate(sorted(ours), 3)}
        their_variables = {edge: variable for variable, edge in enumerate(sorted(equal), 3 + len(ours))}

        clauses: list[Clause] = []
        largest = 2 + len(our_variables) + len(their_variables)
        for output, graph, root, variables in (
            (1, first, our_root, our_variables),
            (2, second, their_root, their_variables),
        ):
            encoded = encode(graph, [root], variables, largest)
            clauses += [*encoded.definitions, *_equality(output, encoded.roots[0])]
            largest = encoded.gates[-1]
        start_of_g = len(clauses) + 1
        for edge, other in sorted(equal.items()):
            partner = our_variables[other] if other > 0 else -our_variables[-other]
            clauses += _equality(partner, their_variables[edge])

        comments = [
            "c Y is an output of each circuit, and G says that their inputs are equal.",
            f"c 1 first.{printable(our_output)}",
            f"c 2 second.{'not.' if inverted else ''}{printable(their_output)}",
            *_input_names("first", first, our_variables),
            *_input_names("second", second, their_variables),
        ]
        take = list(range(start_of_g, len(clauses) + 1))
        return Problem(clauses, frozenset(range(3, largest + 1)), take).commented(comments)

    def _paired_inputs(self, options: Options) -> _Ports:
        ours = with_own_numbers(GraphSource(self._first, list(self._first.roots.values())))
        theirs = GraphSource(self._second, list(self._second.roots.values()))
        if not theirs.namings and ours.width != theirs.width and theirs.used:
            raise self._unequal("input", ours.width, theirs.width)
        return _paired(ours, theirs, options)

    def _paired_outputs(self, options: Options) -> _Ports:
        first, second = self._first, self._second
        if len(first.roots) != len(second.roots):
            raise self._unequal("output", len(first.roots), len(second.roots))
        if len(first.roots) == 1:
            return _Ports({len(second.nodes): len(first.nodes)}, "as the only ones")
        ours = with_own_numbers(GraphSource(first, [], _outputs(first, second)))
        theirs = GraphSource(second, [], _outputs(second, first))
        ports = _paired(ours, theirs, options)
        if len(set(ports.partners.values())) < len(second.roots):
            lone = next((name for name in second.roots if name not in first.roots), min(second.roots))
            cause = f"the output {lone!r} is paired with no output of {first.file}"
            raise InputError(f"{second.file}: {cause}; mend the name, or give --map with a line for each output")
        return ports

    def _mapped(self, options: Options) -> tuple[_Ports | None, _Ports | None]:
        """Return the inputs and the outputs that a map pairs. It may leave either kind to the other rules."""
        ours, theirs = _all_ports(self._first, self._second), _all_ports(self._second, self._first)
        partners, rule = _paired(ours, theirs, options)
        inputs: dict[int, int] = {}
        outputs: dict[int, int] = {}
        for edge, other in partners.items():
            is_output = edge >= len(self._second.nodes)
            if is_output != (abs(other) >= len(self._first.nodes)):
                word = theirs.word_for(theirs.literals[edge])
                raise InputError(f"{options.map}: {word!r} and its partner are an input and an output")
            if is_output:
                outputs[edge] = other
            else:
                inputs[edge] = other
        input_ports = _Ports(inputs, rule) if inputs else None
        output_ports = _Ports(outputs, rule) if outputs else None
        return input_ports, output_ports

    def _refuse_unpaired_inputs(self) -> None:
        """Refuse an unpaired input that the second circuit reads, since equal circuits would then look different."""
        roots = [self._second.roots[_output_name(self._second, edge)] for edge in self._outputs.partners]
        for entry in support(self._second, roots):
            if entry.edge not in self._inputs.partners:
                word = entry.name or f"i{entry.place}"
                cause = f"the input {word!r} is paired with no input of {self._first.file}"
                raise self._second.error(
                    entry.line, f"{cause}; mend the name, or give --map with a line for each input"
                )

    def _unequal(self, kind: str, ours: int, theirs: int) -> InputError:
        cause = f"it has {counted(theirs, kind)}, and {self._first.file} has {ours}"
        return InputError(
            f"{self._second.file}: {cause}; say which is which with --map, in lines like `{kind[0]}0 -> {kind[0]}1`"
        )


def _read(path: Path, options: Options) -> Graph:
    graph = load(path, "the circuit", "aiger", options)
    assert isinstance(graph, Graph)
    return graph


def _outputs(graph: Graph, other: Graph, first_place: int = 0) -> list[Input]:
    """Return a circuit's outputs as ports that can be paired. Their edges follow those of its nodes.

    The reader calls outputs with no names `o0`, `o1` and so on. Those count as names only if the other circuit has
    them in another order.
    """
    places = [f"o{place}" for place in range(len(graph.roots))]
    reordered = list(other.roots) != places and set(other.roots) == set(places)
    named = list(graph.roots) != places or reordered
    return [
        Input(len(graph.nodes) + place, name if named else None, None, 1, first_place + place)
        for place, name in enumerate(graph.roots)
    ]


def _all_ports(graph: Graph, other: Graph) -> GraphSource:
    return GraphSource(graph, list(graph.roots.values()), [*graph.inputs, *_outputs(graph, other, graph.width)])


def _output_name(graph: Graph, edge: int) -> str:
    return list(graph.roots)[edge - len(graph.nodes)]


def _paired(ours: GraphSource, theirs: GraphSource, options: Options) -> _Ports:
    """Pair ports by the rules that hold for any two files, and return the result by edge."""
    # A binary file with very many inputs lists only those in use, so the others are known only by their places.
    everything = Projection.of([range(1, ours.width + 1)]) if not ours.namings else Projection(ours.variables)
    pairing = pair(ours, theirs, everything, options)
    our_edges = {variable: edge for edge, variable in ours.literals.items()}
    partners = {}
    for edge, variable in theirs.literals.items():
        literal = pairing.partner(variable)
        if abs(literal) in our_edges:
            partners[edge] = our_edges[literal] if literal > 0 else -our_edges[-literal]
    return _Ports(partners, pairing.rule)


def _equality(one: int, other: int) -> list[Clause]:
    return [[-one, other], [one, -other]]


def _input_names(circuit: str, graph: Graph, variables: dict[int, int]) -> Iterator[str]:
    """Yield the comments that name the inputs, so that a counterexample can be read."""
    for entry in graph.inputs:
        if entry.edge in variables:
            yield f"c {variables[entry.edge]} {circuit}.{printable(entry.name or f'i{entry.place}')}"
