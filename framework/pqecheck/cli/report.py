"""`pqecheck report`."""

import os
from argparse import ArgumentParser, Namespace
from typing import Any

from pqecheck.cli.terminal import emit
from pqecheck.comparison.harness import Comparison, report
from pqecheck.comparison.style import CLOCKS


def declare(command: ArgumentParser) -> None:
    command.add_argument("out", metavar="DIR", help="the folder that holds results.jsonl")
    declare_style(command)


def declare_style(command: ArgumentParser) -> None:
    command.add_argument("--rank-by", choices=CLOCKS, help="the time that counts; cpu, on a shared machine (wall)")
    command.add_argument("--table", metavar="solved,PAR-2", help="the figures of summary.tex (all)")


def style_flags(options: Namespace) -> dict[str, Any]:
    table = options.table and [name.strip() for name in options.table.split(",") if name.strip()]
    return {key: value for key, value in (("rank_by", options.rank_by), ("table", table)) if value}


def run(options: Namespace) -> int:
    return show(report(options.out, style_flags(options)), options.out)


def show(comparison: Comparison, out: str) -> int:
    emit(f"{comparison.table}\nReport: {os.path.join(out, 'report.html')}\n")
    return 1 if comparison.disagreements or comparison.failures else 0
