"""Reads SMT-LIB over Bool: a script, a model or other definitions, Z3's goals, or a bare term.

A script may be the input of a quantifier elimination, with an outer `exists` and a command that asks for the answer.
This file reads the commands, and `smtlib_terms` the terms in them.
"""

import re

from pqecheck.formats.forms.graph import AND, OR, Graph
from pqecheck.formats.forms.smtlib_syntax import Expression, line_of, parse, shown
from pqecheck.formats.forms.smtlib_terms import Scope, Terms
from pqecheck.limits import Limits

_IGNORED = re.compile(r"set-(logic|info|option)|get-(model|value|info|proof|unsat-core)|echo|model-(add|del)")
_OTHER_COMMAND = re.compile(r"(push|pop|reset|apply)$|(declare|define|check|get)-")
# What a solver replies beside its answer, and what it replies when it has none.
_SUCCESSES = ("sat", "success")
_FAILURES = ("unknown", "timeout", "unsat", "unsupported", "infeasible", "fail")


def read(text: bytes, graph: Graph, limits: Limits) -> None:
    """Add the file's formula to the graph, and each of its definitions as a root."""
    script = _Script(graph, limits)
    script.read_commands(parse(text.decode(), graph))
    script.finish()


class _Script:
    """What the top level of one file has."""

    def __init__(self, graph: Graph, limits: Limits) -> None:
        self._graph = graph
        self._terms = Terms(graph, limits)
        self._assertions: list[tuple[Expression, int]] = []
        self._answers: list[tuple[Expression, int]] = []  # bare terms and goals, which a solver prints
        self._asks = False  # whether a command asks the solver something, so that no assertion at all means true

    def read_commands(self, top: list[tuple[Expression, int]]) -> None:
        """Read the expressions of the top level, each of which comes with its line."""
        pending = top[::-1]
        while pending:
            item, line = pending.pop()
            match item:
                case ["exit"]:
                    return
                case ["model", *commands] | ([["define-fun", *_], *_] as commands):  # a model, in either style
                    pending += [(command, line_of(command, line)) for command in reversed(commands)]
                case _:
                    self._read_command(item, line)

    def finish(self) -> None:
        """Build the gates, now that all the names are known, and set the graph's `whole` and `roots`."""
        graph = self._graph
        graph.whole = self._formula()
        self._add_roots()
        if graph.whole is None:
            if not graph.roots:
                raise graph.error(1, "there is no assertion, and no definition over the declared constants")
            if len(self._terms.definitions) == 1:
                [graph.whole] = graph.roots.values()

    def _read_command(self, item: Expression, line: int) -> None:
        graph = self._graph
        match item:
            case ["declare-fun", name, [], sort] | ["declare-const", name, sort]:
                self._terms.declare(name, sort, line)
            case ["declare-fun", name, [_, *_], _]:
                raise graph.error(line, f"{shown(name)} is an uninterpreted function; only constants are read")
            case ["define-fun", name, [*parameters], sort, body]:
                self._terms.define(name, parameters, sort, body, line)
            case ["define-const", name, sort, body]:
                self._terms.define(name, [], sort, body, line)
            case ["assert", term]:
                if graph.question:
                    _, command = graph.question
                    raise graph.error(line, f"this comes after `{command}`, and is no part of the question")
                self._assertions.append((term, line))
            case ["get-qe" | "apply" as command, argument, *_]:
                # `get-qe` asks about its argument, and `apply` about the assertions.
                if graph.question or (command == "get-qe" and self._assertions):
                    raise graph.error(line, f"`{command}` makes a second question; keep one in the file")
                graph.question = line, command
                self._asks = True
                if command == "get-qe":
                    self._assertions.append((argument, line))
            case ["check-sat"]:
                self._asks = True
            case ["error", message]:
                raise graph.error(line, f"the tool gave an error and no answer: {shown(message)}")
            case str() if item in _FAILURES:
                raise graph.error(line, f"the tool says `{item}`, and gives no answer")
            case str() if item in _SUCCESSES:
                pass
            case [str(command), *_] if _IGNORED.fullmatch(command):
                pass
            case [str(command), *_] if _OTHER_COMMAND.match(command):
                raise graph.error(line, f"the command {shown(command)} is malformed, or not supported")
            case _:
                self._answers.append((item, line))

    def _formula(self) -> int | None:
        """Return the edge of the one answer, or of all the assertions, or None if there are only definitions."""
        if self._answers:
            item, line = self._answers[-1]
            if len(self._answers) > 1 or self._assertions:
                raise self._graph.error(line, f"expected a command, found {shown(item)}")
            return self._answer(item, line)
        if self._assertions:
            _, first_line = self._assertions[0]
            edges = [self._whole_term(term, line) for term, line in self._assertions]
            return self._graph.gate(AND, edges, first_line)
        if self._terms.definitions:
            return None
        if self._asks:
            return self._graph.gate(AND, [], 1)
        raise self._graph.error(1, "there is no term, assertion or definition; is the file cut off?")

    def _add_roots(self) -> None:
        """Make each definition a root, as a function of the inputs that are named like its parameters.

        In a file of nothing but definitions, the parameters become the inputs. Elsewhere a definition with a
        parameter that is no input is only a macro.
        """
        terms = self._terms
        only_definitions = self._graph.whole is None and not terms.has_declarations
        for name, (parameters, _, line) in terms.definitions.items():
            if only_definitions or all(parameter in terms.inputs for parameter in parameters):
                arguments = [terms.input(parameter, line) for parameter in parameters]
                self._graph.roots[name] = terms.call(name, arguments, line)

    def _answer(self, item: Expression, line: int) -> int:
        """Return the edge of a solver's answer. Several goals of Z3 stand for their disjunction."""
        match item:
            case ["goals", *goals]:
                return self._graph.gate(OR, [self._goal(goal, line) for goal in goals], line)
            case ["goal", *_]:
                return self._goal(item, line)
            case _:
                return self._whole_term(item, line)

    def _whole_term(self, term: Expression, line: int) -> int:
        """Return the edge of a term that is part of no other. Each variable of an outer `exists` becomes an input."""
        scope: Scope = {}
        while _is_exists(term):
            _, variables, term = term
            self._graph.question = line, "exists"
            for name, sort in self._terms.pairs(variables, line).items():
                self._terms.check_sort(sort, line)
                scope[name] = self._graph.input(name, None, line)
                self._graph.quantified.add(scope[name])
        return self._terms.edge(term, scope, line)

    def _goal(self, goal: Expression, line: int) -> int:
        """Return the edge of `(goal TERMS :precision precise :depth N)`, which stands for the AND of its terms."""
        if goal[:1] != ["goal"]:
            raise self._graph.error(line, f"expected a goal, found {shown(goal)}")
        edges = []
        items = iter(goal[1:])
        for item in items:
            if item == ":depth":
                next(items, None)
            elif item == ":precision":
                precision = next(items, None)
                if precision != "precise":
                    cause = f"this goal's precision is {shown(precision)}: it only approximates"
                    raise self._graph.error(goal.line, cause)
            else:
                edges.append(self._terms.edge(item, {}, goal.line))
        return self._graph.gate(AND, edges, goal.line)


def _is_exists(term: Expression) -> bool:
    return isinstance(term, list) and len(term) == 3 and term[0] == "exists" and isinstance(term[1], list)
