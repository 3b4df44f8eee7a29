"""Plugins by name: the shipped ones exactly as a stranger's."""

from collections.abc import Callable
from functools import cached_property
from typing import Any, Generic, TypeVar, cast

from pqecheck.backend import Backend
from pqecheck.configuration.config import Choice
from pqecheck.configuration.schema import check_options
from pqecheck.errors import BadOption, Fault, InputError, unknown
from pqecheck.runtime.progress import Progress
from pqecheck.strategy import Strategy

T = TypeVar("T")
R = TypeVar("R")

_FOLDER = "config_folder"


class ChosenPlugin(Generic[T]):
    """A chosen class with its options. It is imported on first use, in the process that needs it."""

    def __init__(self, registry: "Registry[T]", choice: Choice, progress: Progress) -> None:
        self._registry, self._choice, self._progress = registry, choice, progress
        self._label = registry.label(choice.name)

    def __str__(self) -> str:
        return self._label

    @cached_property
    def cls(self) -> type[T]:
        cls = self._registry.class_of(self._choice, self._progress)
        check_options(cls, self._choice.options, f"{self._choice.origin}{self}")
        return cls

    def create(self) -> T:
        wants_folder = _FOLDER in (getattr(self.cls.__init__, "__kwdefaults__", None) or ())
        try:
            return self.cls(**{**({_FOLDER: self._choice.folder} if wants_folder else {}), **self._choice.options})
        except InputError as error:
            raise BadOption(f"{self._choice.origin}{self}: {error}") from None

    def call(self, function: Callable[..., R], *arguments: object) -> R:
        return self._progress.call(self._label, self._registry.kind, function, *arguments)


class Registry(Generic[T]):
    def __init__(self, kind: str, group: str, base: type) -> None:
        self.kind, self._group, self._base = kind, group, base
        self.loaded: dict[str, type[T]] = {}

    def targets(self) -> dict[str, str]:
        """Where the entry point of each name leads."""
        from pqecheck.configuration.entry_points import installed

        return {point.name: point.value for point in installed(self._group)}

    def label(self, name: str) -> str:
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
        from pqecheck.configuration.uninstalled import uninstalled_class

        try:
            return uninstalled_class(choice.name, choice.folder, self._base)
        except InputError as error:
            raise BadOption(f"{choice.origin}{error}") from None

    def _installed(self, choice: Choice, progress: Progress) -> type[T]:
        label = self.label(choice.name)
        if not (found := progress.call(label, "", self._named, choice.name)):
            raise InputError(choice.origin + unknown(self.kind, choice.name, self.targets()))
        if len(found) > 1:
            targets = " and ".join(sorted(target for target, _ in found))
            raise InputError(f"two plugins are named {label}: {targets}; uninstall one")
        cls: type[T] = found[0][1]
        if not (isinstance(cls, type) and issubclass(cls, self._base)):
            raise Fault(f"{label} is not a subclass of pqecheck.{self._base.__name__}")
        return cls

    def _named(self, name: str) -> list[tuple[str, Any]]:
        """The target of each entry point with this name, and what it holds."""
        from pqecheck.configuration.entry_points import extensions

        return [(extension.entry_point_target, extension.plugin) for extension in extensions(self._group, name)]


BACKENDS: Registry[Backend] = Registry("backend", "pqecheck.backends", Backend)
STRATEGIES: Registry[Strategy] = Registry("strategy", "pqecheck.strategies", Strategy)
