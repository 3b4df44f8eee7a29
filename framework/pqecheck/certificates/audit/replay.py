"""Reads a certificate, and has each of its proofs checked. What those must show is for the claim's own file to say."""

import hashlib
import json
import os
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import chain
from typing import Any

from pqecheck.certificates.audit.encoding import Budget, Encoding, Rejected, require
from pqecheck.certificates.audit.proof_checker import proves
from pqecheck.errors import InputError
from pqecheck.formats.text import Path, name_of, ordinary_file, read_text
from pqecheck.limits import Limits

FORMAT = "pqecheck certificate"
_EXPANSION, _USUAL_EXPANSION = 200, 30  # of a compressed certificate

Duty = tuple[str, Encoding, Any]
"""A name, a formula, and the proof that it implies its targets."""

Duties = Callable[[Any, Any, Budget], Iterable[Duty]]
"""From a claim and its certificate. It raises Rejected for whatever else is wrong with that."""


@dataclass(frozen=True)
class Audit:
    """What a certificate proves. It is true only if that is what was expected."""

    verdict: str | None
    """`valid` or `invalid` if the certificate proves that and it was expected, and otherwise None."""
    reason: str | None
    """The reason for `invalid`, or why the audit has failed."""
    check: str | None = None
    """Which kind of claim the verdict is about."""
    limit: str | None = None
    """`time` or `memory`, if the audit could not finish."""
    count: int | None = None
    """The number of y, if that was asked for and is proved."""

    def __bool__(self) -> bool:
        return self.verdict is not None


def digest_of(claim: object) -> str:
    """Of a claim as it was read, so that saving a file another way changes nothing."""
    return hashlib.sha256(json.dumps(claim, separators=(",", ":")).encode()).hexdigest()


def read_certificate(path: Path, limits: Limits) -> tuple[dict[str, Any], int]:
    """With its size, of which padding that compresses to nothing is no part."""
    stored = os.path.getsize(path) if ordinary_file(path) else limits.bytes
    most = min(limits.bytes, max(2**22, _EXPANSION * stored))
    try:
        certificate = json.loads(text := read_text(path, limits._replace(bytes=most)))
    except (ValueError, RecursionError) as error:
        raise Rejected(f"the certificate is not JSON: {error}") from None
    except InputError as error:
        if f"past the limit bytes={most};" not in str(error) or most == limits.bytes:
            raise
        raise InputError(f"{name_of(path)}: it unpacks to over {_EXPANSION} times its size; unpack it first") from None
    require(isinstance(certificate, dict) and certificate.get("format") == FORMAT, "this is not a certificate")
    return certificate, min(len(text), _USUAL_EXPANSION * stored)


def replay(duties: Duties, claim: Any, certificate: Any, size: int = 0, expect: str | None = None) -> Audit:
    """`size` is the certificate's, in bytes."""
    try:
        verdict, reason = certificate["verdict"], certificate["reason"]
        require(verdict == ("valid" if reason is None else "invalid"), "the verdict does not fit the reason")
        for name, cnf, proof in duties(claim, certificate, Budget(sum(map(len, chain(*claim.formulas()))), size)):
            require(proves(cnf.clauses, proof, cnf.targets), f"the proof for `{name}` fails")
        proved = " ".join(filter(None, [verdict.upper(), reason]))
        require(expect in (None, verdict), f"the certificate proves {proved}; to accept that, give --expect {verdict}")
    except Rejected as error:
        return Audit(None, str(error))
    except (LookupError, TypeError, ValueError, RecursionError) as error:
        return Audit(None, f"the certificate is malformed: {type(error).__name__}: {error}")
    return Audit(verdict, reason)
