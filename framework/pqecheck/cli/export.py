"""`pqecheck export`."""

from argparse import ArgumentParser, Namespace

from pqecheck.cli.arguments import declare_inputs, declare_output, inputs_of, limits_of
from pqecheck.cli.terminal import deliver, producing
from pqecheck.formats.qbf import format_qbf


def declare(command: ArgumentParser) -> None:
    declare_inputs(command)
    declare_output(command, "FILE")


def run(options: Namespace) -> int:
    with producing(options.output, options.problem, options.solution):
        text = format_qbf(inputs_of(options).claim(limits_of(options)))
    deliver(text, options.output)
    return 0
