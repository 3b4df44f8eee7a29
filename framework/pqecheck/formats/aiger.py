"""Reads AIGER circuits, ASCII and binary, up to version 1.9.

py-aiger would be the library for this, but it refuses the 1.9 header that competition circuits have.
"""

import re
from collections.abc import Sequence
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

from pqecheck.errors import InputError
from pqecheck.formats.text import CUT_IN_A_NUMBER, NO_BREAK_SPACE, Path, as_text, name_of, quote, read_bytes
from pqecheck.limits import Limits

_SYMBOL = re.compile(rb"([ilobcjf])([0-9]{1,18})[ \t](.*)")


class Latch(NamedTuple):
    literal: int
    next: int
    reset: int
    """0, 1, or the latch's own literal if it starts with either value."""


class Aiger(NamedTuple):
    """Literals are AIGER's: twice the variable, plus one if negated. Any variable not defined here is an input."""

    latches: list[Latch]
    constraints: list[int]
    gates: dict[int, tuple[int, int]]
    """By output literal."""
    lines: dict[int, int]
    """Of the gates."""
    inputs: Sequence[int]
    outputs: list[int]
    bad: list[int]
    liveness: int
    """How many justice properties and fairness constraints there are."""
    symbols: list[tuple[str, int, str, int]]
    """The letter, the index, the name and the line of each."""
    binary: bool
    names: dict[int, str]
    """Of latches, by index."""


def read_aiger(path: Path, limits: Limits) -> Aiger:
    """Each gate comes after the gates that it reads."""
    circuit = parse_aiger(read_bytes(path, limits), name_of(path), limits)
    return circuit._replace(gates={gate: circuit.gates[gate] for gate in in_order(circuit, name_of(path))})


def parse_aiger(data: bytes, name: str, limits: Limits) -> Aiger:
    """The gates come in the file's order, and may have a cycle."""
    if not data.startswith(b"aig"):
        data = as_text(data, name).replace(NO_BREAK_SPACE, b" ").lstrip()
    return _Reader(data, name).circuit(limits)


def in_order(circuit: Aiger, name: str) -> list[int]:
    """The gates, each after those that it reads."""
    if circuit.binary:
        return list(circuit.gates)
    try:
        order = TopologicalSorter({gate: (a & ~1, b & ~1) for gate, (a, b) in circuit.gates.items()}).static_order()
        return [gate for gate in order if gate in circuit.gates]
    except CycleError as error:
        line = circuit.lines[error.args[1][0]]
        raise InputError(f"{name}:{line}: combinational cycles are not supported, and this gate is in one") from None


