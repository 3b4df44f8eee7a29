"""Finds and imports plugins with stevedore, without its forgiving defaults."""

from importlib import metadata
from typing import Any

from stevedore import NamedExtensionManager
from stevedore.extension import Extension


def installed(group: str) -> list[metadata.EntryPoint]:
    """Return the entry points of a group, as they are installed now."""
    return list(metadata.entry_points(group=group))


class _Manager(NamedExtensionManager[Any]):
    """Does without stevedore's disk cache, which rounds times to two minutes, and so misses a quick reinstall."""

    def list_entry_points(self) -> list[metadata.EntryPoint]:
        return installed(self.namespace)


def extensions(group: str, name: str) -> list[Extension[Any]]:
    """Import and return every plugin with this name. Raises whatever importing one raises."""
    manager = _Manager(group, [name], on_load_failure_callback=_reraise, on_missing_entrypoints_callback=None)
    return manager.extensions


def _reraise(_manager: object, _entry_point: object, error: BaseException) -> None:
    raise error
