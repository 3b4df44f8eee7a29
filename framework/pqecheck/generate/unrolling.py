"""The paper's property generation: F is a circuit unrolled from its initial state, and Y is the last state."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import chain, count
from random import Random

from pqecheck.configuration.schema import INTEGER, check_arguments
from pqecheck.errors import InputError
from pqecheck.formats.aiger_file import Aiger, read_aiger
from pqecheck.formats.file_names import slugs
from pqecheck.formats.latches import latches_named, read_latch_map
from pqecheck.formats.phrases import counted
from pqecheck.formats.text import Path, name_of
from pqecheck.generate.random_cnf import choose
from pqecheck.limits import DEFAULT_LIMITS, Limits
from pqecheck.problem import Problem, Renumbering


def generate_circuit(
    aiger: Path,
    frames: int,
    *,
    seed: int = 0,
    taken: int = 1,
    latch: str | Iterable[str] | None = None,
    map: Path | None = None,
) -> Problem:
    """Return a problem on an unrolled AIGER file.

    Variable i of Y is latch i − 1; G is `taken` clauses of the last frame.
    With `latch`, G is the clauses of the latches so named. `map` is Yosys's file of their names.
    """
    check_arguments(INTEGER, frames=frames, taken=taken)
    circuit = Unrolled(aiger, frames, map, DEFAULT_LIMITS)
    if latch is None:
        return circuit.drawn(seed, taken)
    return circuit.of_latches(circuit.latches([latch] if isinstance(latch, str) else latch))


class Unrolled:
    """A circuit that is unrolled once, so that many problems can share its F."""

    def __init__(self, path: Path, frames: int, map_: Path | None, limits: Limits) -> None:
        circuit = read_aiger(path, limits)
        self._file = name_of(path)
        if frames < 1:
            raise InputError(f"the number of frames must be at least 1, not {frames}")
        if not circuit.latches:
            cause = "a circuit with no latches has no state, and is not supported"
            raise InputError(f"{self._file}: {cause}; for two such circuits, there is `generate equivalence`")
        size = frames * (len(circuit.gates) + len(circuit.latches))
        limits.enforce("clauses", size, f"{self._file}: {counted(frames, 'frame')}")

        names = dict(circuit.names)
        if map_ is not None:
            names |= read_latch_map(map_, len(circuit.latches), limits)
        self.names = {index: names.get(index, f"l{index}") for index in range(len(circuit.latches))}
        """Those of the latches, by index."""
        earlier, last = _Unrolling(circuit).clauses(frames)
        self._last_frame = range(len(earlier), len(earlier) + len(last))
        numbers = Renumbering()
        numbers.of(range(1, len(self.names) + 1))  # so that Y keeps the first numbers
        clauses = [numbers.of(clause) for clause in earlier + last]
        comments = [
            f"c Y is the state after {counted(frames, 'step')}. Each line below gives a variable and its latch."
        ]
        comments += (f"c latch {index + 1} {name}" for index, name in self.names.items())
        quantified = frozenset(range(len(self.names) + 1, len(numbers.names)))
        self._problem = Problem(clauses, quantified, []).commented(comments)

    def latches(self, wanted: Iterable[str]) -> list[int]:
        """Return the indices of the latches that have these names, or fit these patterns."""
        return latches_named(wanted, self.names, self._file)

    def of_latches(self, indices: Iterable[int]) -> Problem:
        """Return the problem whose G is the clauses that give these latches their last values."""
        variables = {index + 1 for index in indices}
        clauses = self._problem.clauses
        take = [index + 1 for index in self._last_frame if not variables.isdisjoint(map(abs, clauses[index]))]
        return self._problem._replace(take=take)

    def named(self, wanted: Iterable[str]) -> list[tuple[str, Problem]]:
        """Return a problem for each of these latches, with a name for its file."""
        indices = self.latches(wanted)
        names = slugs(self.names[index].split()[0] for index in indices)
        return [(name, self.of_latches([index])) for name, index in zip(names, indices, strict=True)]

    def seeded(self, seeds: Iterable[int], taken: int) -> Iterator[tuple[str, Problem]]:
        """Yield a problem for each seed, with a name for its file. A seed that repeats an earlier G is skipped."""
        seen = set()
        for seed in seeds:
            problem = self.drawn(seed, taken)
            if tuple(problem.take) not in seen:
                seen.add(tuple(problem.take))
                yield f"seed{seed}", problem

    def drawn(self, seed: int, taken: int) -> Problem:
        """Return a problem whose G is so many clauses of the last frame, quantified ones as far as they go."""
        self.check_taken(taken)
        last, clauses = self._last_frame, self._problem.clauses
        order = [last[index] for index in choose(Random(seed), len(last), len(last))]
        order.sort(key=lambda index: max(map(abs, clauses[index]), default=0) <= len(self.names))
        return self._problem._replace(take=sorted(index + 1 for index in order[:taken]))

    def check_taken(self, taken: int) -> None:
        if not 0 <= taken <= len(self._last_frame):
            size = counted(len(self._last_frame), "clause")
            raise InputError(f"{self._file}: the last frame has {size}, so {taken} cannot be taken")


class _Unrolling:
    """Builds the frames with constants folded and equal gates shared. Y takes the first numbers."""

    def __init__(self, circuit: Aiger) -> None:
        self._circuit = circuit
        self._fresh = count(len(circuit.latches) + 1)
        self._true = next(self._fresh)
        self._gates: dict[tuple[int, int], int] = {}

    def clauses(self, frames: int) -> tuple[list[list[int]], list[list[int]]]:
        """Return the clauses of the earlier frames, and those of the last. Only gates that matter get any."""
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
                frame = last if gate > first_of_frame else earlier
                frame += [[gate, -a, -b], [-gate, b], [-gate, a]]
        return self._simplified(earlier), self._simplified(last)

    def _step(self, state: list[int]) -> tuple[list[int], list[int]]:
        """Build one frame. Return the literals of the next state, and those of the constraints."""
        circuit = self._circuit
        values = defaultdict(self._fresh.__next__, {0: -self._true})  # what is not defined is an input
        values.update(zip((latch.literal for latch in circuit.latches), state, strict=True))

        def value(literal: int) -> int:
            return -values[literal - 1] if literal & 1 else values[literal]

        for output, (left, right) in circuit.gates.items():
            values[output] = self._and(value(left), value(right))
        return [value(latch.next) for latch in circuit.latches], list(map(value, circuit.constraints))

    def _and(self, a: int, b: int) -> int:
        """Return the literal of a conjunction, which is a new gate only if it has to be."""
        if a == -b or -self._true in (a, b):
            return -self._true
        if a in (b, self._true):
            return b
        if b == self._true:
            return a
        key = min(a, b), max(a, b)
        if key not in self._gates:
            self._gates[key] = next(self._fresh)
        return self._gates[key]

    def _simplified(self, clauses: list[list[int]]) -> list[list[int]]:
        """Return the clauses without the constant, and turned round so that gates come before their readers."""
        return [[x for x in clause if x != -self._true] for clause in reversed(clauses) if self._true not in clause]
