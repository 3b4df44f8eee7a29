"""Reads AIGER circuits, ASCII and binary, up to version 1.9.

py-aiger would be the library for this, but it refuses the 1.9 header that competition circuits have.
"""

import re
from collections.abc import Sequence
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

from pqecheck.errors import InputError
from pqecheck.formats.numbers import CUT_IN_A_NUMBER, MOST_DIGITS, is_number, may_be_cut
from pqecheck.formats.phrases import quote
from pqecheck.formats.text import NO_BREAK_SPACE, Path, as_text, name_of, read_bytes
from pqecheck.limits import Limits

_SYMBOL = re.compile(rb"([ilobcjf])([0-9]{1,18})[ \t](.*)")
_EMPTY_SYMBOL = re.compile(rb"[ilobjf][0-9]+")
_COMMENT_SECTION = re.compile(rb"(?m)^c(?![0-9]+[ \t])")  # `c0 NAME` is the symbol of a constraint
_REQUIRED_COUNTS = 5  # M I L O A
_LONGEST_DELTA = 9  # bytes, of seven bits each


class Latch(NamedTuple):
    literal: int
    next: int
    reset: int
    """0, 1, or the latch's own literal if it starts with either value."""


class Symbol(NamedTuple):
    """A line of the symbol table, such as `i0 clock`."""

    letter: str
    position: int
    name: str
    line: int


class Aiger(NamedTuple):
    """A circuit. Its literals are AIGER's: twice the variable, plus one if it is negated.

    Any variable that is neither a latch nor a gate is an input.
    """

    latches: list[Latch]
    constraints: list[int]
    gates: dict[int, tuple[int, int]]
    """The two operands of each AND gate, by its output literal."""
    lines: dict[int, int]
    """The line of each gate."""
    inputs: Sequence[int]
    outputs: list[int]
    bad: list[int]
    liveness: int
    """How many justice properties and fairness constraints there are."""
    symbols: list[Symbol]
    binary: bool
    names: dict[int, str]
    """The names of the latches, by index."""


class _Header(NamedTuple):
    """The counts M I L O A, and the B C J F of version 1.9."""

    variables: int
    inputs: int
    latches: int
    outputs: int
    gates: int
    bad: int = 0
    constraints: int = 0
    justice: int = 0
    fairness: int = 0


def read_aiger(path: Path, limits: Limits) -> Aiger:
    """Return the circuit in a file, with each gate after the gates that it reads."""
    circuit = parse_aiger(read_bytes(path, limits), name_of(path), limits)
    return circuit._replace(gates={gate: circuit.gates[gate] for gate in in_order(circuit, name_of(path))})


def parse_aiger(data: bytes, name: str, limits: Limits) -> Aiger:
    """Return the circuit that these bytes hold. Its gates are in the file's order, and may have a cycle."""
    if not data.startswith(b"aig"):
        data = as_text(data, name).replace(NO_BREAK_SPACE, b" ")
    return _Reader(data, name).circuit(limits)


def in_order(circuit: Aiger, name: str) -> list[int]:
    """Return the literals of the gates, each after those that it reads."""
    if circuit.binary:  # that form can hold no other order
        return list(circuit.gates)
    operands = {gate: (_positive(left), _positive(right)) for gate, (left, right) in circuit.gates.items()}
    try:
        return [literal for literal in TopologicalSorter(operands).static_order() if literal in circuit.gates]
    except CycleError as error:
        _, cycle = error.args
        line = circuit.lines[cycle[0]]
        raise InputError(f"{name}:{line}: combinational cycles are not supported, and this gate is in one") from None


def _positive(literal: int) -> int:
    return literal & ~1


