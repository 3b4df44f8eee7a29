"""Reads a combinational AIGER circuit."""

from itertools import chain

from pqecheck.formats.aiger_file import Aiger, in_order, parse_aiger
from pqecheck.formats.forms.graph import AND, TRUE, Graph
from pqecheck.formats.forms.reading import distinct, places_to_keep
from pqecheck.limits import Limits

_Symbols = dict[tuple[str, int], tuple[str, int]]
"""The name and the line of each symbol, by its letter and index."""


def read(data: bytes, graph: Graph, limits: Limits) -> None:
    """Add the circuit to the graph. Its roots are the outputs, or the bad states if there is no output."""
    circuit = parse_aiger(data, graph.file, limits)
    _check_combinational(circuit, graph)
    outputs = circuit.outputs or circuit.bad
    letter = "o" if circuit.outputs else "b"
    if not outputs:
        raise graph.error(1, "this circuit has no output")
    limits.enforce("nodes", len(circuit.inputs) + len(circuit.gates), f"{graph.file}:1")
    symbols = _symbols(circuit, graph)

    edges = {0: -TRUE, 1: TRUE}  # by literal of AIGER
    for place in _input_places(circuit, symbols):
        name, line = symbols.get(("i", place), (None, 1))
        literal = circuit.inputs[place]
        edges[literal] = graph.input(name, literal, line, place)
        edges[literal + 1] = -edges[literal]
    graph.width = len(circuit.inputs)
    distinct(graph, "inputs", ((entry.name, entry.line) for entry in graph.inputs))

    ordered = all(max(operands) < gate for gate, operands in circuit.gates.items())  # as it nearly always is
    for literal in sorted(circuit.gates) if ordered else in_order(circuit, graph.file):
        left, right = circuit.gates[literal]
        edges[literal] = graph.gate(AND, (edges[left], edges[right]), circuit.lines[literal], literal)
        edges[literal + 1] = -edges[literal]

    roots = [symbols.get((letter, index), (f"o{index}", 1)) for index in range(len(outputs))]
    distinct(graph, "outputs", roots)
    graph.roots = {name: edges[literal] for (name, _), literal in zip(roots, outputs, strict=True)}
    if len(outputs) == 1:
        graph.whole = edges[outputs[0]]


def _check_combinational(circuit: Aiger, graph: Graph) -> None:
    parts = {"latches": circuit.latches, "constraints": circuit.constraints, "justice or fairness": circuit.liveness}
    found = [name for name, part in parts.items() if part]
    if found:
        raise graph.error(1, f"this circuit has {' and '.join(found)}; expected a combinational one, with only outputs")


def _symbols(circuit: Aiger, graph: Graph) -> _Symbols:
    """Return the symbols, and refuse any that names nothing or names something again."""
    counts = {"i": len(circuit.inputs), "o": len(circuit.outputs), "b": len(circuit.bad)}
    symbols: _Symbols = {}
    for letter, index, name, line in circuit.symbols:
        if index >= counts.get(letter, 0) or (letter, index) in symbols:
            raise graph.error(line, f"there is no {letter}{index}, or it has a name already")
        symbols[letter, index] = name, line
    return symbols


def _input_places(circuit: Aiger, symbols: _Symbols) -> list[int]:
    """Return the places of the inputs to keep. An ASCII file has a line for each, and a binary one only a count."""
    width = len(circuit.inputs)
    if not circuit.binary:
        return list(range(width))
    literals = chain(circuit.outputs, circuit.bad, chain.from_iterable(circuit.gates.values()))
    read = (literal // 2 - 1 for literal in literals if 1 <= literal // 2 <= width)
    named = (index for letter, index in symbols if letter == "i")
    return list(places_to_keep(width, chain(read, named)))
