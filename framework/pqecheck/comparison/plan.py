"""From a comparison's YAML file to the list of its runs."""

import hashlib
import json
import os
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from itertools import product
from typing import Any, NamedTuple

from pqecheck import __version__
from pqecheck.checks import CHECKS, check_named
from pqecheck.checks.base import Inputs
from pqecheck.comparison.columns import ANSWER_KEYS, REFERENCE, Column, config_files, read_columns
from pqecheck.comparison.fingerprints import named_files
from pqecheck.comparison.instances import manifest_of, read_instances
from pqecheck.comparison.manifests import Instance
from pqecheck.comparison.style import STYLE_RULES, Style, style_of
from pqecheck.configuration.config import PLUGIN
from pqecheck.configuration.schema import AMOUNT, COUNT, MAPPING, TEXT, Rule, check_keys, origin_of
from pqecheck.errors import InputError, unknown
from pqecheck.formats.lists import check_take
from pqecheck.formats.text import Path, file_hash
from pqecheck.formats.yaml import read_mapping
from pqecheck.limits import Limits
from pqecheck.runtime.child import require_fork
from pqecheck.runtime.commands import placeholders
from pqecheck.runtime.output import identity


def _list_of(rule: Rule) -> Rule:
    return Rule(
        f"a list, each item {rule.expected}",
        lambda value: isinstance(value, list) and bool(value) and all(map(rule.accepts, value)),
    )


_CONFIG = Rule("a preset, a file or a mapping", lambda value: isinstance(value, str | Mapping))
_PLUGINS = Rule(
    f"`all`, or {_list_of(PLUGIN).expected}", lambda value: value == "all" or _list_of(PLUGIN).accepts(value)
)
_RULES = {
    "base": TEXT,
    "check": Rule(f"one of {', '.join(CHECKS)}", lambda value: value in CHECKS),
    "take": Rule(
        "positions like 3,7-9, `all` or `none`",
        lambda v: TEXT.accepts(v) or COUNT.accepts(v) or _list_of(COUNT).accepts(v),
    ),
    "instances": Rule("a path, a glob or a list of them", lambda v: TEXT.accepts(v) or _list_of(TEXT).accepts(v)),
    "solutions": TEXT,
    "families": _list_of(TEXT),
    "backends": _PLUGINS,
    "strategies": _PLUGINS,
    "config": _CONFIG,
    "configs": Rule(
        "a list of presets and files, or a mapping from names to configurations",
        lambda v: _list_of(_CONFIG).accepts([*v.values()]) if isinstance(v, Mapping) else _list_of(TEXT).accepts(v),
    ),
    "commands": MAPPING,
    "solvers": Rule("a mapping from names to commands", lambda value: isinstance(value, Mapping) and bool(value)),
    "check_timeout": AMOUNT,
    "vary": MAPPING,
    **STYLE_RULES,
    "reference": TEXT,
    "repeats": COUNT,
    "timeout": AMOUNT,
    "memory": AMOUNT,
}
_DEFAULT_TIMEOUT = 60


class Run(NamedTuple):
    instance: Instance
    column: Column
    repeat: int
    timeout: float
    memory: float | None
    """In MB."""
    reference: bool
    """Whether the other columns are measured against this one."""
    hashes: dict[str, str]
    folder: str
    """Where an outside program runs."""
    command: list[str]
    """Its words, with a placeholder for each input that they name."""
    files: dict[str, str]
    """The inputs, by placeholder."""
    style: Style = Style()
    check_timeout: float | None = None
    """For a solver's answer. None if this is the run of a verifier."""
    earlier: Mapping[str, Any] | None = None
    """Its record, if only the check is to be done again. The answer is then among the files."""

    def judging(self, answer: str | None) -> Inputs:
        """What decides whether a solver's answer is right."""
        inputs = self.instance.inputs()
        own = {k: v for k, v in self.column.settings.items() if k in ANSWER_KEYS and k in inputs.check.options}
        return Inputs.of(inputs.kind, inputs.problem, answer, **{**inputs.options, **own})

    @property
    def key(self) -> str:
        """Equal for two runs exactly if the one can stand for the other."""
        column = self.column._replace(config=None)[:-3]  # the last three fields change no run
        question = self.instance.take if "take" in check_named(self.instance.check).options else self.instance.check
        facts = [self.instance.name, question, self.hashes, column, self.repeat, __version__]
        options = [dict(self.instance.options)] if self.instance.options else []
        text = json.dumps([*facts, *options, float(self.timeout), float(self.memory or 0)], sort_keys=True, default=str)
        return hashlib.sha256(text.encode()).hexdigest()[:24]


