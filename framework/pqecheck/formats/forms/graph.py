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
    edge: int
    name: str | None
    number: int | None
    """The file's own: a variable of DIMACS, a literal of AIGER, an index of CUDD."""
    line: int
    place: int
    """Among all the inputs that the file declares, from 0."""


class Graph:
    def __init__(self, file: str, form: str, strict: bool, limits: Limits) -> None:
        self.file, self.form, self._strict, self._limits = file, form, strict, limits
        self.nodes: list[tuple[str, Sequence[int]]] = [(INPUT, ()), (AND, ())]
        """The kind and the children of each. Those of an ITE are the condition, then the two branches."""
        self.places: list[tuple[int, int]] = [(0, 0), (0, 0)]
        """The line of each, and its number in the file."""
        self.inputs: list[Input] = []
        """In the file's order. If a header declares very many, only those that the file uses or names."""
        self.width = 0
        """How many inputs the file declares."""
        self.declared: int | None = None
        """The header's count of variables, where they are numbered as in DIMACS."""
        self.quantified: set[int] = set()
        """The edges of the inputs that an outer `exists` binds."""
        self.question: tuple[int, str] | None = None
        """The line and the word that show the file to be a solver's input, and not its answer."""
        self.roots: dict[str, int] = {}
        """Outputs, roots or definitions, by name."""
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
        if len(self.nodes) > self._limits.nodes:
            self._limits.enforce("nodes", len(self.nodes), f"{self.file}:{line}")
        self.nodes.append((kind, children))
        self.places.append((line, number))
        return len(self.nodes) - 1

    def error(self, line: int, cause: str) -> InputError:
        return InputError(f"{self.file}:{line}: {cause}")

    def warn(self, line: int, cause: str) -> None:
        warn(f"{self.file}:{line}: {cause}", self._strict)
