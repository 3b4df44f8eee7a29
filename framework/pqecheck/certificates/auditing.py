"""`pqecheck.audit`: from the user's files to what their certificate proves."""

import os
import warnings
from collections.abc import Iterable
from typing import NamedTuple

from pqecheck.certificates.audit.rejection import Rejected
from pqecheck.certificates.audit.replay import Audit, Case, possible_kinds, read_case, replay
from pqecheck.claims.options import Map, Options, ProblemSource, SolutionSource, check_standard_input
from pqecheck.errors import InputError, InputWarning, unknown
from pqecheck.formats.lists import Take
from pqecheck.formats.text import Path, ordinary_file

_SMALL = 100_000  # bytes; a larger certificate is checked in a child, since the proof checker cannot be interrupted


class Request(NamedTuple):
    """What the user asks of an audit. The fields are arguments of `audit`."""

    problem: object
    solution: object
    certificate: Path
    options: Options
    check: str | None
    expect: str
    proofs: Path | None
    timeout: float | None

    def files(self) -> list[object]:
        return [self.problem, self.solution, self.certificate, *self.options.files()]


class Report(NamedTuple):
    audit: Audit
    remark: str = ""  # what the claim was taken to be
    proof_files: dict[str, str] = {}  # the text of each file for another checker, by name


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
    options = Options(
        quantified=quantified,
        take=take,
        show=show,
        hide=hide,
        by_name=bool(by_name),
        by_number=bool(by_number),
        map=map,
        format=format,
        root=root,
        count=bool(count),
        total=bool(total),
        partial=bool(partial),
        force=bool(force),
        strict=strict,
    )
    report, notes = audit_files(Request(problem, solution, certificate, options, check, expect, proofs, timeout))
    for note in notes:
        warnings.warn(note, InputWarning, stacklevel=2)
    return report.audit


def audit_files(request: Request) -> tuple[Report, list[str]]:
    """Do an audit, and write its proofs if that is asked for. Return the report, and any notes on old files."""
    if request.expect not in ("valid", "invalid"):
        raise InputError(f"--expect: {unknown('verdict', request.expect, ['valid', 'invalid'])}")
    # Here and below, what only some audits need is imported where it is used, to keep the trusted base small.
    if request.proofs is not None:
        from pqecheck.runtime.output import check_folder

        check_folder(request.proofs)
    is_small = ordinary_file(request.certificate) and os.path.getsize(request.certificate) < _SMALL
    report = _check(request) if is_small and request.timeout is None else _check_in_child(request)
    if request.proofs is None:
        return report, []
    from pqecheck.certificates.proof_files import write_proofs

    return report, write_proofs(request.proofs, report.proof_files, request.files())


def _check(request: Request) -> Report:
    try:
        case = _read(request)
    except Rejected as error:
        return Report(Audit(None, str(error)))
    return _replay(case, request.expect, exporting=request.proofs is not None)


def _check_in_child(request: Request) -> Report:
    from pqecheck.configuration.schema import AMOUNT, check_arguments
    from pqecheck.runtime.child import unsafe_to_fork
    from pqecheck.runtime.isolation import Stopped, stopping_at_limits, within_limits
    from pqecheck.runtime.progress import Progress

    check_arguments(AMOUNT, timeout=request.timeout)
    progress = Progress(request.timeout)
    try:
        if not unsafe_to_fork():
            return within_limits(lambda _: _check(request), progress)
        # The child will be a new interpreter, which has neither our objects nor our open files.
        with stopping_at_limits(progress):
            case = _read(request)
        expect = request.expect
        exporting = request.proofs is not None
        return within_limits(lambda _: _replay(case, expect, exporting), progress)
    except Rejected as error:
        return Report(Audit(None, str(error)))
    except Stopped as stop:
        return Report(Audit(None, f"the audit ran out of {stop.limit}", limit=stop.limit))


def _read(request: Request) -> Case:
    kinds = possible_kinds(request.options, request.check)
    check_standard_input(request.files())
    return read_case(request.problem, request.solution, request.certificate, request.options, kinds)


def _replay(case: Case, expect: str, exporting: bool) -> Report:
    remark = f"the claim is that of `{case.certificate.check}`"
    if case.why:
        remark += f"; {case.why}"
    if not exporting:
        return Report(replay(case, expect), remark)
    from pqecheck.certificates.proof_files import as_refutation

    files: dict[str, str] = {}
    found = replay(case, expect, observe=lambda obligation: files.update(as_refutation(obligation)))
    return Report(found, remark, files)
