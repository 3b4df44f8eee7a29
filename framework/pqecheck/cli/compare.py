"""`pqecheck compare`."""

import re
from argparse import ArgumentParser, Namespace
from typing import Any

from pqecheck.checks import CHECKS
from pqecheck.cli.arguments import count, declare_limits, limits_of
from pqecheck.cli.report import declare_style, show, style_flags
from pqecheck.cli.terminal import progress_bar
from pqecheck.compare.harness import carry_out
from pqecheck.compare.plan.columns import REFERENCE
from pqecheck.compare.plan.discovery import holds_instances
from pqecheck.compare.plan.planner import plan
from pqecheck.errors import InputError
from pqecheck.formats.yaml import parse_mapping
from pqecheck.limits import DEFAULT_LIMITS

_KEYS = ("check", "solutions", "take", "backends", "strategies", "config", "repeats", "timeout", "check_timeout")


def declare(command: ArgumentParser) -> None:
    command.epilog = (
        "Exits with 1 if verdicts disagree, an answer is wrong, or a run crashed or was refused. "
        "After Ctrl-C, the same command resumes."
    )
    command.add_argument("paths", metavar="PATH", nargs="+", help="folders, manifests or problems; or one YAML file")
    command.add_argument("--out", metavar="DIR", required=True, help="for the record and the reports")
    command.add_argument("--backends", metavar="A,B|all", help="names, FILE.py:CLASS, or {name: N, OPTION: V}")
    command.add_argument("--strategies", metavar="A,B|all", help="likewise; each is run on each backend")
    command.add_argument("--config", metavar="PRESET|FILE", help="their other settings, as for `verify`")
    command.add_argument("--vary", metavar="KEY=A,B", action="append", help="a column for each value of this setting")
    command.add_argument(
        "--solver", metavar="NAME=COMMAND", action="append", help="compare solvers by checked answers; or `reference`"
    )
    command.add_argument("--check-timeout", metavar="SECONDS", type=float, help="for checking one answer (60)")
    command.add_argument(
        "--solutions",
        metavar="FOLDER|PATTERN",
        help="such as 'answers/{name}.cnf', or OUT/answers/SOLVER (beside each)",
    )
    command.add_argument("--check", choices=CHECKS, help=f"the kind of claim, where no manifest gives it ({CHECKS[0]})")
    command.add_argument("--take", metavar="3,7-9|all|none", help="G, where no manifest gives it")
    command.add_argument("--repeats", metavar="N", type=count, help="runs of each column on each instance (1)")
    command.add_argument("--timeout", metavar="SECONDS", type=float, help="for one run (60)")
    command.add_argument("--jobs", metavar="N", type=count, default=1, help="runs at a time on this machine")
    command.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
    command.add_argument("--instances", metavar="MANIFEST|GLOB", help="overrides those of the YAML file")
    declare_style(command)
    declare_limits(command)


def run(options: Namespace) -> int:
    """Run or resume the comparison, and print its summary."""
    flags = _keys_of(options)
    typed = len(options.paths) > 1 or holds_instances(options.paths[0])
    if typed and options.instances:
        raise InputError(
            f"--instances is for a YAML file, and {options.paths[0]} is none; list all the instances as PATH"
        )
    if typed or options.instances:
        flags = {"instances": options.instances or options.paths} | flags
    planned = plan({} if typed else options.paths[0], limits_of(options), flags)
    with progress_bar(len(planned.runs)) as advance:
        comparison = carry_out(planned, options.out, options.jobs, options.scheduler, advance, typed)
    return show(comparison, options.out)


def _keys_of(options: Namespace) -> dict[str, Any]:
    """Return the flags that were given, as the keys of a comparison's YAML file."""
    keys = {key: getattr(options, key) for key in _KEYS if getattr(options, key) is not None}
    for key in ("backends", "strategies"):
        if key in keys:
            keys[key] = _plugins(keys[key], f"--{key}")
    if options.solver:
        texts = [f"{REFERENCE}={REFERENCE}" if text == REFERENCE else text for text in options.solver]
        keys["solvers"] = _assignments(texts, "--solver", "NAME=COMMAND")
    if options.vary:
        lists = _assignments(options.vary, "--vary", "KEY=A,B")
        keys["vary"] = {key: _yaml_list(text, "--vary") for key, text in lists.items()}
    return keys | style_flags(options)


def _assignments(texts: list[str], flag: str, form: str) -> dict[str, str]:
    """Return the values of flags like `NAME=VALUE`, by name."""
    values: dict[str, str] = {}
    for text in texts:
        match = re.fullmatch(r"\s*([^={}]+?)\s*=(.*\S.*)", text, re.DOTALL)
        if not match:
            raise InputError(f"{flag}: expected {form}, found {text[:60]!r}")
        name, value = match.groups()
        if name in values:
            raise InputError(f"{flag}: {name!r} is given twice")
        values[name] = value
    return values


def _plugins(text: str, flag: str) -> Any:
    """Return a list of plugins. It is read as YAML only if one of them has options."""
    if "{" in text:
        return _yaml_list(text, flag)
    return [name.strip() for name in text.split(",") if name.strip()]


def _yaml_list(text: str, flag: str) -> Any:
    return parse_mapping(f"value: [{text}]", flag, DEFAULT_LIMITS)["value"]
