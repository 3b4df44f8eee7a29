"""`pqecheck fuzz`."""

import warnings
from argparse import ArgumentParser, Namespace

from pqecheck.checks import CHECKS
from pqecheck.cli.arguments import count
from pqecheck.cli.terminal import emit, progress_bar
from pqecheck.errors import InputWarning
from pqecheck.fuzzing.folders import old_findings
from pqecheck.fuzzing.fuzzer import fuzz


def declare(command: ArgumentParser) -> None:
    command.epilog = "Exits with 1 if it found anything."
    command.add_argument(
        "--solver",
        metavar="COMMAND",
        required=True,
        help="with {problem}, {solution} and perhaps {take}; without {solution}, the answer is standard output",
    )
    command.add_argument("--check", metavar="|".join(CHECKS), default=CHECKS[0], help="equiv is for a preprocessor")
    command.add_argument("--out", metavar="DIR", required=True, help="gets a folder for each finding")
    command.add_argument("--runs", metavar="N", type=count, default=200, help="problems to try (200)")
    command.add_argument("--seed", metavar="S", type=int, default=0, help="the same seed gives the same problems (0)")
    command.add_argument("--vars", metavar="N", type=count, default=12, help="problems grow to this size (12)")
    command.add_argument("--timeout", metavar="SECONDS", type=float, default=10, help="longer is a hang (10)")
    command.add_argument("--strict", action="store_true", help="an answer that looks cut off is unreadable")


def run(options: Namespace) -> int:
    settings = {key: getattr(options, key) for key in ("check", "runs", "seed", "timeout", "strict")}
    with progress_bar(options.runs) as advance, warnings.catch_warnings(action="ignore", category=InputWarning):
        findings = fuzz(options.solver, options.out, variables=options.vars, progress=advance, **settings)
    for note in old_findings(options.out, [finding.folder for finding in findings]):
        emit(f"{note}\n")
    for kind, problem, folder, failures in findings:
        emit(f"{kind} in {failures} of {options.runs} runs, shrunk to |F| = {len(problem.clauses)}: {folder}\n")
    if not findings:
        emit(f"all {options.runs} answers are valid\n")
    return 1 if findings else 0
