"""Reuse of plugs: a plug stays on for each later goal that its repair touches. selectors.py says why that is sound."""

from pqecheck.engine.context import Context
from pqecheck.engine.search import Search
from pqecheck.engine.technique import Pass
from pqecheck.engine.verpqe import Redundancy


def keep_plugs(search: Search, context: Context) -> Redundancy:
    """Have the search keep its plugs from now on. This settles nothing by itself."""
    search.keeps_plugs = True
    return None


def _applies(search: Search, context: Context) -> bool:
    return len(search.goals) > 1 and not search.keeps_plugs


PASS = Pass("reuse", "Keep the plugs of one clause of G for the later ones.", keep_plugs, _applies)
