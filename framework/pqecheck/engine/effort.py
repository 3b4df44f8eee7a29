"""How much effort each shortcut gets before the next one takes over. No verdict depends on any of these."""

from collections.abc import Sequence
from typing import TypeVar

T = TypeVar("T")

# When G counts as large: a share of F, or a number of clauses among which are most of some variable's.
LARGE_SHARE = 1 / 4
LARGE_COUNT = 32
# From when on G is worth a try with all of F in its place.
WIDE_SHARE = 1 / 20
WIDE_COUNT = 16

BATCH = 10_000  # clauses; small components share a solver
GAPS = 5  # numbers for each variable in use, up to which a solver gets them as they are

LOOKAHEAD_WORK = 10_000  # watches, in the search for failed literals that confirm a clause
CALL_WORK = 1 / 20  # watches for each premise, which the SAT call is worth that this saves
LOOKAHEAD_CREDIT = 40  # such calls, which may be spent at first
SELECTING_COUNT = 3000  # variables, from which on a clause is denied by a selector and not by assumptions
IMPLYING_CONFLICTS = (200, 2000)  # for a clause, round by round; the last round has no bound
DENIED_AT_ONCE = 1000  # clauses that a model should falsify, once one has failed

DEFINITION_CLAUSES = 64  # for a definition that is no known gate
DEFINITION_SPLITS = 4

GROWTH = (0, 8, 32, 128, 512, 4000)  # the clauses that one elimination may add, round by round
RESOLUTION_WORK = 20_000_000  # clauses and literals looked at in a part,
RESOLUTION_WORK_PER_CLAUSE = 100  # and for each clause that it had
RETRACING_EFFORT = 1 / 8  # of that work, for a try ahead of definitions where H is large
PROMISING_SHARE = 1 / 4  # a part gets another round if no more than this share of its variables is left,
PROMISING_COUNT = 100  # or no more than this many
KEPT_SHARE = 1 / 10  # with more left, or with more goals, the gates were worth more than the eliminations

# For `equiv`.
REFINING_COUNT = 200  # clauses, from which on a renumbered copy is worth loading NumPy
COPY_SHARE = 1 / 20  # of the clauses, in which a copy may differ
REFINING_WORK = 100  # times each literal is looked at,
TIE_WORK = 4  # where a look from Python counts as so many
PROBING_COUNT = 500  # variables of X, from which on forced ones are looked for
PROBING_MODELS = 16  # calls that may be in vain,
PROBING_REWARD = 1 / 16  # and for each literal that is found
PROBING_CONFLICTS = 50
PROBING_WORK = 5  # watches for each clause, in the search for failed literals,
FAILURE_REWARD = 30_000  # and for each that is found
FIRST_EFFORT = 1 / 2  # of the work above, for resolution ahead of definitions
BLOCKING_PAIRS = 100_000  # of clauses, for one variable
FEW_LEFT = 10  # variables, which are not worth a second reduction
DEAR_MODEL = 100_000  # clauses, from which on a model is put off while there are other things to try
SECOND_STAGE = 1000  # goals; if more are not implied, the matching is taken to be wrong

SIMULATED_INPUTS = 24
SIMULATING_WORK = 500_000  # clauses, each on 16,384 values;
FREE_SIMULATING_WORK = 20_000  # for more, a solver has a short try first,
TRIAL_CONFLICTS = 200  # with these for each goal
SWEEP_WIDTH = 4096  # goals in one sweep over known gates, each of which holds a bit for all of them
SPLITTING_COUNT = 40_000  # clauses of gates, from which on their decisions are followed,
SPLITTING_WORK = 100  # with so many cores and assumptions looked at for each

SMALL_Y = 16  # variables
JOINT_PLUGS = 4  # for each clause of G
ENUMERATING_COUNT = 2000  # goals, from which on a plug is dear
FIRST_PLUGS = 1 / 512  # for each value of a small Y, before those are enumerated

PROBE_CONFLICTS = 2000  # for the quick look at the whole formula
WINDOW_PLUGS = 200  # a window that needs more is probably missing something
NEARBY_PLUGS = 16  # for a whole part, with only the premises near it
WINDOW_GROWTH = 3
# Past this share of F, loading a window costs more than the same work on the whole formula.
WINDOW_SHARE = 1 / 3
WINDOW_SHARE_ONCE_LOADED = 1 / 12

LARGE_F = 5000  # clauses, from which on a simplified copy and thrift may pay
PATIENCE = (5000, 20_000, 80_000)  # conflicts before a search goes to a simplified copy, in turn

FIRST_WORDS = 8  # of 64 patterns, for each bias of the inputs, before a sweep
NEAR_WORDS = 4  # near a model that tells two gates apart,
RARITY = 5  # where one input in two to this power is flipped
CLASS_SIZE = 4096  # gates, among which a twin is looked for
SWEEPING_CONFLICTS = 300  # for one half of an equivalence
SWEEPING_CREDIT = 60  # searches that may be in vain at first,
SWEEPING_REWARD = 1 / 100  # and for each gate that is merged
PROPAGATION_PRICE = 1 / 200  # of such a search, for a propagation that is in vain

# For `solve`.
SOLVING_EFFORT = 4  # times the work of resolution, since plugs find H only clause by clause
FIRST_CLAUSES = 3  # of H, before a large F is simplified,
FIRST_PLUGGING_WORK = 500_000  # or plugs times clauses: with its gates gone, it may need many more plugs
SHORTENING_CONFLICTS = 1000  # for dropping a literal from a core
SHORTENING_CREDIT = 10  # such searches on a large F that may be in vain at first,
SHORTENING_REWARD = 2  # for each clause of H that they shorten,
SHORTENING_WAGE = 1 / 4  # and for each other
PAUSE_PLUGS = 4  # between two pauses, and before the first jump, since a random point tends to give a longer clause
PAUSE_JUMPS = 16  # jumps to a random boundary point that may be in vain, for each pause,
JUMP_WAGE = 1  # for each clause of H,
JUMP_REWARD = 8  # and for each jump that finds a removable one

# For the clause that a weak H lacks: a share of the time that the verdict took, but at least some seconds.
MISSING_SHARE = 1 / 4
MISSING_SECONDS = 0.1
MISSING_TRIES = 100  # for the first core


def sample(items: Sequence[T]) -> Sequence[T]:
    """A few hundred, evenly spaced, to see whether the rest are worth a look."""
    return items[:: len(items) // 500 + 1]
