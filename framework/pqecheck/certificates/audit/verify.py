"""What has to hold for a verdict of `verify`."""

from collections.abc import Iterator
from itertools import chain
from typing import Any

from pqecheck.certificates.audit import version1
from pqecheck.certificates.audit.encoding import Budget, literals, require
from pqecheck.certificates.audit.obligations import Obligations
from pqecheck.certificates.audit.replay import Duty, digest_of
from pqecheck.certificates.audit.rewriting import reduced
from pqecheck.problem import Claim

VERSION, WIDE_VERSION = 2, 5


def digest(claim: Claim) -> str:
    (clauses, quantified, take), solution, _ = claim
    return digest_of([clauses, sorted(quantified), sorted(take), solution])


def duties(claim: Claim, certificate: Any, budget: Budget) -> Iterator[Duty]:
    known = certificate["version"] in (1, VERSION, WIDE_VERSION)
    require(known, f"this pqecheck reads those of `verify` in versions 1, {VERSION} and {WIDE_VERSION}")
    require(certificate["digest"] == digest(claim), "the certificate is for another F, X, G or H")
    return _valid(claim, certificate, budget) if certificate["reason"] is None else _invalid(claim, certificate)


def _valid(claim: Claim, certificate: Any, budget: Budget) -> Iterator[Duty]:
    """H is over Y, F implies it, and under it the steps take all of G out, one after the other."""
    require(not _quantified_clauses(claim), "H holds a variable of X")
    if certificate["version"] == 1:
        yield from version1.duties(claim, certificate, budget)
        return
    yield "implied", Obligations(claim).implied(certificate["implied"]["window"]), certificate["implied"]["proof"]
    if certificate["version"] == WIDE_VERSION:  # more goals only make the claim stronger
        claim = claim._replace(problem=claim.problem._replace(take=range(1, len(claim.problem.clauses) + 1)))
    if certificate["reduction"] is not None:
        claim = reduced(claim, certificate["reduction"], budget)
    yield from taken_out(claim, certificate, "step", budget)


def taken_out(claim: Claim, evidence: Any, name: str, budget: Budget) -> Iterator[Duty]:
    steps = list(map(literals, evidence["steps"]))
    require(sorted(chain(*steps)) == sorted(claim.problem.take), "the steps do not take out exactly G")
    groups = [sorted(literals(part["steps"])) for part in evidence["redundant"]]
    require(all(groups) and sorted(chain(*groups)) == list(range(1, len(steps) + 1)), "a step has no proof, or two")
    obligations = Obligations(claim, steps, budget)
    for numbers, part in zip(groups, evidence["redundant"], strict=True):
        yield f"{name}-{numbers[0]}", obligations.redundant(numbers, part["window"], part["repairs"]), part["proof"]


def _invalid(claim: Claim, certificate: Any) -> Iterator[Duty]:
    (f, _, take), h, _ = claim
    reason, example = certificate["reason"], certificate["counterexample"]
    (position,), assignment = literals([example["clause"]]), literals(example["assignment"])
    if reason == "quantified-variable":
        require(position in _quantified_clauses(claim), "the named clause of H holds no variable of X")
        return
    require(not _quantified_clauses(claim), "H holds a variable of X, which is another reason")
    if reason == "not-implied":
        require(1 <= position <= len(h), "H has no such clause")
        named, satisfied = h[position - 1], f
    else:
        g = set(take)
        require(reason == "not-redundant", "the reason is unknown")
        require(position in g, "G has no such clause")
        named, satisfied = f[position - 1], [*h, *(clause for p, clause in enumerate(f, 1) if p not in g)]
    true = set(assignment)
    require(not any(-literal in true for literal in true), "the assignment contradicts itself")
    require(all(-literal in true for literal in named), "the assignment does not falsify the named clause")
    require(not any(map(true.isdisjoint, satisfied)), "the assignment fails a clause that it must satisfy")
    if reason == "not-redundant":
        part = certificate["unsatisfiable"]
        yield "unsatisfiable", Obligations(claim).unsatisfiable(part["window"], assignment), part["proof"]


def _quantified_clauses(claim: Claim) -> list[int]:
    x = claim.problem.quantified
    return [position for position, clause in enumerate(claim.solution, 1) if not x.isdisjoint(map(abs, clause))]