class _Reader:
    def __init__(self, data: bytes, name: str) -> None:
        self._data, self._name, self._position, self._line = data, name, 0, 0
        self._binary = data.startswith(b"aig")
        self._largest = 0
        self._lines: dict[int, int] = {}
        self._defined: set[int] = {0}
        self._used: dict[int, int] = {}  # the first line on which each variable is read

    def circuit(self, limits: Limits) -> Aiger:
        variables, inputs, latches, outputs, gates, bad, constraints, justice, fairness = self._header()
        limits.enforce("variables", variables, f"{self._name}:1")
        self._largest = 2 * variables + 1
        if self._binary and variables != inputs + latches + gates:
            raise self._error("in a binary file M must equal I + L + A")
        listed = [self._define(*self._numbers("an input", 1)) for _ in range(0 if self._binary else inputs)]
        free = range(2, 2 * inputs + 2, 2) if self._binary else listed
        state = [self._latch(2 * (inputs + 1 + index)) for index in range(latches)]
        results = self._section("an output or a property", outputs + bad)
        invariants = self._section("a constraint", constraints)
        sizes = [self._numbers("the size of a justice property", 1)[0] for _ in range(justice)]
        self._section("a justice or fairness literal", sum(sizes) + fairness)
        ands = self._binary_gates(inputs + latches + 1, gates) if self._binary else self._ascii_gates(gates)
        ends = results[:outputs], results[outputs:], justice + fairness
        symbols = self._symbols()
        names = {index: name for letter, index, name, _ in symbols if letter == "l"}
        return Aiger(state, invariants, ands, self._lines, free, *ends, symbols, self._binary, names)

    def _header(self) -> list[int]:
        kind, *counts = self._next_line("the header").split() or [b""]
        if kind == b"aig2":
            raise self._error("`aig2` is ABC's compact AIGER; have ABC write it again, with `write_aiger` and no `-c`")
        if kind not in (b"aag", b"aig") or len(counts) < 5 or not _numeric(counts):
            raise self._error("expected an AIGER header, `aag M I L O A` or `aig M I L O A`")
        if len(counts) > 9:
            raise self._error("header fields after B C J F are not supported")
        return [*map(int, counts), 0, 0, 0, 0][:9]

    def _latch(self, implicit: int) -> Latch:
        numbers = [implicit, *self._numbers("a latch", 1, 2)] if self._binary else self._numbers("a latch", 2, 3)
        literal, following, reset = [*numbers, 0][:3]
        if reset not in (0, 1, literal):
            raise self._error("reset functions are not supported: a reset must be 0, 1 or the latch itself")
        return Latch(self._define(literal), self._use(following), reset)

    def _section(self, what: str, count: int) -> list[int]:
        return [self._use(*self._numbers(what, 1)) for _ in range(count)]

    def _ascii_gates(self, count: int) -> dict[int, tuple[int, int]]:
        gates = self._plain_gates(count)
        for _ in range(count - len(gates)):
            output, left, right = self._numbers("an AND gate", 3)
            gates[self._define(output)], self._lines[output] = (self._use(left), self._use(right)), self._line
        if undefined := self._used.keys() - self._defined:
            self._line = self._used[min(undefined)]
            raise self._error(f"literal {min(undefined)} is not an input, a latch or a gate")
        return gates

    def _plain_gates(self, count: int) -> dict[int, tuple[int, int]]:
        """All the gates at once, or none if any has an odd layout or a mistake, which the slow way then finds."""
        rest = self._data[self._position :]
        block = rest[: len(rest) - len(rest.lstrip(b"0123456789 \n"))]
        words = block.split()
        if not len(words) == 3 * count > 0 or block.translate(None, b"0123456789") != b"  \n" * count:
            return {}
        if max(map(len, words)) > 18 or max(numbers := list(map(int, words))) > self._largest:
            return {}
        outputs = numbers[::3]
        defined = self._defined.union(outputs)
        if len(defined) < len(self._defined) + count or not defined.issuperset([n & ~1 for n in numbers]):
            return {}
        if any(output & 1 for output in outputs):
            return {}
        self._lines = {output: line for line, output in enumerate(outputs, self._line + 1)}
        self._defined, self._position, self._line = defined, self._position + len(block), self._line + count
        return dict(zip(outputs, zip(numbers[1::3], numbers[2::3], strict=True), strict=True))

    def _binary_gates(self, first: int, count: int) -> dict[int, tuple[int, int]]:
        gates = {}
        self._line += 1
        for output in range(2 * first, 2 * (first + count), 2):
            left = output - self._delta()
            right = left - self._delta()
            if left == output or right < 0:
                raise self._error(f"the AND gate {output} is damaged")
            gates[output], self._lines[output] = (left, right), self._line
        return gates

    def _delta(self) -> int:
        number = 0
        for shift, byte in enumerate(self._data[self._position : self._position + 9]):
            number |= (byte & 127) << 7 * shift
            if byte < 128:
                self._position += shift + 1
                return number
        raise self._error("the AND gates are cut off or damaged")

    def _symbols(self) -> list[tuple[str, int, str, int]]:
        if self._binary:  # only from here on is the file text, and ABC's comments are not
            table = re.split(rb"(?m)^c(?![0-9]+[ \t])", self._data[self._position :], maxsplit=1)[0]
            self._data, self._position = as_text(table, self._name), 0
        symbols = []
        while self._position < len(self._data):
            line = self._next_line("a symbol").strip()
            if symbol := _SYMBOL.fullmatch(line):
                symbols.append((symbol[1].decode(), int(symbol[2]), symbol[3].decode().strip(), self._line))
            elif line.startswith(b"c"):
                break
            elif line and not re.fullmatch(rb"[ilobjf][0-9]+", line):
                raise self._error(f"expected a symbol or `c`, found {quote(line)}; are the header's counts right?")
        return symbols

    def _define(self, literal: int) -> int:
        if literal & 1 or literal in self._defined or literal > self._largest:
            raise self._error(f"literal {literal} cannot be defined: it is odd, taken or past M")
        self._defined.add(literal)
        return literal

    def _use(self, literal: int) -> int:
        if literal > self._largest:
            raise self._error(f"literal {literal} is past the header's M")
        self._used.setdefault(literal & ~1, self._line)
        return literal

    def _numbers(self, what: str, *counts: int) -> list[int]:
        while not (line := self._next_line(what).strip()):
            pass
        if len(line.split()) not in counts or not _numeric(line.split()):
            raise self._error(f"expected {what}, found {quote(line)}")
        numbers = list(map(int, line.split()))
        if self._position == len(self._data) and self._data[-1:].isdigit() and 0 < 10 * numbers[-1] <= self._largest:
            raise self._error(CUT_IN_A_NUMBER)
        return numbers

    def _next_line(self, what: str) -> bytes:
        self._line += 1
        if self._position >= len(self._data):
            raise self._error(f"the file ends where {what} should be")
        start, self._position = self._position, self._data.find(b"\n", self._position) + 1 or len(self._data)
        return self._data[start : self._position]

    def _error(self, cause: str) -> InputError:
        return InputError(f"{self._name}:{self._line}: {cause}")


def _numeric(words: list[bytes]) -> bool:
    return all(word.isdigit() and len(word) < 19 for word in words)