class Plan(NamedTuple):
    runs: list[Run]
    settings: Mapping[str, Any]
    """The keys of the comparison, flags included."""
    hashes: dict[str, str]
    """Of the instances' files, by path."""
    inputs: set[str]
    """Every file that the comparison reads or names."""


def plan(source: Path | Mapping[str, Any], limits: Limits, flags: Mapping[str, Any]) -> Plan:
    """`flags` override the keys of the source, and their paths are relative to the working directory."""
    require_fork("compare")
    if isinstance(source, Mapping):
        comparison, folder, path = as_yaml(source), "", "the comparison"
    else:
        comparison, folder, path = read_mapping(source, limits), os.path.dirname(source), os.fspath(source)
    check_keys(comparison, _RULES)
    check_keys(flags := as_yaml(flags), _RULES)
    if "base" in comparison:
        folder = os.path.realpath(os.path.join(folder, comparison["base"]))
    comparison.update(flags)
    folders = {key: "" if key in flags else folder for key in _RULES}
    found, manifests = _instances(comparison, folders, path, limits)
    chosen = [instance for instance in found if instance.family in comparison.get("families", [instance.family])]
    columns = list(read_columns(comparison, folders))
    _check_names("instance", (instance.name for instance in chosen), path)
    _check_names("column", (column.name for column in columns), path)
    _check_names("column", (column.label or column.name for column in columns), path)
    (_check_solvable if "solvers" in comparison else _check_told)(columns, chosen, path)
    names = {text: column.name for column in columns for text in filter(None, [column.label, column.name])}
    if (reference := comparison.get("reference")) and reference not in names:
        raise InputError(origin_of(comparison, "reference") + unknown("column", reference, names))
    style = style_of(comparison, "solvers" in comparison)
    seconds, memory = comparison.get("timeout") or _DEFAULT_TIMEOUT, comparison.get("memory")
    checking = (comparison.get("check_timeout") or max(seconds, _DEFAULT_TIMEOUT)) if "solvers" in comparison else None
    hashes = {file: file_hash(file) for file in {file for x in chosen for file in x.files.values()}}
    originals = {file for x in found for file in x.files.values()}
    inputs = {path, *manifests, *originals, *config_files(comparison, folders), *(f for c in columns for f in c.files)}
    folder = "" if "solvers" in flags else folder
    folder, identities, runs = os.path.abspath(folder), set(map(identity, originals)), []
    # Columns take turns on each instance, and at going first, so that the machine's moods fall on all alike.
    for turn, (instance, repeat) in enumerate(product(chosen, range(1, comparison.get("repeats", 1) + 1))):
        own = instance.files
        digests, values = {role: hashes[own[role]] for role in own}, {"name": instance.name, "check": instance.check}
        for column in columns[turn % len(columns) :] + columns[: turn % len(columns)]:
            command, files = list(column.settings.get("run", ())), dict(own)
            for index, prefix, file in named_files(command, values, folder):
                inputs.add(file)
                if identity(file) in identities:
                    command[index], files[f"file{index}"] = f"{prefix}{{file{index}}}", file
            for index, _, file in named_files(column.settings.get("run", ()), own, folder):
                if file.startswith(tuple(own.values())) and identity(file) not in identities:
                    files[f"beside{index}"] = file  # as in `{problem}.map`, which finds it beside the copy
            first = column.name == names.get(reference or "")
            run = Run(instance, column, repeat, seconds, memory, first, digests, folder, command, files)
            runs.append(run._replace(style=style, check_timeout=checking))
    return Plan(runs, comparison, hashes, inputs)


