"""The columns of a comparison: configurations of pqecheck, outside verifiers, and solvers."""

import os
import warnings
from collections.abc import Iterator, Mapping, Sequence
from copy import copy
from itertools import product
from typing import Any, NamedTuple

from pqecheck.checks import reasons
from pqecheck.checks.tools import AnswerFile
from pqecheck.comparison.fingerprints import Facts, command_files, facts_of, hashes, takes_option
from pqecheck.comparison.variations import Variant, named, varied
from pqecheck.configuration.config import Choice, Config, configure, presets
from pqecheck.configuration.listing import entries
from pqecheck.configuration.registry import BACKENDS, STRATEGIES, Registry
from pqecheck.configuration.schema import FLAG, MAPPING, TEXT, Rule, check_keys, origin_of
from pqecheck.errors import InputError, InputWarning, unknown
from pqecheck.formats.forms import FORMS
from pqecheck.runtime.commands import parse_template, placeholders
from pqecheck.runtime.interpreter import where_forking_is_safe
from pqecheck.runtime.progress import Progress

PLACEHOLDERS = ("problem", "solution", "take", "qbf", "name", "check", "options", "python")
_MEANINGS = ("valid", "invalid", "unknown", *reasons())
REFERENCE = "reference"
ANSWER_KEYS = {
    "format": Rule(f"one of {', '.join(FORMS)}", FORMS.__contains__),
    "root": TEXT,
    **dict.fromkeys(("count", "total", "partial", "force", "by_name", "by_number"), FLAG),
}
"""How a solver's answers are read."""
_PROGRAM_RULES = {
    "run": Rule("a command, or a list of its words", lambda value: isinstance(value, str | list)),
    "plain": FLAG,
    "label": Rule("text", lambda value: isinstance(value, str | int | float)),
}
_OPTION_NAMES = Rule(
    "a list of options, such as [take]", lambda value: isinstance(value, list) and all(map(TEXT.accepts, value))
)
_COMMAND_RULES = _PROGRAM_RULES | {"exit": MAPPING, "ignores": _OPTION_NAMES}
_SOLVER_RULES = _PROGRAM_RULES | ANSWER_KEYS


class Column(NamedTuple):
    name: str
    backend: str
    strategy: str
    settings: dict[str, Any]
    """A configuration as a mapping, or for an outside program its `run`, `exit` and `plain`."""
    version: str
    """Of the backend; for an outside program, the hashes of the files that its command names."""
    code: str = ""
    """The hashes of the plugins' source files, and of the files that their options name."""
    config: Config | None = None
    """None for an outside program."""
    files: tuple[str, ...] = ()
    """Those of its plugins, or its program."""
    label: str = ""
    """What the reports call it, if not by its name."""
    ignores: tuple[str, ...] = ()
    """The options of instances that an outside verifier need not be told."""


def read_columns(comparison: Mapping[str, Any], folders: Mapping[str, str]) -> Iterator[Column]:
    """`folders` says for each key what its paths are relative to."""
    if "solvers" in comparison:
        yield from _solver_columns(comparison, folders)
        return
    yield from _engine_columns(comparison, folders, not comparison.keys() & {"configs", "commands"})
    for name, command in comparison.get("commands", {}).items():
        where = f"{origin_of(comparison['commands'], name)}command {name!r}"
        yield _command_column(str(name), _as_mapping(command), folders["commands"], where)


def _engine_columns(comparison: Mapping[str, Any], folders: Mapping[str, str], needed: bool) -> Iterator[Column]:
    known, vary = dict[str, Facts](), comparison.get("vary", {})
    for base in _bases(comparison, folders, needed or bool(vary and "configs" not in comparison)):
        for config, names, labels in varied(base.config, vary, os.path.abspath(folders["vary"])):
            name, parts = "/".join(filter(None, [*base.names, ",".join(names)])), [*base.labels, *labels]
            label = ", ".join(parts) if parts != [*base.names, *names] else ""
            yield _engine_column(name, config, known)._replace(label=label)


