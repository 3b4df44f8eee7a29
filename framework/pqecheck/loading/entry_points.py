"""Finds and imports plugins with stevedore, without its forgiving defaults."""

from collections import Counter
from functools import cached_property
from importlib import metadata
from typing import Any

from stevedore import NamedExtensionManager
from stevedore.extension import Extension


class _Manager(NamedExtensionManager[Any]):
    def list_entry_points(self) -> list[metadata.EntryPoint]:
        return self._points

    @cached_property
    def _points(self) -> list[metadata.EntryPoint]:
        # Not stevedore's disk cache: it rounds times to two minutes, and so misses a quick reinstall.
        return list(metadata.entry_points(group=self.namespace))


def names(group: str) -> list[str]:
    return sorted(set(_Manager(group, []).entry_points_names()))


def targets(group: str) -> dict[str, str]:
    return {point.name: point.value for point in _Manager(group, []).list_entry_points()}


def places(group: str) -> dict[str, tuple[str, str]]:
    """The module and the attribute of each plugin that has its name to itself."""
    points = _Manager(group, []).list_entry_points()
    counts = Counter(point.name for point in points)
    return {point.name: (point.module, point.attr) for point in points if counts[point.name] == 1 and point.attr}


def extensions(group: str, name: str) -> list[Extension[Any]]:
    """Every plugin with this name. Raises whatever importing one raises."""
    manager = _Manager(group, [name], on_load_failure_callback=_reraise, on_missing_entrypoints_callback=None)
    return manager.extensions


def _reraise(_manager: object, _entry_point: object, error: BaseException) -> None:
    raise error
