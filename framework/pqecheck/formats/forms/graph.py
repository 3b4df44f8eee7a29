"""What every form but CNF is read into: a graph of AND, OR, NOT and ITE over inputs.

An edge is the number of a node, negated for NOT. Node 1 is true, and each gate comes after its children.
"""

from collections.abc import Sequence
from typing import NamedTuple

from pqecheck.errors import InputError, warn
from pqecheck.limits import Limits

TRUE = 1
AND, OR, ITE, INPUT = "and", "or", "ite", "input"


class Input(NamedTuple):
    """A variable of the file."""

    edge: int
    name: str | None
    number: int | None
    """Its number in the file: a variable of DIMACS, a literal of AIGER, an index of CUDD."""
    line: int
    place: int
    """Its position among all the inputs that the file declares, from 0."""


class Graph:
    """The formulas of one file. A reader fills it with `input` and `gate`, and sets `roots` or `whole`."""

    def __init__(self, file: str, form: str, strict: bool, limits: Limits) -> None:
        self.file = file
        self.form = form
        self._strict = strict
        self._limits = limits
        self.nodes: list[tuple[str, Sequence[int]]] = [(INPUT, ()), (AND, ())]
        """The kind and the children of each node. Node 0 is not used, and node 1 is the empty AND.

        The children of an ITE are the condition, then the two branches.
        """
        self.places: list[tuple[int, int]] = [(0, 0), (0, 0)]
        """The line of each node, and its number in the file."""
        self.inputs: list[Input] = []
        """The inputs in the file's order. Of very many in a header, only those that the file uses or names."""
        self.width = 0
        """How many inputs the file declares."""
        self.declared: int | None = None
        """The header's count of variables, where they are numbered as in DIMACS."""
        self.quantified: set[int] = set()
        """The edges of the inputs that an outer `exists` binds."""
        self.question: tuple[int, str] | None = None
        """The line and the word that show the file to be a solver's input, and not its answer."""
        self.roots: dict[str, int] = {}
        """The edges of the outputs, roots or definitions, by name."""
        self.whole: int | None = None
        """The function that the file as a whole stands for, if there is just one."""

    def input(self, name: str | None, number: int | None, line: int, place: int | None = None) -> int:
        """Add an input, by default at the next place, and return its edge."""
        if place is None:
            place = self.width
        edge = self.gate(INPUT, (), line)
        self.inputs.append(Input(edge, name, number, line, place))
        self.width = max(self.width, place + 1)
        return edge

    def gate(self, kind: str, children: Sequence[int], line: int, number: int = 0) -> int:
        """Add a node and return its edge. `number` is what the file calls it."""
        if len(self.nodes) > self._limits.nodes:
            self._limits.enforce("nodes", len(self.nodes), f"{self.file}:{line}")
        self.nodes.append((kind, children))
        self.places.append((line, number))
        return len(self.nodes) - 1

    def error(self, line: int, cause: str) -> InputError:
        """Return the error for a line of this file."""
        return InputError(f"{self.file}:{line}: {cause}")

    def warn(self, line: int, cause: str) -> None:
        """Warn of an oddity on a line, or refuse it under `--strict`."""
        warn(f"{self.file}:{line}: {cause}", self._strict)