def as_yaml(value: Any) -> Any:
    """With text for paths, and lists for tuples."""
    if isinstance(value, Mapping):
        return {key: as_yaml(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return list(map(as_yaml, value))
    return os.fspath(value) if isinstance(value, os.PathLike) else value


def _instances(
    comparison: Mapping[str, Any], folders: Mapping[str, str], path: str, limits: Limits
) -> tuple[list[Instance], list[str]]:
    """Those of all families, and their manifests."""
    sources, solutions, take = (comparison.get(key) for key in ("instances", "solutions", "take"))
    if not sources:
        raise InputError(f"{path}: `instances` is missing; name a folder, a manifest or a glob")
    if not (answered := "solvers" not in comparison) and solutions:
        raise InputError(
            f"{origin_of(comparison, 'solutions')}beside `solvers`, `solutions` has no use; they make their own"
        )
    if solutions and not folders["solutions"]:
        solutions = os.path.abspath(solutions)
    sources, base = [sources] if isinstance(sources, str) else sources, folders["instances"]
    found = list(read_instances(sources, base, solutions, limits, comparison.get("check"), answered))
    manifests = [file for source in sources if (file := manifest_of(os.path.join(base, source), solutions))]
    if "check" in comparison and not any(instance.check == comparison["check"] for instance in found):
        cause = f"`check` (--check) is {comparison['check']}, but every row names another check; drop it"
        raise InputError(origin_of(comparison, "check") + cause)
    if take:
        text = ",".join(map(str, take if isinstance(take, list) else [take]))
        found = _with_take(found, text, origin_of(comparison, "take"))
    families = {instance.family for instance in found}
    if wrong := set(comparison.get("families", ())) - families:
        raise InputError(origin_of(comparison, "families") + unknown("family", min(wrong), families))
    return found, manifests


def _with_take(instances: Sequence[Instance], take: str, origin: str) -> list[Instance]:
    """Return the instances with this G, where their kind of claim has one and their manifest gives none."""
    check_take(take, f"{origin}take")
    taking = [instance.taking(instance.take or take) for instance in instances]
    if not any(instance.take == take for instance in taking):
        raise InputError(f"{origin}`take` (--take) is {take}, but every instance has another G, or none; drop it")
    return taking


def _check_told(columns: Iterable[Column], instances: Sequence[Instance], path: str) -> None:
    """Refuse a program that would get the files without their options, and so answer another question."""
    for column in columns:
        if column.config or column.settings["plain"] or set(column.settings["exit"].values()) == {"unknown"}:
            continue
        told = placeholders(column.settings["run"])
        if told & {"options", "qbf"}:
            continue
        for instance in instances:
            if untold := instance.inputs().options.keys() - told - set(column.ignores):
                name = min(untold)
                raise InputError(
                    f"{path}: command {column.name!r} is not told the `{name}` of {instance.name}; "
                    f"add {{options}} to it, or `ignores: [{name}]` if it has no need of that"
                )


def _check_solvable(columns: Sequence[Column], instances: Sequence[Instance], path: str) -> None:
    """Refuse a solver that cannot answer these instances, or whose answers would not be read as it asks."""
    options = {name for instance in instances for name in check_named(instance.check).options}
    for column in columns:
        if not column.config and (unused := [key for key in ANSWER_KEYS.keys() - options if column.settings.get(key)]):
            raise InputError(f"{path}: solver {column.name!r}: `{min(unused)}` is no option of {instances[0].check}")
    other = next((instance for instance in instances if "take" not in check_named(instance.check).options), None)
    if other and any(column.config for column in columns):
        raise InputError(
            f"{path}: `{REFERENCE}` solves problems of `verify`, and {other.name} is one of `{other.check}`"
        )


def _check_names(kind: str, names: Iterable[str], path: str) -> None:
    commonest = Counter(names).most_common(1)
    if not commonest:
        raise InputError(f"{path}: there is no {kind} to compare")
    if commonest[0][1] > 1:
        raise InputError(f"{path}: more than one {kind} is named {commonest[0][0]!r}")
