"""Reads PySAT's `Formula`, by its attributes alone: its methods would add to PySAT's context."""

from typing import Any

from pqecheck.errors import InputError
from pqecheck.formats.forms.graph import AND, ITE, OR, TRUE, Graph
from pqecheck.formats.forms.reading import children_first, equality, parity
from pqecheck.formats.python_values import clauses_of
from pqecheck.limits import Limits
from pqecheck.problem import Clause

_OPERANDS = {"NEG": ("subformula",), "IMPL": ("left", "right"), "ITE": ("cond", "cons1", "cons2")}


def graph_of(formula: Any, what: str, limits: Limits) -> Graph:
    from pysat.formula import Formula

    graph = Graph(what, "pysat", False, limits)
    parts, edges = {id(formula): formula}, dict[int, int]()  # by identity, since PySAT's hash is recursive
    inputs: dict[int | str, tuple[object, int]] = {}

    def operands(key: int) -> list[int]:
        part = parts[key]
        if not isinstance(part, Formula):
            raise InputError(f"{what}: expected a PySAT formula, found {type(part).__name__}")
        found = [getattr(part, name) for name in _OPERANDS.get(part.type.name, ())] or getattr(part, "subformulas", [])
        parts.update((id(operand), operand) for operand in found)
        return list(map(id, found))

    def atom(value: object) -> int:
        if isinstance(value, bool):
            return TRUE if value else -TRUE
        key = value if isinstance(value, int) and value > 0 else str(value)
        if key not in inputs:
            limits.enforce("variables", key if isinstance(key, int) else 0, what)
            inputs[key] = value, graph.input(None, key, 0) if isinstance(key, int) else graph.input(key, None, 0)
        if inputs[key][0] is not value and inputs[key][0] != value:
            raise InputError(f"{what}: two atoms have the name {key!r}")
        return inputs[key][1]

    def clause(literals: Clause) -> int:
        return graph.gate(OR, [atom(literal) if literal > 0 else -atom(-literal) for literal in literals], 0)

    for key in children_first(id(formula), operands):
        if not all(operand in edges for operand in operands(key)):
            raise InputError(f"{what}: the formula contains itself")
        part, children = parts[key], [edges[operand] for operand in operands(key)]
        match part.type.name:
            case "ATOM":
                edges[key] = atom(part.object)
            case "NEG":
                edges[key] = -children[0]
            case "AND" | "OR" | "ITE" as kind:
                edges[key] = graph.gate({"AND": AND, "OR": OR, "ITE": ITE}[kind], children, 0)
            case "IMPL":
                edges[key] = graph.gate(OR, (-children[0], children[1]), 0)
            case "EQ":
                edges[key] = equality(graph, children, 0)
            case "XOR":
                edges[key] = parity(graph, children, 0)
            case _:
                edges[key] = graph.gate(AND, list(map(clause, clauses_of(part, what, limits)[0])), 0)
    graph.whole = edges[id(formula)]
    return graph
