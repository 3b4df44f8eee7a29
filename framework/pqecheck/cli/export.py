"""`pqecheck export`."""

from argparse import ArgumentParser, Namespace

from pqecheck.cli.arguments import declare_inputs, declare_output, inputs_of, limits_of
from pqecheck.cli.terminal import deliver, producing


def declare(command: ArgumentParser) -> None:
    declare_inputs(command)
    declare_output(command, "FILE")


def run(options: Namespace) -> int:
    with producing(options.output, options.problem, options.solution):
        inputs = inputs_of(options)
        text = inputs.check.written("qbf", inputs.read(limits_of(options)).claim)
    deliver(text, options.output)
    return 0
