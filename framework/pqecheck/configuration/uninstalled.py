"""Plugins that are not installed: `./mine.py:Mine` and `package.module:Mine`."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from importlib import import_module
from types import ModuleType

from pqecheck.errors import InputError, unknown
from pqecheck.formats.text import file_errors


def uninstalled_class(name: str, folder: str, base: type) -> type:
    """Return the class that a name stands for. Raises InputError for a wrong name, or whatever the plugin raises."""
    if name.endswith(".py"):
        source, attribute = name, ""
    else:
        source, _, attribute = name.rpartition(":")
    if source.endswith(".py") or os.path.dirname(source):
        path = os.path.join(folder, os.path.expanduser(source))
        with file_errors("read", os.path.normpath(path)), open(path, "rb") as file:
            code = file.read()
        module = _executed(os.path.abspath(path), code)
    else:
        module = _imported(source, folder)
    fitting = {key: cls for key, cls in vars(module).items() if isinstance(cls, type) and base in cls.__mro__[1:]}
    if not attribute:
        raise InputError(f"{source}: name a class in it, as in {source}:{max(fitting, default='Mine')}")
    if not hasattr(module, attribute):
        raise InputError(f"{source}: {unknown('class', attribute, fitting)}")
    if attribute not in fitting:
        raise InputError(f"{name} is not a subclass of pqecheck.{base.__name__}")
    return fitting[attribute]


@cache
def _executed(path: str, code: bytes) -> ModuleType:
    """Return a module that is made from its source, since cached bytecode can miss a quick edit."""
    module = ModuleType(f"pqecheck_uninstalled_{abs(hash((path, code)))}")
    module.__file__ = path
    sys.modules[module.__name__] = module  # `dataclass` looks for it there
    try:
        with _searching(os.path.dirname(path)):
            exec(compile(code, path, "exec", dont_inherit=True), vars(module))
    finally:
        del sys.modules[module.__name__]  # so that its classes travel by value, as to a cluster
    return module


def _imported(name: str, folder: str) -> ModuleType:
    if not all(map(str.isidentifier, name.split("."))):
        raise InputError(f"expected FILE.py:CLASS or MODULE:CLASS, found {name!r} before the colon")
    try:
        with _searching(os.path.abspath(folder)):
            return import_module(name)
    except ModuleNotFoundError as error:
        if f"{name}.".startswith(f"{error.name}."):  # the module itself is missing, and not one that it imports
            raise InputError(f"there is no module {name!r}") from None
        raise


@contextmanager
def _searching(folder: str) -> Iterator[None]:
    """Let imports search a folder. It comes last, so that a file there hides no installed module."""
    sys.path.append(folder)
    try:
        yield
    finally:
        last = max(place for place, entry in enumerate(sys.path) if entry == folder)
        del sys.path[last]
