"""Parses the S-expressions of SMT-LIB into nested lists, without recursion."""

import re
from typing import Any

from pqecheck.formats.forms.graph import Graph
from pqecheck.formats.phrases import printable

_TOKEN = re.compile(
    r"[()\n]"
    r'|[^\s()|";]+'  # a symbol, a number or a keyword
    r"|;.*"  # a comment
    r"|\|(?:[^|\\]|\\[\s\S])*\|"  # a symbol between bars
    r'|"[^"]*"'  # a string
    r'|[|"]'  # one of those two that is never closed
)
_ITEMS_SHOWN = 4
_CHARACTERS_SHOWN = 200

Expression = Any
"""A token, which is a `str`, or a `Compound`."""


class Compound(list[Expression]):
    """The expressions between two parentheses, and the line of the first parenthesis."""

    __slots__ = ("line",)
    line: int


def parse(text: str, graph: Graph) -> list[tuple[Expression, int]]:
    """Return the expressions at the top level of a text, each with its line. The graph only words the errors."""
    top = []
    unclosed: list[Compound] = []
    line = 1
    for token in _TOKEN.findall(text):
        if token == "(":
            compound = Compound()
            compound.line = line
            unclosed.append(compound)
            continue
        if token == ")" and unclosed:
            expression: Expression = unclosed.pop()
        elif token == "\n":
            line += 1
            continue
        elif token[0] not in ';|")':
            expression = token
        elif token[0] == ";":
            continue
        elif len(token) == 1:
            raise graph.error(line, f"this {token} has no partner; is the file cut off?")
        else:
            expression = token
            line += token.count("\n")
        if unclosed:
            unclosed[-1].append(expression)
        else:
            top.append((expression, line_of(expression, line)))
    if unclosed:
        raise graph.error(unclosed[0].line, "this ( is never closed; is the file cut off?")
    return top


def line_of(expression: Expression, default: int) -> int:
    """Return the line on which an expression begins. A token does not know its own, and gets the default."""
    return expression.line if isinstance(expression, Compound) else default


def shown(expression: Expression) -> str:
    """Return a token, or the start of a compound, as a message quotes it."""
    if isinstance(expression, list):
        words = [item if isinstance(item, str) else "(…)" for item in expression[:_ITEMS_SHOWN]]
        if len(expression) > _ITEMS_SHOWN:
            words.append("…")
        expression = f"({' '.join(words)})"
    return f"`{printable(str(expression)[:_CHARACTERS_SHOWN])}`"
