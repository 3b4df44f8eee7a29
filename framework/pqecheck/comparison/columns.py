"""The columns of a comparison: configurations of pqecheck, and outside programs."""

import os
import warnings
from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from pqecheck.checks import reasons
from pqecheck.comparison.fingerprints import Facts, command_files, facts_of, hashes
from pqecheck.configuration.config import Choice, Config, configure, presets
from pqecheck.configuration.schema import FLAG, MAPPING, Rule, check_keys, origin_of
from pqecheck.errors import InputError, InputWarning, unknown
from pqecheck.loading.listing import entries
from pqecheck.loading.registry import BACKENDS, STRATEGIES, Registry
from pqecheck.runtime.commands import parse_template, placeholders
from pqecheck.runtime.interpreter import where_forking_is_safe
from pqecheck.runtime.progress import Progress

PLACEHOLDERS = ("problem", "solution", "take", "qbf", "name", "check", "options", "python")
_MEANINGS = ("valid", "invalid", "unknown", *reasons())
_COMMAND_RULES = {
    "run": Rule("a command, or a list of its words", lambda value: isinstance(value, str | list)),
    "exit": MAPPING,
    "plain": FLAG,
}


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


def read_columns(comparison: Mapping[str, Any], folders: Mapping[str, str]) -> Iterator[Column]:
    """`folders` says for each key what its paths are relative to."""
    known: dict[str, Facts] = {}
    if comparison.keys() & {"backends", "strategies"} or not comparison.keys() & {"configs", "commands"}:
        base = _config(comparison.get("config"), folders["config"], "`config`")
        backends = _labelled(list(_choices(comparison, "backends", BACKENDS, folders["backends"])) or [base.backend])
        strategies = _labelled(
            list(_choices(comparison, "strategies", STRATEGIES, folders["strategies"])) or [base.strategy]
        )
        for first, backend in backends:
            for second, strategy in strategies:
                yield _engine_column(f"{first}/{second}", base._replace(backend=backend, strategy=strategy), known)
    elif "config" in comparison:
        advice = "put its settings into each of `configs`, or add `backends` or `strategies`, whose base it is"
        warnings.warn(f"{origin_of(comparison, 'config')}`config` is not used: {advice}", InputWarning, stacklevel=2)
    configs = comparison.get("configs", {})
    if not isinstance(configs, Mapping):
        configs = {os.path.splitext(os.path.basename(source))[0]: source for source in configs}
    for name, source in configs.items():
        yield _engine_column(str(name), _config(source, folders["configs"], f"column {name!r}"), known)
    for name, command in comparison.get("commands", {}).items():
        where = f"{origin_of(comparison['commands'], name)}command {name!r}"
        settings = command if isinstance(command, Mapping) else {"run": command}
        yield _command_column(str(name), settings, folders["commands"], where)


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


def _labelled(choices: list[Choice]) -> list[tuple[str, Choice]]:
    """An uninstalled plugin goes by the name of its class, unless another has that too."""

    def label(choice: Choice, name: str) -> str:
        options = ",".join(f"{key}={value}" for key, value in choice.options.items())
        return f"{name}({options})" if options else name

    short = [label(choice, choice.name.rpartition(":")[2]) for choice in choices]
    counts = Counter(short)
    return [(name if counts[name] == 1 else label(c, c.name), c) for name, c in zip(short, choices, strict=True)]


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


def _command_column(name: str, command: Mapping[str, Any], folder: str, where: str) -> Column:
    check_keys(command, _COMMAND_RULES)
    words = parse_template(command.get("run") or "", PLACEHOLDERS, folder, where)
    if "options" in placeholders([word for word in words[1:] if word != "{options}"] + words[:1]):
        raise InputError(f"{where}: {{options}} becomes several words, so it has to be an argument of its own")
    meanings = command.get("exit", {0: "valid", 1: "invalid", 3: "unknown"})
    for status, meaning in meanings.items():
        if not str(status).isdigit():
            raise InputError(f"{where}: the keys of `exit` are exit statuses, not {status!r}")
        if meaning not in _MEANINGS:
            raise InputError(f"{where}: {unknown('verdict', meaning, _MEANINGS)}")
    exits = {str(status): meaning for status, meaning in meanings.items()}
    settings = {"run": words, "exit": exits, "plain": command.get("plain", False)}
    files = command_files(words, folder)
    return Column(name, name, "", settings, hashes(files), files=tuple(files))
