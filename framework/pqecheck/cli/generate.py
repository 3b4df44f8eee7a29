"""`pqecheck generate`."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterable

from pqecheck.checks.base import ANSWER_OPTIONS
from pqecheck.claims.options import Options
from pqecheck.cli.arguments import count, declare_limits, declare_output, limits_of
from pqecheck.cli.terminal import deliver, emit, producing, progress_bar
from pqecheck.configuration.schema import AMOUNT, check_arguments
from pqecheck.errors import InputError
from pqecheck.formats.file_names import slugs, stem
from pqecheck.formats.writers import format_cnf, format_problem
from pqecheck.generate.equivalence import OUTPUTS_ARE_EQUAL, CircuitPair
from pqecheck.generate.problem_folder import ProblemFile, ProblemFolder, inside
from pqecheck.generate.random_cnf import generate_random
from pqecheck.generate.solved import FAMILIES, TIMEOUT, TRIES_PER_PROBLEM, Supply, remarks, solve_into
from pqecheck.generate.unrolling import Unrolled
from pqecheck.problem import Problem

_PROBLEMS = 10


def declare(command: ArgumentParser) -> None:
    kinds = command.add_subparsers(dest="kind", metavar="KIND", required=True)

    random = kinds.add_parser("random", help="the paper's random family", allow_abbrev=False)
    random.add_argument("--vars", metavar="N", type=count, required=True, help="the number of variables")
    random.add_argument("--ratio", metavar="R", type=float, default=2.0, help="clauses for each variable (2)")
    random.add_argument("--free", metavar="N", type=int, help="the size of Y (half the variables)")
    random.set_defaults(aiger=[], latch=None, map=None)
    _declare_drawing(random)

    circuit = kinds.add_parser("circuit", help="property generation on an unrolled circuit", allow_abbrev=False)
    circuit.add_argument("aiger", metavar="AIGER", nargs="+", help="the circuit, ASCII or binary; several need --out")
    circuit.add_argument("--frames", metavar="K", type=count, required=True, help="steps from the initial state")
    circuit.add_argument("--latch", metavar="NAME", action="append", help="G is its clauses; a register, or 'a*'")
    circuit.add_argument("--map", metavar="FILE", help="the latches' names, from Yosys's `write_aiger -map`")
    declare_limits(circuit)
    _declare_drawing(circuit)

    equivalence = kinds.add_parser("equivalence", help="equivalence checking of two circuits", allow_abbrev=False)
    equivalence.add_argument("first", metavar="A", help="a combinational AIGER file")
    equivalence.add_argument("second", metavar="B", help="another")
    equivalence.add_argument(
        "--out", metavar="DIR", required=True, help="gets a problem and a solution for each output"
    )
    equivalence.add_argument("--map", metavar="FILE", help="lines that pair a port of B with one of A")
    equivalence.add_argument("--by-name", action="store_true", help="pair the ports by their names")
    equivalence.add_argument("--by-number", **ANSWER_OPTIONS["by_number"])
    declare_limits(equivalence)


def _declare_drawing(kind: ArgumentParser) -> None:
    kind.epilog = "With --solved, it exits with 3 if it could keep no problem. After Ctrl-C, the same command resumes."
    kind.add_argument("--taken", metavar="N", type=int, help="the size of G (1)")
    kind.add_argument("--seed", metavar="S", type=int, default=0, help="the same seed gives the same file (0)")
    declare_output(kind, "PROBLEM")
    kind.add_argument("--out", metavar="DIR", help="a folder of problems: one for each latch named, or each seed")
    kind.add_argument("--problems", metavar="N", type=count, help=f"seeds for --out, from --seed on ({_PROBLEMS})")
    kind.add_argument("--solved", action="store_true", help="also write solutions and a manifest, for `compare`")
    kind.add_argument("--only", choices=FAMILIES, help="solve, and draw until there are --problems of this family")
    kind.add_argument("--timeout", metavar="SECONDS", type=float, help=f"for solving one problem ({TIMEOUT})")
    kind.add_argument("--jobs", metavar="N", type=count, help="problems to solve at a time (1)")


def run(options: Namespace) -> int:
    if options.kind == "equivalence":
        return _write_equivalence(options)
    options.solved = options.solved or bool(options.only)
    _check_flags(options)
    if options.taken is None:
        options.taken = 1
    if not options.out:
        return _write_one(options)
    supplies = _supplies(options)
    folder = ProblemFolder(options.out, [*options.aiger, options.map], options.solved)
    if options.solved:
        return _write_solved(options, supplies, folder)
    for supply in supplies:
        for name, problem in supply.problems:
            folder.add(ProblemFile(name, problem))
    _comment(folder.notes())
    return 0


def _check_flags(options: Namespace) -> None:
    several_circuits = len(options.aiger) > 1
    if options.latch and (options.taken is not None or options.problems):
        raise InputError("--latch says what G is; drop --taken and --problems")
    if options.out and options.output != "-":
        raise InputError("give -o for one problem, or --out for a folder")
    if not options.out and (options.problems or several_circuits):
        raise InputError("several problems need a folder; give --out")
    if not options.out and options.solved:
        raise InputError("--solved and --only write a folder; give --out")
    if not options.solved and (options.timeout is not None or options.jobs):
        raise InputError("--timeout and --jobs are for solving; give --solved")
    if options.map and several_circuits:
        raise InputError("--map is for one circuit")
    check_arguments(AMOUNT, timeout=options.timeout)


def _write_one(options: Namespace) -> int:
    with producing(options.output, *options.aiger, options.map):
        if options.aiger:
            circuit = _unrolled(options, options.aiger[0])
            if options.latch:
                problem = circuit.of_latches(circuit.latches(options.latch))
            else:
                problem = circuit.drawn(options.seed, options.taken)
        else:
            problem = _random(options, options.seed)
    deliver(format_problem(problem, problem.comments), options.output)
    return 0


def _write_solved(options: Namespace, supplies: list[Supply], folder: ProblemFolder) -> int:
    timeout = options.timeout or TIMEOUT
    total = 0 if options.latch else len(supplies) * (options.problems or _PROBLEMS)
    with progress_bar(total, "problem") as advance:
        solve_into(folder, supplies, options.only, timeout, options.jobs or 1, advance)
    written, *others = folder.notes()
    _comment([written, *remarks(supplies, options.only, timeout), *others])
    return 0 if any(supply.kept for supply in supplies) else 3


def _write_equivalence(options: Namespace) -> int:
    pairing = Options(map=options.map, by_name=options.by_name, by_number=options.by_number, limits=limits_of(options))
    circuits = CircuitPair(options.first, options.second, pairing)
    folder = ProblemFolder(options.out, [options.first, options.second, options.map], with_solutions=True)
    for name, problem in circuits.problems():
        folder.add_solved(ProblemFile(name, problem), format_cnf(OUTPUTS_ARE_EQUAL))
    _comment([circuits.remark(), *folder.notes()])
    return 0


def _supplies(options: Namespace) -> list[Supply]:
    """Return the problems that the flags ask for. Every circuit is read now, so that a bad one is refused at once."""
    number = options.problems or _PROBLEMS
    wanted = number if options.only and not options.latch else None
    seeds = range(options.seed, options.seed + (number * TRIES_PER_PROBLEM if wanted else number))
    if not options.aiger:
        _random(options, options.seed)  # refuses bad sizes before the folder is made
        return [Supply("random", ((f"seed{seed}", _random(options, seed)) for seed in seeds), wanted)]

    subfolders = slugs(map(stem, options.aiger)) if len(options.aiger) > 1 else [""]
    supplies = []
    for file, subfolder in zip(options.aiger, subfolders, strict=True):
        circuit = _unrolled(options, file)
        circuit.check_taken(options.taken)
        problems = circuit.named(options.latch) if options.latch else circuit.seeded(seeds, options.taken)
        supplies.append(Supply(file, inside(subfolder, problems), wanted))
    return supplies


def _random(options: Namespace, seed: int) -> Problem:
    return generate_random(options.vars, seed=seed, ratio=options.ratio, free=options.free, taken=options.taken)


def _unrolled(options: Namespace, file: str) -> Unrolled:
    return Unrolled(file, options.frames, options.map, limits_of(options))


def _comment(lines: Iterable[str]) -> None:
    emit("".join(f"c {line}\n" for line in lines))
