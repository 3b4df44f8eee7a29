"""From the keys of a comparison to the list of its runs. What could not run as it is written is refused here."""

import os
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from itertools import product
from typing import Any, NamedTuple

from pqecheck.checks import CHECKS, check_named
from pqecheck.compare.plan.columns import ANSWER_KEYS, REFERENCE, Column
from pqecheck.compare.plan.discovery import manifest_of, read_instances
from pqecheck.compare.plan.earlier_answers import holds_kept_answers, with_kept_answers
from pqecheck.compare.plan.engine_columns import config_files, engine_columns
from pqecheck.compare.plan.given_problems import named_problems, written_out
from pqecheck.compare.plan.instances import Instance
from pqecheck.compare.plan.keys import Keys, read_keys
from pqecheck.compare.plan.runs import Run
from pqecheck.compare.plan.tool_columns import command_columns, solver_columns
from pqecheck.compare.style import style_of
from pqecheck.configuration.schema import origin_of
from pqecheck.errors import InputError, unknown
from pqecheck.formats.lists import check_take
from pqecheck.formats.text import Path, file_hash
from pqecheck.limits import Limits
from pqecheck.runtime.child import require_fork
from pqecheck.runtime.commands import fill, placeholders
from pqecheck.runtime.output import identity

_DEFAULT_TIMEOUT = 60


class Plan(NamedTuple):
    runs: list[Run]
    settings: Mapping[str, Any]
    """The keys of the comparison, flags included."""
    hashes: dict[str, str]
    """Those of the instances' files, by path."""
    inputs: set[str]
    """Every file that the comparison reads or names."""


class _Command(NamedTuple):
    """A program's command for one instance."""

    words: list[str]
    files: dict[str, str]
    """The files of which it gets copies, by placeholder."""
    named: list[str]
    """All the files that its words name."""


def plan(source: Path | Mapping[str, Any], limits: Limits, flags: Mapping[str, Any], out: Path = os.curdir) -> Plan:
    """Return the plan of a comparison. Nothing is written, except `Problem` objects into the folder `out`."""
    require_fork("compare")
    keys = read_keys(source, flags, limits)
    found, manifests = _instances(keys, limits, out)
    instances = _of_chosen_families(found, keys)
    _check_names("instance", (instance.name for instance in instances), keys.source)
    columns = _columns(keys, instances)

    hashes = {file: file_hash(file) for file in {file for instance in instances for file in instance.files.values()}}
    originals = {file for instance in found for file in instance.files.values()}
    inputs = {keys.source, *manifests, *originals, *config_files(keys)}
    inputs.update(file for column in columns for file in column.files)
    runs = []
    for run, named in _runs(keys, instances, columns, hashes, set(map(identity, originals))):
        runs.append(run)
        inputs.update(named)
    return Plan(runs, keys.values, hashes, inputs)


def _runs(
    keys: Keys,
    instances: Sequence[Instance],
    columns: Sequence[Column],
    hashes: Mapping[str, str],
    originals: Collection[object],
) -> Iterator[tuple[Run, list[str]]]:
    """Yield each run, with the files that its command names."""
    values = keys.values
    has_solvers = "solvers" in values
    reference = _reference(keys, columns)
    style = style_of(values, has_solvers, origin_of(values, "table"))
    timeout = values.get("timeout") or _DEFAULT_TIMEOUT
    check_timeout = (values.get("check_timeout") or max(timeout, _DEFAULT_TIMEOUT)) if has_solvers else None
    folder = os.path.abspath(keys.folders["solvers" if has_solvers else "commands"])
    engine_reads_sizes = any(column.config for column in columns)

    for turn, (instance, repeat) in enumerate(product(instances, range(1, values.get("repeats", 1) + 1))):
        # Columns take turns on each instance, and at going first, so that the machine's moods fall on all alike.
        first = turn % len(columns)
        for column in [*columns[first:], *columns[:first]]:
            command = _command(column.settings.get("run", ()), instance, folder, originals)
            run = Run(
                instance=instance,
                column=column,
                repeat=repeat,
                timeout=timeout,
                memory=values.get("memory"),
                reference=column is reference,
                hashes={role: hashes[file] for role, file in instance.files.items()},
                folder=folder,
                command=command.words,
                files=command.files,
                style=style,
                check_timeout=check_timeout,
                reads_sizes=not engine_reads_sizes and column is columns[0] and repeat == 1,
            )
            yield run, command.named


def _command(template: Sequence[str], instance: Instance, folder: str, originals: Collection[object]) -> _Command:
    """Return a command in which each word that names an instance's file is a placeholder, and so gets a copy."""
    words = list(template)
    files = instance.files
    named = []
    for index, prefix, file in _named_files(template, {"name": instance.name, "check": instance.check}, folder):
        named.append(file)
        if identity(file) in originals:
            words[index] = f"{prefix}{{file{index}}}"
            files[f"file{index}"] = file
    for index, _, file in _named_files(template, instance.files, folder):
        if file.startswith(tuple(instance.files.values())) and identity(file) not in originals:
            files[f"beside{index}"] = file  # as in `{problem}.map`, which has to find it beside the copy
    return _Command(words, files, named)


def _named_files(words: Sequence[str], values: Mapping[str, str], folder: str) -> Iterator[tuple[int, str, str]]:
    """Yield each word that names a file once filled in, whole or after `=`: its index, its prefix and the path."""
    for index, word in enumerate(words):
        for start in {0, word.find("=") + 1}:
            rest = [word[start:]]
            if placeholders(rest) <= values.keys():
                path = os.path.join(folder, *fill(rest, values))
                if identity(path):
                    yield index, word[:start], path


