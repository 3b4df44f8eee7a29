"""`pqecheck audit`."""

from argparse import ArgumentParser, Namespace

from pqecheck.certificates.files import audit_file
from pqecheck.cli.arguments import declare_inputs, declare_projection, inputs_of, limits_of
from pqecheck.cli.terminal import emit


def declare(command: ArgumentParser) -> None:
    command.epilog = "Exits with 0 if the certificate proves its verdict, VALID or INVALID, and with 1 if not."
    declare_inputs(command)
    command.add_argument("certificate", metavar="CERTIFICATE", help="from `verify` or `equiv`; give the same inputs")
    declare_projection(command)
    command.add_argument("--proofs", metavar="DIR", help="also write the CNF and DRAT pairs, for another checker")


def run(options: Namespace) -> int:
    inputs, projection = inputs_of(options), (options.show, options.by_name)
    (verdict, reason), remark = audit_file(inputs, *projection, options.certificate, limits_of(options), options.proofs)
    emit(f"c {remark}\n" if remark else "")
    if verdict is None:
        emit(f"c {' '.join(str(reason).split())}\ns NOT VERIFIED\n")
        return 1
    emit(f"c the certificate proves {verdict.upper()} {reason or ''}".rstrip() + "\ns VERIFIED\n")
    return 0
