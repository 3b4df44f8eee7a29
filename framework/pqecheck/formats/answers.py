"""The second file in the numbers of the first: a graph, whose inputs have to be paired, or a CNF with a map."""

from collections.abc import Callable, Sequence, Set
from itertools import count
from typing import NamedTuple

from pqecheck.formats.forms.encoding import encode, forgetting, support
from pqecheck.formats.forms.graph import Graph, Input
from pqecheck.formats.forms.ports import NUMBERED, Variables, paired
from pqecheck.formats.maps import Map, Words, read_map
from pqecheck.formats.names import plain
from pqecheck.formats.sources import FORM_NAMES, Formula
from pqecheck.limits import Limits
from pqecheck.problem import variables_in


class Embedding(NamedTuple):
    """How a second file is to be put into the numbers of a first."""

    first: Variables
    above: int
    """No variable of the first is larger."""
    map: Map | None
    limits: Limits
    words: Words | None = None
    """Of the first, if it is no CNF."""

    def ports(self, graph: Graph, declared: Sequence[Input], used: Sequence[Input]) -> tuple[dict[int, int], str]:
        return (
            self._mapped(words_of(graph, declared)) if self.map else paired(graph, declared, used, self.first, _never)
        )

    def graph(
        self,
        graph: Graph,
        root: int,
        own: Callable[[str], bool] | None = None,
        everything: bool = False,
        y: Set[int] | None = None,
    ) -> tuple[Formula, str]:
        """With how it was done. An input with no partner gets a new variable; with `everything`, even an unused one.

        With `y`, the other inputs are hidden, and go where they can.
        """
        used = graph.inputs if everything else support(graph, [root])
        if self.map:
            literals, how = self._mapped(words_of(graph, graph.inputs))
            for entry in [x for x in used if x.edge not in literals and not (own and own(x.name or ""))][:1]:
                graph.doubt(
                    entry.line, f"the map leaves out the input {entry.name or entry.number!r}, so it is not in Y"
                )
        else:
            literals, how = paired(graph, graph.inputs, used, self.first, own or _never)
        literals = {entry.edge: literals[entry.edge] for entry in used if entry.edge in literals}
        fresh = count(max([self.above, *map(abs, literals.values())]) + 1)
        visible = {abs(literal): abs(literal) for literal in literals.values()}
        literals |= {entry.edge: next(fresh) for entry in used if entry.edge not in literals}
        hidden = [edge for edge, literal in literals.items() if y is not None and abs(literal) not in y]
        formula = self.encoded(graph, forgetting(graph, root, hidden), literals, next(fresh) - 1)
        if hidden and y is not None:  # a model says nothing of those
            visible = {variable: variable for variable in visible if variable in y}
        formula = formula._replace(visible=visible, root=root)
        return formula, f"is {FORM_NAMES[graph.form]}, with its inputs paired {how}"

    @staticmethod
    def encoded(graph: Graph, root: int, literals: dict[int, int], above: int) -> Formula:
        definitions, (output,), gates = encode(graph, [root], literals, above)
        return Formula([*definitions, [output]], gates[-1], (), graph, None, literals, root, gates)

    def cnf(self, formula: Formula) -> tuple[Formula, str]:
        literals, how = self._mapped(Words.of(formula.namings))
        how += f", which has {len(literals)} of its variables"
        above = max([self.above, *map(abs, literals.values())])
        literals |= zip(sorted(variables_in(formula.clauses) - literals.keys()), count(above + 1), strict=False)
        return formula.renamed(literals), f"is paired {how}"

    def _mapped(self, second: Words) -> tuple[dict[int, int], str]:
        assert self.map
        return read_map(self.map, second, self.words or Words.of(self.first.namings), self.limits), "by the map"


def words_of(graph: Graph, ports: Sequence[Input]) -> Words:
    """They stand for edges. AIGER's inputs also go by `i0`, `i1` and so on."""
    names = {f"i{index}": port.edge for index, port in enumerate(ports) if graph.form == "aiger"}
    numbers = {port.number: port.edge for port in ports if port.number is not None}
    if graph.form in NUMBERED:  # a map may list variables that the file does not use
        numbers = _Spare(numbers)
    return Words(names | {plain(port.name): port.edge for port in ports if port.name}, numbers)


class _Spare(dict[int, int]):
    def get(self, number: int, _: object = None) -> int:
        return super().get(number) or (number and 2**62 + number)


def _never(_: str) -> bool:
    return False
