"""What has to hold for a verdict of `equiv --count`, beside the equivalence."""

from collections.abc import Iterator
from typing import Any

from pqecheck.certificates.audit.encoding import literals, require
from pqecheck.certificates.audit.obligations import Obligations
from pqecheck.certificates.audit.replay import Duty
from pqecheck.claims.counting import Count

FLAWS = ("not-decomposable", "not-deterministic")


def duties(count: Count, certificate: Any) -> Iterator[Duty]:
    reason, claim = certificate["reason"], count.determinism
    require(bool(count.shared) == (reason == "not-decomposable"), "the certificate is wrong about decomposability")
    if reason == "not-deterministic":
        true = set(literals(certificate["counterexample"]["assignment"]))
        require(not any(-literal in true for literal in true), "the assignment contradicts itself")
        require(not any(map(true.isdisjoint, claim.problem.clauses)), "the assignment gives a gate a wrong value")
        require(any(-literal in true for (literal,) in claim.solution), "no two branches hold under the assignment")
    elif reason is None and claim.solution:
        require("deterministic" in certificate, "the count needs a certificate from `equiv --count`")
        part = certificate["deterministic"]
        yield "deterministic", Obligations(claim).implied(part["window"]), part["proof"]