class _Reader:
    """Reads the sections of one file in turn."""

    def __init__(self, data: bytes, name: str) -> None:
        self._data = data
        self._name = name
        self._binary = data.startswith(b"aig")
        self._position = 0
        self._line = 0
        self._largest_literal = 0
        self._gate_lines: dict[int, int] = {}
        self._defined = {0}  # the constant false
        self._first_use: dict[int, int] = {}  # the first line that reads each variable, by its positive literal

    def circuit(self, limits: Limits) -> Aiger:
        header = self._header()
        limits.enforce("variables", header.variables, f"{self._name}:{self._line}")
        self._largest_literal = 2 * header.variables + 1
        if self._binary and header.variables != header.inputs + header.latches + header.gates:
            raise self._error("in a binary file M must equal I + L + A")

        inputs = self._inputs(header.inputs)
        latches = [self._latch(header.inputs + 1 + index) for index in range(header.latches)]
        outputs = self._literals("an output or a property", header.outputs)
        bad = self._literals("an output or a property", header.bad)
        constraints = self._literals("a constraint", header.constraints)
        justice_sizes = [self._number("the size of a justice property") for _ in range(header.justice)]
        self._literals("a justice or fairness literal", sum(justice_sizes) + header.fairness)
        if self._binary:
            gates = self._binary_gates(header.inputs + header.latches + 1, header.gates)
        else:
            gates = self._ascii_gates(header.gates)
        symbols = self._symbols()
        return Aiger(
            latches=latches,
            constraints=constraints,
            gates=gates,
            lines=self._gate_lines,
            inputs=inputs,
            outputs=outputs,
            bad=bad,
            liveness=header.justice + header.fairness,
            symbols=symbols,
            binary=self._binary,
            names={symbol.position: symbol.name for symbol in symbols if symbol.letter == "l"},
        )

    def _header(self) -> _Header:
        kind, *counts = self._words("the header")
        if kind == b"aig2":
            raise self._error("`aig2` is ABC's compact AIGER; have ABC write it again, with `write_aiger` and no `-c`")
        if kind not in (b"aag", b"aig") or len(counts) < _REQUIRED_COUNTS or not all(map(is_number, counts)):
            raise self._error("expected an AIGER header, `aag M I L O A` or `aig M I L O A`")
        if len(counts) > len(_Header._fields):
            raise self._error("header fields after B C J F are not supported")
        return _Header(*map(int, counts))

    def _inputs(self, count: int) -> Sequence[int]:
        """Read the inputs. A binary file does not list them, since they are its first variables."""
        if self._binary:
            return range(2, 2 * count + 2, 2)
        return [self._define(self._number("an input")) for _ in range(count)]

    def _latch(self, variable: int) -> Latch:
        """Read a latch. A binary file leaves out its literal, which is then that of the given variable."""
        if self._binary:
            literal = 2 * variable
            next_state, *rest = self._numbers("a latch", (1, 2))
        else:
            literal, next_state, *rest = self._numbers("a latch", (2, 3))
        reset = rest[0] if rest else 0
        if reset not in (0, 1, literal):
            raise self._error("reset functions are not supported: a reset must be 0, 1 or the latch itself")
        return Latch(self._define(literal), self._use(next_state), reset)

    def _literals(self, what: str, count: int) -> list[int]:
        """Read a section that has one literal on each line."""
        return [self._use(self._number(what)) for _ in range(count)]

    def _ascii_gates(self, count: int) -> dict[int, tuple[int, int]]:
        """Read the gates of an ASCII file, and check that every literal of the file is defined by now."""
        gates = self._gates_in_bulk(count)
        if gates is None:
            gates = {}
            for _ in range(count):
                output, left, right = self._numbers("an AND gate", (3,))
                operands = self._use(left), self._use(right)
                gates[self._define(output)] = operands
                self._gate_lines[output] = self._line
        undefined = self._first_use.keys() - self._defined
        if undefined:
            self._line = self._first_use[min(undefined)]
            raise self._error(f"literal {min(undefined)} is not an input, a latch or a gate")
        return gates

    def _gates_in_bulk(self, count: int) -> dict[int, tuple[int, int]] | None:
        """Read all the gates at once, which is much faster than line by line.

        Return None if any has an odd layout or a mistake. The slow way then reads it, or names its line.
        """
        rest = self._data[self._position :]
        block = rest[: len(rest) - len(rest.lstrip(b"0123456789 \n"))]
        words = block.split()
        if count == 0 or len(words) != 3 * count or max(map(len, words)) > MOST_DIGITS:
            return None
        spacing = block.translate(None, delete=b"0123456789")
        if spacing != b"  \n" * count:
            return None

        numbers = list(map(int, words))
        outputs = numbers[0::3]
        if max(numbers) > self._largest_literal or any(output % 2 for output in outputs):
            return None
        defined = self._defined.union(outputs)
        all_are_new = len(defined) == len(self._defined) + count
        if not all_are_new or not defined.issuperset([number & ~1 for number in numbers]):
            return None

        self._gate_lines = {output: line for line, output in enumerate(outputs, self._line + 1)}
        self._defined = defined
        self._position += len(block)
        self._line += count
        operands = zip(numbers[1::3], numbers[2::3], strict=True)
        return dict(zip(outputs, operands, strict=True))

    def _binary_gates(self, first_variable: int, count: int) -> dict[int, tuple[int, int]]:
        """Read the gates of a binary file. Each is stored as two differences, and they all count as one line."""
        gates = {}
        self._line += 1
        for output in range(2 * first_variable, 2 * (first_variable + count), 2):
            left = output - self._delta()
            right = left - self._delta()
            if left == output or right < 0:
                raise self._error(f"the AND gate {output} is damaged")
            gates[output] = left, right
            self._gate_lines[output] = self._line
        return gates

    def _delta(self) -> int:
        """Read a number that comes seven bits to a byte, the lowest first. The top bit says that more follow."""
        number = 0
        for index, byte in enumerate(self._data[self._position : self._position + _LONGEST_DELTA]):
            number |= (byte & 0x7F) << (7 * index)
            if byte < 0x80:
                self._position += index + 1
                return number
        raise self._error("the AND gates are cut off or damaged")

    def _symbols(self) -> list[Symbol]:
        """Read the symbol table, up to the comments."""
        if self._binary:  # only from here on is the file text, and ABC's comments are not
            table = _COMMENT_SECTION.split(self._data[self._position :], maxsplit=1)[0]
            self._data = as_text(table, self._name)
            self._position = 0
        symbols = []
        while self._position < len(self._data):
            line = self._next_line("a symbol").strip()
            if match := _SYMBOL.fullmatch(line):
                letter, position, name = match.groups()
                symbols.append(Symbol(letter.decode(), int(position), name.decode().strip(), self._line))
            elif line.startswith(b"c"):
                break
            elif line and not _EMPTY_SYMBOL.fullmatch(line):
                raise self._error(f"expected a symbol or `c`, found {quote(line)}; are the header's counts right?")
        return symbols

    def _define(self, literal: int) -> int:
        """Record the literal as that of a new input, latch or gate, and return it."""
        if literal % 2 or literal in self._defined or literal > self._largest_literal:
            raise self._error(f"literal {literal} cannot be defined: it is odd, taken or past M")
        self._defined.add(literal)
        return literal

    def _use(self, literal: int) -> int:
        """Record that this line reads the literal, and return it."""
        if literal > self._largest_literal:
            raise self._error(f"literal {literal} is past the header's M")
        self._first_use.setdefault(_positive(literal), self._line)
        return literal

    def _number(self, what: str) -> int:
        return self._numbers(what, (1,))[0]

    def _numbers(self, what: str, allowed_counts: tuple[int, ...]) -> list[int]:
        """Read a line that has one of these counts of numbers, and return them."""
        words = self._words(what)
        if len(words) not in allowed_counts or not all(map(is_number, words)):
            raise self._error(f"expected {what}, found {quote(b' '.join(words))}")
        numbers = list(map(int, words))
        ends_in_a_digit = self._position == len(self._data) and self._data[-1:].isdigit()
        if ends_in_a_digit and may_be_cut(numbers[-1], self._largest_literal):
            raise self._error(CUT_IN_A_NUMBER)
        return numbers

    def _words(self, what: str) -> list[bytes]:
        """Read the next line that is not blank, and return its words."""
        words: list[bytes] = []
        while not words:
            words = self._next_line(what).split()
        return words

    def _next_line(self, what: str) -> bytes:
        self._line += 1
        start = self._position
        if start >= len(self._data):
            raise self._error(f"the file ends where {what} should be")
        line_end = self._data.find(b"\n", start)
        self._position = len(self._data) if line_end < 0 else line_end + 1
        return self._data[start : self._position]

    def _error(self, cause: str) -> InputError:
        return InputError(f"{self._name}:{self._line}: {cause}")
