"""`pqecheck verify`."""

import json
import os
from argparse import ArgumentParser, Namespace
from collections.abc import Callable

from pqecheck.cli.arguments import config_of, declare_engine, declare_inputs, inputs_of
from pqecheck.cli.terminal import emit, working
from pqecheck.formats.output import left_over
from pqecheck.formats.verdict import format_result
from pqecheck.pipeline import jobs
from pqecheck.pipeline.isolation import Interrupted
from pqecheck.result import Result

_STATUS = {"valid": 0, "invalid": 1, "unknown": 3}
_EPILOG = """exit status:
  0  VALID
  1  INVALID, with a reason and a counterexample
  2  bad usage, input or configuration
  3  UNKNOWN: a limit was reached
  4  a fault in pqecheck or in a plugin"""


def declare(command: ArgumentParser) -> None:
    declare_inputs(command)
    declare_verdict(command)


def run(options: Namespace) -> int:
    try:
        with working(config := config_of(options)) as watch:
            result = jobs.verify(inputs_of(options), config, options.certificate, watch)
    except Interrupted as interrupt:
        result = interrupt.result._replace(notes=[*interrupt.result.notes, *left_over(options.certificate)])
    return conclude(result, options, format_result)


def declare_verdict(command: ArgumentParser) -> None:
    command.epilog = _EPILOG
    declare_engine(command)
    command.add_argument("--json", action="store_true", help="print one JSON object")
    command.add_argument("--certificate", metavar="FILE", help="write a certificate for `pqecheck audit`")


def conclude(result: Result, options: Namespace, as_text: Callable[[Result, bool], str]) -> int:
    emit(json.dumps(result.to_dict(), default=str) + "\n" if options.json else as_text(result, os.isatty(1)))
    return _STATUS[result.verdict]
