"""The table of passes: the shortcuts that the paper's algorithm does without. Each one's module says why it is sound.

The configuration keys, `pqecheck list`, the statistics and the times of the steps all derive from it.
"""

from typing import NamedTuple


class Pass(NamedTuple):
    name: str
    """Its configuration key, and its step."""
    home: str
    """Its module in `engine`, and after a colon the function that its stage calls."""
    meaning: str
    stage: str = ""
    """Where it runs, in the order of the table; see below. One with no stage is asked for by name."""
    counters: tuple[str, ...] = ()
    needs: str = ""
    """Another pass, without which it is off too."""


# The stages, and what their functions take and give. Each also gets the context.
GUESSING = "guessing"  # the two sides of a direction → a matching
PROBING = "probing"  # as the next, but once and ahead of it, and only in a direction
REDUCING = "reducing"  # a store with a large G, which is rewritten in place
SETTLING = "settling"  # a search with one clause under test → its redundancy, which may be undecided

# fmt: off
PASSES = (
    Pass("bulk", "passes.bulk_implication",
         "check a large H, and the clauses of a large G that have no variable of X, in bulk"),
    Pass("structure", "passes.matching:by_structure",
         "in `equiv`, pair the hidden variables of a renumbered copy by colour refinement", GUESSING, needs="matching"),
    Pass("matching", "passes.matching:by_number",
         "in `equiv`, guess that hidden variables with the same number are the same", GUESSING),
    Pass("widening", "schedule",
         "where G is a twentieth of F or more, try first whether H is a solution for all of F", needs="resolution"),
    Pass("shared", "attempt",
         "in `equiv`, end at once if both files have the same clauses in the same order"),
    Pass("propagation", "passes.unit_propagation",
         "confirm clauses by unit propagation, before a solver is asked about them", needs="bulk"),
    Pass("gates", "passes.known_gates",
         "use the gates of a file that is no CNF as they are, and propagate through them for many clauses at once"),
    Pass("splitting", "passes.splitting",
         "show the root of a large NNF or BDD implied by following its decisions", needs="bulk"),
    Pass("blocked", "passes.blocked_clauses",
         "in `equiv`, remove blocked clauses", needs="matching"),
    Pass("probing", "passes.backbone_probing:probe",
         "in `equiv`, look for hidden variables that have only one value", PROBING, needs="resolution"),
    Pass("units", "passes.unit_propagation:propagate",
         "propagate the units of a large G", REDUCING, needs="resolution"),
    Pass("retracing", "passes.variable_elimination:retrace",
         "if H is large, try briefly whether resolution alone finishes a part", REDUCING, needs="resolution"),
    Pass("definitions", "passes.definitions:define",
         "treat the variables that a large G defines from Y as free", REDUCING, ("defined",)),
    Pass("resolution", "passes.variable_elimination:eliminate",
         "bounded variable elimination on a large G, with gate extraction and subsumption", REDUCING, ("eliminated",)),
    Pass("simulation", "passes.simulation",
         "evaluate the clauses over defined variables for all values of their inputs, if those are few", needs="bulk"),
    Pass("parts", "passes.independent_parts",
         "take out apart the clauses of a large G that share no variable of X", counters=("parts",)),
    Pass("joint", "selectors",
         "try all of G at once, if Y is small or G is at least a quarter of F"),
    Pass("enumeration", "passes.enumeration",
         "solve a large part once for each value of its free variables, if those are few", needs="joint"),
    Pass("windows", "passes.windows:in_windows",
         "try a clause of G, or a part of a large G, with only the clauses near it first", SETTLING, ("windows",)),
    Pass("thrift", "passes.thrift",
         "in `solve`, if F is large, shorten clauses mostly by propagation, from G outwards, and put off plugs"),
    Pass("simplification", "passes.simplification",
         "on a large F, go on with a simplified copy when a search or `solve` takes long", needs="resolution"),
    Pass("sweeping", "passes.sweeping",
         "merge the equivalent gates of a simplified copy, by simulation and SAT", needs="simplification"),
    Pass("reuse", "selectors",
         "keep the plugs of one clause of G for later ones"),
)
# fmt: on

COUNTERS = ("implied", "redundant", "sat_calls", "plugs", *(counter for p in PASSES for counter in p.counters))
STEPS = ("implication", "indexing", *(p.name for p in PASSES), "plugging", "shortening", "counterexample")
