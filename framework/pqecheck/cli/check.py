"""`pqecheck verify`, `pqecheck equiv`, and every other kind of claim."""

import json
import os
from argparse import ArgumentParser, Namespace

from pqecheck.checks.supervising import Interrupted, decide
from pqecheck.cli.arguments import config_of, declare_engine, declare_inputs, inputs_of
from pqecheck.cli.terminal import emit, working

_STATUS = {"valid": 0, "invalid": 1, "unknown": 3}
_EPILOG = """exit status:
  0  VALID
  1  INVALID, with a reason and a counterexample
  2  bad usage, input or configuration
  3  UNKNOWN: a limit was reached
  4  a fault in pqecheck or in a plugin"""


def declare(command: ArgumentParser) -> None:
    declare_inputs(command)
    command.epilog = _EPILOG
    declare_engine(command)
    command.add_argument("--json", action="store_true", help="print one JSON object")
    command.add_argument("--certificate", metavar="FILE", help="write a certificate for `pqecheck audit`")


def run(options: Namespace) -> int:
    inputs = inputs_of(options)
    config = config_of(options)
    try:
        with working(inputs.check.summary, config.isolate, options.verbose) as watch:
            result = decide(inputs, config, options.certificate, watch)
    except Interrupted as interrupt:
        result = interrupt.result
    if options.json:
        emit(json.dumps(result.to_dict(), default=str) + "\n")
    else:
        emit(inputs.check.printed(result, terminal=os.isatty(1)))
    return _STATUS[result.verdict]
