"""Reads PySAT's `Formula`, by its attributes alone: its methods would add to PySAT's context."""

from typing import Any

from pqecheck.errors import InputError
from pqecheck.formats.forms.graph import AND, ITE, OR, TRUE, Graph
from pqecheck.formats.forms.reading import children_first, equality, parity
from pqecheck.formats.python_values import clauses_of
from pqecheck.limits import Limits
from pqecheck.problem import Clause

# The attributes that hold the operands of these kinds of formula. The other connectives have `subformulas`.
_OPERANDS = {"NEG": ("subformula",), "IMPL": ("left", "right"), "ITE": ("cond", "cons1", "cons2")}
_GATES = {"AND": AND, "OR": OR, "ITE": ITE}
_NO_LINE = 0


def graph_of(formula: Any, what: str, limits: Limits) -> Graph:
    """Return the graph of a formula. Messages call it `what`."""
    return _Reader(what, limits).read(formula)


class _Reader:
    """Subformulas are known by their `id`, since PySAT's hash is recursive and would overflow the stack."""

    def __init__(self, what: str, limits: Limits) -> None:
        from pysat.formula import Formula  # slow to import, but a caller who has a formula has done so already

        self._formula_class = Formula
        self._what = what
        self._limits = limits
        self._graph = Graph(what, "pysat", strict=False, limits=limits)
        self._subformulas: dict[int, Any] = {}
        self._atoms: dict[int | str, tuple[object, int]] = {}  # the object and the edge, by number or name

    def read(self, formula: Any) -> Graph:
        self._subformulas[id(formula)] = formula
        edges: dict[int, int] = {}
        for key in children_first(id(formula), self._operands):
            operands = self._operands(key)
            if not all(operand in edges for operand in operands):
                raise InputError(f"{self._what}: the formula contains itself")
            edges[key] = self._edge(self._subformulas[key], [edges[operand] for operand in operands])
        self._graph.whole = edges[id(formula)]
        return self._graph

    def _operands(self, key: int) -> list[int]:
        """Return the ids of a subformula's operands."""
        formula = self._subformulas[key]
        if not isinstance(formula, self._formula_class):
            raise InputError(f"{self._what}: expected a PySAT formula, found {type(formula).__name__}")
        if formula.type.name in _OPERANDS:
            operands = [getattr(formula, name) for name in _OPERANDS[formula.type.name]]
        else:
            operands = getattr(formula, "subformulas", [])
        for operand in operands:
            self._subformulas[id(operand)] = operand
        return [id(operand) for operand in operands]

    def _edge(self, formula: Any, children: list[int]) -> int:
        """Add a subformula whose operands have these edges, and return its edge."""
        match formula.type.name:
            case "ATOM":
                return self._atom(formula.object)
            case "NEG":
                return -children[0]
            case "AND" | "OR" | "ITE" as kind:
                return self._graph.gate(_GATES[kind], children, _NO_LINE)
            case "IMPL":
                return self._graph.gate(OR, (-children[0], children[1]), _NO_LINE)
            case "EQ":
                return equality(self._graph, children, _NO_LINE)
            case "XOR":
                return parity(self._graph, children, _NO_LINE)
            case _:  # a CNF
                clauses, _ = clauses_of(formula, self._what, self._limits)
                return self._graph.gate(AND, [self._clause(clause) for clause in clauses], _NO_LINE)

    def _clause(self, literals: Clause) -> int:
        edges = [self._atom(literal) if literal > 0 else -self._atom(-literal) for literal in literals]
        return self._graph.gate(OR, edges, _NO_LINE)

    def _atom(self, value: object) -> int:
        """Return the edge of an atom. A positive integer is a variable's number, and any other object is a name."""
        if isinstance(value, bool):
            return TRUE if value else -TRUE
        key = value if isinstance(value, int) and value > 0 else str(value)
        if key not in self._atoms:
            if isinstance(key, int):
                self._limits.enforce("variables", key, self._what)
                edge = self._graph.input(name=None, number=key, line=_NO_LINE)
            else:
                edge = self._graph.input(name=key, number=None, line=_NO_LINE)
            self._atoms[key] = value, edge
        first_value, edge = self._atoms[key]
        if first_value is not value and first_value != value:
            raise InputError(f"{self._what}: two atoms have the name {key!r}")
        return edge
