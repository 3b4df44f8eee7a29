"""`vary`: the configurations that crossing the values of some keys gives."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from typing import Any, NamedTuple

from pqecheck.configuration.config import PLUGIN, RULES, Choice, Config
from pqecheck.configuration.schema import origin_of
from pqecheck.errors import InputError, brief, unknown

_FIXED = ("timeout", "isolate")  # the harness sees to both


class Variation(NamedTuple):
    config: Config
    named: Mapping[str, Any]
    """The values that set it apart from the others, by key."""
    labels: Sequence[str]
    """The same as `names`, in the user's words where there are any."""

    @property
    def names(self) -> list[str]:
        return [_setting(key, value) for key, value in self.named.items()]


def variations(base: Config, vary: Mapping[str, Any], folder: str) -> Iterator[Variation]:
    """Yield the base with each combination of values.

    A key like `strategy.patience` is an option of a plugin. A value may be given as `{value: V, label: L}`.
    """
    _check(vary)
    for combination in product(*vary.values()):
        values = {}
        named = {}
        labels = []
        for key, given in zip(vary, combination, strict=True):
            has_label = isinstance(given, Mapping) and given.keys() == {"value", "label"}
            values[key] = given["value"] if has_label else given
            if len(vary[key]) > 1:
                named[key] = values[key]
                labels.append(str(given["label"]) if has_label else _setting(key, given))
        config = base
        # A plugin comes before its options, and `passes` before a single one.
        for key in sorted(values, key=lambda key: (key.count("."), key != "passes")):
            config = _with_value(config, key.split("."), values[key], origin_of(vary, key), folder)
        yield Variation(config, named, labels)


def with_options(name: str, choice: Choice) -> str:
    """Return a plugin's name followed by its options, as in `auto(patience=4)`."""
    options = ",".join(f"{key}={value}" for key, value in choice.options.items())
    return f"{name}({options})" if options else name


def _check(vary: Mapping[str, Any]) -> None:
    for key, values in vary.items():
        head = str(key).partition(".")[0]
        if head not in RULES or head in _FIXED:
            raise InputError(origin_of(vary, key) + unknown("key to vary", head, RULES.keys() - _FIXED))
        if not isinstance(values, list) or not values:
            raise InputError(f"{origin_of(vary, key)}{key} must be a list of values, not {brief(values)}")


def _with_value(config: Config, path: Sequence[str], value: Any, origin: str, folder: str) -> Config:
    head, *rest = path
    if rest and RULES[head] is PLUGIN:
        choice = getattr(config, head)
        return config._replace(**{head: choice._replace(options=_nested(choice.options, rest, value), origin=origin)})
    try:
        return config.updated(_nested({}, path, value), folder)
    except InputError as error:
        raise InputError(f"{origin}{str(error).removeprefix(origin)}") from None


def _nested(mapping: object, path: Sequence[str], value: Any) -> dict[str, Any]:
    """Return a copy of a mapping with the value at the end of this path of keys."""
    copy = dict(mapping) if isinstance(mapping, Mapping) else {}
    head, *rest = path
    copy[head] = _nested(copy.get(head), rest, value) if rest else value
    return copy


def _setting(key: str, value: object) -> str:
    """Return a key with its value, as a part of a column's name."""
    if PLUGIN.accepts(value):
        choice = Choice.parse(value)
        value = with_options(choice.name, choice)
    elif isinstance(value, bool):
        value = str(value).lower()
    return f"{key}={value}"
