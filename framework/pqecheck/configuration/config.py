"""Which plugins run, and how. Flags override the configuration, which overrides the defaults."""

import os
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from pqecheck.configuration.schema import AMOUNT, COUNT, FLAG, MAPPING, Rule, check_keys, limits_with, origin_of
from pqecheck.engine.schedules import PASSES
from pqecheck.errors import InputError, unknown
from pqecheck.limits import DEFAULT_LIMITS, Limits

ConfigSource = str | os.PathLike[str] | Mapping[str, Any] | None
"""A preset's name, a YAML file, or the mapping that such a file holds."""

PluginSource = str | type | Mapping[str, Any] | None
"""A plugin's name, `FILE.py:CLASS`, `MODULE:CLASS` or class, or a mapping of `name` and its options."""


class Choice(NamedTuple):
    """A plugin that the user has chosen, with its options."""

    plugin: str | type
    options: Mapping[str, Any] = {}
    origin: str = ""
    """`FILE:LINE: ` where it was chosen, to begin a message with."""
    folder: str = ""
    """What its paths are relative to."""

    @property
    def uninstalled(self) -> bool:
        """Whether it names a file or a module, and not an entry point."""
        return isinstance(self.plugin, str) and (":" in self.plugin or self.plugin.endswith(".py"))

    @property
    def name(self) -> str:
        return self.plugin if isinstance(self.plugin, str) else self.plugin.__name__

    @classmethod
    def parse(cls, value: Any, origin: str = "", folder: str = "") -> "Choice":
        """Return the choice in a name, a class, or a mapping of `name` and options."""
        if not isinstance(value, Mapping):
            return cls(value, {}, origin, folder)
        options = {key: option for key, option in value.items() if key != "name"}
        return cls(value["name"], options, origin_of(value, "name") or origin, folder)

    def paths(self) -> Iterator[str]:
        """Return whatever may be a file that it reads: its source, an option, or a word of a command."""
        texts = []
        if self.uninstalled:
            source, _, _ = self.name.rpartition(":")
            texts.append(source)
        for value in self.options.values():
            if isinstance(value, list):
                texts += map(str, value)
            else:
                texts += [str(value), *str(value).split()]
        return (os.path.join(self.folder, os.path.expanduser(text)) for text in texts)

    def to_yaml(self) -> str | dict[str, Any]:
        return {"name": self.name, **self.options} if self.options else self.name


RETIRED_PASSES = (
    "blocked",
    "gates",
    "retracing",
    "reuse",
    "shared",
    "simplification",
    "simulation",
    "splitting",
    "sweeping",
    "thrift",
)
"""Stored configurations name these keys, which have no effect."""

PLUGIN = Rule(
    "a name, or a mapping of `name` and options",
    lambda value: isinstance(value.get("name") if isinstance(value, Mapping) else value, str | type),
)
RULES = {
    "backend": PLUGIN,
    "strategy": PLUGIN,
    "prover": PLUGIN,
    "timeout": AMOUNT,
    "passes": FLAG,
    **{entry.name: FLAG for entry in PASSES},
    **dict.fromkeys(RETIRED_PASSES, FLAG),
    "window_size": COUNT,
    "isolate": FLAG,
    "traceback": FLAG,
    "limits": MAPPING,
}


class Config(NamedTuple):
    """The settings of a run. docs/configuration.md explains the keys."""

    backend: Choice = Choice("auto")
    strategy: Choice = Choice("auto")
    prover: Choice = Choice("cadical153")  # with proofs on, 1.9.5 takes ten times as long for an easy call
    timeout: float | None = None
    off: frozenset[str] = frozenset()
    """The passes whose keys are false."""
    window_size: int = 200
    isolate: bool = True
    traceback: bool = False
    limits: Limits = DEFAULT_LIMITS
    file: str = ""
    """Where the keys were read."""

    @property
    def passes(self) -> frozenset[str]:
        """The passes that run. One that is on may still require another that is off."""
        return frozenset(
            entry.name for entry in PASSES if entry.name not in self.off and entry.requires not in self.off
        )

    def updated(self, mapping: Mapping[str, Any], folder: str = "") -> "Config":
        """Return the configuration with these keys changed. Their paths are relative to the folder."""
        check_keys(mapping, RULES)
        changes: dict[str, Any] = {"off": self._passes_off(mapping)}
        for key, value in mapping.items():
            if RULES[key] is PLUGIN:
                changes[key] = Choice.parse(value, origin_of(mapping, key), folder)
            elif key == "limits":
                changes[key] = limits_with(self.limits, value)
            elif key in self._fields:
                changes[key] = value
        return self._replace(**changes)

    def _passes_off(self, mapping: Mapping[str, Any]) -> frozenset[str]:
        """Return the passes that are off after these keys. A pass's own key overrides `passes`, which is for all."""
        off = set()
        for entry in PASSES:
            default = mapping.get("passes", entry.name not in self.off)
            if not mapping.get(entry.name, default):
                off.add(entry.name)
        return frozenset(off)

    def to_dict(self) -> dict[str, Any]:
        """Return the mapping that gives this configuration again."""
        mapping = {}
        for key, value in self._asdict().items():
            if key in RULES:
                mapping[key] = value.to_yaml() if RULES[key] is PLUGIN else value
        mapping["limits"] = self.limits._asdict()
        return mapping | {entry.name: entry.name not in self.off for entry in PASSES}

    def paths(self) -> list[str]:
        """Return whatever may be a file that the run reads, and so must not overwrite."""
        return [self.file, *self.backend.paths(), *self.strategy.paths(), *self.prover.paths()]


def presets() -> dict[str, str]:
    """Return the path of each shipped preset, by name."""
    import pqecheck_presets

    folder = os.path.dirname(pqecheck_presets.__file__)
    files = sorted(file for file in os.listdir(folder) if file.endswith(".yaml"))
    return {file.removesuffix(".yaml"): os.path.join(folder, file) for file in files}


def configure(source: ConfigSource = None, folder: str = "", **flags: Any) -> Config:
    """Return what a source and flags add up to. Flags that are None were not given.

    The paths in a mapping are relative to `folder`. PyYAML is slow to import, so it is loaded only for YAML.
    """
    flags = {key: value for key, value in flags.items() if value is not None}
    config = Config().updated(flags)
    if source is None:
        return config
    if isinstance(source, str) and source.lstrip().startswith("{") and not os.path.exists(source):
        from pqecheck.formats.yaml import parse_mapping

        source = parse_mapping(source, "--config", config.limits)
    if isinstance(source, Mapping):
        stated = Config().updated(source, folder)
    else:
        mapping = _read(source, config.limits)
        stated = Config(file=os.fspath(source)).updated(mapping, os.path.dirname(os.path.abspath(source)))
    for key in ("backend", "strategy"):
        choice = getattr(stated, key)
        same_path = not choice.uninstalled or os.path.abspath(choice.folder) == os.getcwd()
        if flags.get(key) == choice.plugin and same_path:
            del flags[key]  # naming the same plugin again keeps its options
    return stated.updated(flags)


def _read(source: str | os.PathLike[str], limits: Limits) -> Mapping[str, Any]:
    """Return the mapping in a preset or a file."""
    from pqecheck.formats.yaml import read_mapping

    if isinstance(source, str) and source in presets():
        source = presets()[source]
    elif isinstance(source, str) and source.replace("-", "").isalnum() and not os.path.exists(source):
        raise InputError(unknown("preset or file", source, presets()))
    return read_mapping(source, limits)
