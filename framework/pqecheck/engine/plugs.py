"""From a strategy's repair to a plug. No wrong VALID can come of a strategy while this file is right.

A repair changes only variables of X, so it can falsify only clauses that hold one of them. Where it
falsifies none of those, and touches the broken clauses, it turns the point into a model with the same
y: that point is unremovable. The plug therefore says "the repaired point falsifies a touched clause".

It leaves out two kinds of touched clause, which cannot be false after the repair:

1. One that was true and can lose no literal. A constant takes away only its own negation. So does a gate
   that has its own output as a conjunct, since it cannot turn the output on.
2. One that a gate's definition implies, if the gate reads only final values. Nothing that it reads or
   writes is assigned afterwards, so the definition still holds in the end.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain, filterfalse
from operator import neg
from typing import NamedTuple

from pqecheck.engine.conjunctions import Conjunctions
from pqecheck.engine.formula import IndexedFormula
from pqecheck.engine.guarded_backend import GuardedBackend
from pqecheck.problem import rename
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


class _Study(NamedTuple):
    """What is worked out once for each gate."""

    inputs: frozenset[int]
    """The variables that it reads."""
    at_risk: list[int]
    """The clauses with a literal that it may make false."""
    implied: list[int]
    """The clauses that its definition implies."""
    copies: dict[tuple[int | None, ...], int]
    """The solver's literal for its value, by the images of its inputs."""


class Plugs:
    """Writes plugs for one solver. Their parts are defined once and shared."""

    def __init__(self, formula: IndexedFormula, sat: GuardedBackend) -> None:
        self._formula, self._sat = formula, sat
        conjunctions = Conjunctions(sat)
        self._true, self._and = conjunctions.true, conjunctions.of
        self._selectors: dict[frozenset[int], int] = {}
        self._studies: dict[Gate, _Study] = {}

    def check(self, repair: Repair, boundary: Boundary) -> None:
        """Raise BadRepair unless the repair is legal and mends the point, so that its plug excludes it."""
        for gate in filterfalse(self._studies.__contains__, repair.gates):
            self._study(gate)
        variables = assigned(repair)
        if free := set(variables) - self._formula.quantified:
            raise BadRepair(f"it assigns {self._variable(min(free))}, which is not quantified")
        if len(set(variables)) < len(variables):
            raise BadRepair(f"it assigns {self._variable(Counter(variables).most_common()[0][0])} twice")
        if repair.cube is not None:
            if repair.gates:
                raise BadRepair("it has both a cube and gates")
            if false := set(repair.cube) - boundary.point:
                variable = self._variable(abs(min(false)))
                raise BadRepair(f"its cube differs from the point in {variable}, so the plug would make no progress")
        repaired = set(boundary.point if repair.cube is None else repair.cube)
        lost = list(map(neg, repair.values))
        repaired.difference_update(lost)
        repaired.update(repair.values)
        for output, clauses in repair.gates:
            literal = -output if any(map(repaired.isdisjoint, clauses)) else output
            if literal not in repaired:
                repaired.remove(-literal)
                repaired.add(literal)
                lost.append(-literal)
        for index in chain(boundary.broken, self._holding(lost)):
            if repaired.isdisjoint(self._formula.all_clauses[index]):
                state = f"{self._clause(index)} false" + " within its cube" * (repair.cube is not None)
                raise BadRepair(f"it leaves {state}, so the plug would be wrong or make no progress")

    def plug(self, repair: Repair, suspects: Iterable[int]) -> list[int]:
        """A clause that holds wherever a checked repair fails.

        `suspects` are the clauses that it touches and that may be false before it, not only after.
        """
        if repair.cube is not None:
            return list(map(neg, repair.cube))
        image = dict.fromkeys(repair.values, self._true) | dict.fromkeys(map(neg, repair.values), -self._true)
        at_risk, exempt = {*suspects, *self._holding(map(neg, repair.values))}, list[int]()
        pending = {abs(gate.output) for gate in repair.gates}
        for gate in repair.gates:
            inputs, risked, implied, copies = self._studies.get(gate) or self._study(gate)
            at_risk.update(risked)
            if pending.isdisjoint(inputs):  # the second kind
                exempt += implied
            pending.remove(abs(gate.output))
            key = tuple(map(image.get, inputs))
            copy = copies.get(key) or copies.setdefault(key, self._copy(gate, image))
            image[gate.output], image[-gate.output] = copy, -copy
        clauses = map(self._formula.all_clauses.__getitem__, at_risk.difference(exempt) - self._formula.removed)
        residuals = {frozenset(map(image.get, clause, clause)) - {-self._true} for clause in clauses}
        return [self._selector(residual) for residual in residuals if self._true not in residual]

    def _variable(self, variable: int) -> str:
        """For a message: as the strategy knows it, and as the user does."""
        name = self._formula.names[variable] if variable <= self._formula.variables else variable
        return f"variable {variable}" + f" ({name} in the problem)" * (name != variable)

    def _clause(self, index: int) -> str:
        clause = list(self._formula.all_clauses[index])
        named = rename(clause, self._formula.names)
        return f"the clause {clause} at index {index}" + f" ({named} in the problem)" * (named != clause)

    def _holding(self, literals: Iterable[int]) -> Iterator[int]:
        return chain.from_iterable(map(self._formula.occurrences.__getitem__, literals))

    def _study(self, gate: Gate) -> _Study:
        output, definition = gate
        if type(definition) is not tuple or not set(map(type, definition)) <= {tuple}:
            raise BadRepair(f"the clauses of the gate for {output!r} are not tuples")
        literals = [output, *chain(*definition)]
        if set(map(type, literals)) != {int} or 0 in literals or max(map(abs, literals)) > self._formula.variables:
            raise BadRepair(f"{gate} holds something other than literals of the formula")
        clauses, occurrences = self._formula.all_clauses, self._formula.occurrences
        at_risk = list(self._holding([output] if (output,) in definition else [output, -output]))  # the first kind
        implied = [i for i in occurrences[-output] if any(map(set(clauses[i]).issuperset, definition))]
        implied += [i for i in occurrences[output] if not any(map(set(map(neg, clauses[i])).isdisjoint, definition))]
        self._studies[gate] = _Study(frozenset(map(abs, literals[1:])), at_risk, implied, {})
        return self._studies[gate]

    def _copy(self, gate: Gate, image: dict[int, int]) -> int:
        """A literal equal to the gate's value, with the images in place of its inputs."""
        return self._and(
            [image.get(c[0], c[0]) if len(c) == 1 else -self._and([image.get(-x, -x) for x in c]) for c in gate.clauses]
        )

    def _selector(self, residual: frozenset[int]) -> int:
        """A literal that implies that the residual is false."""
        if len(residual) == 1:
            return -min(residual)
        if residual not in self._selectors:
            selector = self._selectors[residual] = self._sat.new_variable()
            self._sat.add([-selector, -literal] for literal in residual)
        return self._selectors[residual]
