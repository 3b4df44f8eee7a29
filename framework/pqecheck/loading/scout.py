"""Finds the plugins on a second core while the program starts: importing stevedore takes longer than all the rest.

The scout only says where a plugin is. For whatever it does not say, the registry asks stevedore itself.
"""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache

from pqecheck.processes.child import CannotStart, Child, can_fork_beside

BACKEND_GROUP, STRATEGY_GROUP = "pqecheck.backends", "pqecheck.strategies"

_PATIENCE = 10  # seconds

Places = dict[str, dict[str, tuple[str, str]]]
"""By group and name, a plugin's module and attribute."""

_scouts: list[Child] = []


@contextmanager
def scouting() -> Iterator[None]:
    if can_fork_beside():
        with suppress(CannotStart):
            _scouts.append(Child(_look))
    try:
        yield
    finally:
        while _scouts:
            _scouts.pop().end()


def scouted(group: str, name: str) -> tuple[str, str] | None:
    """The first process to ask gets the report, which may be a child of the one that sent the scout."""
    return _report(_scouts[0]).get(group, {}).get(name) if _scouts else None


@cache
def _report(scout: Child) -> Places:
    kind, places = scout.receive(_PATIENCE) or ("late", {})
    return places if kind == "result" else {}


def _look() -> Places:
    from pqecheck.loading.entry_points import places

    return {group: places(group) for group in (BACKEND_GROUP, STRATEGY_GROUP)}
