"""SAT sweeping: gates that are equivalent become one, from the inputs on.

A search is slow to find that two copies of some logic agree, while each next pair of their gates is easy once the
pairs before it are merged. Simulation only proposes pairs. A pair is merged if its gates have the same operands, or
if a solver that holds nothing but the formula's definitions refutes that they differ. So the formula implies each
equivalence.
"""

from collections.abc import Sequence
from contextlib import closing

from pqecheck.engine import effort
from pqecheck.engine.circuit import FALSE, Circuit
from pqecheck.engine.clause_table import Table
from pqecheck.engine.conjunctions import Conjunctions
from pqecheck.engine.context import Context
from pqecheck.engine.guarded_backend import GuardedBackend
from pqecheck.problem import Clause

_NEEDED = {"assumptions", "budgets", "cores"}


def equivalences(clauses: Sequence[Clause], context: Context) -> list[Clause]:
    """Clauses that these imply: [¬l] if l is false, and else [¬l, k] if k is the first literal equivalent to l."""
    if not ("sweeping" in context.passes and context.backend.cls.capabilities() >= _NEEDED):
        return []
    with context.progress.step("sweeping"), closing(context.solver()) as sat:
        table = Table(len(clauses), sum(map(len, clauses)))
        for clause in clauses:
            table.entered(clause)
        images = _Sweep(Circuit(table), sat).images()
    firsts, names, found = dict[int, int](), table.names, list[Clause]()
    for literal, image in images.items():
        first = firsts.setdefault(image, literal)
        if first not in (literal, FALSE ^ 1):
            found.append([-names[literal]] if first == FALSE else [-names[literal], names[first]])
    return found


class _Sweep:
    """Builds the circuit again in the solver, where equivalent literals have one image."""

    def __init__(self, circuit: Circuit, sat: GuardedBackend) -> None:
        self._circuit, self._sat, self._conjunctions = circuit, sat, Conjunctions(sat)
        self._images: dict[int, int] = {}
        self._credit = float(effort.SWEEPING_CREDIT)

    def images(self) -> dict[int, int]:
        circuit, sat, images, merged = self._circuit, self._sat, self._images, dict[int, int]()
        images[FALSE], images[FALSE ^ 1] = -self._conjunctions.true, self._conjunctions.true
        for literal in circuit.inputs:
            images[literal], images[literal ^ 1] = sat.new_variable(), -sat.variables
        for output in circuit.outputs:
            newest, operands = sat.variables, circuit.operands(output)
            image = self._conjunctions.of([images[operand] for operand in operands])
            if image > newest and self._credit > 0:
                merged[image] = self._if_simpler(output, operands, image) or self._if_twin(output, image)
            image = merged.get(image, image)
            self._credit += effort.SWEEPING_REWARD * (image <= newest)
            images[output], images[output ^ 1] = image, -image
        return images

    def _if_simpler(self, output: int, operands: list[int], image: int) -> int:
        """0, unless the gate is like false or an operand. Most such have a rare case, so propagation alone decides."""
        for simpler in FALSE, *operands:
            if self._circuit.alike(simpler, output):
                other = self._images[simpler]
                if self._sat.propagates([image] if simpler == FALSE else [-image, other]):
                    return other
                self._credit -= effort.PROPAGATION_PRICE
                return image
        return 0

    def _if_twin(self, output: int, image: int) -> int:
        """A model that tells two gates apart is in a rare case, so patterns near it tell many others apart."""
        circuit = self._circuit
        while self._credit > 0 and (twin := circuit.twin(output)) != output:
            differ = self._differ(image, self._images[twin])
            if differ is False:
                return self._images[twin]
            self._credit -= 1
            if differ is None:
                break
            model = self._sat.model(len(circuit.inputs) + 1)
            circuit.simulate({x for x in circuit.inputs if self._images[x] in model}, effort.RARITY, effort.NEAR_WORDS)
        return image

    def _differ(self, one: int, other: int) -> bool | None:
        for sign in (1, -1):
            if (found := self._sat.solve([sign * one, -sign * other], budget=effort.SWEEPING_CONFLICTS)) is not False:
                return found
            self._sat.add([[-sign * one, sign * other]])
        return False
