"""A formula that is no CNF, as a source of variables."""

from collections.abc import Mapping, Sequence, Set
from functools import cached_property

from pqecheck.claims.encoding import support
from pqecheck.claims.sources import CnfSource, Source
from pqecheck.errors import InputError, unknown
from pqecheck.formats.forms import FORMS
from pqecheck.formats.forms.graph import Graph, Input
from pqecheck.formats.names import Naming, plain
from pqecheck.formats.phrases import some


class GraphSource(Source):
    """A graph with its chosen roots, whose variables are its inputs."""

    def __init__(self, graph: Graph, roots: Sequence[int], inputs: Sequence[Input] | None = None) -> None:
        """The variables are the `inputs`, by default the graph's own. Those that the `roots` read are in use."""
        self.graph, self.roots = graph, roots
        self.inputs = graph.inputs if inputs is None else inputs
        self.name = graph.file
        self.width = graph.width if inputs is None else len(inputs)
        form = FORMS.get(graph.form)
        self.description = form.description if form else "a formula of PySAT"
        self.numbered_form = form.numbered if form else True

        numbers = {entry.edge: entry.number for entry in self.inputs if entry.number and self.numbered_form}
        above = max(numbers.values(), default=0)
        self.literals = {entry.edge: numbers.get(entry.edge) or above + entry.place + 1 for entry in self.inputs}
        """The literal of each input, by edge."""
        self.unnumbered = {literal for edge, literal in self.literals.items() if edge not in numbers}
        self.largest = max(self.literals.values(), default=0)
        self.labels = self._labels()

    def renumbered(self, literals: Mapping[int, int], meaningful: bool) -> "GraphSource":
        """Return the same graph with a literal in place of each variable."""
        source = GraphSource(self.graph, self.roots)
        source.literals = {edge: literals[variable] for edge, variable in self.literals.items()}
        variables = set(map(abs, source.literals.values()))
        source.unnumbered = frozenset() if meaningful else variables
        source.largest = max(variables, default=0)
        source.labels = source._labels()
        return source

    @property
    def quantified(self) -> set[int]:
        """The variables that an outer `exists` binds. Their names mean nothing outside it."""
        return {abs(self.literals[edge]) for edge in self.graph.quantified}

    @cached_property
    def variables(self) -> set[int]:
        return set(map(abs, self.literals.values()))

    @cached_property
    def namings(self) -> Sequence[Naming]:
        namings = []
        for entry in self.inputs:
            if entry.name and entry.edge not in self.graph.quantified:
                literal, name = self.literals[entry.edge], plain(entry.name)
                namings.append(Naming(abs(literal), name, name, entry.line, sign=-1 if literal < 0 else 1))
        return namings

    @cached_property
    def used(self) -> Set[int]:
        return {abs(self.literals[edge]) for edge in self.used_edges}

    @cached_property
    def used_edges(self) -> list[int]:
        """The inputs that are in use, in the file's order. Ports that are outputs always are."""
        outputs = [entry.edge for entry in self.inputs if entry.edge >= len(self.graph.nodes)]
        return [entry.edge for entry in support(self.graph, self.roots)] + outputs

    def has(self, variable: int) -> bool:
        return variable <= self.largest if self.labels is None else variable in self.variables

    def _labels(self) -> dict[str, int] | None:
        """Return `labels`. A port of AIGER goes by `i0`, `o0` or its literal, and a variable of a BDD by its index."""
        if self.numbered_form and all(entry.number for entry in self.inputs):
            return None
        places = {}
        numbers = {}
        outputs = len(self.graph.nodes)
        for entry in self.inputs:
            place = f"i{entry.place}" if entry.edge < outputs else f"o{entry.edge - outputs}"
            places[place] = self.literals[entry.edge]
            if entry.number is not None:
                numbers[str(entry.number)] = self.literals[entry.edge]
        return numbers | places if self.graph.form == "dddmp" else places | numbers


Formula = CnfSource | GraphSource


def root_of(graph: Graph, name: str | None) -> int:
    """Return the edge of the output with this name, or else of the only one."""
    if name in graph.roots:
        return graph.roots[name]
    if name is not None:
        raise InputError(f"{graph.file}: --root: {unknown('output', name, list(graph.roots)[:20])}")
    if graph.whole is None:
        names = some(graph.roots) or "none"
        raise InputError(f"{graph.file}: it has {len(graph.roots)} outputs; choose one with --root: {names}")
    return graph.whole
