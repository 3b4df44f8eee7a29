"""From a strategy's repair to a plug. Together with the escapes of selectors.py, this makes any strategy safe.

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
from itertools import chain
from typing import NamedTuple

from pqecheck.engine.conjunctions import Conjunctions
from pqecheck.engine.formula import IndexedFormula
from pqecheck.engine.guarded_backend import GuardedBackend
from pqecheck.problem import rename
from pqecheck.strategy import Boundary, Gate, Repair


class BadRepair(Exception):
    """The repair does not do what the strategy claims."""


def frozen(repair: object) -> Repair:
    """Return a copy in plain tuples of integers, which the strategy cannot change once it has been checked."""
    if not isinstance(repair, Repair):
        raise BadRepair(f"it is a {type(repair).__name__} and not a Repair")
    try:
        values = tuple(repair.values)
        gates = tuple(repair.gates)
        cube = None if repair.cube is None else tuple(repair.cube)
        hash(gates)
    except Exception as error:  # a generator's own code runs here
        raise BadRepair(f"it is malformed: {error!r}") from None
    if not set(map(type, chain(values, cube or ()))) <= {int} or not set(map(type, gates)) <= {Gate}:
        raise BadRepair("it holds something other than integers and gates")
    return Repair(values, cube, gates)


def assigned(repair: Repair) -> list[int]:
    """Return the variables that the repair assigns."""
    return [*map(abs, repair.values), *(abs(gate.output) for gate in repair.gates)]


class _GateFacts(NamedTuple):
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
    """Checks repairs and writes their plugs for one solver. The parts of the plugs are defined once and shared."""

    def __init__(self, formula: IndexedFormula, sat: GuardedBackend) -> None:
        self._formula = formula
        self._sat = sat
        self._conjunctions = Conjunctions(sat)
        self._selectors: dict[frozenset[int], int] = {}
        self._facts: dict[Gate, _GateFacts] = {}

    def check(self, repair: Repair, boundary: Boundary) -> None:
        """Raise BadRepair unless the repair is legal and mends the point, so that its plug excludes the point."""
        self._check_form(repair, boundary)
        repaired = set(boundary.point if repair.cube is None else repair.cube)
        lost = [-literal for literal in repair.values]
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
                where = "" if repair.cube is None else " within its cube"
                raise BadRepair(
                    f"it leaves {self._clause(index)} false{where}, so the plug would be wrong or make no progress"
                )

    def plug(self, repair: Repair, goals: Iterable[int]) -> list[int]:
        """Return a clause that holds wherever a checked repair fails.

        `goals` are the clauses that it touches and that may be false before it, and not only after it.
        """
        if repair.cube is not None:
            return [-literal for literal in repair.cube]
        true = self._conjunctions.true
        lost = [-literal for literal in repair.values]
        # The image of a literal is a literal of the solver for its value after the repair.
        image = dict.fromkeys(repair.values, true) | dict.fromkeys(lost, -true)
        at_risk = {*goals, *self._holding(lost)}
        safe: list[int] = []
        pending = {abs(gate.output) for gate in repair.gates}
        for gate in repair.gates:
            facts = self._facts_of(gate)
            at_risk.update(facts.at_risk)
            if pending.isdisjoint(facts.inputs):  # the second kind of clause that is left out
                safe += facts.implied
            pending.remove(abs(gate.output))
            inputs = tuple(map(image.get, facts.inputs))
            if inputs not in facts.copies:
                facts.copies[inputs] = self._copy(gate, image)
            image[gate.output] = facts.copies[inputs]
            image[-gate.output] = -facts.copies[inputs]
        clauses = [self._formula.all_clauses[index] for index in at_risk.difference(safe) - self._formula.removed]
        images = {frozenset(map(image.get, clause, clause)) - {-true} for clause in clauses}
        return [self._denial(clause) for clause in images if true not in clause]

    def _check_form(self, repair: Repair, boundary: Boundary) -> None:
        """Raise BadRepair unless the repair assigns only variables of X, each once, and its cube fits the point."""
        for gate in repair.gates:
            self._facts_of(gate)
        variables = assigned(repair)
        if free := set(variables) - self._formula.quantified:
            raise BadRepair(f"it assigns {self._variable(min(free))}, which is not quantified")
        if len(set(variables)) < len(variables):
            repeated, _ = Counter(variables).most_common()[0]
            raise BadRepair(f"it assigns {self._variable(repeated)} twice")
        if repair.cube is None:
            return
        if repair.gates:
            raise BadRepair("it has both a cube and gates")
        if false := set(repair.cube) - boundary.point:
            variable = self._variable(abs(min(false)))
            raise BadRepair(f"its cube differs from the point in {variable}, so the plug would make no progress")

    def _variable(self, variable: int) -> str:
        """Name a variable for a message, as the strategy knows it and as the user does."""
        if variable > self._formula.variables or self._formula.names[variable] == variable:
            return f"variable {variable}"
        return f"variable {variable} ({self._formula.names[variable]} in the problem)"

    def _clause(self, index: int) -> str:
        """Name a clause for a message, in the same two ways."""
        clause = list(self._formula.all_clauses[index])
        named = rename(clause, self._formula.names)
        text = f"the clause {clause} at index {index}"
        return text if named == clause else f"{text} ({named} in the problem)"

    def _holding(self, literals: Iterable[int]) -> Iterator[int]:
        """Yield the indices of the clauses that hold one of the literals."""
        return chain.from_iterable(map(self._formula.occurrences.__getitem__, literals))

    def _facts_of(self, gate: Gate) -> _GateFacts:
        """Return the facts about a gate, or raise BadRepair if it is malformed."""
        if known := self._facts.get(gate):
            return known
        output, definition = gate
        if type(definition) is not tuple or not set(map(type, definition)) <= {tuple}:
            raise BadRepair(f"the clauses of the gate for {output!r} are not tuples")
        literals = [output, *chain(*definition)]
        if set(map(type, literals)) != {int} or 0 in literals or max(map(abs, literals)) > self._formula.variables:
            raise BadRepair(f"{gate} holds something other than literals of the formula")

        only_turns_off = (output,) in definition  # the first kind of clause that is left out
        at_risk = list(self._holding([output] if only_turns_off else [output, -output]))
        implied = []
        for index in self._formula.occurrences[-output]:  # true if it contains a conjunct of the definition
            if any(map(set(self._formula.all_clauses[index]).issuperset, definition)):
                implied.append(index)
        for index in self._formula.occurrences[output]:  # true if its being false would satisfy every conjunct
            negated = {-literal for literal in self._formula.all_clauses[index]}
            if not any(map(negated.isdisjoint, definition)):
                implied.append(index)
        self._facts[gate] = _GateFacts(frozenset(map(abs, literals[1:])), at_risk, implied, {})
        return self._facts[gate]

    def _copy(self, gate: Gate, image: dict[int, int]) -> int:
        """Return a literal that is equal to the gate's value, with the images in place of its inputs."""
        conjuncts = []
        for clause in gate.clauses:
            if len(clause) == 1:
                conjuncts.append(image.get(clause[0], clause[0]))
            else:
                conjuncts.append(-self._conjunctions.of([image.get(-literal, -literal) for literal in clause]))
        return self._conjunctions.of(conjuncts)

    def _denial(self, clause: frozenset[int]) -> int:
        """Return a literal that implies that the clause is false."""
        if len(clause) == 1:
            return -min(clause)
        if clause not in self._selectors:
            (self._selectors[clause],) = self._sat.denials([list(clause)])
        return self._selectors[clause]
