"""`pqecheck audit`."""

from argparse import ArgumentParser, Namespace
from typing import Any

from pqecheck.certificates.audit.replay import KINDS
from pqecheck.certificates.auditing import Request, audit_files
from pqecheck.checks import CHECKS, check_named
from pqecheck.claims.options import Options
from pqecheck.cli.arguments import declare_inputs, declare_options, limits_of
from pqecheck.cli.terminal import emit
from pqecheck.formats.phrases import printable
from pqecheck.result import decimal


def declare(command: ArgumentParser) -> None:
    command.epilog = (
        "Exits with 0 if the certificate proves the expected verdict, with 1 if not, and with 3 at a limit."
    )
    declare_inputs(command)
    command.add_argument("certificate", metavar="CERTIFICATE", help="from a check; give the same inputs")
    declare_options(command, map(check_named, CHECKS))
    command.add_argument("--check", metavar="|".join(KINDS), help="fail unless the certificate is about this claim")
    command.add_argument(
        "--expect", metavar="valid|invalid", default="valid", help="the verdict that it has to prove (valid)"
    )
    command.add_argument("--timeout", metavar="SECONDS", type=float, help="give up after this long")
    command.add_argument("--proofs", metavar="DIR", help="also write the CNF and DRAT pairs, for another checker")


def run(options: Namespace) -> int:
    flags: dict[str, Any] = {name: getattr(options, name, None) for names in KINDS.values() for name in names}
    request = Request(
        problem=options.problem,
        solution=options.solution,
        certificate=options.certificate,
        options=Options(**flags, strict=options.strict, limits=limits_of(options)),
        check=options.check,
        expect=options.expect,
        proofs=options.proofs,
        timeout=options.timeout,
    )
    report, notes = audit_files(request)
    audit = report.audit
    finding = f"the certificate proves {audit.verdict.upper()} {audit.reason or ''}" if audit.verdict else audit.reason
    for comment in [report.remark, *notes, finding]:
        if comment:
            emit(f"c {printable(' '.join(comment.split()))}\n")
    if audit.count is not None:
        emit(f"c s exact arb int {decimal(audit.count)}\n")
    if audit:
        emit("s VERIFIED\n")
        return 0
    if audit.limit:
        emit("s UNKNOWN\n")
        return 3
    emit("s NOT VERIFIED\n")
    return 1
