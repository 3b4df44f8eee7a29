"""From a `Certificate` to its text. The auditor does not rest on this."""

import json
from typing import Any

from pqecheck.certificates.audit.format import FORMAT, Certificate, Removal


def to_text(certificate: Certificate, counted: bool = False) -> str:
    """Return the certificate as one line of JSON. `counted` says that it is one of `equiv --count`."""
    document: dict[str, Any] = {
        "format": FORMAT,
        "version": _version(certificate, counted),
        "check": certificate.check,
        "digest": certificate.digest,
        "verdict": "valid" if certificate.reason is None else "invalid",
        "reason": certificate.reason,
    }
    for key in ("implied", "deterministic", "counterexample", "unsatisfiable"):
        if getattr(certificate, key) is not None:
            document[key] = getattr(certificate, key)
    if certificate.removal is not None:
        document |= _as_object(certificate.removal)
    document |= certificate.directions
    return json.dumps(document, separators=(",", ":"), default=_as_object) + "\n"


def _version(certificate: Certificate, counted: bool) -> int:
    """Return the oldest version that can say it, so that the auditors of earlier releases can check it too."""
    if certificate.check == "verify":
        return 5 if certificate.all_of_f else 2
    return 3 if certificate.check == "equiv" and not counted else 4


def _as_object(part: object) -> dict[str, Any]:
    """Return the fields of a part that have a value. A removal says even that it has no reduction."""
    kept_if_none = ["reduction"] if isinstance(part, Removal) else []
    return {key: value for key, value in vars(part).items() if value is not None or key in kept_if_none}
