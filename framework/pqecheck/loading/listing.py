"""What is installed: backends, strategies, passes and presets."""

from typing import Any

from pqecheck.backend import Backend
from pqecheck.configuration.config import Choice, presets
from pqecheck.configuration.schema import required_options
from pqecheck.engine.passes import PASSES
from pqecheck.errors import OutOfTime, PqeError
from pqecheck.loading.registry import BACKENDS, STRATEGIES, Registry
from pqecheck.runtime.isolation import supervise
from pqecheck.runtime.progress import Progress

LOAD_SECONDS = 20


def catalogue() -> dict[str, list[dict[str, Any]]]:
    return {
        "backends": entries(BACKENDS),
        "strategies": entries(STRATEGIES),
        "passes": [{"name": entry.name, "description": entry.meaning} for entry in PASSES],
        "presets": [{"name": name, "description": _first_comment(path)} for name, path in presets().items()],
    }


def entries(registry: Registry[Any]) -> list[dict[str, Any]]:
    aliases = registry.aliases()
    return [
        _entry(registry, name) | ({"same_as": aliases[name]} if name in aliases else {}) for name in registry.names()
    ]


def _entry(registry: Registry[Any], name: str) -> dict[str, Any]:
    """Each plugin is loaded in a process of its own, so that even one that aborts stops no other."""
    progress = Progress(LOAD_SECONDS)

    def describe() -> dict[str, Any]:
        cls = registry.class_of(Choice(name), progress)
        facts: dict[str, Any] = {"description": (cls.__doc__ or "").strip().partition("\n")[0]}
        facts["required"] = required_options(cls)
        if issubclass(cls, Backend):
            facts["version"] = str(progress.call(registry.label(name), "backend", cls.version))
            facts["capabilities"] = sorted(cls.capabilities())
        return facts

    try:
        return {"name": name, **supervise(describe, progress)}
    except OutOfTime:
        return {"name": name, "error": f"{registry.label(name)} did not load in {LOAD_SECONDS} s"}
    except PqeError as error:
        return {"name": name, "error": str(error)}


def _first_comment(path: str) -> str:
    with open(path, encoding="utf-8") as file:
        return file.readline().removeprefix("#").strip()
