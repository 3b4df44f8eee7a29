"""The AND gates that the clauses of a table define, and which of them random simulation cannot tell apart."""

from array import array
from collections.abc import Set
from random import Random

from pqecheck.engine import effort
from pqecheck.engine.clause_table import Table, zeros

FALSE = 0
"""A code that no variable has."""

_ALL = 2**64 - 1
_OPEN, _DONE = 1, 2


class Circuit:
    """An OR gate is an AND of the negations. A unit clause is an AND of nothing, and an equivalence of one literal."""

    def __init__(self, table: Table) -> None:
        literals = len(table.names)
        self.inputs: list[int] = []
        self.outputs: list[int] = []
        """A literal of each gate, after those that the gate reads. Any other variable is an input."""
        self._table, self._random = table, Random(0)
        self._definitions = zeros("i", literals)  # for an output, the clause that sets it
        self._values, self._signatures = zeros("Q", literals), zeros("Q", literals)
        self._classes: list[list[int]] = [[]] * literals
        self._find_gates()
        self._sort()
        # One array, read in order, is simulated several times faster than clauses all over the table.
        self._program = array("i", [code for output in self.outputs for code in (*self.operands(output), -output)])
        for rarity in (1, 2, 4):  # wide gates need mostly equal inputs
            self.simulate(set(), rarity, effort.FIRST_WORDS)
            self.simulate(set(self.inputs), rarity, effort.FIRST_WORDS)
        self._classify()

    def operands(self, output: int) -> list[int]:
        table, clause = self._table, self._definitions[output]
        return [
            table.literals[slot] ^ 1
            for slot in range(table.starts[clause], table.starts[clause + 1])
            if table.literals[slot] != output
        ]

    def alike(self, one: int, other: int) -> bool:
        """Whether they have had the same values so far."""
        return self._signatures[one] == self._signatures[other]

    def twin(self, output: int) -> int:
        """An earlier literal that is like it, or else itself."""
        for literal in self._classes[output]:
            if self.alike(literal, output):
                return literal
        return output

    def simulate(self, true: Set[int], rarity: int, words: int) -> None:
        """Patterns in which just these inputs are true, but each flips once in 2^rarity. A word's first has no flip."""
        count = len(self.inputs)
        start = array("Q", [_ALL * (literal in true) for literal in self.inputs])
        for _ in range(words):
            noise = -1
            for _ in range(rarity):
                noise &= self._random.getrandbits(64 * count)
            flips = array("Q", noise.to_bytes(8 * count))
            for place in range(count):
                self._set(self.inputs[place], start[place] ^ flips[place] & _ALL - 1)
            self._evaluate()

    def _find_gates(self) -> None:
        """A variable gets its widest, since a gate's output is often equivalent to another variable too.

        A clause may fit several of its variables. It goes to the largest, since encoders number from the inputs on.
        """
        table = self._table
        for clause in range(1, table.count):
            output = FALSE
            for slot in range(table.starts[clause], table.starts[clause + 1]):
                literal = table.literals[slot]
                known = self._definitions[literal] or self._definitions[literal ^ 1]
                if (not known or table.size(known) < table.size(clause)) and self._defines(clause, literal):
                    output = literal if table.names[literal & ~1] > table.names[output & ~1] else output
            self._definitions[output], self._definitions[output ^ 1] = clause, 0

    def _defines(self, clause: int, output: int) -> bool:
        """Whether the output implies that each other literal of the clause is false."""
        table = self._table
        for slot in range(table.starts[clause], table.starts[clause + 1]):
            table.begin()
            table.push(output ^ 1)
            table.push(table.literals[slot] ^ 1)
            if table.literals[slot] != output and not table.found():
                return False
        return True

    def _sort(self) -> None:
        """Depth first. A gate that would close a cycle counts as an input."""
        states, stack = zeros("b", len(self._definitions)), list(range(len(self._definitions) - 2, 0, -2))
        while stack:
            variable = stack.pop() & ~1
            output = abs(variable) + (not self._definitions[abs(variable)])
            if variable < 0:
                self.outputs.append(output)
                states[-variable] = _DONE
            elif not states[variable]:
                operands = self.operands(output)
                if not self._definitions[output] or _OPEN in [states[literal & ~1] for literal in operands]:
                    self.inputs.append(variable)
                    states[variable] = _DONE
                else:
                    stack += [-variable, *operands]
                    states[variable] = _OPEN

    def _classify(self) -> None:
        """Just once, since later patterns only split these classes."""
        classes: dict[int, list[int]] = {}
        for first in self.inputs + self.outputs:
            for literal in (first, first ^ 1):
                members = self._classes[literal] = classes.setdefault(self._signatures[literal], [])
                if len(members) < effort.CLASS_SIZE:
                    members.append(literal)

    def _evaluate(self) -> None:
        value = _ALL
        for place in range(len(self._program)):
            code = self._program[place]
            if code > 0:
                value &= self._values[code]
            else:
                self._set(-code, value)
                value = _ALL

    def _set(self, literal: int, value: int) -> None:
        """A signature is a hash of all the values that a literal has had, and stays 0 as long as it is false."""
        self._values[literal], self._values[literal ^ 1] = value, value ^ _ALL
        for code in range(literal & ~1, (literal | 1) + 1):
            self._signatures[code] = (self._signatures[code] * 1_000_003 + self._values[code]) & _ALL
