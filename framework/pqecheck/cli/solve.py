"""`pqecheck solve`."""

import json
from argparse import ArgumentParser, Namespace

from pqecheck.checks.solving import solve
from pqecheck.cli.arguments import config_of, declare_engine, declare_inputs, declare_output, inputs_of
from pqecheck.cli.terminal import deliver, emit, producing, working
from pqecheck.formats.writers import format_solution


def declare(command: ArgumentParser) -> None:
    command.epilog = "At a limit it prints `s UNKNOWN`, writes no solution, and exits with 3."
    declare_inputs(command, solution=False)
    declare_output(command, "SOLUTION")
    declare_engine(command)
    command.add_argument("--json", action="store_true", help="print one JSON object, with the solution in it")
    command.add_argument("--partial", action="store_true", help="at a limit, write the clauses found so far, marked")


def run(options: Namespace) -> int:
    inputs = inputs_of(options)
    config = config_of(options)
    output = options.output
    with (
        producing(output, options.problem, *config.paths()),
        working(inputs.check.summary, config.isolate, options.verbose) as watch,
    ):
        result, clauses, names = solve(inputs, config, watch, output, options.partial)

    # Standard output has room for one thing: the JSON object, or else the clauses, or else `s UNKNOWN`.
    if clauses is not None and not (options.json and output == "-"):
        remark = "" if options.json or result.limit else inputs.check.summary(result.statistics)
        deliver(format_solution(clauses, names, partial=bool(result.limit)), output, remark)
    if options.json:
        found: dict[str, object] = {"solution": None, "partial": None, "names": names}
        found["partial" if result.limit else "solution"] = clauses
        emit(json.dumps(result.to_dict() | found, default=str) + "\n")
    elif result.limit and (clauses is None or output != "-"):
        emit(inputs.check.printed(result))
    return 3 if result.limit else 0
