"""`pqecheck compare`."""

from argparse import ArgumentParser, Namespace

from pqecheck.cli.arguments import count, declare_limits, limits_of
from pqecheck.cli.report import show
from pqecheck.cli.terminal import progress_bar
from pqecheck.comparison.harness import carry_out
from pqecheck.comparison.plan import plan


def declare(command: ArgumentParser) -> None:
    command.epilog = "Exits with 1 if verdicts disagree. After Ctrl-C or a kill, the same command resumes."
    command.add_argument("config", metavar="CONFIG", help="the YAML file of the comparison")
    command.add_argument("--out", metavar="DIR", required=True, help="for the record and the reports")
    command.add_argument("--jobs", metavar="N", type=count, default=1, help="runs at a time on this machine")
    command.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
    command.add_argument("--instances", metavar="MANIFEST|GLOB", help="overrides those of CONFIG")
    command.add_argument("--timeout", metavar="SECONDS", type=float, help="overrides that of CONFIG")
    declare_limits(command)


def run(options: Namespace) -> int:
    runs = plan(options.config, limits_of(options), options.instances, options.timeout)
    with progress_bar(len(runs)) as advance:
        comparison = carry_out(runs, options.out, options.jobs, options.scheduler, advance)
    return show(comparison, options.out)
