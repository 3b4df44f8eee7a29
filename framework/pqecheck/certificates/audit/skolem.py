"""What has to hold for a verdict of `skolem`, which the reader has made one direction of a pair."""

from collections.abc import Iterator

from pqecheck.certificates.audit.directions import digest, fails, holds
from pqecheck.certificates.audit.format import Certificate
from pqecheck.certificates.audit.obligations import Obligation
from pqecheck.certificates.audit.rejection import Budget, require
from pqecheck.claims.options import Options, ProblemSource
from pqecheck.claims.skolem import SkolemReading, read_skolem
from pqecheck.formats.text import Path
from pqecheck.problem import Pair


def read(problem: ProblemSource, functions: Path, options: Options, _: Certificate) -> SkolemReading:
    return read_skolem(problem, functions, options)


def obligations(pair: Pair, certificate: Certificate, budget: Budget) -> Iterator[Obligation]:
    """Yield the proofs on which the verdict rests, and raise Rejected for whatever else is wrong."""
    require(certificate.digest == digest(pair), "the certificate is for another problem, other functions, or --total")
    premise, goal = pair
    if certificate.reason is None:
        return holds(premise, goal, certificate, "not-falsified", budget)
    require(certificate.reason == "falsified", "the reason is unknown")
    return fails(premise, goal, premise.shown, certificate)
