"""Reads SMT-LIB over Bool: a script, a model or other definitions, Z3's goals, or a bare term.

A script may be the input of a quantifier elimination, with an outer `exists` and a command that asks for the answer.
"""

import re
from collections.abc import Generator
from typing import Any

from pqecheck.errors import InputError
from pqecheck.formats.forms.graph import AND, ITE, OR, TRUE, Graph
from pqecheck.formats.forms.reading import equality, parity
from pqecheck.formats.text import printable
from pqecheck.limits import Limits

_TOKEN = re.compile(r'[()\n]|[^\s()|";]+|;.*|\|(?:[^|\\]|\\[\s\S])*\||"[^"]*"|[|"]')
_NO_MEANING = re.compile(r"set-(logic|info|option)|get-(model|value|info|proof|unsat-core)|echo|model-(add|del)")
_FAILURES = ("unknown", "timeout", "unsat", "unsupported", "infeasible", "fail")
_NO_SYMBOL = '0123456789#":'
_EMPTY_GATES = {"and": TRUE, "or": -TRUE}  # Z3 prints these with no parentheses
_MANY = range(2, 2**63)
_ARITIES = {"not": [1], "ite": [3], "if": [3], "and": range(2**63), "or": range(2**63)}
_ARITIES |= dict.fromkeys(["=>", "implies", "=", "iff", "xor", "distinct"], _MANY)


class _List(list[Any]):
    """Of tokens and further lists."""

    __slots__ = ("line",)
    line: int


_Scope = dict[str, int]
_Steps = Generator[tuple[Any, _Scope, int], int, int]
"""Evaluation without recursion: yields each term that it needs, with its scope and line, and is sent its edge."""


def read(text: bytes, graph: Graph, limits: Limits) -> None:
    _Reader(graph, limits).read(_parsed(text.decode(), graph))


def _parsed(text: str, graph: Graph) -> list[tuple[Any, int]]:
    """What the file has at its top level, with the lines."""
    top, stack, line = [], list[_List](), 1
    for token in _TOKEN.findall(text):
        if token == "(":
            stack.append(_List())
            stack[-1].line = line
        elif token == "\n":
            line += 1
        elif token[0] != ";":
            if token in ("|", '"') or (token == ")" and not stack):
                raise graph.error(line, f"this {token} has no partner; is the file cut off?")
            if token == ")":
                token = stack.pop()
            elif token[0] in '|"':
                line += token.count("\n")
            if stack:
                stack[-1].append(token)
            else:
                top.append((token, getattr(token, "line", line)))
    if stack:
        raise graph.error(stack[0].line, "this ( is never closed; is the file cut off?")
    return top


def _shown(item: Any) -> str:
    """For a message: a token, or the start of a list."""
    if isinstance(item, list):
        item = f"({' '.join(part if isinstance(part, str) else '(…)' for part in item[:4])}{' …' * (len(item) > 4)})"
    return f"`{printable(str(item)[:200])}`"


