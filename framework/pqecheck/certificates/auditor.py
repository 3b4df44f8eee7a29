"""Checks a certificate with no SAT solver and no plugin. With what it imports, the trusted base."""

from collections.abc import Callable, Iterator
from itertools import chain
from typing import Any, NamedTuple

from pqecheck.certificates import pairs, version1
from pqecheck.certificates.checker import proves
from pqecheck.certificates.encoding import Budget, Cnf, Rejected, literals, require
from pqecheck.certificates.obligations import FORMAT, VERSION, Obligations, digest
from pqecheck.certificates.pairs import PAIR_VERSION
from pqecheck.certificates.rewriting import reduced
from pqecheck.formats.dimacs import format_cnf, line_of
from pqecheck.problem import Claim, Pair

Duty = tuple[str, Cnf, Any]
"""A name, a formula, and the proof that it implies its targets."""


class _Audit(NamedTuple):
    verdict: str | None
    """`valid` or `invalid` if the certificate proves that, and otherwise None."""
    reason: str | None
    """The reason for `invalid`, or why nothing is proved."""


class Audit(_Audit):
    """The other two are no fields, since programs unpack those."""

    check: str | None = None
    """Which claim the verdict is about: `verify` or `equiv`."""
    limit: str | None = None
    """`time` or `memory`, if the audit could not finish."""

    def __bool__(self) -> bool:
        return self.verdict is not None


def audit_claim(
    claim: Claim | Pair, certificate: Any, size: int = 0, keep: Callable[[dict[str, str]], object] | None = None
) -> Audit:
    """`size` is the certificate's, in bytes. `keep` gets the files for another checker."""
    formulas = [side.clauses for side in claim] if isinstance(claim, Pair) else [claim.problem.clauses, claim.solution]
    budget = Budget(sum(map(len, chain(*formulas))), size)
    try:
        require(certificate["format"] == FORMAT, "this is not a certificate")
        version, verdict, reason = certificate["version"], certificate["verdict"], certificate["reason"]
        require(version in (1, VERSION, PAIR_VERSION), f"this pqecheck reads certificates up to version {PAIR_VERSION}")
        require(
            (version == PAIR_VERSION) == isinstance(claim, Pair),
            "the certificate is from the other command",
        )
        require(verdict == ("valid" if reason is None else "invalid"), "the verdict does not fit the reason")
        for name, cnf, proof in (
            _of_pair(claim, certificate, budget) if isinstance(claim, Pair) else _of_claim(claim, certificate, budget)
        ):
            if keep:
                keep(_exported(cnf, proof, name))
            require(proves(cnf.clauses, proof, cnf.targets), f"the proof for `{name}` fails")
    except Rejected as error:
        return Audit(None, str(error))
    except (LookupError, TypeError, ValueError, RecursionError) as error:
        return Audit(None, f"the certificate is malformed: {type(error).__name__}: {error}")
    return Audit(verdict, reason)


def _of_claim(claim: Claim, certificate: Any, budget: Budget) -> Iterator[Duty]:
    require(certificate["digest"] == digest(claim), "the certificate is for another F, X, G or H")
    return _valid(claim, certificate, budget) if certificate["reason"] is None else _invalid(claim, certificate)


def _of_pair(pair: Pair, certificate: Any, budget: Budget) -> Iterator[Duty]:
    """VALID takes each side out of the conjunction of both, in which all variables outside Y are quantified."""
    require(certificate["digest"] == pairs.pair_digest(pair), "the certificate is for another ORIGINAL, RESULT or Y")
    if (reason := certificate["reason"]) is not None:
        yield "unsatisfiable", pairs.lost(pair, reason, certificate), certificate["unsatisfiable"]["proof"]
        return
    for fault in pairs.FAULTS:
        (premise, goal), part = pairs.sides(pair, fault), certificate[f"not-{fault}"]
        claim, y = pairs.instance(premise, goal, part["matching"]), set(premise.shown)
        if part["reduction"] is not None:
            claim = reduced(claim, part["reduction"], budget, y)
        yield from _taken_out(pairs.quantified(claim, y), part, f"not-{fault}-step", budget)


def _valid(claim: Claim, certificate: Any, budget: Budget) -> Iterator[Duty]:
    """H is over Y, F implies it, and under it the steps take all of G out, one after the other."""
    require(not _quantified_clauses(claim), "H holds a variable of X")
    if certificate["version"] == 1:
        yield from version1.duties(claim, certificate, budget)
        return
    yield "implied", Obligations(claim).implied(certificate["implied"]["window"]), certificate["implied"]["proof"]
    if certificate["reduction"] is not None:
        claim = reduced(claim, certificate["reduction"], budget)
    yield from _taken_out(claim, certificate, "step", budget)


def _taken_out(claim: Claim, evidence: Any, name: str, budget: Budget) -> Iterator[Duty]:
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


def _exported(cnf: Cnf, proof: Any, name: str) -> dict[str, str]:
    """As a refutation, which is what other checkers take: a selector for each target says that it is false."""
    clauses, ending = list(cnf.clauses), list(cnf.targets)
    if cnf.targets != [[]]:
        selectors = dict(enumerate(cnf.targets, cnf.variables + 1))
        clauses += [list(selectors), *([-s, -literal] for s, target in selectors.items() for literal in target)]
        ending += [*([-selector] for selector in selectors), []]
    return {f"{name}.cnf": format_cnf(clauses), f"{name}.drat": "\n".join([*proof, "".join(map(line_of, ending))])}
