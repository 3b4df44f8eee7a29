"""What a column's runs depend on besides its settings. If any of it changes, they are repeated."""

import inspect
import os
import shlex
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any, NamedTuple, TypeVar

from pqecheck.backend import Backend
from pqecheck.configuration.config import Choice
from pqecheck.configuration.listing import on_trial
from pqecheck.configuration.registry import ChosenPlugin, Registry
from pqecheck.errors import Fault, InputError
from pqecheck.formats.text import file_hash
from pqecheck.runtime.commands import fill, find_program, placeholders
from pqecheck.runtime.interpreter import where_forking_is_safe
from pqecheck.runtime.output import identity
from pqecheck.runtime.progress import Progress

T = TypeVar("T")

_NOT_PLUGINS = ("pqecheck", "abc", "builtins")


class Facts(NamedTuple):
    version: str
    code: str
    files: list[str]


def facts_of(registry: Registry[Any], choice: Choice) -> Facts:
    """The plugin is tried in a process of its own, so that a broken one is refused before any run."""

    def attempt(progress: Progress) -> Facts:
        plugin, version = ChosenPlugin(registry, choice, progress), ""
        if issubclass(plugin.cls, Backend):
            version = str(plugin.call(plugin.cls.version))
            if choice.options:
                plugin.call(lambda: plugin.create().close())
        sources = list(_sources(plugin.cls, choice))
        unknown = [os.urandom(8).hex()] * (not sources)  # a notebook's class, which may have changed
        files = [*sources, *_option_files(choice)]
        return Facts(version, " ".join([hashes(files), *unknown]).strip(), files)

    return _tried(registry, choice, attempt)


def takes_option(registry: Registry[Any], choice: Choice, name: str) -> bool:
    def attempt(progress: Progress) -> bool:
        parameters = inspect.signature(registry.class_of(choice, progress)).parameters.values()
        return any(parameter.name == name or parameter.kind == parameter.VAR_KEYWORD for parameter in parameters)

    return _tried(registry, choice, attempt)


def _tried(registry: Registry[Any], choice: Choice, attempt: Callable[[Progress], T]) -> T:
    try:
        return where_forking_is_safe(lambda: on_trial(registry.label(choice.name), attempt))
    except Fault as fault:
        raise InputError(f"{choice.origin}{fault}") from None


def command_files(words: Sequence[str], folder: str) -> list[str]:
    return [find_program(words[0], folder) or "", *(os.path.join(folder, word) for word in words[1:])]


def named_files(words: Sequence[str], values: Mapping[str, str], folder: str) -> Iterator[tuple[int, str, str]]:
    """For each word that names a file once filled in, whole or after `=`: its index, what comes before, the path."""
    for index, word in enumerate(words):
        for start in {0, word.find("=") + 1}:
            rest = [word[start:]]
            if placeholders(rest) <= set(values) and identity(path := os.path.join(folder, *fill(rest, values))):
                yield index, word[:start], path


def hashes(paths: Iterable[str]) -> str:
    return " ".join(f"{os.path.basename(path)}:{file_hash(path)[:16]}" for path in paths if os.path.isfile(path))


def _sources(cls: type, choice: Choice) -> Iterator[str]:
    """The files of the class and of its bases. There are none if its own is not known."""
    files = [_file_of(base) for base in cls.__mro__ if base.__module__.partition(".")[0] not in _NOT_PLUGINS]
    if choice.uninstalled and os.path.isfile(path := os.path.join(choice.folder, choice.name.rpartition(":")[0])):
        files[0] = path
    if os.path.isfile(files[0]):
        yield from dict.fromkeys(files)


def _file_of(cls: type) -> str:
    """A class that has travelled by value has no module, but its methods know their file."""
    methods = (value.__code__.co_filename for value in vars(cls).values() if hasattr(value, "__code__"))
    module = sys.modules.get(cls.__module__)
    return getattr(module, "__file__", None) or next(methods, "")


def _option_files(choice: Choice) -> Iterator[str]:
    """An option may be a path, or a command with paths."""
    for value in choice.options.values():
        if isinstance(value, str):
            yield os.path.join(choice.folder, os.path.expanduser(value))
        with suppress(ValueError):
            words = shlex.split(value) if isinstance(value, str) else value
            if isinstance(words, list) and words:
                yield from command_files(list(map(str, words)), choice.folder)
