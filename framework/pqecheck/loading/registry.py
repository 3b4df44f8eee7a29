"""Plugins by name: the shipped ones exactly as a stranger's."""

from importlib import import_module
from operator import attrgetter
from typing import Any, Generic, TypeVar, cast

from pqecheck.backend import Backend
from pqecheck.configuration.config import Choice
from pqecheck.configuration.schema import check_options, unknown
from pqecheck.errors import BadOption, Fault, InputError, describe
from pqecheck.loading.scout import BACKEND_GROUP, STRATEGY_GROUP, scouted
from pqecheck.processes.progress import Progress
from pqecheck.strategy import Strategy

T = TypeVar("T")

_FOLDER = "config_folder"


class Plugin(Generic[T]):
    """A plugin's class with the options that it is to be made with."""

    def __init__(self, label: str, cls: type[T], choice: Choice) -> None:
        self.cls, self._label, self._origin, self._options = cls, label, choice.origin, dict(choice.options)
        if _FOLDER in (getattr(cls.__init__, "__kwdefaults__", None) or ()):
            self._options.setdefault(_FOLDER, choice.folder)

    def __str__(self) -> str:
        return self._label

    def create(self) -> T:
        try:
            return self.cls(**self._options)
        except InputError as error:
            raise BadOption(f"{self._origin}{self._label}: {error}") from None


class Registry(Generic[T]):
    def __init__(self, kind: str, group: str, base: type) -> None:
        self.kind, self._group, self._base = kind, group, base
        self.loaded: dict[str, type[T]] = {}

    def names(self) -> list[str]:
        from pqecheck.loading.entry_points import names

        return names(self._group)

    def aliases(self) -> dict[str, str]:
        """For each name of a class that has a shorter one, that one."""
        from pqecheck.loading.entry_points import targets

        found = targets(self._group)
        shortest = {found[name]: name for name in sorted(found, key=len, reverse=True)}
        return {name: shortest[target] for name, target in found.items() if shortest[target] != name}

    def label(self, name: str) -> str:
        return f"{self.kind} {name!r}"

    def load(self, name: str, progress: Progress, origin: str = "") -> type[T]:
        """Import one plugin and no other, so that a broken one harms only those who choose it."""
        if name not in self.loaded:
            with progress.blaming(self.label(name)):
                self.loaded[name] = self._import(name, origin)
        return self.loaded[name]

    def known(self, choice: Choice) -> dict[str, type[T]]:
        """The part of `loaded` that serves this choice."""
        return {choice.name: self.loaded[choice.name]} if choice.plugin in self.loaded else {}

    def class_of(self, choice: Choice, progress: Progress) -> type[T]:
        if choice.loose:
            with progress.blaming(self.label(choice.name)):
                return self._import_loose(choice)
        if isinstance(choice.plugin, str):
            return self.load(choice.plugin, progress, choice.origin)
        if not issubclass(choice.plugin, self._base):
            raise InputError(f"{choice.name} is not a subclass of pqecheck.{self._base.__name__}")
        return cast("type[T]", choice.plugin)

    def plugin(self, choice: Choice, progress: Progress) -> Plugin[T]:
        cls = self.class_of(choice, progress)
        label = self.label(choice.name)
        check_options(cls, choice.options, f"{choice.origin}{label}")
        return Plugin(label, cls, choice)

    def _import_loose(self, choice: Choice) -> type[T]:
        from pqecheck.loading.loose import loose_class

        try:
            return loose_class(choice.name, choice.folder, self._base)
        except InputError as error:
            raise InputError(f"{choice.origin}{error}") from None
        except (Exception, SystemExit) as error:
            raise Fault(f"{self.label(choice.name)} failed to load: {describe(error)}") from error

    def _import(self, name: str, origin: str) -> type[T]:
        try:
            found = self._named(name)
        except (Exception, SystemExit) as error:
            raise Fault(f"{self.label(name)} failed to load: {describe(error)}") from error
        if not found:
            raise InputError(origin + unknown(self.kind, name, self.names()))
        if len(found) > 1:
            targets = " and ".join(sorted(target for target, _ in found))
            raise InputError(f"two plugins are named {self.label(name)}: {targets}; uninstall one")
        cls: type[T] = found[0][1]
        if not (isinstance(cls, type) and issubclass(cls, self._base)):
            raise Fault(f"{self.label(name)} is not a subclass of pqecheck.{self._base.__name__}")
        return cls

    def _named(self, name: str) -> list[tuple[str, Any]]:
        """The target of each entry point with this name, and what it holds."""
        if place := scouted(self._group, name):
            return [(":".join(place), attrgetter(place[1])(import_module(place[0])))]
        from pqecheck.loading.entry_points import extensions

        return [(extension.entry_point_target, extension.plugin) for extension in extensions(self._group, name)]


BACKENDS: Registry[Backend] = Registry("backend", BACKEND_GROUP, Backend)
STRATEGIES: Registry[Strategy] = Registry("strategy", STRATEGY_GROUP, Strategy)
