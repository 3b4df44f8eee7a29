"""What is installed: backends, strategies, passes and presets."""

from collections.abc import Callable
from typing import Any, TypeVar

from pqecheck.backend import Backend
from pqecheck.configuration.config import Choice, presets
from pqecheck.configuration.registry import BACKENDS, STRATEGIES, Registry
from pqecheck.configuration.schema import required_options
from pqecheck.engine.schedules import PASSES
from pqecheck.errors import Fault, OutOfTime, PqeError
from pqecheck.runtime.isolation import supervise
from pqecheck.runtime.progress import Progress

T = TypeVar("T")

_LOAD_SECONDS = 20


def catalogue() -> dict[str, list[dict[str, Any]]]:
    """Return what `pqecheck list` shows, by section."""
    return {
        "backends": entries(BACKENDS),
        "strategies": entries(STRATEGIES),
        "passes": [{"name": entry.name, "description": entry.purpose} for entry in PASSES],
        "presets": [{"name": name, "description": _first_comment(path)} for name, path in presets().items()],
    }


def entries(registry: Registry[Any]) -> list[dict[str, Any]]:
    """Describe each installed plugin. A class that has several names goes by the shortest."""
    targets = registry.targets()
    shortest = {targets[name]: name for name in sorted(targets, key=len, reverse=True)}
    described = []
    for name, target in sorted(targets.items()):
        entry = _entry(registry, name)
        if shortest[target] != name:
            entry["same_as"] = shortest[target]
        described.append(entry)
    return described


def on_trial(label: str, work: Callable[[Progress], T]) -> T:
    """Do work that loads a plugin in a process of its own, so that even one that aborts or hangs is only a Fault."""
    progress = Progress(_LOAD_SECONDS)
    try:
        return supervise(lambda: work(progress), progress)
    except OutOfTime:
        raise Fault(f"{label} did not load in {_LOAD_SECONDS} s") from None


def _entry(registry: Registry[Any], name: str) -> dict[str, Any]:
    def describe(progress: Progress) -> dict[str, Any]:
        cls = registry.class_of(Choice(name), progress)
        facts: dict[str, Any] = {"description": (cls.__doc__ or "").strip().partition("\n")[0]}
        facts["required"] = required_options(cls)
        if issubclass(cls, Backend):
            facts["version"] = str(progress.call(registry.label(name), "backend", cls.version))
            facts["capabilities"] = sorted(cls.capabilities())
        return facts

    try:
        return {"name": name, **on_trial(registry.label(name), describe)}
    except PqeError as error:
        return {"name": name, "error": str(error)}


def _first_comment(path: str) -> str:
    with open(path, encoding="utf-8") as file:
        return file.readline().removeprefix("#").strip()
