"""ChkRed, the paper's Figure 2: clauses are redundant exactly if none of their boundary points is removable.

It is a loop of CEGAR, counterexample-guided abstraction refinement, in which the plugs refine.
"""

from pqecheck.engine.evidence import Redundancy, Redundant, Removable, Undecided
from pqecheck.engine.search import Search


def chk_red(search: Search, plugs: float = float("inf")) -> Redundancy:
    """Settle the clauses under test, unless they need more than so many plugs."""
    while search.has_boundary_point():
        if search.plugs >= plugs:
            return Undecided()
        point = search.boundary_point()
        model = search.model(point)
        if model is None:
            return Removable(point)
        search.plug(point, model)
    return Redundant(search.evidence)
