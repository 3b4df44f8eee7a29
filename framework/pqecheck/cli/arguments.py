"""Every command and flag. The command `name` is carried out by `run` in the module `pqecheck.cli.name`."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace, RawDescriptionHelpFormatter
from typing import Any

from pqecheck import __version__
from pqecheck.config import Config, configure
from pqecheck.limits import Limits

_EXIT_STATUSES = """exit status:
  0  VALID
  1  INVALID, with a reason and a counterexample
  2  bad usage, input or configuration
  3  UNKNOWN: a limit was reached
  4  a fault in pqecheck or in a plugin"""


def parser() -> ArgumentParser:
    root = ArgumentParser(prog="pqecheck", description="Verify solutions to partial quantifier elimination.")
    root.add_argument("--version", action="version", version=f"pqecheck {__version__}")
    commands = root.add_subparsers(dest="command", metavar="COMMAND", required=True)

    verify = _command(commands, "verify", "say whether H is a solution, and if not, why", _EXIT_STATUSES)
    _claim(verify)
    _engine(verify)
    verify.add_argument("--json", action="store_true", help="print one JSON object")
    verify.add_argument("--certificate", metavar="FILE", help="write a certificate for `pqecheck audit`")

    listing = _command(commands, "list", "show the backends, strategies and presets")
    listing.add_argument("--json", action="store_true", help="print one JSON object")
    return root


def limits_of(options: Namespace) -> Limits:
    return configure(limits=dict(options.limit)).limits


def config_of(options: Namespace) -> Config:
    flags = {key: getattr(options, key) for key in ("backend", "strategy", "timeout")}
    return configure(options.config, limits=dict(options.limit), **flags)


def _command(commands: Any, name: str, purpose: str, epilog: str | None = None) -> ArgumentParser:
    command: ArgumentParser = commands.add_parser(
        name,
        help=purpose,
        description=f"{purpose[0].upper()}{purpose[1:]}.",
        epilog=epilog,
        formatter_class=RawDescriptionHelpFormatter,
        allow_abbrev=False,  # an abbreviation that works today would break when a flag is added
    )
    return command


def _claim(command: ArgumentParser, solution: bool = True) -> None:
    command.add_argument("problem", metavar="PROBLEM", help="F and X in QDIMACS; - is standard input")
    if solution:
        command.add_argument("solution", metavar="SOLUTION", help="H in DIMACS; - is standard input")
    command.add_argument("--take", metavar="3,7-9|all|none", help="G, as positions in F; overrides `c take`")
    command.add_argument("--strict", action="store_true", help="refuse a file that looks cut off")
    _limits(command)


def _limits(command: ArgumentParser) -> None:
    names = ", ".join(Limits._fields)
    command.add_argument(
        "--limit", metavar="NAME=N", type=_limit, action="append", default=[], help=f"an input limit: {names}"
    )


def _engine(command: ArgumentParser) -> None:
    command.add_argument("--config", metavar="PRESET|FILE", help="a preset from `pqecheck list`, or a YAML file")
    command.add_argument("--backend", metavar="NAME", help="the SAT solver")
    command.add_argument("--strategy", metavar="NAME", help="the plugging strategy")
    command.add_argument("--timeout", metavar="SECONDS", type=float, help="give up after this long")


def _limit(text: str) -> tuple[str, int]:
    name, _, value = text.partition("=")
    if not (value.isascii() and value.isdigit()):
        raise ArgumentTypeError(f"expected NAME=N, found {text!r}")
    return name, int(value)
