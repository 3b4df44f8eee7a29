"""Looks the plugins up on a second core while the program starts: importing stevedore takes longer than all the rest.

The child only says where a plugin is. For whatever it does not say, the registry asks stevedore itself.
"""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache

from pqecheck.errors import Fault
from pqecheck.runtime.child import CannotStart, Child, can_fork_beside
from pqecheck.runtime.progress import Progress

BACKEND_GROUP, STRATEGY_GROUP = "pqecheck.backends", "pqecheck.strategies"

_PATIENCE = 10  # seconds

Places = dict[tuple[str, str], tuple[str, str]]
"""By group and name, a plugin's module and attribute."""

_children: list[Child] = []


@contextmanager
def prefetching() -> Iterator[None]:
    if can_fork_beside():
        with suppress(CannotStart):
            _children.append(Child(_look, Progress()))
    try:
        yield
    finally:
        while _children:
            _children.pop().close()


def prefetched(group: str, name: str) -> tuple[str, str] | None:
    """The first process to ask gets the report, which may be a child of the one that started the search."""
    return _report(_children[0]).get((group, name)) if _children else None


@cache
def _report(child: Child) -> Places:
    with suppress(Fault, MemoryError):
        return dict(*child.poll(_PATIENCE))
    return {}


def _look() -> Places:
    """Only the plugins that have their names to themselves."""
    from pqecheck.loading.entry_points import installed

    points = [*installed(BACKEND_GROUP), *installed(STRATEGY_GROUP)]
    counts = Counter((point.group, point.name) for point in points)
    return {(p.group, p.name): (p.module, p.attr) for p in points if counts[p.group, p.name] == 1 and p.attr}
