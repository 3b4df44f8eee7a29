"""The formulas that must be unsatisfiable for a verdict to hold. Part of the auditor.

This file defines version 1 of the certificate format: stored proofs rely on the exact order in which
variables are numbered here. It repeats the engine's plugs on purpose, in the plainest form.
"""

import hashlib
import json
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any

from pqecheck.problem import Claim, Clause

FORMAT, VERSION = "pqecheck certificate", 1
TRUE = 1


class Rejected(Exception):
    """The certificate does not prove its verdict."""


def require(condition: object, otherwise: str) -> None:
    if not condition:
        raise Rejected(otherwise)


def literals(value: Any) -> list[int]:
    require(isinstance(value, list) and all(type(x) is int and x for x in value), "expected a list of literals")
    return list(value)


def digest(claim: Claim) -> str:
    """Of F, X, G and H as they were read, so that saving a file another way changes nothing."""
    (clauses, quantified, take), solution, _ = claim
    text = json.dumps([clauses, sorted(quantified), sorted(take), solution], separators=(",", ":"))
    return hashlib.sha256(text.encode()).hexdigest()


class Cnf:
    """A formula being built. Variable 1 is true, and the others are numbered as they come."""

    def __init__(self) -> None:
        self.clauses: list[list[int]] = [[TRUE]]
        self.premises: list[int] = []
        """The indices of the clauses that the certificate chose: its window, then its plugs."""
        self.variables = 1
        self._numbers: dict[object, int] = {}

    def literal(self, literal: int) -> int:
        """For a literal of the user's."""
        number = self._numbers.get(abs(literal)) or self._new(abs(literal))
        return number if literal > 0 else -number

    def conjunction(self, inputs: Iterable[int]) -> int:
        """A literal that is true exactly if all the inputs are."""
        key = frozenset(inputs) - {TRUE}
        if -TRUE in key or any(-x in key for x in key):
            return -TRUE
        if len(key) < 2:
            return min(key, default=TRUE)
        if key not in self._numbers:
            gate = self._new(key)
            self.clauses += [[gate, *(-x for x in sorted(key))], *([-gate, x] for x in sorted(key))]
        return self._numbers[key]

    def false(self, clause: Clause, image: Mapping[int, int]) -> int:
        """A literal that is true exactly if the user's clause is false, with `image` put in for literals."""
        return self.conjunction([-(image.get(x) or self.literal(x)) for x in clause])

    def premise(self, clause: list[int]) -> None:
        self.premises.append(len(self.clauses))
        self.clauses.append(clause)

    def _new(self, key: object) -> int:
        self.variables += 1
        self._numbers[key] = self.variables
        return self.variables


class Obligations:
    """Clauses are named by position, from 1, in F followed by H. A window is any choice of allowed clauses."""

    def __init__(self, claim: Claim) -> None:
        (self._f, self._x, _), self._h, _ = claim
        self._clauses = [*self._f, *self._h]
        self.removed: set[int] = set()
        """The clauses of G that earlier steps took out."""

    def implied(self, window: Any) -> Cnf:
        """F, and some clause of H is false."""
        cnf = self._start(window, len(self._f), ())
        cnf.clauses.append([cnf.false(clause, {}) for clause in self._h])
        return cnf

    def unsatisfiable(self, window: Any, assignment: Iterable[int]) -> Cnf:
        """F under the assignment's y."""
        cnf = self._start(window, len(self._f), ())
        cnf.clauses += [[cnf.literal(literal)] for literal in assignment if abs(literal) not in self._x]
        return cnf

    def redundant(self, window: Any, take: Sequence[int], repairs: Iterable[Any]) -> Cnf:
        """A boundary point of the clauses `take` that none of the repairs turns into a model."""
        cnf = self._start(window, len(self._clauses), self.removed.union(take))
        cnf.clauses.append([cnf.false(self._f[position - 1], {}) for position in take])
        for repair in repairs:
            image = self._image(cnf, repair)
            # Every other clause that remains is true at the boundary point, and the repair leaves it alone.
            touched = {position for literal in image for position in self._occurrences[literal]}
            positions = sorted(touched.union(take) - self.removed)
            cnf.premise(sorted({cnf.false(self._f[position - 1], image) for position in positions}))
        return cnf

    def _start(self, window: Any, last: int, banned: Collection[int]) -> Cnf:
        cnf = Cnf()
        for position in literals(window):
            if not 1 <= position <= last or position in banned:
                raise Rejected(f"clause {position} may not be in this window")
            cnf.premise([cnf.literal(literal) for literal in self._clauses[position - 1]])
        return cnf

    def _image(self, cnf: Cnf, repair: Any) -> dict[int, int]:
        """The value that the repair gives to each literal that it assigns."""
        image: dict[int, int] = {}
        steps: list[Any] = [[value, []] for value in repair["values"]] + repair["gates"]
        for output, clauses in steps:
            require(abs(literals([output])[0]) in self._x, "a repair assigns a variable that is not in X")
            value = cnf.conjunction([-cnf.false(literals(clause), image) for clause in clauses])
            image[output], image[-output] = value, -value
        return image

    @cached_property
    def _occurrences(self) -> dict[int, list[int]]:
        occurrences = defaultdict(list)
        for position, clause in enumerate(self._f, 1):
            for literal in clause:
                occurrences[literal].append(position)
        return occurrences
