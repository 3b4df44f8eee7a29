"""Reads a disjunction of cubes: `p dnf`, or the models that a solver lists."""

import re

from pqecheck.formats.forms.graph import AND, OR, Graph
from pqecheck.formats.forms.reading import Literals, declare, lines, natural
from pqecheck.formats.phrases import counted, quote
from pqecheck.limits import Limits

_COUNT = re.compile(rb"(?:s SOLUTIONS|c Models ?:) (\d{1,18})")
_UNFINISHED = re.compile(
    rb"c Models ?: \d+\+|(c |\*\*\* .*)(INTERRUPTED|TIME LIMIT)|s (?!(UN)?SATISFIABLE$|SOLUTIONS)|INDET"
)
_ANNOUNCEMENT = re.compile(rb"s SATISFIABLE$|SAT$|c Answer: ")
_STATUS_WORDS = (b"s", b"***", b"SAT", b"UNSAT", b"INDET")
_IF_WHOLE = "if the list is whole, end it with the line `s SOLUTIONS {}`"


def read(text: bytes, graph: Graph, limits: Limits) -> None:
    """Add an AND for each cube to the graph, and their OR."""
    reader = _Reader(graph, limits)
    line = 1
    for line, words in lines(text):
        reader.read_line(line, words)
    if reader.cube:
        if text[-1:].isdigit():
            raise graph.error(line, "the last cube has neither a closing 0 nor a line end; is the file cut off?")
        graph.warn(reader.start, "the last cube has no closing 0")
        reader.end_cube(line)
    reader.check_whole(line)
    if reader.variables is not None:
        declare(graph, reader.variables)
    graph.whole = graph.gate(OR, reader.cubes, 1)


class _Reader:
    """Collects the cubes, and what the file says about their number."""

    def __init__(self, graph: Graph, limits: Limits) -> None:
        self._graph = graph
        self._literals = Literals(graph, limits)
        self.cubes: list[int] = []
        self.cube: list[int] = []
        """The edges of the cube that is being read."""
        self.start = 0
        """The line on which it began."""
        self.variables: int | None = None
        """The count of `p dnf`, if the file has that header."""
        self._stated: tuple[int, int] | None = None  # the line that says how many cubes there are, and how many
        self._announced = False  # whether the tool prints a status before its models, and so also one at the end
        self._has_status = False

    def read_line(self, line: int, words: list[bytes]) -> None:
        has_header = self.variables is not None
        has_begun = has_header or self.cubes or self.cube
        if words[0].startswith((b"c", b"C")):
            if not has_header:  # with a header, no comment has to vouch for the count
                self._remark(line, b" ".join(words))
        elif words[0] in _STATUS_WORDS and not has_header:
            self._remark(line, b" ".join(words))
        elif not has_begun and len(words) == 4 and b" ".join(words[:2]).lower() == b"p dnf":
            self.variables = natural(self._graph, words[2], line)
            self._stated = line, natural(self._graph, words[3], line)
        elif words[0] == b"v" and not has_header:
            self._add_literals(line, words[1:])
        elif words[0][0] in b"+-*0123456789":
            self._add_literals(line, words)
        else:
            cause = f"expected `p dnf VARIABLES CUBES` or the literals of a cube, found {quote(b' '.join(words))}"
            raise self._graph.error(line, cause)

    def end_cube(self, line: int) -> None:
        self.cubes.append(self._graph.gate(AND, self.cube, self.start or line, len(self.cubes) + 1))
        self.cube = []
        self.start = 0

    def check_whole(self, last_line: int) -> None:
        """Refuse a list that shows that it is only a part."""
        found = len(self.cubes)
        if self._stated:
            line, count = self._stated
            if count != found:
                cause = f"this line states {counted(count, 'cube')} and the file has {found}"
                raise self._graph.error(line, f"{cause}; it may be cut off. If it is whole, mend the count")
        elif not found:
            raise self._graph.error(
                last_line, "there is no cube, and nothing says that there is none; is the file cut off?"
            )
        elif self._announced or (self._has_status and found == 1):  # one model is what any SAT solver prints
            cause = "nothing says that these are all the models"
            raise self._graph.error(last_line, f"{cause}; {_IF_WHOLE.format(found)}")

    def _remark(self, line: int, remark: bytes) -> None:
        """Note what a comment or a status says about whether the list is whole."""
        if count := _COUNT.fullmatch(remark):
            self._stated = line, int(count[1])
        elif remark in (b"s UNSATISFIABLE", b"UNSAT"):  # there is no model, or no further one
            self._stated = self._stated or (line, len(self.cubes))
        elif _UNFINISHED.match(remark):
            cause = f"the list of models is unfinished: {quote(remark)}"
            raise self._graph.error(line, f"{cause}; have the tool list them all, or delete this line if it has")
        elif _ANNOUNCEMENT.match(remark):
            self._has_status = True
            self._announced = self._announced or not self.cubes

    def _add_literals(self, line: int, words: list[bytes]) -> None:
        """Add literals to the cube, which a 0 ends. decdnnf_rs writes `*4` for a variable that has either value."""
        for word in words:
            if word == b"0":
                self.end_cube(line)
                continue
            self.start = self.start or line
            edge = self._literals.edge(word.removeprefix(b"*"), line)
            if not word.startswith(b"*"):
                self.cube.append(edge)
