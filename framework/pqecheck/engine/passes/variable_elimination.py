"""Bounded variable elimination: the clauses of a variable of X give way to their resolvents.

That keeps both ∃X[premises] and ∃X[premises ∧ goals]. The resolvent of two premises is a premise, and any
other is a goal. If some of the clauses are a gate, one of those forces the variable at every point, so
two other clauses need no resolvent, except as a premise.

Resolution destroys gates, on which plugs thrive. So a part in which it does not get far is put back as it was.
"""

from heapq import heapify, heappop, heappush

from pqecheck.engine import effort
from pqecheck.engine.clause_store import Store
from pqecheck.engine.clause_table import zeros
from pqecheck.engine.context import Context
from pqecheck.engine.passes.gate_extraction import find_gate
from pqecheck.engine.passes.subsumption import Subsumption

_HOPELESS = 20  # pairs for each resolvent allowed; tautologies and subsumption seldom save more
_REPEATS = 2  # resolvents that may turn out the same as others


def eliminate(store: Store, context: Context) -> None:
    """Eliminate, part by part, the variables of which at least half the clauses are goals."""
    _by_parts(store, context, context.effort, effort.KEPT_SHARE)


def retrace(store: Store, context: Context) -> None:
    """A large H tends to subsume the resolvents. Definitions would add variables that it does not have."""
    if store.premises >= effort.LARGE_SHARE * store.goals:
        _by_parts(store, context, effort.RETRACING_EFFORT, 0)


def shrink(store: Store, context: Context) -> None:
    """One round that adds no clauses, and is kept however far it gets."""
    variables, work = store.quantified(), effort.RESOLUTION_WORK + effort.RESOLUTION_WORK_PER_CLAUSE * store.goals
    context.progress.add("eliminated", len(variables) - len(_Elimination(store, context).round(variables, 0, work)))


def _by_parts(store: Store, context: Context, share: float, kept: float) -> None:
    if not (quantified := store.quantified()):
        return
    elimination = _Elimination(store, context)
    for variables, goals in [elimination.part(variable) for variable in quantified]:
        if variables:
            work = share * (effort.RESOLUTION_WORK + effort.RESOLUTION_WORK_PER_CLAUSE * goals)
            context.progress.add("eliminated", elimination.run(variables, work, kept))


