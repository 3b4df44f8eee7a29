"""From a strategy's repair to a plug. No wrong VALID can come of a strategy while this file is right.

A repair changes only variables of X, so it can falsify only clauses that hold one of them. Where it
falsifies none of those, and touches the broken clauses, it turns the point into a model with the same
y: that point is unremovable. The plug therefore says "the repaired point falsifies a touched clause".
"""

from collections.abc import Collection, Iterable, Iterator
from itertools import chain
from operator import neg

from pqecheck.engine.formula import IndexedFormula
from pqecheck.engine.sat import Sat
from pqecheck.problem import Assignment
from pqecheck.strategy import Boundary, Gate, Repair


class BadRepair(Exception):
    """The repair does not do what the strategy claims."""


def frozen(repair: object) -> Repair:
    """A copy in plain tuples of integers, which the strategy cannot change once it has been checked."""
    if not isinstance(repair, Repair):
        raise BadRepair(f"it is a {type(repair).__name__} and not a Repair")
    try:
        values, gates = tuple(repair.values), tuple(repair.gates)
        cube = None if repair.cube is None else tuple(repair.cube)
        hash(gates)
    except Exception as error:  # a generator's own code runs here
        raise BadRepair(f"it is malformed: {error!r}") from None
    if not set(map(type, chain(values, cube or ()))) <= {int} or not set(map(type, gates)) <= {Gate}:
        raise BadRepair("it holds something other than integers and gates")
    return Repair(values, cube, gates)


def assigned(repair: Repair) -> list[int]:
    return [*map(abs, repair.values), *(abs(gate.output) for gate in repair.gates)]


class Plugs:
    """Writes plugs for one solver. Their parts are defined once and shared."""

    def __init__(self, formula: IndexedFormula, sat: Sat) -> None:
        self._formula, self._sat = formula, sat
        self._true = sat.new_variable()
        sat.add([[self._true]])
        self._conjunctions: dict[frozenset[int], int] = {}
        self._selectors: dict[frozenset[int], int] = {}
        self._gates: dict[Gate, tuple[frozenset[int], list[int]]] = {}

    def check(self, repair: Repair, boundary: Boundary) -> None:
        """Raise BadRepair unless the repair is legal and mends the point, so that its plug excludes it."""
        for gate in repair.gates:
            self._study(gate)
        variables = assigned(repair)
        if not self._formula.quantified.issuperset(variables):
            raise BadRepair("it assigns a variable that is not quantified")
        if len(set(variables)) < len(variables):
            raise BadRepair("it assigns a variable twice")
        if repair.cube is not None:
            if repair.gates:
                raise BadRepair("it has both a cube and gates")
            if not boundary.point >= set(repair.cube):
                raise BadRepair("its cube does not hold at the point, so the plug would make no progress")
        repaired = set(boundary.point if repair.cube is None else repair.cube)
        repaired.difference_update(map(neg, repair.values))
        repaired.update(repair.values)
        for output, clauses in repair.gates:
            literal = -output if any(map(repaired.isdisjoint, clauses)) else output
            repaired.discard(-literal)
            repaired.add(literal)
        if not self._satisfies(repaired, chain(boundary.broken, self._at_risk(repair))):
            within = "" if repair.cube is None else " within its cube"
            raise BadRepair(f"it leaves a clause false{within}, so the plug would be wrong or make no progress")

    def plug(self, repair: Repair, suspects: Iterable[int]) -> list[int]:
        """A clause that holds wherever a checked repair fails.

        `suspects` are the clauses that it touches and that may be false before it, not only after.
        """
        if repair.cube is not None:
            return list(map(neg, repair.cube))
        image = dict.fromkeys(repair.values, self._true) | dict.fromkeys(map(neg, repair.values), -self._true)
        at_risk = {*self._at_risk(repair), *suspects}
        pending = {abs(gate.output) for gate in repair.gates}
        for gate in repair.gates:
            inputs, implied = self._study(gate)
            if pending.isdisjoint(inputs):  # its inputs are final, so its definition holds in the end
                at_risk.difference_update(implied)
            pending.remove(abs(gate.output))
            copy = self._and(
                [
                    image.get(c[0], c[0]) if len(c) == 1 else -self._and([image.get(-x, -x) for x in c])
                    for c in gate.clauses
                ]
            )
            image[gate.output], image[-gate.output] = copy, -copy
        clauses = map(self._formula.all_clauses.__getitem__, at_risk)
        residuals = {frozenset(map(image.get, clause, clause)) - {-self._true} for clause in clauses}
        return [self._selector(residual) for residual in residuals if self._true not in residual]

    def _satisfies(self, assignment: Assignment, indices: Iterable[int]) -> bool:
        return not any(map(assignment.isdisjoint, map(self._formula.all_clauses.__getitem__, indices)))

    def _at_risk(self, repair: Repair) -> Iterator[int]:
        """The clauses with a literal that the repair may make false."""
        literals = [*map(neg, repair.values), *(gate.output for gate in repair.gates)]
        # A gate that requires its own output can only turn it off.
        literals += (-output for output, clauses in repair.gates if (output,) not in clauses)
        return chain.from_iterable(map(self._formula.occurrences.__getitem__, literals))

    def _study(self, gate: Gate) -> tuple[frozenset[int], list[int]]:
        """The gate's input variables, and the clauses of the formula that its definition implies."""
        if gate not in self._gates:
            output, definition = gate
            if type(definition) is not tuple or not set(map(type, definition)) <= {tuple}:
                raise BadRepair("a gate's clauses are not tuples")
            if not all(type(x) is int and 0 < abs(x) <= self._formula.variables for x in chain([output], *definition)):
                raise BadRepair("a gate holds something other than literals of the formula")
            clauses, occurrences = self._formula.all_clauses, self._formula.occurrences
            implied = [i for i in occurrences[-output] if any(map(set(clauses[i]).issuperset, definition))]
            implied += [
                i for i in occurrences[output] if not any(map(set(map(neg, clauses[i])).isdisjoint, definition))
            ]
            self._gates[gate] = frozenset(map(abs, chain(*definition))), implied
        return self._gates[gate]

    def _and(self, literals: Collection[int]) -> int:
        """A literal equal to the conjunction, with constants folded and equal gates shared."""
        key = frozenset(literals) - {self._true}
        if -self._true in key or not key.isdisjoint(map(neg, key)):
            return -self._true
        if len(key) < 2:
            return next(iter(key), self._true)
        if key not in self._conjunctions:
            gate = self._conjunctions[key] = self._sat.new_variable()
            self._sat.add([[gate, *map(neg, key)], *([-gate, literal] for literal in key)])
        return self._conjunctions[key]

    def _selector(self, residual: frozenset[int]) -> int:
        """A literal that implies that the residual is false."""
        if len(residual) == 1:
            return -min(residual)
        if residual not in self._selectors:
            selector = self._selectors[residual] = self._sat.new_variable()
            self._sat.add([-selector, -literal] for literal in residual)
        return self._selectors[residual]
