"""From the user's files to an audit: which of the two claims is meant, and what it is."""

import json
from collections.abc import Iterable

from pqecheck.certificates.auditor import Audit, audit_claim
from pqecheck.errors import InputError
from pqecheck.formats.inputs import Inputs, ProblemSource, SolutionSource
from pqecheck.formats.limits import DEFAULT_LIMITS, Limits
from pqecheck.formats.pairs import PairInputs
from pqecheck.formats.pqe import Take
from pqecheck.formats.projections import Show
from pqecheck.formats.text import Path, read_text


def audit(
    problem: ProblemSource,
    solution: SolutionSource,
    certificate: Path,
    *,
    quantified: Iterable[int] | None = None,
    take: Take | None = None,
    show: Show | None = None,
    by_name: bool = False,
    strict: bool = False,
    proofs: Path | None = None,
) -> Audit:
    """Check a certificate from `verify` or `equiv`. With `proofs`, also write its CNF and DRAT pairs to that folder."""
    inputs = Inputs(problem, solution, quantified, take, strict)
    return audit_file(inputs, show, by_name, certificate, DEFAULT_LIMITS, proofs)[0]


def audit_file(
    inputs: Inputs, show: Show | None, by_name: bool, path: Path, limits: Limits, proofs: Path | None
) -> tuple[Audit, str]:
    """With a remark, if the claim is that of `equiv`. Where no argument says which it is, the certificate does."""
    try:
        certificate = json.loads(read_text(path, limits))
    except (ValueError, RecursionError) as error:
        return Audit(None, f"the certificate is not JSON: {error}"), ""
    of_verify, of_equiv = inputs.take is not None or inputs.quantified is not None, show is not None or by_name
    if of_verify and of_equiv:
        raise InputError("--take is for a certificate of `verify`, and --show and --by-name are for one of `equiv`")
    if of_verify or not (of_equiv or (isinstance(certificate, dict) and certificate.get("check") == "equiv")):
        return audit_claim(inputs.claim(limits), certificate, proofs), ""
    pair, _, why = PairInputs(inputs.problem, inputs.solution, show, by_name, inputs.strict).read(limits)
    return audit_claim(pair, certificate, proofs), f"the claim is that of `equiv`; {why}"
