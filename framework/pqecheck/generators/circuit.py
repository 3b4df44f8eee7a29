"""The paper's property generation: F is a circuit unrolled from its initial state, and Y is the last state."""

from collections import defaultdict
from itertools import chain, count
from random import Random

from pqecheck.configuration.schema import INTEGER, check_arguments
from pqecheck.errors import InputError
from pqecheck.formats.aiger import Aiger, read_aiger
from pqecheck.formats.text import Path, name_of
from pqecheck.generators.random import choose
from pqecheck.limits import DEFAULT_LIMITS, Limits
from pqecheck.problem import Problem, Renumbering


def generate_circuit(aiger: Path, frames: int, *, seed: int = 0, taken: int = 1) -> Problem:
    """Unroll an AIGER file. Variable i of Y is latch i − 1; G is `taken` clauses of the last frame."""
    check_arguments(INTEGER, frames=frames, taken=taken)
    return unrolled(aiger, frames, seed, taken, DEFAULT_LIMITS)


def unrolled(path: Path, frames: int, seed: int, taken: int, limits: Limits) -> Problem:
    circuit, name = read_aiger(path, limits), name_of(path)
    if frames < 1:
        raise InputError(f"the number of frames must be at least 1, not {frames}")
    if not circuit.latches:
        raise InputError(f"{name}: a circuit with no latches has no state, and is not supported")
    limits.enforce("clauses", frames * (len(circuit.gates) + len(circuit.latches)), f"{name}: {frames} frames")
    earlier, last = _Unrolling(circuit).clauses(frames)
    numbers, y = Renumbering(), range(1, len(circuit.latches) + 1)
    numbers.of(y)
    clauses = list(map(numbers.of, earlier + last))
    if not 0 <= taken <= len(last):
        raise InputError(f"{name}: the last frame has {len(last)} clauses, so {taken} cannot be taken")
    order = [len(earlier) + index for index in choose(Random(seed), len(last), len(last))]
    order.sort(key=lambda index: max(map(abs, clauses[index]), default=0) < y.stop)  # quantified clauses first
    take = sorted(index + 1 for index in order[:taken])
    comments = [f"c Y is the state after {frames} steps. Each line below gives a variable and its latch."]
    comments += (f"c latch {variable} {circuit.names.get(variable - 1, f'l{variable - 1}')}" for variable in y)
    return Problem(clauses, frozenset(range(y.stop, len(numbers.names))), take).commented(comments)


class _Unrolling:
    """Builds the frames with constants folded and equal gates shared. Y takes the first numbers."""

    def __init__(self, circuit: Aiger) -> None:
        self._circuit = circuit
        self._fresh = count(len(circuit.latches) + 1)
        self._true = next(self._fresh)
        self._gates: dict[tuple[int, int], int] = {}

    def clauses(self, frames: int) -> tuple[list[list[int]], list[list[int]]]:
        """Those of the earlier frames, and those of the last."""
        resets = {0: -self._true, 1: self._true}
        state = [resets.get(latch.reset) or next(self._fresh) for latch in self._circuit.latches]
        earlier: list[list[int]] = []
        last: list[list[int]] = []
        for _ in range(frames):
            first_of_frame = next(self._fresh)
            earlier += last
            state, constraints = self._step(state)
            last = [[literal] for literal in constraints]
        for y, literal in enumerate(state, 1):
            last += [[-y, literal], [y, -literal]]
        needed = set(map(abs, chain(*earlier, *last)))
        for (a, b), gate in reversed(self._gates.items()):
            if gate in needed:
                needed.update((abs(a), abs(b)))
                (last if gate > first_of_frame else earlier).extend([[gate, -a, -b], [-gate, b], [-gate, a]])
        return self._simplified(earlier), self._simplified(last)

    def _step(self, state: list[int]) -> tuple[list[int], list[int]]:
        circuit = self._circuit
        values = defaultdict(self._fresh.__next__, {0: -self._true})  # what is not defined is an input
        values.update(zip((latch.literal for latch in circuit.latches), state, strict=True))

        def value(literal: int) -> int:
            return -values[literal - 1] if literal & 1 else values[literal]

        for output, (left, right) in circuit.gates.items():
            values[output] = self._and(value(left), value(right))
        return [value(latch.next) for latch in circuit.latches], list(map(value, circuit.constraints))

    def _and(self, a: int, b: int) -> int:
        if a == -b or -self._true in (a, b):
            return -self._true
        if a in (b, self._true):
            return b
        if b == self._true:
            return a
        key = min(a, b), max(a, b)
        return self._gates.get(key) or self._gates.setdefault(key, next(self._fresh))

    def _simplified(self, clauses: list[list[int]]) -> list[list[int]]:
        """Without the constant, and turned round so that gates come before their readers."""
        return [[x for x in clause if x != -self._true] for clause in reversed(clauses) if self._true not in clause]
