"""Reads a certificate and its claim, and has each of its proofs checked."""

import json
import os
from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from types import ModuleType
from typing import Any, NamedTuple

from pqecheck.certificates.audit.format import FORMAT, Certificate
from pqecheck.certificates.audit.obligations import Obligation
from pqecheck.certificates.audit.proof_checker import proves
from pqecheck.certificates.audit.rejection import Budget, Rejected, require
from pqecheck.certificates.audit.upgrade import check_of, upgrade
from pqecheck.claims.options import Options, flag_of
from pqecheck.errors import InputError, unknown
from pqecheck.formats.text import Path, name_of, ordinary_file, read_text
from pqecheck.limits import Limits
from pqecheck.problem import Claim, Pair

_SHARED_OPTIONS = {"format", "map", "by_name", "by_number", "force"}
KINDS = {
    "verify": {"take", "quantified", "root", *_SHARED_OPTIONS},
    "equiv": {"show", "hide", "count", "root", *_SHARED_OPTIONS},
    "skolem": {"total", "partial", "quantified", *_SHARED_OPTIONS},
}
"""The kinds of claim, with their options. Each has a module of its name here, with `read` and `obligations`."""

_MOST_EXPANSION = 200  # of a compressed certificate
_USUAL_EXPANSION = 30
_ALWAYS_UNPACKED = 2**22  # bytes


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


class Case(NamedTuple):
    """A claim, and the certificate that is offered for it."""

    claim: Claim | Pair
    certificate: Certificate
    size: int = 0  # of the certificate, in bytes
    why: str = ""  # what the files were taken to mean


def possible_kinds(options: Options, check: str | None) -> list[str]:
    """Return the kinds of claim that the user may mean by these options and `--check`."""
    if check and check not in KINDS:
        raise InputError(f"--check: {unknown('check', check, KINDS)}")
    named = [check] if check else list(KINDS)
    kinds = [kind for kind in named if KINDS[kind].issuperset(options.given())]
    if not kinds:
        flags = [flag_of(name) for name in options.given()]
        if check:
            flags.append(f"--check {check}")
        raise InputError(f"no kind of claim has {' and '.join(flags)} together")
    return kinds


def read_case(first: object, second: object, path: Path, options: Options, kinds: list[str]) -> Case:
    """Read the certificate, and then the files as its kind of claim reads them. That has to be one of `kinds`."""
    document, size = read_document(path, options.limits)
    kind = check_of(document)
    require(kind in kinds, f"the certificate is from the other command, and not from `{'` or `'.join(kinds)}`")
    certificate = upgrade(document)
    reading = _rules_of(kind).read(first, second, options, certificate)
    if kind != "verify" and "verify" in kinds and reading.names_g:
        cause = f"the problem names a G, but the certificate is one of `{kind}`, which says nothing of G"
        raise InputError(f"{cause}; give --check {kind} if that is the claim that you mean")
    return Case(reading.claim, certificate, size, reading.why)


def read_document(path: Path, limits: Limits) -> tuple[dict[str, Any], int]:
    """Return the JSON object in a certificate's file, and its size. Padding that compresses well does not count."""
    stored = os.path.getsize(path) if ordinary_file(path) else limits.bytes
    most = min(limits.bytes, max(_ALWAYS_UNPACKED, _MOST_EXPANSION * stored))
    try:
        text = read_text(path, limits._replace(bytes=most))
        document = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise Rejected(f"the certificate is not JSON: {error}") from None
    except InputError as error:
        if most < limits.bytes and f"past the limit bytes={most};" in str(error):
            cause = f"it unpacks to over {_MOST_EXPANSION} times its size"
            raise InputError(f"{name_of(path)}: {cause}; unpack it first") from None
        raise
    require(isinstance(document, dict) and document.get("format") == FORMAT, "this is not a certificate")
    return document, min(len(text), _USUAL_EXPANSION * stored)


def replay(case: Case, expect: str | None = None, observe: Callable[[Obligation], None] | None = None) -> Audit:
    """Check every proof of the certificate, and return what it proves. `observe` is shown each proof first."""
    claim, certificate = case.claim, case.certificate
    verdict = "valid" if certificate.reason is None else "invalid"
    literals = sum(len(clause) for formula in claim.formulas() for clause in formula)
    try:
        for obligation in _rules_of(certificate.check).obligations(claim, certificate, Budget(literals, case.size)):
            if observe:
                observe(obligation)
            name, formula, proof = obligation
            require(proves(formula.clauses, proof, formula.targets), f"the proof for `{name}` fails")
        proved = f"INVALID {certificate.reason}" if certificate.reason else "VALID"
        require(expect in (None, verdict), f"the certificate proves {proved}; to accept that, give --expect {verdict}")
    except Rejected as error:
        return Audit(None, str(error))
    except (LookupError, TypeError, ValueError, RecursionError) as error:
        return Audit(None, f"the certificate is malformed: {type(error).__name__}: {error}")
    counted = getattr(claim, "counted", None) if verdict == "valid" else None  # only `equiv --count` has that
    return Audit(verdict, certificate.reason, certificate.check, count=counted.total if counted else None)


def _rules_of(kind: str) -> ModuleType:
    """Import the module of one kind of claim, so that its audit need not trust the readers of the others."""
    return import_module(f"pqecheck.certificates.audit.{kind}")
