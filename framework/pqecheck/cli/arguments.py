"""The table of commands, and the flags that several share.

The command `name` lives in the module `pqecheck.cli.name`, as `declare(parser)` and `run(options)`. Each kind of
claim is a command too, and all of those live in `pqecheck.cli.check`.
"""

import os
from argparse import ArgumentParser, ArgumentTypeError, Namespace, RawDescriptionHelpFormatter
from collections.abc import Container, Iterable, Sequence
from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING, Any, NoReturn

from pqecheck import __version__
from pqecheck.checks import CHECKS, check_named
from pqecheck.checks.base import ANSWER_OPTIONS, Check
from pqecheck.checks.inputs import Inputs
from pqecheck.claims.options import flag_of
from pqecheck.configuration.schema import limits_with
from pqecheck.limits import Limits

if TYPE_CHECKING:  # the configuration imports the engine, which `audit` must not load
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
    """Parse a command line. Only the command that is asked for is imported and declared, which starts faster."""
    name = arguments[0] if arguments else ""
    if name not in (*CHECKS, *_COMMANDS):
        _exit_with_usage(arguments)
    module = import_module("pqecheck.cli.check" if name in CHECKS else f"pqecheck.cli.{name}")
    purpose = _purpose(name)
    command = _new_parser(f"pqecheck {name}", f"{purpose[0].upper()}{purpose[1:]}.")
    command.set_defaults(run=module.run, kind=name if name in CHECKS else CHECKS[0])
    module.declare(command)
    return command.parse_args(arguments[1:])


def _exit_with_usage(arguments: Sequence[str]) -> NoReturn:
    """Answer a line that starts with no command: with the help, the version, or an error."""
    root = _new_parser("pqecheck", "Verify solutions to partial quantifier elimination.")
    root.add_argument("--version", action="version", version=f"pqecheck {__version__}")
    commands = root.add_subparsers(metavar="COMMAND", required=True)
    for name in (*CHECKS, *_COMMANDS):
        commands.add_parser(name, help=_purpose(name))
    root.parse_args(arguments)
    root.error("the command comes first")


def _new_parser(program: str, description: str) -> ArgumentParser:
    width = os.get_terminal_size(1).columns if os.isatty(1) else 100  # or argparse imports `shutil` for it
    layout = partial(RawDescriptionHelpFormatter, width=max(width - 2, 60))
    # An abbreviation that works today would break when a flag is added.
    return ArgumentParser(program, description=description, formatter_class=layout, allow_abbrev=False)


def limits_of(options: Namespace) -> Limits:
    """Return the input limits, as `--limit` has changed them."""
    return limits_with(Limits(), dict(options.limit))


def inputs_of(options: Namespace) -> Inputs:
    """Return the files of a command line, with the flags that say how to read them."""
    flags = {name: getattr(options, name, None) for name in check_named(options.kind).options}
    return Inputs.of(options.kind, options.problem, getattr(options, "solution", []), options.strict, **flags)


def config_of(options: Namespace) -> "Config":
    """Return the configuration that `--config` and the other flags add up to."""
    from pqecheck.configuration.config import configure

    flags = {key: plugin_of(getattr(options, key), f"--{key}") for key in ("backend", "strategy")}
    return configure(options.config, limits=dict(options.limit), timeout=options.timeout, **flags)


def plugin_of(text: str | None, flag: str) -> Any:
    """Return the value of `--backend` or `--strategy`: a name as it is, and a mapping as YAML reads it."""
    if not text or "{" not in text:
        return text
    from pqecheck.formats.yaml import parse_mapping

    return parse_mapping(f"value: {text}", flag, Limits())["value"]


def declare_inputs(command: ArgumentParser, solution: bool = True) -> None:
    """Declare the files of the command's kind of claim, perhaps only the first, and the flags for reading them."""
    check = check_named(command.get_default("kind"))
    roles = ["problem", "solution"] if solution else ["problem"]
    for role, (name, meaning) in zip(roles, check.files.items(), strict=False):
        command.add_argument(role, metavar=name, help=f"{meaning}; - is standard input")
    declare_options(command, [check], but=() if solution else ANSWER_OPTIONS)
    command.add_argument("--strict", action="store_true", help="refuse a file that would get a warning")
    declare_limits(command)


def declare_options(command: ArgumentParser, checks: Iterable[Check[Any]], but: Container[str] = ()) -> None:
    """Declare the flags of these kinds of claim, but for the named ones and those that the command has already."""
    options: dict[str, dict[str, Any]] = {}
    for check in checks:
        options.update(check.options)
    declared = {action.dest for action in command._actions}
    for name, settings in options.items():
        if settings and name not in but and name not in declared:
            command.add_argument(flag_of(name), **settings)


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
    """Convert the value of a flag that takes a whole number above 0."""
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