def _bases(comparison: Mapping[str, Any], folders: Mapping[str, str], needed: bool) -> Iterator[Variant]:
    """The backends crossed with the strategies, and then `configs`. Beside `vary`, only what differs is named."""
    if comparison.keys() & {"backends", "strategies"} or needed:
        base, terse = _config(comparison.get("config"), folders["config"], "`config`"), _varies(comparison)
        backends, strategies = (
            _named(list(_choices(comparison, key, registry, folders[key])) or [default], registry)
            for key, registry, default in (
                ("backends", BACKENDS, base.backend),
                ("strategies", STRATEGIES, base.strategy),
            )
        )
        for pair in product(backends, strategies):
            shown = [x for x, among in zip(pair, (backends, strategies), strict=True) if not terse or len(among) > 1]
            labelled = [x for x, among in zip(pair, (backends, strategies), strict=True) if x[1] or len(among) > 1]
            labels = [label or name for name, label, _ in (labelled if any(x[1] for x in pair) else shown)]
            yield Variant(base._replace(backend=pair[0][2], strategy=pair[1][2]), [x[0] for x in shown], labels)
    elif "config" in comparison:
        advice = "put its settings into each of `configs`, or add `backends` or `strategies`, whose base it is"
        warnings.warn(f"{origin_of(comparison, 'config')}`config` is not used: {advice}", InputWarning, stacklevel=2)
    configs = comparison.get("configs", {})
    if not isinstance(configs, Mapping):
        configs = {os.path.splitext(os.path.basename(source))[0]: source for source in configs}
    for name, source in configs.items():
        source, label = _without_label(source)
        yield Variant(_config(source, folders["configs"], f"column {name!r}"), [str(name)], [label or str(name)])


def _varies(comparison: Mapping[str, Any]) -> bool:
    return any(isinstance(values, list) and len(values) > 1 for values in comparison.get("vary", {}).values())


def _solver_columns(comparison: Mapping[str, Any], folders: Mapping[str, str]) -> Iterator[Column]:
    """The keys for pqecheck's own columns are then about `reference`."""
    solvers = {str(name): _as_mapping(command or REFERENCE) for name, command in comparison["solvers"].items()}
    own = [name for name, solver in solvers.items() if solver.get("run", REFERENCE) == REFERENCE]
    engine = comparison.keys() & {"backends", "strategies", "config", "configs", "vary"}
    if "commands" in comparison or (engine and not own):
        key = "commands" if "commands" in comparison else min(engine)
        cause = (
            "are verifiers; compare those apart" if key == "commands" else f"is for the solver `{REFERENCE}`; add that"
        )
        raise InputError(f"{origin_of(comparison, key)}beside `solvers`, `{key}` {cause}")
    for name, solver in solvers.items():
        where = f"{origin_of(comparison['solvers'], name)}solver {name!r}"
        check_keys(solver, _SOLVER_RULES)
        if name not in own:
            yield _solver_column(name, solver, folders["solvers"], where)
            continue
        columns = list(_engine_columns(comparison, folders, "configs" not in comparison))
        for column in columns:
            parts = [solver.get("label") or name, column.label or column.name][: 1 + (len(columns) > 1)]
            label = ", ".join(map(str, parts)) if solver.get("label") or column.label else ""
            yield column._replace(name=f"{name}/{column.name}" if columns[1:] else name, label=label)


def _as_mapping(command: Any) -> Any:
    return command if isinstance(command, Mapping) else {"run": command}


def _without_label(source: Any) -> tuple[Any, str]:
    if not isinstance(source, Mapping) or "label" not in source:
        return source, ""
    rest = copy(source)
    return rest, str(rest.pop("label"))  # type: ignore[attr-defined]


def config_files(comparison: Mapping[str, Any], folders: Mapping[str, str]) -> list[str]:
    configs = comparison.get("configs", ())
    sources = [comparison.get("config"), *(configs.values() if isinstance(configs, Mapping) else configs)]
    return [os.path.join(folder, x) for x in sources if isinstance(x, str) for folder in (folders["configs"], "")]


def _config(source: Any, folder: str, owner: str) -> Config:
    if isinstance(source, str) and source not in presets() and os.path.exists(os.path.join(folder, source)):
        source = os.path.abspath(os.path.join(folder, source))
    if (config := configure(source, os.path.abspath(folder))).timeout:
        advice = "all columns have one limit, the comparison's own `timeout` or --timeout"
        where = f"{source}: " if isinstance(source, str) else origin_of(source, "timeout")
        warnings.warn(f"{where}the `timeout` of {owner} is not used: {advice}", InputWarning, stacklevel=2)
    return config