class _Elimination:
    """A variable is the code of its positive literal."""

    def __init__(self, store: Store, context: Context) -> None:
        self._store, self._check_time, self._subsumption = store, context.progress.check_time, Subsumption(store)
        self._reached, self._passed = zeros("b", len(store.names)), zeros("b", store.count)
        self._refused = zeros("b", len(store.names))
        self._heap: list[int] = []

    def part(self, first: int) -> tuple[list[int], int]:
        """Unless an earlier part had this variable: those to eliminate in its part, and the number of goals there."""
        store, chosen, goals = self._store, [], 0
        variables, self._reached[first] = [] if self._reached[first] else [first], True
        for variable in variables:
            own = [clause for clause in store.holding(variable) + store.holding(variable + 1) if store.has_goal(clause)]
            if 2 * len(own) >= store.occurrences(variable):
                chosen.append(variable)
            for goal in own:
                goals += self._reach(goal, variables)
        return chosen, goals

    def run(self, left: list[int], work: float, kept: float) -> int:
        """Returns how many variables are gone for good: none, if more than the share `kept` of them stay."""
        store, variables, gone = self._store, len(left), 0
        goals, first = store.goals, store.count
        store.commit()
        self._subsumption.work = 0
        for growth in effort.GROWTH:
            left = self.round(left, growth, work)
            if not left or (len(left) <= kept * variables and store.goals <= goals):
                store.commit()
                gone = variables - len(left)
            if not 0 < len(left) <= max(effort.PROMISING_COUNT, effort.PROMISING_SHARE * variables):
                break
        store.undo()
        store.compact(first)  # most resolvents go again, and would fill the memory part by part
        return gone

    def _reach(self, goal: int, variables: list[int]) -> bool:
        """Whether the goal is new to its part."""
        store, new = self._store, not self._passed[goal]
        self._passed[goal] = True
        for slot in range(store.starts[goal], store.starts[goal + new]):
            variable = store.literals[slot] & ~1
            if store.hidden[variable] and not self._reached[variable]:
                self._reached[variable] = True
                variables.append(variable)
        return new

    def round(self, variables: list[int], growth: int, work: float) -> list[int]:
        """Gives those that are left. The cheapest is first. A refused one comes again when it has lost a clause."""
        store, gone = self._store, set()
        heap = self._heap = [self._rank(variable) for variable in variables]
        heapify(heap)
        while heap and self._subsumption.work < work:
            self._check_time()
            rank = heappop(heap)
            variable = rank & 2**31 - 1
            if self._rank(variable) > rank:
                heappush(heap, self._rank(variable))
                continue
            first = store.changed
            if self._eliminate(variable, growth):
                gone.add(variable)
                for place in range(first, store.changed, 2):
                    self._wake(store.changes[place])
            else:
                self._refused[variable] = True
        for variable in variables:
            self._refused[variable] = False
        return [variable for variable in variables if variable not in gone]

    def _wake(self, clause: int) -> None:
        store = self._store
        for slot in range(store.starts[clause], store.starts[clause + (not store.present[clause])]):
            variable = store.literals[slot] & ~1
            if self._refused[variable]:
                self._refused[variable] = False
                heappush(self._heap, self._rank(variable))

    def _rank(self, variable: int) -> int:
        """The most clauses that it could add, and then itself, in one number."""
        positive, negative = self._store.counts[variable], self._store.counts[variable + 1]
        return min(positive * negative - positive - negative, 2**31) * 2**31 + variable

    def _eliminate(self, variable: int, growth: int) -> bool:
        store, count = self._store, self._store.count
        positive, negative = store.holding(variable), store.holding(variable + 1)
        limit = len(positive) + len(negative) + growth
        gate = find_gate(store, variable, positive, negative) if positive and negative else None
        pairs = (
            [(gate[0], _rest(negative, gate[1])), (_rest(positive, gate[0]), gate[1])]
            if gate
            else [(positive, negative)]
        )
        given = [c for c in positive if not store.has_goal(c)], [c for c in negative if not store.has_goal(c)]
        self._subsumption.work += len(positive) + len(negative)
        if sum([len(ones) * len(others) for ones, others in [*pairs, given]]) > _HOPELESS * limit:
            return False
        # Most are refused, and counting is cheaper than building.
        if not growth and sum([self._count(ones, others) for ones, others in pairs]) > limit + _REPEATS:
            return False
        resolvents: dict[int, None] = {}
        self._resolve(variable, given[0], given[1], resolvents, False, 2**31)
        premises = list(resolvents)
        for ones, others in pairs:
            self._resolve(variable, ones, others, resolvents, growth > 0, limit)
        if len(resolvents) > limit:
            store.forget(count)
            self._subsumption.forget()
            return False
        goals = list(resolvents)[len(premises) :]
        store.record("resolve", variable, gate[0] + gate[1] if gate else ())
        for clause in positive + negative:
            store.remove(clause)
        for clause in premises:
            store.add_premise(clause)
        self._subsumption.apply(premises, goals)
        return True

    def _count(self, positive: list[int], negative: list[int]) -> int:
        """The pairs whose resolvent is no tautology."""
        store, count = self._store, 0
        for one in positive:
            store.mark(one)
            for other in negative:
                count += store.marked(other, 1) == 1
                self._subsumption.work += store.size(other)
        return count

    def _resolve(
        self,
        variable: int,
        positive: list[int],
        negative: list[int],
        resolvents: dict[int, None],
        sifting: bool,
        most: int,
    ) -> None:
        """Add those that are no tautologies."""
        store = self._store
        for one in positive:
            for other in negative:
                self._subsumption.work += store.size(one) + store.size(other)
                store.begin()
                store.push_all(one, variable)
                store.push_all(other, variable + 1)
                if not (store.tautology or (sifting and self._subsumption.covers_begun())):
                    resolvents[store.finish()] = None
                    if len(resolvents) > most:
                        return


def _rest(clauses: list[int], gate: list[int]) -> list[int]:
    taken = set(gate)
    return [clause for clause in clauses if clause not in taken]
