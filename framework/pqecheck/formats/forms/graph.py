"""What every form but CNF is read into: a graph of AND, OR, NOT and ITE over inputs.

An edge is the number of a node, negated for NOT. Node 1 is true, and each gate comes after its children.
"""

from collections.abc import Sequence
from typing import NamedTuple

from pqecheck.errors import InputError, doubt
from pqecheck.limits import Limits

TRUE = 1
AND, OR, ITE, INPUT = "and", "or", "ite", "input"


class Input(NamedTuple):
    edge: int
    name: str | None
    number: int | None
    """The file's own: a variable of DIMACS, a literal of AIGER, an index of CUDD."""
    line: int


class Graph:
    def __init__(self, file: str, form: str, strict: bool, limits: Limits) -> None:
        self.file, self.form, self._strict, self._limits = file, form, strict, limits
        self.nodes: list[tuple[str, Sequence[int]]] = [(INPUT, ()), (AND, ())]
        """The kind and the children of each. Those of an ITE are the condition, then the two branches."""
        self.places: list[tuple[int, int]] = [(0, 0), (0, 0)]
        """The line of each, and its number in the file."""
        self.inputs: list[Input] = []
        """All that the file declares, in its order."""
        self.roots: dict[str, int] = {}
        """Outputs, roots or definitions, by name."""
        self.whole: int | None = None
        """The function that the file as a whole stands for, if there is just one."""

    def input(self, name: str | None, number: int | None, line: int) -> int:
        self.inputs.append(Input(self.gate(INPUT, (), line), name, number, line))
        return self.inputs[-1].edge

    def gate(self, kind: str, children: Sequence[int], line: int, number: int = 0) -> int:
        if len(self.nodes) > self._limits.nodes:
            self._limits.enforce("nodes", len(self.nodes), f"{self.file}:{line}")
        self.nodes.append((kind, children))
        self.places.append((line, number))
        return len(self.nodes) - 1

    def error(self, line: int, cause: str) -> InputError:
        return InputError(f"{self.file}:{line}: {cause}")

    def doubt(self, line: int, cause: str) -> None:
        doubt(f"{self.file}:{line}: {cause}", self._strict)
