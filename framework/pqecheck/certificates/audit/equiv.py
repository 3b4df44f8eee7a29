"""What has to hold for a verdict of `equiv`."""

from collections.abc import Iterator

from pqecheck.certificates.audit.directions import digest, fails, holds
from pqecheck.certificates.audit.format import Certificate, needed
from pqecheck.certificates.audit.obligations import FormulaBuilder, Obligation
from pqecheck.certificates.audit.rejection import Budget, require
from pqecheck.certificates.audit.verify import consistent
from pqecheck.claims.counting import Count
from pqecheck.claims.equiv import EquivReading, read_equiv
from pqecheck.claims.options import Options, ProblemSource, SolutionSource
from pqecheck.claims.release_0_3 import earlier_reading
from pqecheck.claims.sides import CountedPair
from pqecheck.errors import InputError
from pqecheck.problem import Pair


def read(original: ProblemSource, result: SolutionSource, options: Options, certificate: Certificate) -> EquivReading:
    """Return the claim as the release that wrote the certificate read it.

    With `--by-name` alone, pqecheck 0.3 took another Y. For VALID, that one has to hold all of today's.
    """
    reading = read_equiv(original, result, options)
    if options.given() != ["by_name"] or digest(reading.claim) == certificate.digest:
        return reading
    earlier = earlier_reading(reading)
    if earlier is None or digest(earlier.claim) != certificate.digest:
        return reading
    earlier_y = earlier.claim.original.shown
    if certificate.reason is None and not set(reading.claim.original.shown).issubset(earlier_y):
        show = ",".join(map(str, earlier_y)) or "none"
        cause = "the certificate is from pqecheck 0.3, which took a smaller Y"
        raise InputError(f"{cause}; to audit that, add --show {show}")
    return earlier


def obligations(pair: Pair, certificate: Certificate, budget: Budget) -> Iterator[Obligation]:
    """Yield the proofs on which the verdict rests, and raise Rejected for whatever else is wrong."""
    require(certificate.digest == digest(pair), "the certificate is for another ORIGINAL, RESULT or Y")
    original, result = pair
    if certificate.reason == "too-strong":
        yield from fails(original, result, original.shown, certificate)
    elif certificate.reason == "too-weak":
        yield from fails(result, original, original.shown, certificate)
    elif isinstance(pair, CountedPair):
        yield from _countability(pair.counted, certificate)
    else:
        require(certificate.reason is None, "the reason is unknown, or needs --count")
    if certificate.reason is None:
        yield from holds(original, result, certificate, "not-too-strong", budget)
        yield from holds(result, original, certificate, "not-too-weak", budget)


def _countability(count: Count, certificate: Certificate) -> Iterator[Obligation]:
    """The result is decomposable and deterministic, or fails to be in the way that the reason says."""
    reason = certificate.reason
    require(reason in (None, "not-decomposable", "not-deterministic"), "the reason is unknown")
    require(bool(count.shared) == (reason == "not-decomposable"), "the certificate is wrong about decomposability")
    claim = count.determinism
    if reason == "not-deterministic":
        true = consistent(needed(certificate.counterexample, "counterexample").assignment, "assignment")
        require(not any(map(true.isdisjoint, claim.problem.clauses)), "the assignment gives a gate a wrong value")
        require(any(-literal in true for (literal,) in claim.solution), "no two branches hold under the assignment")
    elif reason is None and claim.solution:
        require(certificate.deterministic, "the count needs a certificate from `equiv --count`")
        part = needed(certificate.deterministic, "deterministic")
        yield Obligation("deterministic", FormulaBuilder(claim).implied(part.window), part.proof)