def _choices(comparison: Mapping[str, Any], key: str, registry: Registry[Any], folder: str) -> Iterator[Choice]:
    values = comparison.get(key, ())
    for value in [values] if values == "all" else values:
        if value != "all":
            yield Choice.parse(value, origin_of(comparison, key), os.path.abspath(folder))
            continue
        for entry in where_forking_is_safe(lambda: entries(registry)):
            if "error" in entry:
                warnings.warn(f"`all` leaves one out: {entry['error']}", RuntimeWarning, stacklevel=2)
            elif not (entry["required"] or "same_as" in entry):
                yield Choice(entry["name"])


def _named(choices: list[Choice], registry: Registry[Any]) -> list[tuple[str, str, Choice]]:
    """With a name and a label. An uninstalled plugin goes by the name of its class, unless another has that too."""
    labels = [str(choice.options.get("label", "")) for choice in choices]
    for index, choice in enumerate(choices):
        if "label" in choice.options and not takes_option(registry, choice, "label"):
            choices[index] = choice._replace(options=_without_label(choice.options)[0])
    short = [named(choice, choice.name.rpartition(":")[2]) for choice in choices]
    names = [name if short.count(name) == 1 else named(c, c.name) for name, c in zip(short, choices, strict=True)]
    return list(zip(names, labels, choices, strict=True))


def _engine_column(name: str, config: Config, known: dict[str, Facts]) -> Column:
    config = config._replace(timeout=None, isolate=False)  # the harness sees to both
    settings, facts = config.to_dict(), []
    for registry, choice in ((BACKENDS, config.backend), (STRATEGIES, config.strategy)):
        key = repr((registry.kind, id(choice.plugin), choice))
        facts.append(known.get(key) or known.setdefault(key, facts_of(registry, choice)))
        cls = registry.class_of(choice, Progress())  # imported once for all runs
        if choice.uninstalled:  # an edit from now on changes no run
            config = config._replace(**{registry.kind: choice._replace(plugin=cls)})  # type: ignore[arg-type]
    backend, strategy = (Choice.parse(settings[key]).name for key in ("backend", "strategy"))
    code, files = " ".join(f.code for f in facts), (*facts[0].files, *facts[1].files)
    return Column(name, backend, strategy, settings, facts[0].version, code, config, files)


def _words(command: Mapping[str, Any], names: Sequence[str], folder: str, where: str) -> list[str]:
    words = parse_template(command.get("run") or "", names, folder, where)
    if "options" in placeholders([word for word in words[1:] if word != "{options}"] + words[:1]):
        raise InputError(f"{where}: {{options}} becomes several words, so it has to be an argument of its own")
    return words


def _program_column(name: str, settings: dict[str, Any], command: Mapping[str, Any], folder: str) -> Column:
    files, settings = command_files(settings["run"], folder), settings | {"plain": command.get("plain", False)}
    return Column(name, name, "", settings, hashes(files), files=tuple(files), label=str(command.get("label", "")))


def _solver_column(name: str, solver: Mapping[str, Any], folder: str, where: str) -> Column:
    AnswerFile.of(words := _words(solver, [x for x in PLACEHOLDERS if x != "qbf"], folder, where), where)
    reading = {key: solver[key] for key in ANSWER_KEYS if key in solver}
    return _program_column(name, {"run": words, **reading}, solver, folder)


def _command_column(name: str, command: Mapping[str, Any], folder: str, where: str) -> Column:
    check_keys(command, _COMMAND_RULES)
    words = _words(command, PLACEHOLDERS, folder, where)
    meanings = command.get("exit", {0: "valid", 1: "invalid", 3: "unknown"})
    for status, meaning in meanings.items():
        if not str(status).isdigit():
            raise InputError(f"{where}: the keys of `exit` are exit statuses, not {status!r}")
        if meaning not in _MEANINGS:
            raise InputError(f"{where}: {unknown('verdict', meaning, _MEANINGS)}")
    exits = {str(status): meaning for status, meaning in meanings.items()}
    column = _program_column(name, {"run": words, "exit": exits}, command, folder)
    return column._replace(ignores=tuple(command.get("ignores", ())))
