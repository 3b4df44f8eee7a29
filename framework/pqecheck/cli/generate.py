"""`pqecheck generate`."""

from argparse import ArgumentParser, Namespace

from pqecheck.cli.arguments import count, declare_limits, declare_output, limits_of
from pqecheck.cli.terminal import deliver, producing
from pqecheck.formats.writers import format_problem
from pqecheck.generators.circuit import unrolled
from pqecheck.generators.random import generate_random


def declare(command: ArgumentParser) -> None:
    kinds = command.add_subparsers(dest="kind", metavar="KIND", required=True)
    random = kinds.add_parser("random", help="the paper's random family", allow_abbrev=False)
    random.add_argument("--vars", metavar="N", type=count, required=True, help="the number of variables")
    random.add_argument("--ratio", metavar="R", type=float, default=2.0, help="clauses for each variable (2)")
    random.add_argument("--free", metavar="N", type=int, help="the size of Y (half the variables)")
    circuit = kinds.add_parser("circuit", help="property generation on an unrolled circuit", allow_abbrev=False)
    circuit.add_argument("aiger", metavar="AIGER", help="the circuit, ASCII or binary")
    circuit.add_argument("--frames", metavar="K", type=count, required=True, help="steps from the initial state")
    declare_limits(circuit)
    for kind in (random, circuit):
        kind.add_argument("--taken", metavar="N", type=int, default=1, help="the size of G (1)")
        kind.add_argument("--seed", metavar="S", type=int, default=0, help="the same seed gives the same file (0)")
        declare_output(kind, "PROBLEM")


def run(options: Namespace) -> int:
    with producing(options.output, getattr(options, "aiger", None)):
        if options.kind == "random":
            settings = {key: getattr(options, key) for key in ("seed", "ratio", "free", "taken")}
            problem = generate_random(options.vars, **settings)
        else:
            problem = unrolled(options.aiger, options.frames, options.seed, options.taken, limits_of(options))
    deliver(format_problem(problem, problem.comments), options.output)
    return 0
