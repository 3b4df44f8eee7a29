"""Set a few inputs of the circuit, and recompute the gates that they feed.

Fixing a gate's output to a constant works only where its inputs happen to agree. Recomputing it works
everywhere, so the plug asks only that the change stays away from Y and from clauses that define nothing.
"""

from collections.abc import Sequence

from pqecheck import Assignment, Boundary, Formula, Gate, Repair, Strategy
from pqecheck_plugins.circuit import Circuit
from pqecheck_plugins.local import needed_literals


class Gates(Strategy):
    """Changes a few circuit inputs and recomputes the gates that they feed."""

    near = True

    def __init__(self) -> None:
        self._circuit: Circuit | None = None

    def circuit(self, formula: Formula) -> Circuit:
        """Return the circuit that the formula defines. It is kept from one repair to the next."""
        if self._circuit is None:
            self._circuit = Circuit(formula)
        return self._circuit

    def repair(self, boundary: Boundary) -> Repair:
        return self.repair_with_constants(boundary)

    def repair_with_constants(self, boundary: Boundary) -> Repair:
        """Return a repair that sets the needed inputs to constants, and recomputes the gates."""
        needed = needed_literals(boundary)
        return recomputed(self.circuit(boundary.formula), needed, overridden(boundary.point, needed))


def overridden(point: Assignment, literals: Sequence[int]) -> set[int]:
    """Return the point with these literals made true."""
    result = set(point)
    result.difference_update(-literal for literal in literals)
    result.update(literals)
    return result


def recomputed(circuit: Circuit, needed: Sequence[int], target: Assignment, inputs: Sequence[Gate] = ()) -> Repair:
    """Return the repair that leads to `target`, which is the point with the needed literals made true.

    An input of the circuit is set to a constant, unless `inputs` has a gate for it.
    """
    given = {abs(gate.output) for gate in inputs}
    changed = {abs(literal) for literal in needed} - given
    fanout = circuit.fanout(changed | given)
    constants = changed - circuit.gates.keys()
    gates = list(inputs)
    for variable in fanout:
        gate = circuit.gates[variable]
        computed_value = not any(map(target.isdisjoint, gate.clauses))
        if computed_value == (gate.output in target):
            gates.append(gate)
        elif variable in changed:  # part of its definition has left the formula
            constants.add(variable)
    return Repair(values=[literal for literal in needed if abs(literal) in constants], gates=gates)
