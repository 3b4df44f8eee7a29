"""Like `gates`, but an input that shows through to Y is copied back from there.

When a repair reroutes a data word, through a multiplexer or a shifter, constant inputs mend one value of
the word, and 16 bits need 65,536 plugs. "Give each input the value that y wants of it" mends them all.
Such inputs are found by simulating the circuit on random patterns, one for each bit of an integer.
"""

from collections.abc import Iterable
from itertools import chain
from random import Random

from pqecheck import Assignment, Boundary, Clause, Formula, Gate, Repair
from pqecheck_plugins.circuit import Circuit
from pqecheck_plugins.gates import Gates, overridden, recomputed
from pqecheck_plugins.local import needed_literals

_PATTERNS = 30
_ALL = 2**_PATTERNS - 1
_EFFORT = 20_000  # gates simulated for one repair


class Copies(Gates):
    """Like gates, but copies rerouted data from Y and does not fix it bit by bit."""

    def __init__(self) -> None:
        super().__init__()
        self._reach: dict[int, list[int]] = {}
        """The inputs that some repair has changed, each with the gates that it feeds."""

    def repair(self, boundary: Boundary) -> Repair:
        circuit, omega = self.circuit(boundary.formula), needed_literals(boundary)
        if not boundary.plugs:
            self._reach.clear()
        circuit.cover(set(map(abs, omega)))
        for variable in set(map(abs, omega)) - circuit.gates.keys() - self._reach.keys():
            self._reach[variable] = circuit.fanout([variable])
        target = overridden(boundary.point, omega)
        simulation = _Simulation(boundary.formula, circuit, target)
        copies, effort = [], 0
        # Data before control, which reaches further and fails once the data varies.
        for variable, fanout in sorted(self._reach.items(), key=lambda item: len(item[1])):
            effort += len(fanout)
            if effort > _EFFORT:
                break
            if source := simulation.vary(variable, fanout):
                copies.append(Gate(simulation.true(variable), ((simulation.true(source),),)))
        return recomputed(circuit, omega, target, copies)


class _Simulation:
    """Models near the target: the inputs accepted so far vary at random, and variables of Y follow them."""

    def __init__(self, formula: Formula, circuit: Circuit, target: Assignment) -> None:
        self._formula, self._circuit, self._target = formula, circuit, target
        self._random = Random(0)
        self._patterns: dict[int, int] = {}
        """For a literal, the patterns in which it is true, where that is not as in the target."""

    def true(self, variable: int) -> int:
        return variable if variable in self._target else -variable

    def vary(self, variable: int, fanout: Iterable[int]) -> int | None:
        """Let one more input vary, and return a variable of Y that follows it. If none does, undo it."""
        before, noise = dict(self._patterns), self._random.getrandbits(_PATTERNS)
        self._set(self.true(variable), noise)
        changed, stirred = [variable], set(self._circuit.readers[variable])
        for output in filter(stirred.__contains__, fanout):
            gate, patterns = self._circuit.gates[output], _ALL
            for clause in gate.clauses:
                patterns &= self._holds(clause)
            if patterns != self._holds([gate.output]):
                self._set(gate.output, patterns)
                changed.append(gate.output)
                stirred.update(self._circuit.readers[output])
        followers = {abs(x) for clause in self._broken(changed) for x in clause} & self._formula.free
        if followers and followers.isdisjoint(before):
            for follower in followers:
                self._set(self.true(follower), noise)
            if not self._broken(changed):
                return min(followers)
        self._patterns = before
        return None

    def _set(self, literal: int, patterns: int) -> None:
        self._patterns[literal], self._patterns[-literal] = patterns, _ALL ^ patterns

    def _holds(self, clause: Clause) -> int:
        patterns = 0
        for literal in clause:
            patterns |= self._patterns.get(literal, _ALL * (literal in self._target))
        return patterns

    def _broken(self, variables: Iterable[int]) -> list[Clause]:
        occurrences = self._formula.occurrences
        indices = {index for v in variables for index in chain(occurrences[v], occurrences[-v])}
        return [c for c in map(self._formula.clauses.__getitem__, indices) if self._holds(c) != _ALL]
