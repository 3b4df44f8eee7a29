"""`pqecheck report`."""

import os
from argparse import ArgumentParser, Namespace

from pqecheck.cli.terminal import emit
from pqecheck.comparison.harness import Comparison, report


def declare(command: ArgumentParser) -> None:
    command.add_argument("out", metavar="DIR", help="the folder that holds results.jsonl")


def run(options: Namespace) -> int:
    return show(report(options.out), options.out)


def show(comparison: Comparison, out: str) -> int:
    emit(f"{comparison.table}\nReport: {os.path.join(out, 'report.html')}\n")
    return 1 if comparison.disagreements else 0
