"""`pqecheck equiv`."""

from argparse import ArgumentParser, Namespace

from pqecheck.cli.arguments import config_of, declare_projection, declare_reading
from pqecheck.cli.terminal import working
from pqecheck.cli.verify import conclude, declare_verdict
from pqecheck.formats.output import left_over
from pqecheck.formats.pairs import PairInputs
from pqecheck.formats.verdict import format_equivalence
from pqecheck.pipeline.equivalence import equiv
from pqecheck.pipeline.isolation import Interrupted
from pqecheck.processes.progress import pair_summary


def declare(command: ArgumentParser) -> None:
    command.add_argument("original", metavar="ORIGINAL", help="the tool's input, in DIMACS; - is standard input")
    command.add_argument("result", metavar="RESULT", help="its output; the variables outside Y are each file's own")
    declare_projection(command)
    declare_reading(command)
    declare_verdict(command)


def run(options: Namespace) -> int:
    inputs = PairInputs(options.original, options.result, options.show, options.by_name, options.strict, options.hide)
    try:
        with working(config := config_of(options), pair_summary) as watch:
            result = equiv(inputs, config, options.certificate, watch).result
    except Interrupted as interrupt:
        result = interrupt.result._replace(notes=[*interrupt.result.notes, *left_over(options.certificate)])
    return conclude(result, options, format_equivalence)