class _Reader:
    def __init__(self, graph: Graph, limits: Limits) -> None:
        self._graph, self._limits = graph, limits
        self._inputs: _Scope = {}
        self._globals: _Scope = {"true": TRUE, "false": -TRUE}  # and what else has been looked up
        self._definitions: dict[str, tuple[list[str], Any, int]] = {}  # parameters, body and line
        self._calls: dict[tuple[str, tuple[int, ...]], int] = {}
        self._expanding: set[str] = set()
        self._declares = False

    def read(self, top: list[tuple[Any, int]]) -> None:
        graph, asserts, answers, checked = self._graph, [], [], False
        top.reverse()
        while top:
            item, line = top.pop()
            match item:
                case ["declare-fun", name, [], sort] | ["declare-const", name, sort]:
                    self._boolean(sort, line)
                    self._input(self._new(name, line), line)
                    self._declares = True
                case ["declare-fun", name, [_, *_], _]:
                    raise graph.error(line, f"{_shown(name)} is an uninterpreted function; only constants are read")
                case ["define-fun", name, [*parameters], sort, body]:
                    self._define(name, parameters, sort, body, line)
                case ["define-const", name, sort, body]:
                    self._define(name, [], sort, body, line)
                case ["assert", _] if graph.question:
                    raise graph.error(line, f"this comes after `{graph.question[1]}`, and is no part of the question")
                case ["assert", term]:
                    asserts.append((term, line))
                case ["get-qe" | "apply" as command, argument, *_]:
                    if graph.question or (command == "get-qe" and asserts):
                        raise graph.error(line, f"`{command}` makes a second question; keep one in the file")
                    graph.question, checked = (line, command), True
                    asserts += [(argument, line)] if command == "get-qe" else []
                case ["model", *commands] | ([["define-fun", *_], *_] as commands):
                    top += [(command, getattr(command, "line", line)) for command in reversed(commands)]
                case ["check-sat"]:
                    checked = True
                case ["exit"]:
                    break
                case ["error", message]:
                    raise graph.error(line, f"the tool gave an error and no answer: {_shown(message)}")
                case str() if item in _FAILURES:
                    raise graph.error(line, f"the tool says `{item}`, and gives no answer")
                case [str(command), *_] if _NO_MEANING.fullmatch(command):
                    pass
                case [str(command), *_] if re.match(r"(push|pop|reset|apply)$|(de(clare|fine)|check|get)-", command):
                    raise graph.error(line, f"the command {_shown(command)} is malformed, or not supported")
                case _ if item not in ("sat", "success"):
                    answers.append((item, line))
        if answers and len(answers) + len(asserts) > 1:
            raise graph.error(answers[-1][1], f"expected a command, found {_shown(answers[-1][0])}")
        if answers:
            graph.whole = self._answer(*answers[0])
        elif asserts or (checked and not self._definitions):
            graph.whole = graph.gate(AND, [self._outer(*claim) for claim in asserts], asserts[0][1] if asserts else 1)
        elif not self._definitions:
            raise graph.error(1, "there is no term, assertion or definition; is the file cut off?")
        self._roots(open_ended=graph.whole is None and not self._declares)
        if graph.whole is None and not graph.roots:
            raise graph.error(1, "there is no assertion, and no definition over the declared constants")
        if graph.whole is None and len(self._definitions) == 1:
            [graph.whole] = graph.roots.values()

    def _roots(self, open_ended: bool) -> None:
        """A definition whose parameters cannot be inputs is only a macro."""
        for name, (parameters, _, line) in self._definitions.items():
            if open_ended or all(parameter in self._inputs for parameter in parameters):
                arguments = [self._input(parameter, line) for parameter in parameters]
                self._graph.roots[name] = self._run(self._call(name, arguments, line))

    def _answer(self, item: Any, line: int) -> int:
        match item:
            case ["goals", *goals]:
                return self._graph.gate(OR, [self._goal(goal, line) for goal in goals], line)
            case ["goal", *_]:
                return self._goal(item, line)
        return self._outer(item, line)

    def _outer(self, term: Any, line: int) -> int:
        """Return the edge of a whole term. Each variable of an outer `exists` becomes a quantified input."""
        scope: _Scope = {}
        while isinstance(term, list) and len(term) == 3 and term[0] == "exists" and isinstance(term[1], list):
            self._graph.question = line, "exists"
            for name, sort in self._pairs(term[1], line).items():
                self._boolean(sort, line)
                scope[name] = self._graph.input(name, None, line)
                self._graph.quantified.add(scope[name])
            term = term[2]
        return self._run(self._steps(term, scope, line))

    def _goal(self, goal: Any, line: int) -> int:
        if goal[:1] != ["goal"]:
            raise self._graph.error(line, f"expected a goal, found {_shown(goal)}")
        edges, items = [], iter(goal[1:])
        for item in items:
            if item not in (":precision", ":depth"):
                edges.append(self._edge(item, goal.line))
            elif (value := next(items, None)) != "precise" and item == ":precision":
                raise self._graph.error(goal.line, f"this goal's precision is {_shown(value)}: it only approximates")
        return self._graph.gate(AND, edges, goal.line)

    def _define(self, name: Any, parameters: list[Any], sort: Any, body: Any, line: int) -> None:
        pairs = self._pairs(parameters, line)
        for each in (*pairs.values(), sort):
            self._boolean(each, line)
        self._definitions[self._new(name, line)] = list(pairs), body, line

    def _edge(self, term: Any, line: int) -> int:
        return self._run(self._steps(term, {}, line))

    def _run(self, steps: _Steps) -> int:
        stack, edge = [steps], None
        while stack:
            try:
                stack.append(self._steps(*stack[-1].send(edge)))  # type: ignore[arg-type]
                edge = None
            except StopIteration as done:
                stack.pop()
                edge = done.value
        return edge or 0

    def _steps(self, term: Any, scope: _Scope, line: int) -> _Steps:
        if isinstance(term, str):
            name = self._symbol(term, line)
            if edge := scope.get(name) or self._globals.get(name):
                return edge
            if name in self._definitions:
                return (yield from self._call(name, [], line))
            if term in _EMPTY_GATES and name not in self._inputs:
                return _EMPTY_GATES[term]
            if self._declares and name not in self._inputs:
                raise self._graph.error(line, f"{_shown(name)} is not declared")
            return self._globals.setdefault(name, self._input(name, line))
        line, edges, head = term.line, [], term[0] if term else None
        if isinstance(head, str) and (head in _ARITIES or head.strip("|") in self._definitions):
            for item in term[1:]:  # most are names, which need no steps of their own
                known = type(item) is str and item[0] not in _NO_SYMBOL and (scope.get(item) or self._globals.get(item))
                edges.append(known or (yield item, scope, line))
            if head in _ARITIES and head not in self._definitions:
                return self._gate(head, edges, line)
            return (yield from self._call(self._symbol(head, line), edges, line))
        match term:
            case ["let", [*bindings], body]:
                pairs = self._pairs(bindings, line)
                for value in pairs.values():
                    edges.append((yield value, scope, line))
                hidden = {name: scope.get(name, 0) for name in pairs}
                scope.update(zip(pairs, edges, strict=True))
                edge = yield body, scope, line
                scope.update(hidden)
                return edge
            case ["!", body, *attributes]:
                edge = yield body, scope, line
                if ":named" in attributes[:-1]:
                    self._globals[self._new(attributes[attributes.index(":named") + 1], line)] = edge
                return edge
            case ["forall" | "exists", *_]:
                raise self._graph.error(
                    line, f"the quantifier `{head}` is left; only an outer `exists` of ORIGINAL is read"
                )
        raise self._graph.error(line, f"expected a term of Bool, found {_shown(term)}")

    def _gate(self, operator: str, edges: list[int], line: int) -> int:
        if len(edges) not in _ARITIES[operator]:
            raise self._arity(operator, edges, line)
        match operator:
            case "not":
                return -edges[0]
            case "and" | "or" | "ite" | "if":
                return self._graph.gate({"and": AND, "or": OR}.get(operator, ITE), edges, line)
            case "=>" | "implies":
                return self._graph.gate(OR, [*(-edge for edge in edges[:-1]), edges[-1]], line)
            case "=" | "iff":
                return equality(self._graph, edges, line)
        return -TRUE if operator == "distinct" and len(edges) > 2 else parity(self._graph, edges, line)

    def _call(self, name: str, arguments: list[int], line: int) -> _Steps:
        """Bodies are read when they are called, since a model's definitions come in any order."""
        (parameters, body, start), call = self._definitions[name], (name, tuple(arguments))
        if len(arguments) != len(parameters):
            raise self._arity(name, arguments, line)
        if name in self._expanding:
            raise self._graph.error(line, f"the definition of {_shown(name)} is cyclic")
        if call not in self._calls:
            self._limits.enforce("nodes", len(self._calls), f"{self._graph.file}:{line}")
            self._expanding.add(name)
            self._calls[call] = yield body, dict(zip(parameters, arguments, strict=True)), start
            self._expanding.remove(name)
        return self._calls[call]

    def _arity(self, name: str, arguments: list[int], line: int) -> InputError:
        return self._graph.error(line, f"{_shown(name)} has the wrong number of arguments, {len(arguments)}")

    def _input(self, name: str, line: int) -> int:
        if name not in self._inputs:
            self._inputs[name] = self._graph.input(name, None, line)
        return self._inputs[name]

    def _pairs(self, items: list[Any], line: int) -> dict[str, Any]:
        if not all(isinstance(item, list) and len(item) == 2 for item in items):
            raise self._graph.error(line, "expected a list of pairs, each with a name first")
        if len(pairs := {self._symbol(name, line): value for name, value in items}) < len(items):
            raise self._graph.error(line, "a name is bound twice in one list")
        return pairs

    def _new(self, token: Any, line: int) -> str:
        name = self._symbol(token, line)
        if name in self._inputs or name in self._globals or name in self._definitions:
            raise self._graph.error(line, f"the name {_shown(name)} is taken")
        return name

    def _symbol(self, token: Any, line: int) -> str:
        if not isinstance(token, str) or token[0] in _NO_SYMBOL:
            raise self._graph.error(line, f"expected a symbol of sort Bool, found {_shown(token)}")
        return token[1:-1] if token[0] == "|" else token

    def _boolean(self, sort: Any, line: int) -> None:
        if sort != "Bool":
            raise self._graph.error(line, f"only the sort Bool is read, not {_shown(sort)}")
