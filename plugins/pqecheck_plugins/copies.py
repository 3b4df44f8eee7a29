"""Like `gates`, but an input that a variable of Y follows is copied from that variable.

When a repair reroutes a data word, through a multiplexer or a shifter, constant inputs mend one value of
the word, and 16 bits need 65,536 plugs. "Give each input the value that y wants of it" mends them all.
Such inputs are found by simulating the circuit on random patterns, one for each bit of an integer.
"""

from collections.abc import Iterable
from random import Random

from pqecheck import Assignment, Boundary, Clause, Formula, Gate, Repair
from pqecheck_plugins.circuit import Circuit
from pqecheck_plugins.gates import Gates, overridden, recomputed
from pqecheck_plugins.local import needed_literals

_PATTERNS = 30
_ALL = (1 << _PATTERNS) - 1  # true in every pattern
_MOST_GATES_SIMULATED = 20_000  # for one repair


class Copies(Gates):
    """Like gates, but copies rerouted data from Y and does not fix it bit by bit."""

    def __init__(self) -> None:
        super().__init__()
        self._fanouts: dict[int, list[int]] = {}
        """The inputs that some repair has changed, each with the gates that it feeds."""

    def repair(self, boundary: Boundary) -> Repair:
        circuit = self.circuit(boundary.formula)
        needed = needed_literals(boundary)
        if boundary.plugs == 0:  # other clauses are under test now
            self._fanouts.clear()
        changed = {abs(literal) for literal in needed}
        circuit.cover(changed)
        for variable in changed - circuit.gates.keys() - self._fanouts.keys():
            self._fanouts[variable] = circuit.fanout([variable])

        target = overridden(boundary.point, needed)
        simulation = _Simulation(boundary.formula, circuit, target)
        copies = []
        simulated = 0
        # Data inputs go first. A control input feeds more gates, and cannot vary once the data does.
        for variable, fanout in sorted(self._fanouts.items(), key=lambda item: len(item[1])):
            simulated += len(fanout)
            if simulated > _MOST_GATES_SIMULATED:
                break
            follower = simulation.vary(variable, fanout)
            if follower is not None:
                source = simulation.true_literal(follower)
                copies.append(Gate(simulation.true_literal(variable), ((source,),)))
        return recomputed(circuit, needed, target, copies)


class _Simulation:
    """Models near the target: the inputs accepted so far vary at random, and variables of Y follow them."""

    def __init__(self, formula: Formula, circuit: Circuit, target: Assignment) -> None:
        self._formula = formula
        self._circuit = circuit
        self._target = target
        self._random = Random(0)
        self._patterns: dict[int, int] = {}
        """For each literal that varies, the patterns in which it is true. The others are as in the target."""

    def true_literal(self, variable: int) -> int:
        """Return the literal of this variable that is true in the target."""
        return variable if variable in self._target else -variable

    def vary(self, variable: int, fanout: Iterable[int]) -> int | None:
        """Let one more input vary, and return a variable of Y that follows it. If none does, undo it."""
        before = dict(self._patterns)
        noise = self._random.getrandbits(_PATTERNS)
        self._set(self.true_literal(variable), noise)
        changed = self._propagate(variable, fanout)
        in_broken_clauses = {abs(literal) for clause in self._broken(changed) for literal in clause}
        followers = in_broken_clauses & self._formula.free
        if followers and followers.isdisjoint(before):
            for follower in followers:
                self._set(self.true_literal(follower), noise)
            if not self._broken(changed):
                return min(followers)
        self._patterns = before
        return None

    def _propagate(self, variable: int, fanout: Iterable[int]) -> list[int]:
        """Recompute the gates that a changed input feeds, and return all the variables that have changed."""
        changed = [variable]
        stale = set(self._circuit.readers[variable])
        for output in fanout:
            if output not in stale:
                continue
            gate = self._circuit.gates[output]
            patterns = _ALL
            for clause in gate.clauses:
                patterns &= self._where_true(clause)
            if patterns != self._where_true([gate.output]):
                self._set(gate.output, patterns)
                changed.append(output)
                stale.update(self._circuit.readers[output])
        return changed

    def _set(self, literal: int, patterns: int) -> None:
        self._patterns[literal] = patterns
        self._patterns[-literal] = _ALL ^ patterns

    def _where_true(self, clause: Clause) -> int:
        """Return the patterns that satisfy the clause."""
        patterns = 0
        for literal in clause:
            if literal in self._patterns:
                patterns |= self._patterns[literal]
            elif literal in self._target:
                return _ALL
        return patterns

    def _broken(self, variables: Iterable[int]) -> list[Clause]:
        """Return the clauses of these variables that some pattern falsifies."""
        clauses = self._formula.clauses
        occurrences = self._formula.occurrences
        indices: set[int] = set()
        for variable in variables:
            indices.update(occurrences[variable], occurrences[-variable])
        return [clauses[index] for index in indices if self._where_true(clauses[index]) != _ALL]
