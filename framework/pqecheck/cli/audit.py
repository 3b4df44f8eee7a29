"""`pqecheck audit`."""

from argparse import ArgumentParser, Namespace

from pqecheck.checks import CHECKS, check_named
from pqecheck.checks.auditing import Request, audit_files
from pqecheck.cli.arguments import declare_inputs, declare_options, limits_of
from pqecheck.cli.terminal import emit
from pqecheck.formats.text import printable
from pqecheck.result import decimal


def declare(command: ArgumentParser) -> None:
    command.epilog = (
        "Exits with 0 if the certificate proves the expected verdict, with 1 if not, and with 3 at a limit."
    )
    declare_inputs(command)
    command.add_argument("certificate", metavar="CERTIFICATE", help="from a check; give the same inputs")
    declare_options(command, map(check_named, CHECKS))
    command.add_argument("--check", metavar="|".join(CHECKS), help="fail unless the certificate is about this claim")
    command.add_argument(
        "--expect", metavar="valid|invalid", default="valid", help="the verdict that it has to prove (valid)"
    )
    command.add_argument("--timeout", metavar="SECONDS", type=float, help="give up after this long")
    command.add_argument("--proofs", metavar="DIR", help="also write the CNF and DRAT pairs, for another checker")


def run(options: Namespace) -> int:
    flags = {name: getattr(options, name, None) for kind in CHECKS for name in check_named(kind).options}
    files = options.problem, options.solution, options.certificate
    request = Request(*files, options.strict, flags, options.check, options.expect, limits_of(options))
    audit, remarks = audit_files(request, options.proofs, options.timeout)
    finding = f"the certificate proves {audit.verdict.upper()} {audit.reason or ''}" if audit.verdict else audit.reason
    for comment in filter(None, [*remarks, finding]):
        emit(f"c {printable(' '.join(comment.split()))}\n")
    emit(f"c s exact arb int {decimal(audit.count)}\n" if audit.count is not None else "")
    status, line = (0, "VERIFIED") if audit else (3, "UNKNOWN") if audit.limit else (1, "NOT VERIFIED")
    emit(f"s {line}\n")
    return status
