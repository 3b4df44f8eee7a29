"""`pqecheck solve`."""

from argparse import ArgumentParser, Namespace

from pqecheck.checks.running import solve
from pqecheck.cli.arguments import config_of, declare_engine, declare_inputs, declare_output, inputs_of
from pqecheck.cli.terminal import deliver, emit, producing, working
from pqecheck.formats.writers import format_cnf


def declare(command: ArgumentParser) -> None:
    command.epilog = "At a limit it prints `s UNKNOWN`, writes no solution, and exits with 3."
    declare_inputs(command, solution=False)
    declare_output(command, "SOLUTION")
    declare_engine(command)


def run(options: Namespace) -> int:
    inputs, config = inputs_of(options), config_of(options)
    with producing(options.output, options.problem, *config.paths()):
        with working(inputs.check.summary, config.isolate, options.verbose) as watch:
            result, clauses = solve(inputs, config, watch, options.output)
        if clauses is None:
            emit(inputs.check.printed(result))
            return 3
    deliver(format_cnf(clauses), options.output, inputs.check.summary(result.statistics))
    return 0
