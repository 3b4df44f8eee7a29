"""What a certificate holds. A field has the name of its key in the JSON; docs/certificates.md explains the keys.

Reading checks the type of every value, so the rest of the auditor has only their meaning to check.
"""

import hashlib
import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

from pqecheck.certificates.audit.rejection import Rejected, require
from pqecheck.problem import Clause

T = TypeVar("T")

FORMAT = "pqecheck certificate"
DIRECTIONS = ("not-too-strong", "not-too-weak", "not-falsified")

Window = Sequence[int]  # positions, from 1, in F followed by H
Gate = tuple[int, Sequence[Clause]]  # an output, and the clauses whose conjunction is its value
Rewrite = tuple[str, int, Sequence[Clause]]  # a rule, its variable, and its clauses


@dataclass(frozen=True)
class Proof:
    """The lines of a DRUP proof, for a formula that the auditor builds from the clauses of the window."""

    window: Window
    proof: Sequence[str]


@dataclass(frozen=True)
class Repair:
    """New values for variables of X: constants first, and then the outputs of gates."""

    values: Sequence[int]
    gates: Sequence[Gate]


@dataclass(frozen=True)
class Redundant:
    """One proof that the clauses of some steps are redundant."""

    steps: Sequence[int]
    repairs: Sequence[Repair]
    window: Window
    proof: Sequence[str]


@dataclass(frozen=True)
class Reduction:
    """Rewrites of a claim, and the claim that they leave."""

    rewrites: Sequence[Rewrite]
    goals: Sequence[Clause]
    bound: Sequence[Clause]
    free: Sequence[Clause]


@dataclass(frozen=True)
class Removal:
    """Why G is redundant: it is reduced, perhaps, and then leaves F in steps. Only a pair has a matching."""

    matching: Sequence[Sequence[int]] | None
    reduction: Reduction | None
    steps: Sequence[Sequence[int]]
    redundant: Sequence[Redundant]


@dataclass(frozen=True)
class Witness:
    """The `counterexample` of an INVALID. The reason says which of its parts it needs."""

    clause: int | None
    assignment: Sequence[int]
    model: Sequence[int] | None = None


@dataclass(frozen=True)
class Certificate:
    """A certificate of any version. Its verdict is VALID exactly if it has no reason."""

    check: str
    digest: str
    reason: str | None
    implied: Proof | None = None
    deterministic: Proof | None = None
    counterexample: Witness | None = None
    unsatisfiable: Proof | None = None
    # The other fields are no keys. Those of `removal` and `directions` stand beside the keys above.
    removal: Removal | None = None
    directions: Mapping[str, Removal] = field(default_factory=dict)
    all_of_f: bool = False  # whether the removal takes out all of F, and not only G
    old_formulas: bool = False  # whether the proofs are for the formulas of `version1`


def digest_of(claim: object) -> str:
    """Return the hash of a claim as it was read, so that saving a file another way changes nothing."""
    return hashlib.sha256(json.dumps(claim, separators=(",", ":")).encode()).hexdigest()


def needed(part: T | None, key: str) -> T:
    """Return a part that only some certificates have, and reject this one if it is missing."""
    if part is None:
        raise Rejected(f"the certificate is malformed: it has no `{key}`")
    return part


def parse(document: Any) -> Certificate:
    """Return the certificate in a JSON object. Raise Rejected, LookupError, TypeError or ValueError if there's none."""
    reason = document["reason"]
    require(document["verdict"] == ("valid" if reason is None else "invalid"), "the verdict does not fit the reason")
    return Certificate(
        check=document["check"],
        digest=document["digest"],
        reason=reason,
        implied=_optional(_proof, document.get("implied")),
        deterministic=_optional(_proof, document.get("deterministic")),
        counterexample=_optional(_witness, document.get("counterexample")),
        unsatisfiable=_optional(_proof, document.get("unsatisfiable")),
        removal=_removal(document) if "steps" in document else None,
        directions={key: _removal(document[key]) for key in DIRECTIONS if key in document},
    )


def _proof(part: Any) -> Proof:
    return Proof(_literals(part["window"]), _list_of(str, part["proof"]))


def _witness(part: Any) -> Witness:
    assignment = _literals(part["assignment"])
    return Witness(_optional(_literal, part.get("clause")), assignment, _optional(_literals, part.get("model")))


def _removal(part: Any) -> Removal:
    redundant = [_redundant(entry) for entry in part["redundant"]]
    matching = _optional(_clauses, part.get("matching"))
    return Removal(matching, _optional(_reduction, part["reduction"]), _clauses(part["steps"]), redundant)


def _redundant(part: Any) -> Redundant:
    repairs = [_repair(entry) for entry in part["repairs"]]
    return Redundant(_literals(part["steps"]), repairs, _literals(part["window"]), _list_of(str, part["proof"]))


def _repair(part: Any) -> Repair:
    gates = [(_literal(output), _clauses(clauses)) for output, clauses in part["gates"]]
    return Repair(_literals(part["values"]), gates)


def _reduction(part: Any) -> Reduction:
    rewrites: list[Rewrite] = []
    for rule, variable, clauses in part["rewrites"]:
        require(type(rule) is str and type(variable) is int and variable >= 0, "expected a variable after a rule")
        rewrites.append((rule, variable, _clauses(clauses)))
    return Reduction(rewrites, _clauses(part["goals"]), _clauses(part["bound"]), _clauses(part["free"]))


def _optional(read: Callable[[Any], T], value: Any) -> T | None:
    return None if value is None else read(value)


def _list_of(kind: type[T], value: Any) -> list[T]:
    require(isinstance(value, list) and set(map(type, value)) <= {kind}, f"expected a list of {kind.__name__}")
    return list(value)


def _literals(value: Any) -> list[int]:
    well_formed = isinstance(value, list) and set(map(type, value)) <= {int} and 0 not in value
    require(well_formed, "expected a list of literals")
    return list(value)


def _literal(value: Any) -> int:
    return _literals([value])[0]


def _clauses(value: Any) -> list[list[int]]:
    return [_literals(clause) for clause in _list_of(list, value)]
