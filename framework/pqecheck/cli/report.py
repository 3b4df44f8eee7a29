"""`pqecheck report`."""

import os
from argparse import ArgumentParser, Namespace
from typing import Any

from pqecheck.cli.terminal import emit
from pqecheck.compare.harness import Comparison, report
from pqecheck.compare.style import CLOCKS


def declare(command: ArgumentParser) -> None:
    command.add_argument("out", metavar="DIR", help="the folder that holds results.jsonl")
    declare_style(command)


def declare_style(command: ArgumentParser) -> None:
    command.add_argument("--rank-by", choices=CLOCKS, help="the time that counts; cpu, on a shared machine (wall)")
    command.add_argument("--table", metavar="solved,PAR-2", help="the figures of summary.tex (all)")


def style_flags(options: Namespace) -> dict[str, Any]:
    """Return the flags about the reports that were given, as the keys of a comparison's YAML file."""
    figures = [name.strip() for name in (options.table or "").split(",") if name.strip()]
    keys = {"rank_by": options.rank_by, "table": figures}
    return {key: value for key, value in keys.items() if value}


def run(options: Namespace) -> int:
    return show(report(options.out, style_flags(options)), options.out)


def show(comparison: Comparison, out: str) -> int:
    """Print the summary, and return the exit status."""
    emit(f"{comparison.table}\nReport: {os.path.join(out, 'report.html')}\n")
    return 1 if comparison.disagreements or comparison.failures else 0
