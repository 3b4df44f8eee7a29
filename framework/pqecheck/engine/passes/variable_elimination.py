"""Bounded variable elimination: the clauses of a variable of X give way to their resolvents.

That keeps both ∃X[premises] and ∃X[premises ∧ goals]. The resolvent of two premises is a premise, and any
other is a goal. If some of the clauses are a gate, one of those forces the variable at every point, so
two other clauses need no resolvent, except as a premise.

Resolution destroys gates, on which plugs thrive. So a part in which it does not get far is put back as it was.
"""

from collections.abc import Collection, Iterable, Set
from heapq import heapify, heappop, heappush
from itertools import chain
from operator import neg

from pqecheck.engine import effort
from pqecheck.engine.clause_store import Literals, Store
from pqecheck.engine.components import components
from pqecheck.engine.context import Context
from pqecheck.engine.interfaces import Monitor
from pqecheck.engine.passes.gate_extraction import find_gate, to_resolve
from pqecheck.engine.passes.subsumption import Subsumption

_HOPELESS = 20  # pairs for each resolvent allowed; tautologies and subsumption seldom save more


def eliminate(store: Store, context: Context) -> None:
    """Eliminate, part by part, the variables of which at least half the clauses are goals."""
    hidden = store.hidden()
    blocks = list(filter(None, map(hidden.intersection, store.goals)))
    for part in components(blocks):
        variables = {abs(literal) for index in part for literal in blocks[index]}
        chosen = {variable for variable in variables if _mostly_goals(store, variable)}
        work = context.effort * (effort.RESOLUTION_WORK + effort.RESOLUTION_WORK_PER_CLAUSE * len(part))
        context.progress.add("eliminated", _Elimination(store, chosen, work, context.progress).run())


def _mostly_goals(store: Store, variable: int) -> bool:
    clauses = list(store.clauses_of(variable))
    return 2 * sum(map(store.goals.__contains__, clauses)) >= len(clauses)


class _Elimination:
    def __init__(self, store: Store, variables: Set[int], work: float, progress: Monitor) -> None:
        self._store, self._left, self._allowed, self._progress = store, set(variables), work, progress
        self._subsumption = Subsumption(store)

    def run(self) -> int:
        """Returns how many variables are gone for good."""
        store, variables, goals, gone = self._store, len(self._left), len(self._store.goals), 0
        store.commit()
        for growth in effort.GROWTH:
            self._round(growth)
            left = len(self._left)
            if not left or (left <= effort.KEPT_SHARE * variables and len(store.goals) <= goals):
                store.commit()
                gone = variables - left
            if not 0 < left <= max(effort.PROMISING_COUNT, effort.PROMISING_SHARE * variables):
                break
        store.undo()
        return gone

    def _round(self, growth: int) -> None:
        """The cheapest variable first. One that is refused comes up again when it has lost a clause."""
        waiting, touched = set(self._left), self._store.touched
        heap = [(self._cost(variable), variable) for variable in waiting]
        heapify(heap)
        while heap and self._subsumption.work < self._allowed:
            self._progress.check_time()
            cost, variable = heappop(heap)
            if (current := self._cost(variable)) > cost:
                heappush(heap, (current, variable))
                continue
            waiting.remove(variable)
            touched.clear()
            if self._eliminate(variable, growth):
                self._left.remove(variable)
                for neighbour in self._left.intersection(map(abs, touched)) - waiting:
                    heappush(heap, (self._cost(neighbour), neighbour))
                    waiting.add(neighbour)

    def _cost(self, variable: int) -> int:
        positive, negative = len(self._store.occurrences[variable]), len(self._store.occurrences[-variable])
        return positive * negative - positive - negative

    def _eliminate(self, variable: int, growth: int) -> bool:
        store, subsumption = self._store, self._subsumption
        positive, negative = store.occurrences[variable], store.occurrences[-variable]
        limit = len(positive) + len(negative) + growth
        gate = find_gate(variable, positive, negative) if positive and negative else None
        pairs = to_resolve(positive, negative, gate)
        given = store.premises.keys() & positive, store.premises.keys() & negative
        work = sum(len(ones) * len(others) for ones, others in [*pairs, given])
        if work > _HOPELESS * limit:
            return False
        premises = resolvents(variable, [given])
        goals = resolvents(variable, pairs) - premises
        subsumption.work += work + sum(map(len, chain(positive, negative, goals, premises)))
        limit -= len(premises)
        if len(goals) > limit:
            if not growth or limit < 0 or (kept := subsumption.unsubsumed(goals, limit)) is None:
                return False
            goals = set(kept)
        store.record("resolve", variable, chain(*gate or ()))
        for clause in [*positive, *negative]:
            store.remove(clause)
        for clause in premises:
            store.add_premise(clause)
        subsumption.apply(premises, goals)
        return True


def resolvents(variable: int, pairs: Iterable[tuple[Collection[Literals], Collection[Literals]]]) -> set[Literals]:
    """Those that are no tautologies."""
    pivots, found = {variable, -variable}, set[Literals]()
    for few, many in pairs:
        if len(few) > len(many):
            few, many = many, few
        for clause in few:
            clause -= pivots
            for other in filter(set(map(neg, clause)).isdisjoint, many):
                found.add(clause | other - pivots)
    return found
