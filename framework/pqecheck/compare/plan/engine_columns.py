"""The columns that pqecheck runs itself: backends crossed with strategies, `configs`, and what `vary` makes of them."""

import os
import warnings
from collections.abc import Iterator, Mapping
from copy import copy
from itertools import product
from typing import Any, NamedTuple

from pqecheck.compare.plan.columns import Column
from pqecheck.compare.plan.fingerprints import Fingerprint, fingerprint_of, takes_option
from pqecheck.compare.plan.keys import Keys
from pqecheck.compare.plan.variations import Variation, variations, with_options
from pqecheck.compare.record import Passes
from pqecheck.configuration.config import Choice, Config, configure, presets
from pqecheck.configuration.listing import entries
from pqecheck.configuration.registry import BACKENDS, STRATEGIES, Registry
from pqecheck.configuration.schema import origin_of
from pqecheck.errors import InputWarning
from pqecheck.runtime.interpreter import where_forking_is_safe
from pqecheck.runtime.progress import Progress

# These are in a column's name already, or change nothing that a comparison measures.
_NOT_IN_VARIANT = ("backend", "strategy", "prover", "timeout", "isolate", "traceback", "limits")


class _Plugin(NamedTuple):
    choice: Choice
    name: str
    label: str


class _Base(NamedTuple):
    """A column before `vary` is applied to it."""

    config: Config
    names: list[str]
    labels: list[str]
    named_by_user: bool = False


def engine_columns(keys: Keys, needed: bool) -> Iterator[Column]:
    """Yield pqecheck's own columns. If one is `needed` and no key asks for any, it has the default plugins."""
    vary = keys.values.get("vary", {})
    fingerprints: dict[str, Fingerprint] = {}
    for base in _bases(keys, needed or bool(vary and "configs" not in keys.values)):
        for variation in variations(base.config, vary, os.path.abspath(keys.folders["vary"])):
            name = "/".join(filter(None, [*base.names, ",".join(variation.names)]))
            labels = [*base.labels, *variation.labels]
            label = ", ".join(labels) if labels != [*base.names, *variation.names] else ""
            variant = "" if base.named_by_user else _unnamed_settings(variation)
            yield _column(name, variation.config, fingerprints)._replace(label=label, variant=variant)


def config_files(keys: Keys) -> list[str]:
    """Return the paths that `config` and `configs` may stand for."""
    configs = keys.values.get("configs", ())
    if isinstance(configs, Mapping):
        configs = configs.values()
    paths = []
    for key, sources in (("configs", configs), ("config", [keys.values.get("config")])):
        for source in sources:
            if isinstance(source, str):
                paths += [source, os.path.join(keys.folders[key], source)]
    return paths


def _bases(keys: Keys, needed: bool) -> Iterator[_Base]:
    """Yield the backends crossed with the strategies, and then each of `configs`."""
    values = keys.values
    if needed or "backends" in values or "strategies" in values:
        yield from _crossed(keys)
    elif "config" in values:
        advice = "put its settings into each of `configs`, or add `backends` or `strategies`, whose base it is"
        warnings.warn(f"{origin_of(values, 'config')}`config` is not used: {advice}", InputWarning, stacklevel=2)
    configs = values.get("configs", {})
    if not isinstance(configs, Mapping):
        configs = {os.path.splitext(os.path.basename(source))[0]: source for source in configs}
    for name, source in configs.items():
        label = str(source.get("label", "")) if isinstance(source, Mapping) else ""
        config = _read_config(_without_label(source), keys.folders["configs"], f"column {name!r}")
        yield _Base(config, [str(name)], [label or str(name)], named_by_user=True)


def _crossed(keys: Keys) -> Iterator[_Base]:
    """Yield each backend with each strategy. Beside `vary` or a label, a plugin that all share is not named."""
    base = _read_config(keys.values.get("config"), keys.folders["config"], "`config`")
    backends = _plugins(list(_choices(keys, "backends", BACKENDS)) or [base.backend], BACKENDS)
    strategies = _plugins(list(_choices(keys, "strategies", STRATEGIES)) or [base.strategy], STRATEGIES)
    varies = any(isinstance(values, list) and len(values) > 1 for values in keys.values.get("vary", {}).values())
    for backend, strategy in product(backends, strategies):
        both = [(backend, len(backends) > 1), (strategy, len(strategies) > 1)]
        named = [plugin for plugin, has_rivals in both if has_rivals or not varies]
        labelled = named
        if backend.label or strategy.label:
            labelled = [plugin for plugin, has_rivals in both if has_rivals or plugin.label]
        config = base._replace(backend=backend.choice, strategy=strategy.choice)
        yield _Base(config, [plugin.name for plugin in named], [plugin.label or plugin.name for plugin in labelled])


