"""The table of commands, and the flags that several share.

The command `name` lives in the module `pqecheck.cli.name`, as `declare(parser)` and `run(options)`.
"""

import os
from argparse import ArgumentParser, ArgumentTypeError, Namespace, RawDescriptionHelpFormatter
from collections.abc import Sequence
from functools import partial
from importlib import import_module
from typing import Any

from pqecheck import __version__
from pqecheck.configuration.config import Config, configure
from pqecheck.formats.inputs import Inputs
from pqecheck.formats.limits import Limits

_COMMANDS = {
    "verify": "say whether H is a solution, and if not, why",
    "equiv": "say whether a preprocessor or a slicer kept the projection of a formula",
    "list": "show the backends, strategies and presets",
    "audit": "check a certificate, with no SAT solver and no plugin",
    "compare": "run backends, strategies and outside programs on the same instances",
    "report": "rebuild the tables and plots of a comparison from its record",
    "solve": "find a solution",
    "generate": "write a random problem, or one from a circuit",
    "fuzz": "find and shrink the bugs of a PQE solver or a preprocessor",
    "export": "write the claim as a 2QBF that is true exactly if H is a solution",
}


def parse(arguments: Sequence[str]) -> Namespace:
    """Only the command that is asked for is imported and declared."""
    width = os.get_terminal_size(1).columns if os.isatty(1) else 100  # or argparse imports `shutil` for it
    layout = partial(RawDescriptionHelpFormatter, width=max(width - 2, 60))
    # An abbreviation that works today would break when a flag is added.
    parser = partial(ArgumentParser, formatter_class=layout, allow_abbrev=False)
    name = arguments[0] if arguments else ""
    if name not in _COMMANDS:
        root = parser("pqecheck", description="Verify solutions to partial quantifier elimination.")
        root.add_argument("--version", action="version", version=f"pqecheck {__version__}")
        commands = root.add_subparsers(metavar="COMMAND", required=True)
        for name, purpose in _COMMANDS.items():
            commands.add_parser(name, help=purpose)
        root.parse_args(arguments)
        root.error("the command comes first")
    module, purpose = import_module(f"pqecheck.cli.{name}"), _COMMANDS[name]
    command = parser(f"pqecheck {name}", description=f"{purpose[0].upper()}{purpose[1:]}.")
    module.declare(command)
    command.set_defaults(run=module.run)
    return command.parse_args(arguments[1:])


def limits_of(options: Namespace) -> Limits:
    return configure(limits=dict(options.limit)).limits


def inputs_of(options: Namespace) -> Inputs:
    return Inputs(options.problem, getattr(options, "solution", []), take=options.take, strict=options.strict)


def config_of(options: Namespace) -> Config:
    flags = {key: plugin_of(getattr(options, key), f"--{key}") for key in ("backend", "strategy")}
    return configure(options.config, limits=dict(options.limit), timeout=options.timeout, **flags)


def plugin_of(text: str | None, flag: str) -> Any:
    """A name as it is, and a mapping with options as YAML reads it."""
    if not text or "{" not in text:
        return text
    from pqecheck.formats.yaml import parse_mapping

    return parse_mapping(f"value: {text}", flag, Limits())["value"]


def declare_inputs(command: ArgumentParser, solution: bool = True) -> None:
    command.add_argument("problem", metavar="PROBLEM", help="F and X in QDIMACS; - is standard input")
    if solution:
        command.add_argument("solution", metavar="SOLUTION", help="H in DIMACS; - is standard input")
    command.add_argument("--take", metavar="3,7-9|all|none", help="G, as positions in F; overrides `c take`")
    declare_reading(command)


def declare_projection(command: ArgumentParser) -> None:
    command.add_argument(
        "--show", metavar="1-20,31|@FILE", help="Y; by default what ORIGINAL says, or all its variables"
    )
    command.add_argument("--by-name", action="store_true", help="pair variables by `c 12 NAME`; Y is the common names")
    command.add_argument("--hide", metavar="NAME", action="append", help="take names, or patterns like 'k!*', out of Y")


def declare_reading(command: ArgumentParser) -> None:
    command.add_argument("--strict", action="store_true", help="refuse a file that would get a warning")
    declare_limits(command)


def declare_limits(command: ArgumentParser) -> None:
    names = ", ".join(Limits._fields)
    command.add_argument(
        "--limit", metavar="NAME=N", type=_limit, action="append", default=[], help=f"an input limit: {names}"
    )


def declare_output(command: ArgumentParser, name: str) -> None:
    command.add_argument("-o", "--output", metavar=name, default="-", help="the file to write (standard output)")


def declare_engine(command: ArgumentParser) -> None:
    command.add_argument("--config", metavar="PRESET|FILE", help="from `pqecheck list`; a YAML file; or {KEY: VALUE}")
    command.add_argument("--backend", metavar="NAME", help="a name, FILE.py:CLASS, or {name: N, OPTION: V}")
    command.add_argument("--strategy", metavar="NAME", help="likewise")
    command.add_argument("--timeout", metavar="SECONDS", type=float, help="give up after this long")


def count(text: str) -> int:
    if not (text.isascii() and text.isdigit() and int(text) > 0):
        raise ArgumentTypeError(f"expected a whole number above 0, found {text!r}")
    return int(text)


def _limit(text: str) -> tuple[str, int]:
    name, _, value = text.partition("=")
    if not (value.isascii() and value.isdigit()):
        raise ArgumentTypeError(f"expected NAME=N, found {text!r}")
    return name, int(value)
