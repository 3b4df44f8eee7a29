"""Turns the Boolean terms of SMT-LIB into gates, and keeps the names that a file declares and defines.

Terms can nest deeper than Python's stack. So where a method would call itself for a subterm, it yields that subterm,
and `Terms._run` sends back its edge.
"""

import sys
from collections.abc import Generator
from typing import NamedTuple

from pqecheck.errors import InputError
from pqecheck.formats.forms.graph import AND, ITE, OR, TRUE, Graph
from pqecheck.formats.forms.reading import equality, parity
from pqecheck.formats.forms.smtlib_syntax import Compound, Expression, shown
from pqecheck.limits import Limits

_STARTS_NO_SYMBOL = '0123456789#":'  # these begin a number, a string or a keyword
_EMPTY_GATES = {"and": TRUE, "or": -TRUE}  # Z3 prints these with no parentheses
_ANY_NUMBER = range(sys.maxsize)
_TWO_OR_MORE = range(2, sys.maxsize)
# How many arguments each operator may have.
_ARITIES = {
    "not": [1],
    "ite": [3],
    "if": [3],
    "and": _ANY_NUMBER,
    "or": _ANY_NUMBER,
    "=>": _TWO_OR_MORE,
    "implies": _TWO_OR_MORE,
    "=": _TWO_OR_MORE,
    "iff": _TWO_OR_MORE,
    "xor": _TWO_OR_MORE,
    "distinct": _TWO_OR_MORE,
}
_UNBOUND = 0  # no edge is 0

Scope = dict[str, int]
"""The edge of each name that a `let`, an `exists` or a call binds."""

_Evaluation = Generator[tuple[Expression, Scope, int], int, int]
"""It yields each subterm that it needs, with its scope and line, is sent that term's edge, and returns its own."""


class Definition(NamedTuple):
    """A `define-fun`. Its body is read when it is called, since a model's definitions come in any order."""

    parameters: list[str]
    body: Expression
    line: int


