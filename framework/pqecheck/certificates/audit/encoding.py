"""How the auditor writes formulas, and refuses a certificate.

Stored proofs rely on the exact order in which variables are numbered here. It repeats the engine's plugs
on purpose, in the plainest form.
"""

from collections.abc import Iterable, Mapping, Set
from operator import neg
from typing import Any

from pqecheck.problem import Clause

TRUE = 1
_FAN_IN = 16


class Rejected(Exception):
    """The certificate does not prove its verdict."""


def require(condition: object, otherwise: str) -> None:
    if not condition:
        raise Rejected(otherwise)


def literals(value: Any) -> list[int]:
    well_formed = isinstance(value, list) and set(map(type, value)) <= {int} and 0 not in value
    require(well_formed, "expected a list of literals")
    return list(value)


class Budget:
    """Keeps a small certificate from asking for a large audit. Both bounds are far above what the engine needs."""

    def __init__(self, claim: float = float("inf"), certificate: float = float("inf")) -> None:
        """Their sizes, in literals and in bytes."""
        self.work = 20_000_000 + 10_000 * min(claim, certificate) + 200 * (claim + certificate)
        self.room = 4_000_000 + 200 * claim + 50 * certificate

    def spend(self, work: int, held: int = 0) -> None:
        """Before looking at so many clauses and literals, and holding so many literals."""
        self.work -= work
        if self.work < 0 or held > self.room:
            what = "work" if self.work < 0 else "memory"
            raise Rejected(f"the certificate asks for more {what} than the limit for one of its size")


class Encoding:
    """A formula being built, and what it must imply. Variable 1 is true, and the others are numbered as they come."""

    def __init__(self, folding: bool = False) -> None:
        """With `folding`, a conjunction that plainly contradicts a gate's definition is the constant false."""
        self._folding = folding
        self.clauses: list[list[int]] = [[TRUE]]
        self.targets: list[list[int]] = [[]]
        self.premises: list[int] = []
        """The indices of the clauses that the certificate chose: its window, then its plugs."""
        self.variables = 1
        self._numbers: dict[object, int] = {}

    def literal(self, literal: int) -> int:
        """For a literal of the user's."""
        number = self._numbers.get(abs(literal)) or self._new(abs(literal))
        return number if literal > 0 else -number

    def clause(self, clause: Clause) -> list[int]:
        return list(map(self.literal, clause))

    def new_variable(self) -> int:
        self.variables += 1
        return self.variables

    def conjunction(self, inputs: Iterable[int]) -> int:
        """A literal that is true exactly if all the inputs are."""
        key = frozenset(inputs) - {TRUE}
        if -TRUE in key or not key.isdisjoint(map(neg, key)):
            return -TRUE
        if len(key) < 2:
            return min(key, default=TRUE)
        if key not in self._numbers:
            gate = self._new(key)
            self.clauses += [[gate, *(-x for x in sorted(key))], *([-gate, x] for x in sorted(key))]
            self._exclude([key | {-gate}, *((gate, -x) for x in key)])
        return self._numbers[key]

    def disjunction(self, inputs: Iterable[int]) -> int:
        """As a tree. A solver would write one long clause out again for each literal that it drops."""
        layer = sorted(inputs)
        while len(layer) > 1:
            layer = [-self.conjunction(map(neg, layer[i : i + _FAN_IN])) for i in range(0, len(layer), _FAN_IN)]
        return layer[0] if layer else -TRUE

    def false(self, clause: Clause, image: Mapping[int, int]) -> int:
        """A literal that is true exactly if the user's clause is false, with `image` put in for literals."""
        return self.conjunction(self._denial(clause, image))

    def image(self, repair: Any, quantified: Set[int]) -> dict[int, int]:
        """The value that the repair gives to each literal that it assigns."""
        image: dict[int, int] = {}
        steps: list[Any] = [[value, []] for value in repair["values"]] + repair["gates"]
        for output, clauses in steps:
            require(abs(literals([output])[0]) in quantified, "a repair assigns a variable that is not in X")
            value = self.conjunction([-self.false(literals(clause), image) for clause in clauses])
            self._exclude([value, *self._denial(clause, image)] for clause in clauses)
            image[output], image[-output] = value, -value
        return image

    def premise(self, clause: list[int]) -> None:
        self.premises.append(len(self.clauses))
        self.clauses.append(clause)

    def demand(self, targets: list[list[int]]) -> None:
        """A single target is denied instead, so that its proof is a refutation."""
        if len(targets) == 1:
            self.clauses += [[-literal] for literal in targets[0]]
        else:
            self.targets = targets

    def _denial(self, clause: Clause, image: Mapping[int, int]) -> list[int]:
        return [-(image.get(x) or self.literal(x)) for x in clause]

    def _exclude(self, impossible: Iterable[Iterable[int]]) -> None:
        if self._folding:
            for inputs in impossible:
                self._numbers[frozenset(inputs) - {TRUE}] = -TRUE

    def _new(self, key: object) -> int:
        number = self._numbers[key] = self.new_variable()
        return number
