"""`pqecheck compare`."""

import re
from argparse import ArgumentParser, Namespace
from typing import Any

from pqecheck.checks import CHECKS
from pqecheck.cli.arguments import count, declare_limits, limits_of, plugin_of
from pqecheck.cli.report import declare_style, show, style_flags
from pqecheck.cli.terminal import progress_bar
from pqecheck.comparison.columns import REFERENCE
from pqecheck.comparison.harness import carry_out
from pqecheck.comparison.instances import holds_instances
from pqecheck.comparison.plan import plan
from pqecheck.errors import InputError

_KEYS = ("check", "solutions", "take", "backends", "strategies", "repeats", "timeout", "check_timeout")


def declare(command: ArgumentParser) -> None:
    command.epilog = (
        "Exits with 1 if verdicts disagree, an answer is wrong, or a run crashed or was refused. "
        "After Ctrl-C, the same command resumes."
    )
    command.add_argument("paths", metavar="PATH", nargs="+", help="folders, manifests or problems; or one YAML file")
    command.add_argument("--out", metavar="DIR", required=True, help="for the record and the reports")
    command.add_argument("--backends", metavar="A,B|all", help="names, FILE.py:CLASS, or {name: N, OPTION: V}")
    command.add_argument("--strategies", metavar="A,B|all", help="likewise; each is run on each backend")
    command.add_argument("--vary", metavar="KEY=A,B", action="append", help="a column for each value of this setting")
    command.add_argument(
        "--solver", metavar="NAME=COMMAND", action="append", help="compare solvers by checked answers; or `reference`"
    )
    command.add_argument("--check-timeout", metavar="SECONDS", type=float, help="for checking one answer (60)")
    command.add_argument("--solutions", metavar="FOLDER|PATTERN", help="such as 'answers/{name}.cnf' (beside each)")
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
    flags: dict[str, Any] = {key: value for key in _KEYS if (value := getattr(options, key)) is not None}
    flags |= {key: _plugins(flags[key], f"--{key}") for key in ("backends", "strategies") if key in flags}
    flags |= style_flags(options)
    if options.solver:
        flags["solvers"] = _pairs(
            [f"{x}={x}" if x == REFERENCE else x for x in options.solver], "--solver", "NAME=COMMAND"
        )
    if options.vary:
        flags["vary"] = {
            k: plugin_of(f"{{v: [{v}]}}", "--vary")["v"] for k, v in _pairs(options.vary, "--vary", "KEY=A,B").items()
        }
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


def _pairs(texts: list[str], flag: str, form: str) -> dict[str, str]:
    pairs: dict[str, str] = {}
    for text in texts:
        if not (match := re.fullmatch(r"\s*([^={}]+?)\s*=(.*\S.*)", text, re.DOTALL)):
            raise InputError(f"{flag}: expected {form}, found {text[:60]!r}")
        if match[1] in pairs:
            raise InputError(f"{flag}: {match[1]!r} is given twice")
        pairs[match[1]] = match[2]
    return pairs


def _plugins(text: str, flag: str) -> Any:
    return plugin_of(f"[{text}]", flag) if "{" in text else [name.strip() for name in text.split(",") if name.strip()]
