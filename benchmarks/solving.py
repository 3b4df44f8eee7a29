"""`solve` on unrolled circuits: python benchmarks/solving.py PROBLEM… --out DIR [--release PROGRAM]

G is one clause with variables of both X and Y, drawn by the seed. Each answer is then verified.
"""

import argparse
import re
import subprocess
import sys
import time
from pathlib import Path
from random import Random
from typing import NamedTuple

import pqecheck

LIMIT = 10
VERIFYING_LIMIT = 60
OURS = [sys.executable, "-m", "pqecheck"]
UNKNOWN = 3


class Run(NamedTuple):
    finished: bool
    seconds: float
    clauses: int
    """How many clauses of H it had found."""


def drawn(path, count, seed):
    """Return the positions of so many clauses that have variables of both X and Y."""
    f, x, _ = pqecheck.read_problem(path, take="none")
    mixed = []
    for position, clause in enumerate(f, 1):
        variables = set(map(abs, clause))
        if variables & x and variables - x:
            mixed.append(position)
    return Random(seed).sample(mixed, min(count, len(mixed)))


def run(program, limit, *arguments):
    """Run a command of pqecheck, which must succeed or reach its limit."""
    command = [*program, *map(str, arguments), "--timeout", str(limit)]
    start = time.monotonic()
    process = subprocess.run(command, capture_output=True, text=True)
    seconds = time.monotonic() - start
    assert process.returncode in (0, UNKNOWN), process
    clauses = int(re.search(r"(\d+) of \d+ clauses? of H", process.stdout)[1])
    return Run(process.returncode == 0, seconds, clauses)


def measure(path, take, answer, release):
    """Solve a problem, verify the answer, and print a line. Return our run, and that of the release if there is one."""
    arguments = ["solve", path, "--take", take, "-o", answer]
    theirs = run([release], LIMIT, *arguments) if release else None
    ours = run(OURS, LIMIT, *arguments)

    line = f"{answer.stem}: {described(ours)}"
    if ours.finished:
        check = run(OURS, VERIFYING_LIMIT, "verify", path, answer, "--take", take)
        line += f", verified in {check.seconds:.1f} s" if check.finished else ", not verified in time"
    if theirs:
        line += f"; the release has {described(theirs)}"
    print(line, flush=True)
    return ours, theirs


def described(run):
    return f"{run.clauses} clauses in {run.seconds:.1f} s" if run.finished else f"{run.clauses} clauses, unfinished"


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("problems", nargs="+", type=Path)
    parser.add_argument("--out", type=Path, required=True)
    parser.add_argument("--count", type=int, default=2, help="of G for each problem")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--release", metavar="PROGRAM", help="another pqecheck to compare with")
    options = parser.parse_args()
    options.out.mkdir(parents=True, exist_ok=True)

    pairs = []
    for path in options.problems:
        for take in drawn(path, options.count, options.seed):
            answer = options.out / f"{path.name.partition('.')[0]}-{take}.cnf"
            pairs.append(measure(path, take, answer, options.release))

    line = f"{sum(ours.finished for ours, _ in pairs)} of {len(pairs)} are finished within {LIMIT} s"
    if options.release:
        line += f", and {sum(theirs.finished for _, theirs in pairs)} by the release"
    print(line)


if __name__ == "__main__":
    main()
