"""From the user's files to an audit: which of the two claims is meant, and what it is."""

import json
import os
import re
import warnings
from collections.abc import Iterable
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

from pqecheck.certificates.auditor import Audit, audit_claim
from pqecheck.certificates.pairs import pair_digest
from pqecheck.configuration.schema import AMOUNT, check_arguments, unknown
from pqecheck.errors import InputError, InputWarning, doubt, out_of_memory
from pqecheck.formats.inputs import Inputs, ProblemSource, SolutionSource, check_standard_input, ordinary_file
from pqecheck.formats.limits import DEFAULT_LIMITS, Limits
from pqecheck.formats.output import make_folder, spare_inputs, write_file
from pqecheck.formats.pairs import PairInputs, Reading
from pqecheck.formats.pqe import Take
from pqecheck.formats.projections import Hide, Show
from pqecheck.formats.text import Path, name_of, read_text
from pqecheck.problem import Claim, Pair, Problem
from pqecheck.processes.child import CannotStart
from pqecheck.processes.interpreter import in_new_interpreter, unsafe_to_fork
from pqecheck.processes.progress import OutOfTime, Progress
from pqecheck.processes.worker import supervise

_SMALL = 100_000  # bytes; a larger certificate is checked in a child, since the proof checker cannot be interrupted
_EXPANSION, _USUAL_EXPANSION = 200, 30  # of a compressed certificate
_PROOF_FILE = re.compile(r"(implied|unsatisfiable|(not-too-\w+-)?step-\d+)\.(cnf|drat)")


class Request(NamedTuple):
    inputs: Inputs
    pair: PairInputs
    certificate: Path
    check: str | None
    expect: str | None
    proofs: Path | None
    timeout: float | None
    limits: Limits


class Report(NamedTuple):
    audit: Audit
    remark: str = ""
    files: dict[str, str] = {}


def audit(
    problem: ProblemSource,
    solution: SolutionSource,
    certificate: Path,
    *,
    quantified: Iterable[int] | None = None,
    take: Take | None = None,
    show: Show | None = None,
    by_name: bool = False,
    hide: Hide | None = None,
    strict: bool = False,
    proofs: Path | None = None,
    check: str | None = None,
    expect: str | None = None,
    timeout: float | None = None,
) -> Audit:
    """Check a certificate from `verify` or `equiv`. With `proofs`, also write its CNF and DRAT pairs to that folder.

    `check` (`verify` or `equiv`) and `expect` (`valid` or `invalid`) fail a certificate that proves anything else.
    """
    inputs = Inputs(problem, solution, quantified, take, strict)
    pair = PairInputs(problem, solution, show, by_name, strict, hide)
    report = audit_file(Request(inputs, pair, certificate, check, expect, proofs, timeout, DEFAULT_LIMITS))
    for note in old_proofs(proofs, report):
        warnings.warn(note, InputWarning, stacklevel=2)
    return report.audit


def audit_file(request: Request) -> Report:
    check_arguments(AMOUNT, timeout=request.timeout)
    for name, known in (("check", ("verify", "equiv")), ("expect", ("valid", "invalid"))):
        if getattr(request, name) not in (None, *known):
            raise InputError(f"--{name}: {unknown('value', getattr(request, name), known)}")
    try:
        report = _within_limits(request, Progress(request.timeout))
    except Exception as error:
        if not (isinstance(error, OutOfTime) or out_of_memory(error)):
            raise
        limit = "time" if isinstance(error, OutOfTime) else "memory"
        report = Report(Audit(None, f"the audit ran out of {limit}"))
        report.audit.limit = limit
    if request.proofs is not None:
        files = {os.path.join(request.proofs, name): text for name, text in report.files.items()}
        for path in files:
            spare_inputs(path, request.certificate, *request.pair.files())
        for path, text in files.items():
            make_folder(request.proofs)
            write_file(path, text)
    verdict, reason = report.audit
    if verdict and request.expect not in (None, verdict):
        proved = " ".join(filter(None, [verdict.upper(), reason]))
        return report._replace(audit=Audit(None, f"the certificate proves {proved}, and not what was expected"))
    return report


