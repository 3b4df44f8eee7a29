"""`pqecheck audit`."""

from argparse import ArgumentParser, Namespace

from pqecheck.certificates.files import Request, audit_file, old_proofs
from pqecheck.cli.arguments import declare_inputs, declare_projection, inputs_of, limits_of
from pqecheck.cli.terminal import emit
from pqecheck.formats.pairs import PairInputs
from pqecheck.formats.text import printable


def declare(command: ArgumentParser) -> None:
    command.epilog = "Exits with 0 if the certificate proves its verdict, with 1 if not, and with 3 at a limit."
    declare_inputs(command)
    command.add_argument("certificate", metavar="CERTIFICATE", help="from `verify` or `equiv`; give the same inputs")
    declare_projection(command)
    command.add_argument("--check", metavar="verify|equiv", help="fail unless the certificate is about this claim")
    command.add_argument("--expect", metavar="valid|invalid", help="fail unless it proves this verdict")
    command.add_argument("--timeout", metavar="SECONDS", type=float, help="give up after this long")
    command.add_argument("--proofs", metavar="DIR", help="also write the CNF and DRAT pairs, for another checker")


def run(options: Namespace) -> int:
    pair = PairInputs(options.problem, options.solution, options.show, options.by_name, options.strict, options.hide)
    demands = options.check, options.expect, options.proofs, options.timeout, limits_of(options)
    audit, remark, _ = report = audit_file(Request(inputs_of(options), pair, options.certificate, *demands))
    finding = f"the certificate proves {audit.verdict.upper()} {audit.reason or ''}" if audit.verdict else audit.reason
    for comment in filter(None, [remark, *old_proofs(options.proofs, report), finding]):
        emit(f"c {printable(' '.join(comment.split()))}\n")
    status, line = (0, "VERIFIED") if audit else (3, "UNKNOWN") if audit.limit else (1, "NOT VERIFIED")
    emit(f"s {line}\n")
    return status
