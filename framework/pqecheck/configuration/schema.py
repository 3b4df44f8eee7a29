"""Checks the keys and values of a configuration, and says what was probably meant."""

import inspect
import types
import typing
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from pqecheck.errors import InputError, brief, unknown
from pqecheck.limits import Limits


class Rule(NamedTuple):
    """What a value has to be: in words for a message, and as a test."""

    expected: str
    accepts: Callable[[Any], bool]


FLAG = Rule("true or false", lambda value: isinstance(value, bool))
TEXT = Rule("text", lambda value: isinstance(value, str) and bool(value))
COUNT = Rule("a whole number above 0", lambda value: type(value) is int and value > 0)
INTEGER = Rule("a whole number", lambda value: hasattr(value, "__index__"))
NUMBER = Rule("a number", lambda value: hasattr(value, "__float__"))
MAPPING = Rule("a mapping", lambda value: isinstance(value, Mapping))
AMOUNT = Rule("a number above 0", lambda value: value is None or (type(value) in (int, float) and 0 < value < 1e15))


def origin_of(mapping: object, key: object = None) -> str:
    """Return `FILE:LINE: ` to begin a message about a key, or nothing for a mapping that came from no file."""
    origins: Mapping[object, str] = getattr(mapping, "origins", {})
    return origins.get(key, origins.get(None, ""))


def check_keys(mapping: Mapping[str, Any], rules: Mapping[str, Rule], kind: str = "key") -> None:
    """Refuse a key that has no rule, and a value that breaks its rule."""
    for key, value in mapping.items():
        if key not in rules:
            raise InputError(origin_of(mapping, key) + unknown(kind, key, rules))
        if not rules[key].accepts(value):
            raise InputError(f"{origin_of(mapping, key)}{key} must be {rules[key].expected}, not {brief(value)}")


def limits_with(limits: Limits, changes: Mapping[str, int]) -> Limits:
    """Return the limits with some of them changed, once the changes are checked."""
    check_keys(changes, dict.fromkeys(Limits._fields, COUNT), "limit")
    return limits._replace(**changes)


def check_arguments(rule: Rule, **arguments: object) -> None:
    """Refuse any of these arguments of a Python function that breaks the rule."""
    check_keys(arguments, dict.fromkeys(arguments, rule))


def check_options(cls: type[Any], options: Mapping[str, Any], where: str) -> None:
    """Refuse options that do not fit the signature of a plugin's constructor. `where` begins the message."""
    parameters = inspect.signature(cls).parameters.values()
    named = [p.name for p in parameters if p.kind not in (p.VAR_KEYWORD, p.VAR_POSITIONAL)]
    takes_any_name = any(p.kind == p.VAR_KEYWORD for p in parameters)
    try:
        hints = typing.get_type_hints(cls.__init__)
    except (NameError, TypeError):
        hints = {}
    for name, value in options.items():
        if name not in named and not takes_any_name:
            raise InputError(f"{where}: {unknown('option', name, named)}")
        if not _fits(value, hints.get(name, Any)):
            expected = inspect.formatannotation(hints[name])
            raise InputError(f"{where}: option {name} must be {expected}, not {brief(value)}")
    for name in required_options(cls):
        if name not in options:
            raise InputError(f"{where}: option {name} is required")


def required_options(cls: type[Any]) -> list[str]:
    """Return the names of the arguments for which a plugin's constructor has no default."""
    parameters = inspect.signature(cls).parameters.values()
    return [p.name for p in parameters if p.default is p.empty and p.kind not in (p.VAR_KEYWORD, p.VAR_POSITIONAL)]


def _fits(value: object, hint: Any) -> bool:
    """Return whether a value from YAML has an annotated type. Types that YAML cannot spell let anything through."""
    origin = typing.get_origin(hint)
    arguments = typing.get_args(hint)
    if origin in (typing.Union, types.UnionType):
        return any(_fits(value, argument) for argument in arguments)
    if origin is typing.Literal:
        return value in arguments
    if hint in (bool, int, float, str, type(None)):
        return type(value) is hint or (hint is float and type(value) is int)
    if (origin or hint) is list:
        item_hint = arguments[0] if arguments else Any
        return isinstance(value, list) and all(_fits(item, item_hint) for item in value)
    if (origin or hint) is dict:
        item_hint = arguments[-1] if arguments else Any
        return isinstance(value, dict) and all(_fits(item, item_hint) for item in value.values())
    return True
