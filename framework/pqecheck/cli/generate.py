"""`pqecheck generate`."""

from argparse import ArgumentParser, Namespace

from pqecheck.cli.arguments import count, declare_limits, declare_output, limits_of
from pqecheck.cli.terminal import deliver, emit, producing
from pqecheck.errors import InputError
from pqecheck.formats.text import counted
from pqecheck.formats.writers import format_problem
from pqecheck.generators.circuit import Unrolled
from pqecheck.generators.folder import of_circuits, write_problems
from pqecheck.generators.random import generate_random
from pqecheck.problem import Problem

_PROBLEMS = 10


def declare(command: ArgumentParser) -> None:
    kinds = command.add_subparsers(dest="kind", metavar="KIND", required=True)
    random = kinds.add_parser("random", help="the paper's random family", allow_abbrev=False)
    random.add_argument("--vars", metavar="N", type=count, required=True, help="the number of variables")
    random.add_argument("--ratio", metavar="R", type=float, default=2.0, help="clauses for each variable (2)")
    random.add_argument("--free", metavar="N", type=int, help="the size of Y (half the variables)")
    circuit = kinds.add_parser("circuit", help="property generation on an unrolled circuit", allow_abbrev=False)
    circuit.add_argument("aiger", metavar="AIGER", nargs="+", help="the circuit, ASCII or binary; several need --out")
    circuit.add_argument("--frames", metavar="K", type=count, required=True, help="steps from the initial state")
    circuit.add_argument("--latch", metavar="NAME", action="append", help="G is its clauses; a register, or 'a*'")
    circuit.add_argument("--map", metavar="FILE", help="the latches' names, from Yosys's `write_aiger -map`")
    declare_limits(circuit)
    for kind in (random, circuit):
        kind.add_argument("--taken", metavar="N", type=int, help="the size of G (1)")
        kind.add_argument("--seed", metavar="S", type=int, default=0, help="the same seed gives the same file (0)")
        declare_output(kind, "PROBLEM")
        kind.add_argument("--out", metavar="DIR", help="a folder of problems: one for each latch named, or each seed")
        kind.add_argument("--problems", metavar="N", type=count, help=f"seeds for --out, from --seed on ({_PROBLEMS})")


def run(options: Namespace) -> int:
    files, latch, map_ = (getattr(options, key, None) for key in ("aiger", "latch", "map"))
    files, taken = files or [], 1 if options.taken is None else options.taken
    for wrong, cause in (
        (
            latch and (options.taken is not None or options.problems),
            "--latch says what G is; drop --taken and --problems",
        ),
        (options.out and options.output != "-", "give -o for one problem, or --out for a folder"),
        (not options.out and (options.problems or files[1:]), "several problems need a folder; give --out"),
        (map_ and files[1:], "--map is for one circuit"),
    ):
        if wrong:
            raise InputError(cause)

    def circuit(file: str) -> Unrolled:
        return Unrolled(file, options.frames, map_, limits_of(options))

    def random(seed: int) -> Problem:
        return generate_random(options.vars, seed=seed, ratio=options.ratio, free=options.free, taken=taken)

    if options.out:
        seeds = range(options.seed, options.seed + (options.problems or _PROBLEMS))
        if files:
            problems = of_circuits(
                files, lambda x: circuit(x).named(latch) if latch else circuit(x).seeded(seeds, taken)
            )
        else:
            problems = {f"seed{seed}": random(seed) for seed in seeds}
        notes = write_problems(problems, options.out, [*files, map_])
        emit("".join(f"c {note}\n" for note in [f"{counted(len(problems), 'problem')} in {options.out}", *notes]))
        return 0
    with producing(options.output, *files, map_):
        if not files:
            problem = random(options.seed)
        else:
            unrolled = circuit(files[0])
            problem = unrolled.of_latches(unrolled.latches(latch)) if latch else unrolled.drawn(options.seed, taken)
    deliver(format_problem(problem, problem.comments), options.output)
    return 0
