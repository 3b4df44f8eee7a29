"""Audits of a certificate for whichever verdict it claims, and the claims that the auditor is handed."""

import json
from pathlib import Path

import pqecheck
from pqecheck.certificates.audit.rejection import Rejected
from pqecheck.certificates.audit.replay import Case, replay
from pqecheck.certificates.audit.upgrade import check_of, upgrade
from pqecheck.claims.equiv import read_equiv
from pqecheck.claims.options import Options
from pqecheck.claims.verify import read_verify


def audited(problem, solution, certificate, **options):
    """The audit, with the certificate's own verdict expected, so that only a fault in its evidence fails it."""
    claimed = json.loads(Path(certificate).read_text()).get("verdict")
    return pqecheck.audit(
        problem, solution, certificate, expect="invalid" if claimed == "invalid" else "valid", **options
    )


def proved(*files, **options):
    """The verdict and the reason that a certificate proves."""
    audit = audited(*files, **options)
    return audit.verdict, audit.reason


def replayed(check, claim, document, observe=None):
    """Likewise, for a claim of this kind and the JSON object of a certificate."""
    if check_of(document) != check:
        return None, "it is of another kind"
    try:
        audit = replay(Case(claim, upgrade(document)), observe=observe)
    except Rejected as error:
        return None, str(error)
    return audit.verdict, audit.reason


def claim_of(problem, solution, **options):
    return read_verify(problem, solution, Options(**options)).claim


def pair_of(original, result, y):
    return read_equiv(original, result, Options(show=y)).claim
