"""Reads a disjunction of cubes: `p dnf`, or the `v` lines of a solver that lists models."""

import re

from pqecheck.formats.dimacs import quote
from pqecheck.formats.forms.graph import AND, OR, Graph
from pqecheck.formats.forms.reading import NO_LINE_END, Literals, check_declared, lines, natural
from pqecheck.formats.text import counted
from pqecheck.limits import Limits

_COUNT = re.compile(rb"(?:s SOLUTIONS|c Models ?:) (\d{1,18})")
_UNFINISHED = re.compile(rb"c Models ?: \d+\+|(c |\*\*\* .*)(INTERRUPTED|TIME LIMIT)|s (?!(UN)?SATISFIABLE$|SOLUTIONS)")


def read(text: bytes, graph: Graph, limits: Limits) -> None:
    literals, cubes, cube = Literals(graph, limits), list[int](), list[int]()
    header = start = line = 0
    stated: tuple[int, int] | None = None  # the line that says how many cubes there are, and how many
    stopped: tuple[int, str] | None = None
    for line, words in lines(text):
        if words[0][0] in b"cC" or (not header and words[0] in (b"s", b"***")):
            remark = b"" if header else b" ".join(words)
            if count := _COUNT.fullmatch(remark):
                stated = line, int(count[1])
            elif remark == b"s UNSATISFIABLE":  # no model, or no further one
                stated = stated or (line, len(cubes))
            elif _UNFINISHED.match(remark):
                stopped = line, f"the list of models is unfinished: {quote(remark)}"
        elif b" ".join(words[:2]).lower() == b"p dnf" and len(words) == 4 and not (header or cubes or start):
            header, variables, stated = line, natural(graph, words[2], line), (line, natural(graph, words[3], line))
        elif header or words[0] == b"v":
            position = 0 if header else 1
            words.append(b"0")  # so that the search always ends
            while (end := words.index(b"0", position)) < len(words) - 1:
                cube += literals.edges(words[position:end], line)
                cubes.append(graph.gate(AND, cube, start or line, len(cubes) + 1))
                cube, start, position = [], 0, end + 1
            cube += literals.edges(words[position:end], line)
            start = (start or line) if cube else 0
        else:
            raise graph.error(line, f"expected `p dnf VARIABLES CUBES` or a `v` line, found {quote(b' '.join(words))}")
    if cube:
        raise graph.error(line, "the last cube has no closing 0; is the file cut off?")
    if stopped:
        graph.doubt(*stopped)
    elif not stated and not cubes:
        raise graph.error(line or 1, "there is no cube, and nothing says that there is none; is the file cut off?")
    elif not stated:
        graph.doubt(line, "nothing says that these are all the models; if they are, add `s SOLUTIONS` and their number")
    elif stated[1] != len(cubes):
        cause = f"this line states {counted(stated[1], 'cube')} and the file has {len(cubes)}; is it cut off?"
        if header or not cubes:
            raise graph.error(stated[0], cause)
        graph.doubt(stated[0], cause)
    elif stated[0] > text.count(b"\n") and words[0] == b"c":  # the + of `Models : 3+` may be lost
        graph.doubt(line, NO_LINE_END)
    if header:
        check_declared(graph, variables)
    graph.whole = graph.gate(OR, cubes, header or 1)
