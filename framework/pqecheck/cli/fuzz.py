"""`pqecheck fuzz`."""

import warnings
from argparse import ArgumentParser, Namespace

from pqecheck.checks import CHECKS, check_named
from pqecheck.cli.arguments import count, declare_options
from pqecheck.cli.terminal import emit, progress_bar
from pqecheck.formats.phrases import counted
from pqecheck.fuzz.findings import old_findings
from pqecheck.fuzz.fuzzer import VARIABLES, fuzz
from pqecheck.fuzz.trial import UNUSABLE


def declare(command: ArgumentParser) -> None:
    command.epilog = "--take, --show and --hide are for the files of --from. Exits with 1 if it found anything."
    command.add_argument(
        "--solver",
        metavar="COMMAND",
        required=True,
        help="with {problem} and perhaps {take}; the answer is {solution}, {solution}.EXT, or else standard output",
    )
    command.add_argument("--check", metavar="|".join(CHECKS), default=CHECKS[0], help="what the answers claim (verify)")
    command.add_argument("--out", metavar="DIR", required=True, help="gets a folder for each finding")
    command.add_argument("--from", metavar="FILE", nargs="+", dest="from_files", help="in place of random problems")
    command.add_argument("--runs", metavar="N", type=count, default=200, help="problems to try (200)")
    command.add_argument("--seed", metavar="S", type=int, default=0, help="the same seed gives the same problems (0)")
    command.add_argument(
        "--vars", metavar="N", type=count, default=VARIABLES, help=f"they grow to this size ({VARIABLES})"
    )
    command.add_argument("--timeout", metavar="SECONDS", type=float, default=10, help="longer is a hang (10)")
    command.add_argument("--strict", action="store_true", help="an answer that would get a warning is unreadable")
    declare_options(command, map(check_named, CHECKS), UNUSABLE)


def run(options: Namespace) -> int:
    """Fuzz the solver, print a line for each finding, and return 1 if there is any."""
    check_options = {key for name in CHECKS for key in check_named(name).options if hasattr(options, key)}
    keys = ["check", "runs", "seed", "timeout", "strict", "from_files", *check_options]
    settings = {key: getattr(options, key) for key in keys}
    runs = len(options.from_files) if options.from_files else options.runs
    with progress_bar(runs) as advance, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "(?s).* is old: an earlier run")  # those go to standard output
        findings = fuzz(options.solver, options.out, variables=options.vars, progress=advance, **settings)
    for note in old_findings(options.out, [finding.folder for finding in findings]):
        emit(f"{note}\n")
    for kind, problem, folder, failures in findings:
        emit(f"{kind} in {failures} of {counted(runs, 'run')}, shrunk to |F| = {len(problem.clauses)}: {folder}\n")
    if findings:
        return 1
    emit(f"all {runs} answers are valid\n" if runs > 1 else "the answer is valid\n")
    return 0
