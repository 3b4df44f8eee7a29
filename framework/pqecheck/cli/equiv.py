"""`pqecheck equiv`."""

from argparse import ArgumentParser, Namespace
from functools import partial

from pqecheck.cli.arguments import config_of, declare_projection, declare_reading
from pqecheck.cli.terminal import progress_line
from pqecheck.cli.verify import conclude, declare_verdict
from pqecheck.formats.pairs import PairInputs
from pqecheck.formats.verdict import format_equivalence
from pqecheck.pipeline.equivalence import equiv
from pqecheck.pipeline.isolation import Answer, Interrupted
from pqecheck.processes.progress import pair_summary


def declare(command: ArgumentParser) -> None:
    command.add_argument("original", metavar="ORIGINAL", help="the tool's input, in DIMACS; - is standard input")
    command.add_argument("result", metavar="RESULT", help="its output; the variables outside Y are each file's own")
    declare_projection(command)
    declare_reading(command)
    declare_verdict(command)


def run(options: Namespace) -> int:
    inputs = PairInputs(options.original, options.result, options.show, options.by_name, options.strict)
    try:
        with progress_line(pair_summary) as watch:
            answer = equiv(inputs, config_of(options), options.certificate, watch)
    except Interrupted as interrupt:
        answer = Answer(interrupt.result)
    return conclude(answer.result, options, partial(format_equivalence, why=answer.remark))
