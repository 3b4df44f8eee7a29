"""`pqecheck verify`."""

import json
from argparse import Namespace

from pqecheck import jobs
from pqecheck.cli.arguments import config_of
from pqecheck.cli.terminal import emit, progress_line
from pqecheck.formats.verdict import format_result
from pqecheck.inputs import Inputs

_STATUS = {"valid": 0, "invalid": 1, "unknown": 3}


def run(options: Namespace) -> int:
    inputs = Inputs(options.problem, options.solution, take=options.take, strict=options.strict)
    try:
        with progress_line() as watch:
            result = jobs.verify(inputs, config_of(options), options.certificate, watch)
    except jobs.Interrupted as interrupt:
        result = interrupt.result
    emit(json.dumps(result.to_dict(), default=str) + "\n" if options.json else format_result(result))
    return _STATUS[result.verdict]
