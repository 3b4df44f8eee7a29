"""`pqecheck solve`."""

from argparse import ArgumentParser, Namespace

from pqecheck.cli.arguments import config_of, declare_engine, declare_inputs, declare_output, inputs_of
from pqecheck.cli.terminal import deliver, emit, producing, working
from pqecheck.formats.dimacs import format_cnf
from pqecheck.formats.output import left_over
from pqecheck.formats.verdict import format_result
from pqecheck.pipeline import jobs
from pqecheck.processes.progress import summary


def declare(command: ArgumentParser) -> None:
    command.epilog = "At a limit it prints `s UNKNOWN`, writes no solution, and exits with 3."
    declare_inputs(command, solution=False)
    declare_output(command, "SOLUTION")
    declare_engine(command)


def run(options: Namespace) -> int:
    config = config_of(options)
    with producing(options.output, options.problem, *config.paths()):
        with working(config) as watch:
            result, _, clauses = jobs.solve(inputs_of(options), config, watch)
        if clauses is None:
            emit(format_result(result._replace(notes=left_over(options.output))))
            return 3
    deliver(format_cnf(clauses), options.output, summary(result.statistics))
    return 0