def old_proofs(folder: Path | None, report: Report) -> list[str]:
    names = os.listdir(folder) if folder is not None and os.path.isdir(folder) else []
    old = sorted(name for name in names if _PROOF_FILE.fullmatch(name) and name not in report.files)
    return [f"{folder} also has old files, which this audit has not written: {', '.join(old)}"] if old else []


def _within_limits(request: Request, progress: Progress) -> Report:
    def work() -> Report:
        return _read(request)()

    if not request.timeout and ordinary_file(request.certificate) and os.path.getsize(request.certificate) < _SMALL:
        return work()
    if not unsafe_to_fork():
        return supervise(work, progress)
    replay = _read(request)
    progress.check_time()
    with suppress(CannotStart):
        return in_new_interpreter(partial(_supervised, replay, request.timeout and progress.remaining()))
    return replay()


def _supervised(replay: partial[Report], timeout: float | None) -> Report:
    return supervise(replay, Progress(timeout))


def _read(request: Request) -> partial[Report]:
    """What is left to do once the files are read."""
    inputs, pair, limits = request.inputs, request.pair, request.limits
    for source in pair.files():
        check_standard_input([source, request.certificate], "the certificate and another file")
    asked = {request.check} if request.check else set()
    asked |= {"verify"} if inputs.take is not None or inputs.quantified is not None else set()
    asked |= {"equiv"} if pair.show is not None or pair.by_name or pair.hide else set()
    if len(asked) > 1:
        raise InputError("--take is for a certificate of `verify`, and --show, --by-name and --hide for one of `equiv`")
    try:
        certificate, size = _certificate(request.certificate, limits)
    except (ValueError, RecursionError) as error:
        return partial(Report, Audit(None, f"the certificate is not JSON: {error}"))
    check = "equiv" if isinstance(certificate, dict) and certificate.get("check") == "equiv" else "verify"
    if asked - {check}:
        return partial(Report, Audit(None, f"the certificate is from the other command, and not from `{min(asked)}`"))
    claim: Claim | Pair
    if check == "verify":
        claim, remark = inputs.claim(limits), "the claim is that of `verify`"
    else:
        reading = _pair(pair, certificate, limits, sure=bool(asked))
        claim, remark = reading.pair, f"the claim is that of `equiv`; {reading.why}"
    return partial(_replay, check, claim, certificate, size, remark, request.proofs is not None)


def _replay(check: str, claim: Claim | Pair, certificate: Any, size: int, remark: str, proofs: bool) -> Report:
    files = dict[str, str]()
    if audit := audit_claim(claim, certificate, size, files.update if proofs else None):
        audit.check = check
    return Report(audit, remark, files)


def _certificate(path: Path, limits: Limits) -> tuple[Any, int]:
    """With its size, of which padding that compresses to nothing is no part."""
    stored = os.path.getsize(path) if ordinary_file(path) else limits.bytes
    most = max(2**22, _EXPANSION * stored)
    try:
        text = read_text(path, limits._replace(bytes=min(limits.bytes, most)))
    except InputError as error:
        if f"past the limit bytes={most};" not in str(error) or most == limits.bytes:
            raise
        raise InputError(f"{name_of(path)}: it unpacks to over {_EXPANSION} times its size; unpack it first") from None
    return json.loads(text), min(len(text), _USUAL_EXPANSION * stored)


def _pair(inputs: PairInputs, certificate: Any, limits: Limits, sure: bool) -> Reading:
    original, result = inputs.formulas(limits)
    lines = [x.line for x in original.file.lists if x.keyword == "c take"] if original.file else []
    if not sure and (lines or (isinstance(inputs.original, Problem) and inputs.original.take)):
        where = f"{original.file.name}:{lines[0]}: " if original.file else ""
        cause = "the problem names a G, but the certificate is one of `equiv`, which says nothing of G"
        doubt(f"{where}{cause}; say which claim you mean with --check verify or --check equiv", inputs.strict)
    earlier = None
    with suppress(InputError):
        earlier = inputs.literally(original, result)
    if not earlier or pair_digest(earlier.pair) != certificate.get("digest"):
        return inputs.projected(original, result, limits)
    with suppress(*[InputError] * (not inputs.strict)):
        if (reading := inputs.projected(original, result, limits)).pair == earlier.pair:
            return reading
    doubt(
        "the certificate has the Y of pqecheck 0.3, and `equiv --by-name` now takes another; run it again",
        inputs.strict,
    )
    return earlier
