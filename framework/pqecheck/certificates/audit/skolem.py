"""What has to hold for a verdict of `skolem`, which the reader has made one direction of a pair."""

from collections.abc import Iterator
from typing import Any

from pqecheck.certificates.audit.encoding import Budget, require
from pqecheck.certificates.audit.equiv import digest, kept, lost
from pqecheck.certificates.audit.replay import Duty
from pqecheck.problem import Pair

VERSION = 4


def duties(pair: Pair, certificate: Any, budget: Budget) -> Iterator[Duty]:
    require(certificate["version"] == VERSION, f"this pqecheck reads those of `skolem` in version {VERSION}")
    require(
        certificate["digest"] == digest(pair), "the certificate is for another problem, other functions, or --total"
    )
    require(certificate["reason"] in (None, "falsified"), "the reason is unknown")
    if certificate["reason"]:
        return lost(pair, "too-strong", certificate)
    return kept(pair, "too-strong", certificate["not-falsified"], budget, "not-falsified")