def _without_label(source: Any) -> Any:
    if not isinstance(source, dict) or "label" not in source:
        return source
    rest = copy(source)  # unlike a new dict, a copy still knows the line of each key
    del rest["label"]
    return rest


def _read_config(source: Any, folder: str, owner: str) -> Config:
    if isinstance(source, str) and source not in presets() and os.path.exists(os.path.join(folder, source)):
        source = os.path.abspath(os.path.join(folder, source))
    config = configure(source, os.path.abspath(folder))
    if config.timeout:
        advice = "all columns have one limit, the comparison's own `timeout` or --timeout"
        where = f"{source}: " if isinstance(source, str) else origin_of(source, "timeout")
        warnings.warn(f"{where}the `timeout` of {owner} is not used: {advice}", InputWarning, stacklevel=2)
    return config


def _choices(keys: Keys, key: str, registry: Registry[Any]) -> Iterator[Choice]:
    """Yield the plugins that a key lists. `all` stands for each installed one that needs no option."""
    listed = keys.values.get(key, ())
    for value in [listed] if listed == "all" else listed:
        if value != "all":
            yield Choice.parse(value, origin_of(keys.values, key), os.path.abspath(keys.folders[key]))
            continue
        for entry in where_forking_is_safe(lambda: entries(registry)):
            if "error" in entry:
                warnings.warn(f"`all` leaves one out: {entry['error']}", RuntimeWarning, stacklevel=2)
            elif not (entry["required"] or "same_as" in entry):
                yield Choice(entry["name"])


def _plugins(choices: list[Choice], registry: Registry[Any]) -> list[_Plugin]:
    """Name the plugins. One that is not installed goes by the name of its class, unless another has that too."""
    plugins = []
    for choice in choices:
        label = str(choice.options.get("label", ""))
        if "label" in choice.options and not takes_option(registry, choice, "label"):
            choice = choice._replace(options=_without_label(choice.options))
        plugins.append(_Plugin(choice, with_options(choice.name.rpartition(":")[2], choice), label))
    names = [plugin.name for plugin in plugins]
    for index, plugin in enumerate(plugins):
        if names.count(plugin.name) > 1:
            plugins[index] = plugin._replace(name=with_options(plugin.choice.name, plugin.choice))
    return plugins


def _unnamed_settings(variation: Variation) -> str:
    """Return in words how a column's settings differ from those that its name suggests."""
    suggested = Config().updated({key: value for key, value in variation.named.items() if "." not in key})
    differences = []
    if suggested.passes and not variation.config.passes:
        differences.append("no passes")
        suggested = suggested.updated({"passes": False})
    usual = suggested.to_dict()
    for key, value in variation.config.to_dict().items():
        if key not in _NOT_IN_VARIANT and value != usual.get(key):
            differences.append(f"{key}={str(value).lower()}")
    return " ".join(differences)


def _column(name: str, config: Config, fingerprints: dict[str, Fingerprint]) -> Column:
    config = config._replace(timeout=None, isolate=False)  # the harness sees to both
    settings = config.to_dict()
    backend = _fingerprint(BACKENDS, config.backend, fingerprints)
    strategy = _fingerprint(STRATEGIES, config.strategy, fingerprints)
    all_passes = config.updated({"passes": True}).passes
    return Column(
        name,
        config.backend.name,
        config.strategy.name,
        settings,
        backend.version,
        f"{backend.code} {strategy.code}",
        config._replace(backend=_loaded(BACKENDS, config.backend), strategy=_loaded(STRATEGIES, config.strategy)),
        Passes(on=sorted(config.passes), off=sorted(all_passes - config.passes)),
        files=(*backend.files, *strategy.files),
    )


def _fingerprint(registry: Registry[Any], choice: Choice, known: dict[str, Fingerprint]) -> Fingerprint:
    """Return a plugin's fingerprint. Taking one costs a process, so those that are `known` are used again."""
    key = repr((registry.kind, id(choice.plugin), choice))
    if key not in known:
        known[key] = fingerprint_of(registry, choice)
    return known[key]


def _loaded(registry: Registry[Any], choice: Choice) -> Choice:
    """Import a plugin once for all runs. An edit to its file from now on changes none of them."""
    cls = registry.class_of(choice, Progress())
    return choice._replace(plugin=cls) if choice.uninstalled else choice
