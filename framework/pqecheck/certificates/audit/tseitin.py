"""How the auditor writes gates as clauses. It repeats the engine's plugs on purpose, in the plainest form.

Stored proofs rely on the exact order in which variables are numbered here.
"""

from collections.abc import Iterable, Mapping, Set
from operator import neg

from pqecheck.certificates.audit.format import Gate, Repair
from pqecheck.certificates.audit.rejection import require
from pqecheck.problem import Clause

TRUE = 1
FALSE = -1
_FAN_IN = 16


class Encoding:
    """A formula being built, and the targets that it must imply. Variable 1 is true; the others count up from there."""

    def __init__(self, folding: bool = False) -> None:
        """With `folding`, a conjunction that plainly contradicts a gate's definition is the constant false."""
        self._folding = folding
        self.clauses: list[list[int]] = [[TRUE]]
        self.targets: list[list[int]] = [[]]
        self.premises: list[int] = []  # the indices of the clauses that the certificate chose: window, then plugs
        self.variables = 1
        self._numbers: dict[int, int] = {}  # by variable of the user's
        self._gates: dict[frozenset[int], int] = {}  # by inputs

    def new_variable(self) -> int:
        self.variables += 1
        return self.variables

    def literal(self, literal: int) -> int:
        """Return the formula's literal for one of the user's."""
        number = self._numbers.get(abs(literal))
        if number is None:
            number = self._numbers[abs(literal)] = self.new_variable()
        return number if literal > 0 else -number

    def clause(self, clause: Clause) -> list[int]:
        return list(map(self.literal, clause))

    def conjunction(self, literals: Iterable[int]) -> int:
        """Return a literal that is true exactly if all of these are."""
        inputs = frozenset(literals) - {TRUE}
        if FALSE in inputs or not inputs.isdisjoint(map(neg, inputs)):
            return FALSE
        if len(inputs) < 2:
            return min(inputs, default=TRUE)
        if inputs not in self._gates:
            gate = self._gates[inputs] = self.new_variable()
            self.clauses.append([gate, *map(neg, sorted(inputs))])
            self._fold(inputs | {-gate})
            for literal in sorted(inputs):
                self.clauses.append([-gate, literal])
                self._fold([gate, -literal])
        return self._gates[inputs]

    def disjunction(self, literals: Iterable[int]) -> int:
        """Return a literal that is true exactly if one of these is."""
        # It is a tree, because a solver would write one long clause out again for each literal that it drops.
        layer = sorted(literals)
        while len(layer) > 1:
            groups = [layer[start : start + _FAN_IN] for start in range(0, len(layer), _FAN_IN)]
            layer = [-self.conjunction(map(neg, group)) for group in groups]
        return layer[0] if layer else FALSE

    def falsified(self, clause: Clause, image: Mapping[int, int]) -> int:
        """Return a literal that is true exactly if the user's clause is false, with `image` put in for literals."""
        return self.conjunction(self._negations(clause, image))

    def image(self, repair: Repair, quantified: Set[int]) -> dict[int, int]:
        """Return the value that the repair gives to each literal that it assigns."""
        image: dict[int, int] = {}
        constants: list[Gate] = [(literal, []) for literal in repair.values]  # an empty conjunction is true
        for output, clauses in [*constants, *repair.gates]:
            require(abs(output) in quantified, "a repair assigns a variable that is not in X")
            value = self.conjunction([-self.falsified(clause, image) for clause in clauses])
            for clause in clauses:
                self._fold([value, *self._negations(clause, image)])
            image[output] = value
            image[-output] = -value
        return image

    def add_premise(self, clause: list[int]) -> None:
        self.premises.append(len(self.clauses))
        self.clauses.append(clause)

    def set_targets(self, targets: list[list[int]]) -> None:
        """Demand that these clauses follow. A single one is negated instead, so that its proof is a refutation."""
        if len(targets) == 1:
            self.clauses += [[-literal] for literal in targets[0]]
        else:
            self.targets = targets

    def _negations(self, clause: Clause, image: Mapping[int, int]) -> list[int]:
        return [-(image.get(literal) or self.literal(literal)) for literal in clause]

    def _fold(self, impossible: Iterable[int]) -> None:
        """Record that the definitions so far do not let all these literals be true."""
        if self._folding:
            self._gates[frozenset(impossible) - {TRUE}] = FALSE
