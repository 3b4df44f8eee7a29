"""Set a few inputs of the circuit, and recompute the gates that they feed.

Fixing a gate's output to a constant works only where its inputs happen to agree. Recomputing it works
everywhere, so the plug asks only that the change stays away from Y and from clauses that define nothing.
"""

from collections.abc import Sequence
from operator import neg

from pqecheck import Assignment, Boundary, Formula, Gate, Repair, Strategy
from pqecheck_plugins.circuit import Circuit
from pqecheck_plugins.local import needed_literals


class Gates(Strategy):
    """Changes a few circuit inputs and recomputes the gates that they feed."""

    near = True

    def __init__(self) -> None:
        self._circuit: Circuit | None = None

    def circuit(self, formula: Formula) -> Circuit:
        self._circuit = self._circuit or Circuit(formula)
        return self._circuit

    def repair(self, boundary: Boundary) -> Repair:
        omega = needed_literals(boundary)
        return recomputed(self.circuit(boundary.formula), omega, overridden(boundary.point, omega))


def overridden(point: Assignment, literals: Sequence[int]) -> set[int]:
    return set(point).difference(map(neg, literals)).union(literals)


def recomputed(circuit: Circuit, omega: Sequence[int], target: Assignment, inputs: Sequence[Gate] = ()) -> Repair:
    """The repair that leads to `target`, the point overridden by ω. `inputs` take the place of constants."""
    given = {abs(gate.output) for gate in inputs}
    changed = set(map(abs, omega)) - given
    fanout = circuit.fanout(changed | given)
    constants, gates = changed - circuit.gates.keys(), list(inputs)
    for variable in fanout:
        gate = circuit.gates[variable]
        if (gate.output in target) != any(map(target.isdisjoint, gate.clauses)):
            gates.append(gate)
        elif variable in changed:  # part of its definition has left the formula
            constants.add(variable)
    return Repair(values=[literal for literal in omega if abs(literal) in constants], gates=gates)
