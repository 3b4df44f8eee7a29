"""Reads a combinational AIGER circuit."""

from pqecheck.formats.aiger import in_order, parse_aiger
from pqecheck.formats.forms.graph import AND, TRUE, Graph
from pqecheck.formats.forms.reading import NO_LINE_END, distinct
from pqecheck.formats.text import as_string
from pqecheck.limits import Limits


def read(data: bytes, graph: Graph, limits: Limits) -> None:
    circuit = parse_aiger(data, graph.file, limits)
    others = {"latches": circuit.latches, "constraints": circuit.constraints, "justice or fairness": circuit.liveness}
    if found := [what for what, there in others.items() if there]:
        raise graph.error(1, f"this circuit has {' and '.join(found)}; an answer is combinational, with only outputs")
    kind, outputs = ("o", circuit.outputs) if circuit.outputs else ("b", circuit.bad)
    if not outputs:
        raise graph.error(1, "this circuit has no output")
    if circuit.open_line:
        graph.doubt(circuit.open_line, NO_LINE_END)
    limits.enforce("nodes", len(circuit.inputs) + len(circuit.gates), f"{graph.file}:1")
    counts, symbols = {"i": len(circuit.inputs), "o": len(circuit.outputs), "b": len(circuit.bad)}, {}
    for letter, index, name, line in circuit.symbols:
        if index >= counts.get(letter, 0) or (letter, index) in symbols:
            raise graph.error(line, f"there is no {letter}{index}, or it has a name already")
        symbols[letter, index] = as_string(name), line
    inputs = [symbols.get(("i", index), (None, 1)) for index in range(len(circuit.inputs))]
    roots = [symbols.get((kind, index), (f"o{index}", 1)) for index in range(len(outputs))]
    distinct(graph, "inputs", inputs)
    distinct(graph, "outputs", roots)

    edges = {0: -TRUE, 1: TRUE}
    for literal, (label, line) in zip(circuit.inputs, inputs, strict=True):
        edges[literal] = edge = graph.input(label, literal, line)
        edges[literal + 1] = -edge
    ordered = all(a < gate > b for gate, (a, b) in circuit.gates.items())  # as it nearly always is
    for literal in sorted(circuit.gates) if ordered else in_order(circuit, graph.file):
        left, right = circuit.gates[literal]
        edges[literal] = edge = graph.gate(AND, (edges[left], edges[right]), circuit.lines[literal], literal)
        edges[literal + 1] = -edge
    graph.roots = {label: edges[literal] for (label, _), literal in zip(roots, outputs, strict=True)}
    graph.whole = edges[outputs[0]] if len(outputs) == 1 else None
