"""From the user's files to an audit: which kind of claim is meant, and within which limits."""

import functools
import os
import warnings
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from pqecheck.certificates.audit.encoding import Rejected, require
from pqecheck.certificates.audit.replay import Audit, Duties, read_certificate, replay
from pqecheck.checks import CHECKS, check_named
from pqecheck.checks.base import Inputs
from pqecheck.claims.options import Map, ProblemSource, SolutionSource
from pqecheck.errors import InputError, InputWarning, unknown
from pqecheck.formats.lists import Take
from pqecheck.formats.text import Path, ordinary_file
from pqecheck.limits import DEFAULT_LIMITS, Limits

_SMALL = 100_000  # bytes; a larger certificate is checked in a child, since the proof checker cannot be interrupted

Report = tuple[Audit, str, dict[str, str]]
"""With what the claim was taken to be, and the files for another checker."""


class Request(NamedTuple):
    problem: object
    solution: object
    certificate: Path
    strict: bool
    options: Mapping[str, Any]
    """Of any kind of claim."""
    check: str | None
    expect: str
    limits: Limits

    def inputs(self, kind: str = CHECKS[0]) -> Inputs:
        return Inputs.of(kind, self.problem, self.solution, self.strict, **self.options)


def audit(
    problem: ProblemSource,
    solution: SolutionSource,
    certificate: Path,
    *,
    quantified: Iterable[int] | None = None,
    take: Take | None = None,
    show: str | Iterable[int] | None = None,
    by_name: bool = False,
    by_number: bool = False,
    hide: str | Iterable[str] | None = None,
    format: str | None = None,
    map: Map | None = None,
    root: str | None = None,
    count: bool = False,
    total: bool = False,
    partial: bool = False,
    force: bool = False,
    strict: bool = False,
    proofs: Path | None = None,
    check: str | None = None,
    expect: str = "valid",
    timeout: float | None = None,
) -> Audit:
    """Check a certificate from `verify`, `equiv` or `skolem`. With `proofs`, write its CNF and DRAT pairs there.

    The audit fails unless the certificate proves the verdict `expect`, and with `check` the claim of that command.
    """
    options: dict[str, Any] = {"quantified": quantified, "take": take, "show": show, "hide": hide}
    options |= {"format": format, "map": map, "root": root, "by_name": bool(by_name), "by_number": bool(by_number)}
    options |= {"count": bool(count), "total": bool(total), "partial": bool(partial), "force": bool(force)}
    request = Request(problem, solution, certificate, strict, options, check, expect, DEFAULT_LIMITS)
    found, (_, *notes) = audit_files(request, proofs, timeout)
    for note in notes:
        warnings.warn(note, InputWarning, stacklevel=2)
    return found


def audit_files(request: Request, proofs: Path | None, timeout: float | None) -> tuple[Audit, list[str]]:
    """With remarks: what the claim was taken to be, and then any about old files."""
    if request.expect not in ("valid", "invalid"):
        raise InputError(f"--expect: {unknown('verdict', request.expect, ['valid', 'invalid'])}")
    if proofs is not None:
        from pqecheck.runtime.output import check_folder

        check_folder(proofs)
    read = functools.partial(_read, request, proofs is not None)
    if timeout is None and ordinary_file(request.certificate) and os.path.getsize(request.certificate) < _SMALL:
        found, remark, files = read()()
    else:
        found, remark, files = _in_child(read, timeout)
    if proofs is None:
        return found, [remark]
    from pqecheck.checks.proof_files import write_proofs

    return found, [remark, *write_proofs(proofs, files, [request.certificate, *request.inputs().files()])]


def _in_child(read: Callable[[], Callable[..., Report]], timeout: float | None) -> Report:
    from pqecheck.configuration.schema import AMOUNT, check_arguments
    from pqecheck.runtime.isolation import Stopped, within_limits
    from pqecheck.runtime.progress import Progress

    check_arguments(AMOUNT, timeout=timeout)
    try:
        return within_limits(lambda _: read()(), Progress(timeout), portable=read)
    except Stopped as stop:
        return Audit(None, f"the audit ran out of {stop.limit}", limit=stop.limit), "", {}


def _read(request: Request, proofs: bool) -> Callable[..., Report]:
    """What is left to do once the files are read."""
    given = request.inputs().options.keys()
    kinds = [check_named(request.check).name] if request.check else list(CHECKS)
    if given and not (kinds := [kind for kind in kinds if given <= check_named(kind).options.keys()]):
        flags = [f"--{name.replace('_', '-')}" for name in given] + [f"--check {request.check}"] * bool(request.check)
        raise InputError(f"no kind of claim has {' and '.join(flags)} together")
    request.inputs().check_standard_input(request.certificate)
    try:
        certificate, size = read_certificate(request.certificate, request.limits)
        kind = certificate.get("check", CHECKS[0])
        require(kind in kinds, f"the certificate is from the other command, and not from `{'` or `'.join(kinds)}`")
    except Rejected as error:
        found = Audit(None, str(error))
        return lambda *_: (found, "", {})
    check = check_named(kind)
    reading = check.read_certified(request.inputs(kind), request.limits, certificate)
    if kind != "verify" and "verify" in kinds and reading.names_g:
        cause = f"the problem names a G, but the certificate is one of `{kind}`, which says nothing of G"
        raise InputError(f"{cause}; give --check {kind} if that is the claim that you mean")
    claim, expect, remark = reading.claim, request.expect, f"the claim is that of `{kind}`; {reading.why}".rstrip("; ")

    def rest(*_: object) -> Report:
        duties: Duties = check.duties
        files = dict[str, str]()
        if proofs:
            from pqecheck.checks.proof_files import exporting

            duties = exporting(duties, files)
        if found := replay(duties, claim, certificate, size, expect):
            found = replace(found, check=kind, count=None if found.reason else check.total(claim))
        return found, remark, files

    return rest