def _instances(keys: Keys, limits: Limits, out: Path) -> tuple[list[Instance], list[str]]:
    """Return the instances of all families, and the manifests that list them."""
    values = keys.values
    sources, solutions = values.get("instances"), values.get("solutions")
    if not sources:
        raise InputError(f"{keys.source}: `instances` is missing; name a folder, a manifest or a glob")
    if solutions and "solvers" in values:
        cause = "beside `solvers`, `solutions` has no use; they make their own"
        raise InputError(origin_of(values, "solutions") + cause)

    kept_answers = None
    if solutions and holds_kept_answers(os.path.join(keys.folders["solutions"], solutions)):
        kept_answers = os.path.join(keys.folders["solutions"], solutions)
        solutions = None
    elif solutions and not keys.folders["solutions"]:
        solutions = os.path.abspath(solutions)
    answered = "solvers" not in values and not kept_answers

    given = named_problems(sources)
    if given:
        if solutions:
            raise InputError("`solutions` is for problem files; give each Problem as a pair (problem, clauses)")
        found = written_out(given, values.get("check", CHECKS[0]), answered, out, limits)
        manifests = []
    else:
        sources = [sources] if isinstance(sources, str) else sources
        base = keys.folders["instances"]
        found = list(read_instances(sources, base, solutions, limits, values.get("check"), answered))
        manifests = list(filter(None, (manifest_of(os.path.join(base, source), solutions) for source in sources)))

    if "check" in values and not any(instance.check == values["check"] for instance in found):
        cause = f"`check` (--check) is {values['check']}, but every row names another check; drop it"
        raise InputError(origin_of(values, "check") + cause)
    if values.get("take"):
        found = _with_take(found, values["take"], origin_of(values, "take"))
    if kept_answers:
        found = with_kept_answers(found, kept_answers)
    return found, manifests


def _with_take(instances: Sequence[Instance], given: object, origin: str) -> list[Instance]:
    """Return the instances with this G, where their kind of claim has one and their manifest gives none."""
    take = ",".join(map(str, given)) if isinstance(given, list) else str(given)
    check_take(take, f"{origin}take")
    taking = [instance._replace(take=instance.take or take) if instance.has_g else instance for instance in instances]
    if not any(instance.take == take for instance in taking):
        raise InputError(f"{origin}`take` (--take) is {take}, but every instance has another G, or none; drop it")
    return taking


def _of_chosen_families(instances: list[Instance], keys: Keys) -> list[Instance]:
    if "families" not in keys.values:
        return instances
    families = {instance.family for instance in instances}
    for family in keys.values["families"]:
        if family not in families:
            raise InputError(origin_of(keys.values, "families") + unknown("family", family, families))
    return [instance for instance in instances if instance.family in keys.values["families"]]


def _columns(keys: Keys, instances: Sequence[Instance]) -> list[Column]:
    """Return the columns, once it is clear that each can run on these instances."""
    if "solvers" in keys.values:
        columns = list(solver_columns(keys))
        _check_solvable(columns, instances, keys.source)
    else:
        needed = "configs" not in keys.values and "commands" not in keys.values
        columns = [*engine_columns(keys, needed), *command_columns(keys)]
        _check_told(columns, instances, keys.source)
    _check_names("column", (column.name for column in columns), keys.source)
    _check_names("column", (column.label or column.name for column in columns), keys.source)
    return columns


def _reference(keys: Keys, columns: Sequence[Column]) -> Column | None:
    """Return the column that the key `reference` names, by its name or its label."""
    wanted = keys.values.get("reference")
    if not wanted:
        return None
    by_name = {name: column for column in columns for name in (column.label, column.name) if name}
    if wanted not in by_name:
        raise InputError(origin_of(keys.values, "reference") + unknown("column", wanted, by_name))
    return by_name[wanted]


def _check_told(columns: Iterable[Column], instances: Sequence[Instance], source: str) -> None:
    """Refuse a program that would get the files without their options, and so answer another question."""
    for column in columns:
        if column.config or column.settings["plain"] or set(column.settings["exit"].values()) == {"unknown"}:
            continue
        told = placeholders(column.settings["run"])
        if told & {"options", "qbf"}:
            continue
        for instance in instances:
            untold = instance.inputs().options.keys() - told - set(column.ignores)
            if untold:
                name = min(untold)
                raise InputError(
                    f"{source}: command {column.name!r} is not told the `{name}` of {instance.name}; "
                    f"add {{options}} to it, or `ignores: [{name}]` if it has no need of that"
                )


def _check_solvable(columns: Sequence[Column], instances: Sequence[Instance], source: str) -> None:
    """Refuse a solver that cannot answer these instances, or whose answers would not be read as it asks."""
    options = {name for instance in instances for name in check_named(instance.check).options}
    for column in columns:
        where = f"{source}: solver {column.name!r}"
        reading = [key for key in ANSWER_KEYS if column.tool and column.settings.get(key)]
        for key in reading:
            if key not in options:
                raise InputError(f"{where}: `{key}` is no option of {instances[0].check}")
        for instance in instances:
            if column.tool:
                column.tool.check_fits(instance.check, [*reading, *instance.options], where)
            elif not instance.has_g:
                cause = f"`{REFERENCE}` solves problems of `verify`, and {instance.name} is one of `{instance.check}`"
                raise InputError(f"{source}: {cause}")


def _check_names(kind: str, names: Iterable[str], source: str) -> None:
    counts = Counter(names)
    if not counts:
        raise InputError(f"{source}: there is no {kind} to compare")
    for name, count in counts.items():
        if count > 1:
            raise InputError(f"{source}: more than one {kind} is named {name!r}")
