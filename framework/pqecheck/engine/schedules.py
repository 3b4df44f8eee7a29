"""The order of the passes for each command. With all of them off, what is left is the paper's algorithm.

The configuration keys, `pqecheck list` and the statistics all derive from these schedules.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

from pqecheck.engine.clause_store import Store
from pqecheck.engine.evidence import NotImplied
from pqecheck.engine.implication import Implication
from pqecheck.engine.passes import (
    bulk_implication,
    definitions,
    enumeration,
    independent_parts,
    joint_test,
    matching,
    probing,
    reverse_propagation,
    unit_propagation,
    variable_elimination,
    widening,
    windows,
)
from pqecheck.engine.search import Search
from pqecheck.engine.task import Task
from pqecheck.engine.technique import Pass
from pqecheck.engine.verpqe import Redundancy


class Schedule(NamedTuple):
    """The passes of each stage, in their order. A small G gets only the shortcuts."""

    rewrites: tuple[Pass[Store, None], ...] = ()
    """Rewrite the clauses of a store in place, so that the task fails for exactly the same y."""
    provers: tuple[Pass[Implication, Iterator[NotImplied]], ...] = ()
    """Settle the goals that have no hidden variable."""
    splits: tuple[Pass[Task, Iterator[Task]], ...] = ()
    """Split the other goals into parts, each of which goes to VerPQE. Only the first that is due runs."""
    shortcuts: tuple[Pass[Search, Redundancy], ...] = ()
    """Try to settle goals before ChkRed gets the next one."""


# These show clauses implied: those of a large H, and the goals that have no hidden variable.
PROVERS = (reverse_propagation.PASS, bulk_implication.PASS)

PLUGS_ONLY = Schedule(shortcuts=(enumeration.PASS, joint_test.PASS, windows.PASS))

# `verify` shows H implied, guesses at a stronger task, and then takes G out. A large H tends to subsume the resolvents,
# so resolution gets an early try, before definitions bring in variables that H does not have.
VERIFY_GUESSES = (widening.PASS,)
VERIFY = PLUGS_ONLY._replace(
    rewrites=(unit_propagation.PASS, variable_elimination.EARLY, definitions.PASS, variable_elimination.PASS),
    provers=PROVERS,
    splits=(independent_parts.PASS,),
)

# `equiv` and `skolem` guess at which hidden variables of the two formulas are the same, and last match none.
MATCHINGS = (matching.BY_STRUCTURE, matching.BY_NUMBER)
UNMATCHED = VERIFY._replace(rewrites=(probing.PASS, unit_propagation.PASS, definitions.PASS, variable_elimination.PASS))
# No preprocessor has been at a goal side that was read as a graph, and all its gates have definitions.
UNMATCHED_GRAPH = UNMATCHED._replace(rewrites=(unit_propagation.PASS, definitions.PASS, variable_elimination.PASS))
# Under a matching, the resolvents tend to be the other side's own clauses, so resolution comes first.
MATCHED = UNMATCHED._replace(
    rewrites=(probing.PASS, unit_propagation.PASS, variable_elimination.BRIEF, *UNMATCHED.rewrites)
)

# A defined variable would count as free, but the H that `solve` writes cannot mention it.
SOLVE = VERIFY._replace(rewrites=(unit_propagation.PASS, variable_elimination.THOROUGH), provers=())


def _each_once(*stages: tuple[Pass[Any, Any], ...]) -> tuple[Pass[Any, Any], ...]:
    """Return the first pass of each name."""
    first: dict[str, Pass[Any, Any]] = {}
    for stage in stages:
        for entry in stage:
            first.setdefault(entry.name, entry)
    return tuple(first.values())


PASSES = _each_once(VERIFY_GUESSES, MATCHINGS, *UNMATCHED, *MATCHED, *VERIFY, *SOLVE)
COUNTERS = ("implied", "redundant", "sat_calls", "plugs", *(name for entry in PASSES for name in entry.counters))
STEPS = ("implication", "indexing", *(entry.name for entry in PASSES), "plugging", "shortening", "counterexample")