class Terms:
    """The names of one file, and the way from a term to its edge."""

    def __init__(self, graph: Graph, limits: Limits) -> None:
        self._graph = graph
        self._limits = limits
        self.inputs: dict[str, int] = {}
        self.definitions: dict[str, Definition] = {}
        self.has_declarations = False
        """Whether the file declares a constant. If it does not, every free symbol is an input."""
        self._globals = {"true": TRUE, "false": -TRUE}  # also the `:named` terms, and the inputs that were used
        self._calls: dict[tuple[str, tuple[int, ...]], int] = {}  # the edge of each call, by name and arguments
        self._being_called: set[str] = set()

    def declare(self, name: Expression, sort: Expression, line: int) -> None:
        """Add a declared constant as an input."""
        self.check_sort(sort, line)
        self.input(self._new_name(name, line), line)
        self.has_declarations = True

    def define(
        self, name: Expression, parameters: list[Expression], sort: Expression, body: Expression, line: int
    ) -> None:
        """Record a definition."""
        sorts = self.pairs(parameters, line)
        for each in (*sorts.values(), sort):
            self.check_sort(each, line)
        self.definitions[self._new_name(name, line)] = Definition(list(sorts), body, line)

    def input(self, name: str, line: int) -> int:
        """Return the edge of the input with this name, which is added if it is new."""
        if name not in self.inputs:
            self.inputs[name] = self._graph.input(name, None, line)
        return self.inputs[name]

    def edge(self, term: Expression, scope: Scope, line: int) -> int:
        """Add the gates of a term to the graph, and return its edge."""
        return self._run(self._evaluate(term, scope, line))

    def call(self, name: str, arguments: list[int], line: int) -> int:
        """Return the edge of a definition that is applied to these edges."""
        return self._run(self._call(name, arguments, line))

    def pairs(self, items: list[Expression], line: int) -> dict[str, Expression]:
        """Return a list like `((a Bool) (b Bool))` as a mapping from the names."""
        if not all(isinstance(item, list) and len(item) == 2 for item in items):
            raise self._graph.error(line, "expected a list of pairs, each with a name first")
        pairs = {self._symbol(name, line): value for name, value in items}
        if len(pairs) < len(items):
            raise self._graph.error(line, "a name is bound twice in one list")
        return pairs

    def check_sort(self, sort: Expression, line: int) -> None:
        """Refuse any sort but Bool."""
        if sort != "Bool":
            raise self._graph.error(line, f"only the sort Bool is read, not {shown(sort)}")

    def _run(self, evaluation: _Evaluation) -> int:
        """Run an evaluation and all that it asks for, on a stack of its own, and return its edge."""
        stack = [evaluation]
        edge = None  # what a generator that has not begun must be sent
        while True:
            try:
                subterm, scope, line = stack[-1].send(edge)  # type: ignore[arg-type]
            except StopIteration as finished:
                stack.pop()
                edge = finished.value
                if not stack:
                    return int(edge)
            else:
                stack.append(self._evaluate(subterm, scope, line))
                edge = None

    def _evaluate(self, term: Expression, scope: Scope, line: int) -> _Evaluation:
        """Return the evaluation that suits a term."""
        if isinstance(term, str):
            return self._name(term, scope, line)
        head = term[0] if term else None
        if isinstance(head, str) and (head in _ARITIES or head.strip("|") in self.definitions):
            return self._application(term, scope)
        match term:
            case ["let", [*bindings], body]:
                return self._let(bindings, body, scope, term.line)
            case ["!", body, *attributes]:
                return self._annotated(body, attributes, scope, term.line)
            case ["forall" | "exists", *_]:
                cause = f"the quantifier `{head}` is left; only an outer `exists` of ORIGINAL is read"
                raise self._graph.error(term.line, cause)
        raise self._graph.error(term.line, f"expected a term of Bool, found {shown(term)}")

    def _name(self, token: str, scope: Scope, line: int) -> _Evaluation:
        """Evaluate a term that is one symbol."""
        name = self._symbol(token, line)
        if edge := scope.get(name) or self._globals.get(name):
            return edge
        if name in self.definitions:
            return (yield from self._call(name, [], line))
        if name not in self.inputs:
            if token in _EMPTY_GATES:
                return _EMPTY_GATES[token]
            if self.has_declarations:
                raise self._graph.error(line, f"{shown(name)} is not declared")
        self._globals[name] = self.input(name, line)
        return self._globals[name]

    def _application(self, term: Compound, scope: Scope) -> _Evaluation:
        """Evaluate an operator or a definition that is applied to arguments."""
        head = term[0]
        edges = []
        for argument in term[1:]:
            # Most arguments are names that are known already, and it pays not to yield those.
            edge = None
            if isinstance(argument, str) and argument[0] not in _STARTS_NO_SYMBOL:
                edge = scope.get(argument) or self._globals.get(argument)
            if not edge:
                edge = yield argument, scope, term.line
            edges.append(edge)
        if head in _ARITIES and head not in self.definitions:
            return self._gate(head, edges, term.line)
        return (yield from self._call(self._symbol(head, term.line), edges, term.line))

    def _let(self, bindings: list[Expression], body: Expression, scope: Scope, line: int) -> _Evaluation:
        """Evaluate a `let`. All its values are read before any of its names is bound.

        The scope is changed and restored in place. A copy for each of many nested `let`s would take quadratic time.
        """
        bound = {}
        for name, value in self.pairs(bindings, line).items():
            bound[name] = yield value, scope, line
        shadowed = {name: scope.get(name, _UNBOUND) for name in bound}
        scope.update(bound)
        edge = yield body, scope, line
        scope.update(shadowed)
        return edge

    def _annotated(self, body: Expression, attributes: list[Expression], scope: Scope, line: int) -> _Evaluation:
        """Evaluate `(! TERM ATTRIBUTES)`. Only the attribute `:named` has a meaning."""
        edge = yield body, scope, line
        if ":named" in attributes[:-1]:
            name = attributes[attributes.index(":named") + 1]
            self._globals[self._new_name(name, line)] = edge
        return edge

    def _call(self, name: str, arguments: list[int], line: int) -> _Evaluation:
        """Evaluate the body of a definition, once for each list of arguments."""
        definition = self.definitions[name]
        if len(arguments) != len(definition.parameters):
            raise self._arity_error(name, arguments, line)
        if name in self._being_called:
            raise self._graph.error(line, f"the definition of {shown(name)} is cyclic")
        call = name, tuple(arguments)
        if call not in self._calls:
            self._limits.enforce("nodes", len(self._calls), f"{self._graph.file}:{line}")
            scope = dict(zip(definition.parameters, arguments, strict=True))
            self._being_called.add(name)
            self._calls[call] = yield definition.body, scope, definition.line
            self._being_called.remove(name)
        return self._calls[call]

    def _gate(self, operator: str, edges: list[int], line: int) -> int:
        """Add the gates for a built-in operator, and return its edge."""
        if len(edges) not in _ARITIES[operator]:
            raise self._arity_error(operator, edges, line)
        match operator:
            case "not":
                return -edges[0]
            case "and":
                return self._graph.gate(AND, edges, line)
            case "or":
                return self._graph.gate(OR, edges, line)
            case "ite" | "if":
                return self._graph.gate(ITE, edges, line)
            case "=>" | "implies":
                *premises, conclusion = edges
                return self._graph.gate(OR, [*(-premise for premise in premises), conclusion], line)
            case "=" | "iff":
                return equality(self._graph, edges, line)
            case "distinct" if len(edges) > 2:  # there are only two truth values
                return -TRUE
            case _:  # `xor`, or `distinct` of two
                return parity(self._graph, edges, line)

    def _arity_error(self, name: str, arguments: list[int], line: int) -> InputError:
        return self._graph.error(line, f"{shown(name)} has the wrong number of arguments, {len(arguments)}")

    def _new_name(self, token: Expression, line: int) -> str:
        """Return the name that a token spells, which nothing may have yet."""
        name = self._symbol(token, line)
        if name in self.inputs or name in self._globals or name in self.definitions:
            raise self._graph.error(line, f"the name {shown(name)} is taken")
        return name

    def _symbol(self, token: Expression, line: int) -> str:
        """Return the name that a token spells, without any bars around it."""
        if not isinstance(token, str) or token[0] in _STARTS_NO_SYMBOL:
            raise self._graph.error(line, f"expected a symbol of sort Bool, found {shown(token)}")
        return token[1:-1] if token[0] == "|" else token
