"""Blocked clauses: a goal that has a hidden literal on which all its resolvents are tautologies can go.

Where it is false, making that literal true mends it and harms no other clause. That changes no y, but it may
change a variable that both sides share, which the claim of a direction allows.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence, Set
from itertools import chain, compress
from operator import neg, not_

from pqecheck.engine import effort
from pqecheck.engine.clause_store import as_sets
from pqecheck.engine.context import Context
from pqecheck.engine.evidence import Reduction, Rewrite
from pqecheck.engine.interfaces import Monitor
from pqecheck.problem import Claim, Clause, Problem


def without_blocked(claim: Claim, pivots: Set[int], context: Context) -> Reduction:
    """For a claim whose G comes first. Only literals of the variables `pivots` are tried."""
    (f, quantified, take), h, variables = claim
    literals, goals = {*pivots, *map(neg, pivots)}, f[: len(take)]
    if len(goals) > effort.BLOCKING_SAMPLE:
        sample = effort.sample(goals)
        if not any(_blocked([*sample, *f, *h], len(sample), literals, context.progress)):
            return Reduction([], claim)
    gone = dict(_blocked([*f, *h], len(take), literals, context.progress))
    rewrites = [Rewrite("block", abs(pivot), [f[index]]) for index, pivot in gone.items() if as_sets([f[index]])]
    rest = [clause for index, clause in enumerate(f) if index not in gone]
    return Reduction(rewrites, Claim(Problem(rest, quantified, range(1, len(take) - len(gone) + 1)), h, variables))


def _blocked(clauses: Sequence[Clause], goals: int, pivots: set[int], progress: Monitor) -> Iterator[tuple[int, int]]:
    """The index and the literal of each goal that goes, in order."""
    occurrences: dict[int, dict[int, Clause]] = defaultdict(dict)
    pivots = pivots.intersection(chain.from_iterable(clauses[:goals]))
    pivots.update(list(map(neg, pivots)))
    for index, clause in compress(enumerate(clauses), map(not_, map(pivots.isdisjoint, clauses))):
        for literal in pivots.intersection(clause):
            occurrences[literal][index] = clause
    pending = dict.fromkeys(occurrences)
    while pending:
        progress.check_time()
        pivot, _ = pending.popitem()
        if len(occurrences[pivot]) * len(occurrences[-pivot]) > effort.BLOCKING_PAIRS:
            continue
        for index, clause in [item for item in occurrences[pivot].items() if item[0] < goals]:
            clashing = set(map(neg, clause)) - {-pivot}
            if not any(map(clashing.isdisjoint, reversed(occurrences[-pivot].values()))):
                yield index, pivot
                for literal in pivots.intersection(clause):
                    del occurrences[literal][index]
                    pending[-literal] = None
