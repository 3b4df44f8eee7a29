"""The keys of a comparison, from its YAML file or mapping and from flags."""

import os
from collections.abc import Mapping
from typing import Any, NamedTuple

from pqecheck.checks import CHECKS
from pqecheck.compare.plan.given_problems import is_given, named_problems
from pqecheck.compare.style import CLOCKS
from pqecheck.configuration.config import PLUGIN
from pqecheck.configuration.schema import AMOUNT, COUNT, MAPPING, TEXT, Rule, check_keys
from pqecheck.formats.text import Path
from pqecheck.formats.yaml import read_mapping
from pqecheck.limits import Limits


class Keys(NamedTuple):
    values: dict[str, Any]
    folders: dict[str, str]
    """For each key, the folder that its paths are relative to."""
    source: str
    """What a message calls the comparison: its file, if it has one."""


def _is_list_of(rule: Rule, value: object) -> bool:
    return isinstance(value, list) and bool(value) and all(map(rule.accepts, value))


def _are_configs(value: object) -> bool:
    if isinstance(value, Mapping):
        return _is_list_of(_CONFIG, list(value.values()))
    return _is_list_of(TEXT, value)


_CONFIG = Rule("a preset, a file or a mapping", lambda value: isinstance(value, str | Mapping))
_PLUGINS = Rule(
    f"`all`, or a list, each item {PLUGIN.expected}", lambda value: value == "all" or _is_list_of(PLUGIN, value)
)
_RULES = {
    "base": TEXT,
    "check": Rule(f"one of {', '.join(CHECKS)}", lambda value: value in CHECKS),
    "take": Rule(
        "positions like 3,7-9, `all` or `none`",
        lambda value: TEXT.accepts(value) or COUNT.accepts(value) or _is_list_of(COUNT, value),
    ),
    "instances": Rule(
        "a path, a glob or a list of them, or in Python a list or mapping of Problem objects",
        lambda value: TEXT.accepts(value) or _is_list_of(TEXT, value) or bool(named_problems(value)),
    ),
    "solutions": TEXT,
    "families": Rule("a list, each item text", lambda value: _is_list_of(TEXT, value)),
    "backends": _PLUGINS,
    "strategies": _PLUGINS,
    "config": _CONFIG,
    "configs": Rule("a list of presets and files, or a mapping from names to configurations", _are_configs),
    "commands": MAPPING,
    "solvers": Rule("a mapping from names to commands", lambda value: isinstance(value, Mapping) and bool(value)),
    "check_timeout": AMOUNT,
    "vary": MAPPING,
    "rank_by": Rule(" or ".join(CLOCKS), lambda value: value in CLOCKS),
    "table": Rule("a list of figures, such as [solved, PAR-2]", lambda value: isinstance(value, list)),
    "reference": TEXT,
    "repeats": COUNT,
    "timeout": AMOUNT,
    "memory": AMOUNT,
}


def read_keys(source: Path | Mapping[str, Any], flags: Mapping[str, Any], limits: Limits) -> Keys:
    """Return the checked keys. `flags` override the source, and their paths are relative to the working directory."""
    if isinstance(source, Mapping):
        values = _as_yaml(source)
        folder, name = "", "the comparison"
    else:
        values = read_mapping(source, limits)
        folder, name = os.path.dirname(source), os.fspath(source)
    flags = _as_yaml(flags)
    check_keys(values, _RULES)
    check_keys(flags, _RULES)
    if "base" in values:
        folder = os.path.realpath(os.path.join(folder, values["base"]))
    values.update(flags)
    return Keys(values, {key: "" if key in flags else folder for key in _RULES}, name)


def _as_yaml(value: Any) -> Any:
    """Return a Python value as a YAML file would hold it, with text for paths and lists for tuples."""
    if is_given(value):
        return value
    if isinstance(value, Mapping):
        return {key: _as_yaml(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_as_yaml(item) for item in value]
    return os.fspath(value) if isinstance(value, os.PathLike) else value
