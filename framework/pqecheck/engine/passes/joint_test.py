"""The joint test: ChkRed with all of G under test, so that a boundary point may falsify any goal.

One plug then serves many goals. If a few plugs for each goal are not enough, the search goes on goal by goal.
"""

from pqecheck.engine.budget import Budget
from pqecheck.engine.context import Context
from pqecheck.engine.search import Search
from pqecheck.engine.task import LARGE_SHARE
from pqecheck.engine.technique import Pass
from pqecheck.engine.verpqe import Redundancy, chk_red

SMALL_Y = 16  # variables
PLUGS_PER_GOAL = 4


def all_at_once(search: Search, context: Context) -> Redundancy:
    """Settle all of G, unless that takes too many plugs."""
    search.test_all_goals()
    return chk_red(search, Budget(PLUGS_PER_GOAL * len(search.goals) - search.plugs))


def _applies(search: Search, context: Context) -> bool:
    if len(search.goals) < 2 or len(search.tested) == 1:  # the search has gone on to single goals
        return False
    return len(search.goals) >= LARGE_SHARE * search.size_of_f or len(search.formula.free) <= SMALL_Y


PASS = Pass("joint", "Try all of G at once, if Y is small or G is at least a quarter of F.", all_at_once, _applies)
