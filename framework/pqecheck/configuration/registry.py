"""Finds plugins by name, the shipped ones exactly as a stranger's.

stevedore is slow to import, so `entry_points` is imported only where a name has to be looked up.
"""

from collections.abc import Callable
from functools import cached_property
from typing import Any, Generic, TypeVar, cast

from pqecheck.backend import Backend
from pqecheck.configuration.config import Choice
from pqecheck.configuration.schema import check_options
from pqecheck.configuration.uninstalled import uninstalled_class
from pqecheck.errors import BadOption, Fault, InputError, unknown
from pqecheck.runtime.progress import Progress
from pqecheck.strategy import Strategy

T = TypeVar("T")
R = TypeVar("R")

_FOLDER = "config_folder"


class ChosenPlugin(Generic[T]):
    """A chosen class with its options. It is imported on first use, in the process that needs it."""

    def __init__(self, registry: "Registry[T]", choice: Choice, progress: Progress) -> None:
        self._registry = registry
        self._choice = choice
        self._progress = progress
        self._label = registry.label(choice.name)

    def __str__(self) -> str:
        return self._label

    @cached_property
    def cls(self) -> type[T]:
        """The class, once it is imported and the options are checked against it."""
        cls = self._registry.class_of(self._choice, self._progress)
        check_options(cls, self._choice.options, f"{self._choice.origin}{self}")
        return cls

    def create(self) -> T:
        """Return a new instance. A constructor that asks for `config_folder` is told where the configuration is."""
        options = dict(self._choice.options)
        keyword_defaults = getattr(self.cls.__init__, "__kwdefaults__", None) or {}
        if _FOLDER in keyword_defaults:
            options.setdefault(_FOLDER, self._choice.folder)
        try:
            return self.cls(**options)
        except InputError as error:
            raise BadOption(f"{self._choice.origin}{self}: {error}") from None

    def call(self, function: Callable[..., R], *arguments: object) -> R:
        """Run code of this plugin, so that its time is counted and its errors bear its name."""
        return self._progress.call(self._label, self._registry.kind, function, *arguments)


class Registry(Generic[T]):
    """The plugins of one kind: the subclasses of `base` that a group of entry points names."""

    def __init__(self, kind: str, group: str, base: type) -> None:
        self.kind = kind
        self._group = group
        self._base = base
        self.loaded: dict[str, type[T]] = {}

    def targets(self) -> dict[str, str]:
        """Return where the entry point of each name leads."""
        from pqecheck.configuration.entry_points import installed

        return {point.name: point.value for point in installed(self._group)}

    def label(self, name: str) -> str:
        """Return what messages call a plugin."""
        return f"{self.kind} {name!r}"

    def class_of(self, choice: Choice, progress: Progress) -> type[T]:
        """Import one plugin and no other, so that a broken one harms only those who choose it."""
        if not isinstance(choice.plugin, str):
            if not issubclass(choice.plugin, self._base):
                raise InputError(f"{choice.name} is not a subclass of pqecheck.{self._base.__name__}")
            return cast("type[T]", choice.plugin)
        if choice.uninstalled:
            return progress.call(self.label(choice.name), "", self._uninstalled, choice)
        if choice.name not in self.loaded:
            self.loaded[choice.name] = self._installed(choice, progress)
        return self.loaded[choice.name]

    def _uninstalled(self, choice: Choice) -> type[T]:
        try:
            return uninstalled_class(choice.name, choice.folder, self._base)
        except InputError as error:
            raise BadOption(f"{choice.origin}{error}") from None

    def _installed(self, choice: Choice, progress: Progress) -> type[T]:
        label = self.label(choice.name)
        found = progress.call(label, "", self._named, choice.name)
        if not found:
            raise InputError(choice.origin + unknown(self.kind, choice.name, self.targets()))
        if len(found) > 1:
            targets = " and ".join(sorted(target for target, _ in found))
            raise InputError(f"two plugins are named {label}: {targets}; uninstall one")
        cls: type[T] = found[0][1]
        if not (isinstance(cls, type) and issubclass(cls, self._base)):
            raise Fault(f"{label} is not a subclass of pqecheck.{self._base.__name__}")
        return cls

    def _named(self, name: str) -> list[tuple[str, Any]]:
        """Return the target of each entry point with this name, and what it holds."""
        from pqecheck.configuration.entry_points import extensions

        return [(extension.entry_point_target, extension.plugin) for extension in extensions(self._group, name)]


BACKENDS: Registry[Backend] = Registry("backend", "pqecheck.backends", Backend)
STRATEGIES: Registry[Strategy] = Registry("strategy", "pqecheck.strategies", Strategy)
