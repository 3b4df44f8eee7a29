"""Unit propagation: the goals give way to the literals that they force, and to what those leave of them.

The premises and goals together stay equivalent to what they were. It is subsumption with short clauses, done
before the store is built, which then never has to index what is satisfied, nor a clause once for each literal lost.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, compress, filterfalse
from operator import neg, not_

from pqecheck.engine import effort
from pqecheck.engine.clause_store import as_sets
from pqecheck.engine.context import Context
from pqecheck.problem import Clause


def propagated(
    goals: Sequence[Clause], premises: Iterable[Clause], context: Context
) -> tuple[list[Clause], list[Clause]]:
    """The goals that are as they were, and new ones. Each goal that has gone contains one of those."""
    same, new = list(goals), list[Clause]()
    with context.progress.step("units", lambda: {"goals": len(same) + len(new)}):
        if (true := forced([clause for clause in chain(premises, goals) if len(clause) < 2], goals)) is None:
            same, new = [], [()]
        elif true:
            false, open_ = set(map(neg, true)), list(filter(true.isdisjoint, goals))
            same = list(filter(false.isdisjoint, open_))
            shortened = (clause - false for clause in as_sets(filterfalse(false.isdisjoint, open_)))
            new = [*zip(true), *map(tuple, shortened)]
    return same, new


def forced(units: list[Clause], goals: Sequence[Clause]) -> set[int] | None:
    """None if they contradict each other. A clause that is looked at again goes on where it stopped."""
    true, false = set[int](), set[int]()
    watching: dict[int, list[list[int]]] = defaultdict(list)
    for clause in chain(units, _reached(goals, true, false)):
        if not true.isdisjoint(clause):
            continue
        rest = list(set(clause) - false)
        if len(rest) > 1:  # the last two are watched
            watching[rest[-1]].append(rest)
            watching[rest[-2]].append(rest)
            continue
        if not rest:
            return None
        while rest:
            if (literal := rest.pop()) in false:
                return None
            true.add(literal)
            false.add(-literal)
            for other in watching.pop(-literal, ()):
                if len(other) < 2 or other[-1] in true or other[-2] in true:
                    continue
                other.pop(-1 if other[-1] == -literal else -2)
                while len(other) > 1 and other[-2] in false:
                    other.pop(-2)
                if len(other) > 1:
                    watching[other[-2]].append(other)
                else:
                    rest += other
    return true


def _reached(goals: Sequence[Clause], true: set[int], false: set[int]) -> Iterator[Clause]:
    """The goals that lose a literal as these sets grow. A scan for them costs a twentieth of watching them all."""
    known = 0
    for _ in range(effort.UNIT_SCANS):
        if known == (known := len(false)):
            return
        untouched = list(map(false.isdisjoint, goals))
        yield from filter(true.isdisjoint, compress(goals, map(not_, untouched)))
        goals = list(compress(goals, untouched))
    yield from goals
