"""What a column's runs depend on besides its settings. If any of it changes, they are repeated."""

import hashlib
import inspect
import os
import shlex
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple, TypeVar

from pqecheck.backend import Backend
from pqecheck.configuration.config import Choice
from pqecheck.configuration.listing import on_trial
from pqecheck.configuration.registry import ChosenPlugin, Registry
from pqecheck.errors import Fault, InputError
from pqecheck.formats.text import file_hash
from pqecheck.runtime.commands import find_program
from pqecheck.runtime.interpreter import where_forking_is_safe
from pqecheck.runtime.progress import Progress

T = TypeVar("T")

_NOT_PLUGINS = ("pqecheck", "abc", "builtins")


class Fingerprint(NamedTuple):
    version: str
    code: str
    """The hashes of the files."""
    files: list[str]


def fingerprint_of(registry: Registry[Any], choice: Choice) -> Fingerprint:
    """Return a plugin's fingerprint. A plugin that is broken is refused here, before any run."""

    def inspect_plugin(progress: Progress) -> Fingerprint:
        plugin = ChosenPlugin(registry, choice, progress)
        version = ""
        if issubclass(plugin.cls, Backend):
            version = str(plugin.call(plugin.cls.version))
            if choice.options:
                plugin.call(lambda: plugin.create().close())
        sources = _source_files(plugin.cls, choice)
        files = [*sources, *_option_files(choice)]
        # A notebook's class has no file, and may have changed.
        code = hashes(files) if sources else f"{hashes(files)} {_unlike_any_other()}".strip()
        return Fingerprint(version, code, files)

    return _in_own_process(registry, choice, inspect_plugin)


def function_fingerprint(function: Callable[..., object]) -> Fingerprint:
    """Return the fingerprint of a solver that is a function.

    Its pickle has the code and the captured values of a notebook's function or a closure. Of a module's function it
    has only the name, so the module's file counts too.
    """
    import cloudpickle

    try:
        pickled = hashlib.sha256(cloudpickle.dumps(function)).hexdigest()[:16]
    except Exception:  # any object that it captures may refuse in its own way
        pickled = _unlike_any_other()
    while isinstance(function, partial):
        function = function.func
    file = getattr(inspect.getmodule(function), "__file__", None)
    files = [file] if file else []
    return Fingerprint("", f"{hashes(files)} {pickled}".strip(), files)


def takes_option(registry: Registry[Any], choice: Choice, name: str) -> bool:
    """Return whether a plugin's constructor has a parameter of this name."""

    def inspect_plugin(progress: Progress) -> bool:
        parameters = inspect.signature(registry.class_of(choice, progress)).parameters.values()
        return any(parameter.name == name or parameter.kind == parameter.VAR_KEYWORD for parameter in parameters)

    return _in_own_process(registry, choice, inspect_plugin)


def command_files(words: Sequence[str], folder: str) -> list[str]:
    """Return a command's program, and the path that each of its other words would be."""
    return [find_program(words[0], folder) or "", *(os.path.join(folder, word) for word in words[1:])]


def hashes(paths: Iterable[str]) -> str:
    """Return the name and the hash of each path that is a file."""
    return " ".join(f"{os.path.basename(path)}:{file_hash(path)[:16]}" for path in paths if os.path.isfile(path))


def _unlike_any_other() -> str:
    return os.urandom(8).hex()


def _in_own_process(registry: Registry[Any], choice: Choice, work: Callable[[Progress], T]) -> T:
    """Do some work with a plugin where it can do no harm, even if importing it aborts."""
    try:
        return where_forking_is_safe(lambda: on_trial(registry.label(choice.name), work))
    except Fault as fault:
        raise InputError(f"{choice.origin}{fault}") from None


def _source_files(cls: type, choice: Choice) -> list[str]:
    """Return the files of a class and of its bases, or none if its own is not known."""
    files = [_file_of(base) for base in cls.__mro__ if base.__module__.partition(".")[0] not in _NOT_PLUGINS]
    named = os.path.join(choice.folder, choice.name.rpartition(":")[0])
    if choice.uninstalled and os.path.isfile(named):
        files[0] = named
    return list(dict.fromkeys(files)) if os.path.isfile(files[0]) else []


def _file_of(cls: type) -> str:
    """Return the file of a class. One that has travelled by value has no module, but its methods know their file."""
    methods = (value.__code__.co_filename for value in vars(cls).values() if hasattr(value, "__code__"))
    module = sys.modules.get(cls.__module__)
    return getattr(module, "__file__", None) or next(methods, "")


def _option_files(choice: Choice) -> Iterator[str]:
    """Yield what may be files among a plugin's options. An option may be a path, or a command with paths."""
    for value in choice.options.values():
        if isinstance(value, str):
            yield os.path.join(choice.folder, os.path.expanduser(value))
        with suppress(ValueError):
            words = shlex.split(value) if isinstance(value, str) else value
            if isinstance(words, list) and words:
                yield from command_files(list(map(str, words)), choice.folder)
