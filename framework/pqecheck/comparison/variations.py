"""`vary`: the columns that crossing some keys of a configuration gives."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from typing import Any, NamedTuple

from pqecheck.configuration.config import PLUGIN, RULES, Choice, Config
from pqecheck.configuration.schema import origin_of
from pqecheck.errors import InputError, brief, unknown

_FIXED = ("timeout", "isolate")  # the harness sees to both


class Variant(NamedTuple):
    config: Config
    names: Sequence[str]
    """What sets it apart from the others."""
    labels: Sequence[str]
    """The same in the user's words, where there are any."""


def varied(base: Config, vary: Mapping[str, Any], folder: str) -> Iterator[Variant]:
    """A key like `strategy.patience` is an option of a plugin. A value may be `{value: V, label: L}`."""
    for key, values in vary.items():
        if (head := str(key).partition(".")[0]) not in RULES or head in _FIXED:
            raise InputError(origin_of(vary, key) + unknown("key to vary", head, RULES.keys() - _FIXED))
        if not isinstance(values, list) or not values:
            raise InputError(f"{origin_of(vary, key)}{key} must be a list of values, not {brief(values)}")
    for values in product(*vary.values()):
        config, names, labels, plain = base, list[str](), list[str](), dict[str, Any]()
        for key, value in zip(vary, values, strict=True):
            labelled = isinstance(value, Mapping) and value.keys() == {"value", "label"}
            plain[key] = value["value"] if labelled else value
            if len(vary[key]) > 1:
                names.append(f"{key}={_text(plain[key])}")
                labels.append(str(value["label"]) if labelled else names[-1])
        # A plugin comes before its options, and `passes` before a single one.
        for key in sorted(plain, key=lambda key: (key.count("."), key != "passes")):
            config = _with(config, key.split("."), plain[key], origin_of(vary, key), folder)
        yield Variant(config, names, labels)


def _with(config: Config, path: Sequence[str], value: Any, origin: str, folder: str) -> Config:
    head, *rest = path
    if rest and RULES[head] is PLUGIN:
        choice = getattr(config, head)
        return config._replace(**{head: choice._replace(options=_nested(choice.options, rest, value), origin=origin)})
    try:
        return config.updated(_nested({}, path, value), folder)
    except InputError as error:
        raise InputError(f"{origin}{str(error).removeprefix(origin)}") from None


def _nested(mapping: object, path: Sequence[str], value: Any) -> dict[str, Any]:
    old, (head, *rest) = dict(mapping) if isinstance(mapping, Mapping) else {}, path
    return old | {head: _nested(old.get(head), rest, value) if rest else value}


def named(choice: Choice, name: str) -> str:
    options = ",".join(f"{key}={value}" for key, value in choice.options.items())
    return f"{name}({options})" if options else name


def _text(value: object) -> str:
    if PLUGIN.accepts(value):
        return named(choice := Choice.parse(value), choice.name)
    return str(value).lower() if isinstance(value, bool) else str(value)
