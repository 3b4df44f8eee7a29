"""The table of commands, and the flags that several share.

The command `name` lives in the module `pqecheck.cli.name`, as `declare(parser)` and `run(options)`. Each kind of
claim is a command too, and all of those live in `pqecheck.cli.check`.
"""

import os
from argparse import ArgumentParser, ArgumentTypeError, Namespace, RawDescriptionHelpFormatter
from collections.abc import Container, Iterable, Sequence
from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING, Any

from pqecheck import __version__
from pqecheck.checks import CHECKS, check_named
from pqecheck.checks.base import ANSWER_OPTIONS, Check, Inputs
from pqecheck.limits import Limits

if TYPE_CHECKING:  # `audit` does without
    from pqecheck.configuration.config import Config

_COMMANDS = {
    "list": "show the backends, strategies, passes and presets",
    "audit": "check a certificate, with no SAT solver and no plugin",
    "compare": "run backends, strategies, other verifiers or PQE solvers on the same instances",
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
    if name not in (*CHECKS, *_COMMANDS):
        root = parser("pqecheck", description="Verify solutions to partial quantifier elimination.")
        root.add_argument("--version", action="version", version=f"pqecheck {__version__}")
        commands = root.add_subparsers(metavar="COMMAND", required=True)
        for name in (*CHECKS, *_COMMANDS):
            commands.add_parser(name, help=_purpose(name))
        root.parse_args(arguments)
        root.error("the command comes first")
    module, purpose = import_module(f"pqecheck.cli.{'check' if name in CHECKS else name}"), _purpose(name)
    command = parser(f"pqecheck {name}", description=f"{purpose[0].upper()}{purpose[1:]}.")
    command.set_defaults(run=module.run, kind=name if name in CHECKS else CHECKS[0])
    module.declare(command)
    return command.parse_args(arguments[1:])


def limits_of(options: Namespace) -> Limits:
    from pqecheck.configuration.schema import limits_with

    return limits_with(Limits(), dict(options.limit))


def inputs_of(options: Namespace) -> Inputs:
    flags = {name: getattr(options, name, None) for name in check_named(options.kind).options}
    return Inputs.of(options.kind, options.problem, getattr(options, "solution", []), options.strict, **flags)


def config_of(options: Namespace) -> "Config":
    from pqecheck.configuration.config import configure

    flags = {key: plugin_of(getattr(options, key), f"--{key}") for key in ("backend", "strategy")}
    return configure(options.config, limits=dict(options.limit), timeout=options.timeout, **flags)


def plugin_of(text: str | None, flag: str) -> Any:
    """A name as it is, and a mapping with options as YAML reads it."""
    if not text or "{" not in text:
        return text
    from pqecheck.formats.yaml import parse_mapping

    return parse_mapping(f"value: {text}", flag, Limits())["value"]


def declare_inputs(command: ArgumentParser, solution: bool = True) -> None:
    check = check_named(command.get_default("kind"))
    for role, (name, meaning) in zip(("problem", "solution")[: 1 + solution], check.files.items(), strict=False):
        command.add_argument(role, metavar=name, help=f"{meaning}; - is standard input")
    declare_options(command, [check], () if solution else ANSWER_OPTIONS)
    command.add_argument("--strict", action="store_true", help="refuse a file that would get a warning")
    declare_limits(command)


def declare_options(command: ArgumentParser, checks: Iterable[Check[Any]], but: Container[str] = ()) -> None:
    for name, settings in {name: settings for check in checks for name, settings in check.options.items()}.items():
        if settings and name not in but and not any(action.dest == name for action in command._actions):
            command.add_argument(f"--{name.replace('_', '-')}", **settings)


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
    command.add_argument("-v", "--verbose", action="store_true", help="write each step to standard error as it ends")


def count(text: str) -> int:
    if not (text.isascii() and text.isdigit() and int(text) > 0):
        raise ArgumentTypeError(f"expected a whole number above 0, found {text!r}")
    return int(text)


def _purpose(name: str) -> str:
    return _COMMANDS.get(name) or check_named(name).purpose


def _limit(text: str) -> tuple[str, int]:
    name, _, value = text.partition("=")
    if not (value.isascii() and value.isdigit()):
        raise ArgumentTypeError(f"expected NAME=N, found {text!r}")
    return name, int(value)
