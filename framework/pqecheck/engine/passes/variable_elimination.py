"""Bounded variable elimination: the clauses of a hidden variable give way to their resolvents.

That keeps both ∃X[premises] and ∃X[premises ∧ goals]. The resolvent of two premises is a premise, and any other is a
goal. If some of the clauses are a gate, one of those forces the variable at every point. Two other clauses then need
no resolvent, except as a premise.

Resolution destroys the gates that repairs follow. So a part in which it does not get far is put back as it was.
"""

from dataclasses import replace
from functools import partial
from heapq import heapify, heappop, heappush

from pqecheck.engine.budget import Budget
from pqecheck.engine.clause_store import Store
from pqecheck.engine.clause_table import zeros
from pqecheck.engine.context import Context
from pqecheck.engine.passes.gate_extraction import find_gate
from pqecheck.engine.passes.subsumption import Subsumption
from pqecheck.engine.technique import Pass

GROWTH = (0, 8, 32, 128, 512, 4000)  # the clauses that one elimination may add, round by round
WORK = 20_000_000  # clauses and literals that may be looked at in a part,
WORK_PER_GOAL = 100  # and so many more for each of its goals
PROMISING_SHARE = 0.25  # a part gets another round if no more than this share of its variables is left,
PROMISING_COUNT = 100  # or no more than this many
KEPT_SHARE = 0.1  # if more are left, or there are more goals than before, the part is put back
HOPELESS = 20  # pairs for each resolvent that is allowed; tautologies and subsumption seldom save more
REPEATS = 2  # resolvents that may turn out to be the same as others


def eliminate(store: Store, context: Context, effort: float = 1, whole_parts: bool = False) -> None:
    """Eliminate, part by part, the variables of which at least half the clauses are goals.

    `effort` is a factor for the work. With `whole_parts`, a part is put back unless all those variables have gone.
    """
    elimination = _Elimination(store, context)
    parts = [elimination.part(variable) for variable in store.quantified()]
    for variables, goals in parts:
        if variables:
            budget = Budget(effort * (WORK + WORK_PER_GOAL * goals))
            context.progress.add("eliminated", elimination.run(variables, budget, 0 if whole_parts else KEPT_SHARE))


def _applies(store: Store, context: Context) -> bool:
    return bool(store.quantified())


def _has_many_premises(store: Store, context: Context) -> bool:
    return 4 * store.premises >= store.goals and _applies(store, context)


PASS = Pass(
    "resolution",
    "Eliminate variables of a large G by resolution, with gate extraction and subsumption.",
    eliminate,
    _applies,
    counters=("eliminated",),
)
BRIEF = replace(PASS, run=partial(eliminate, effort=0.5))
EARLY = replace(PASS, run=partial(eliminate, effort=0.125, whole_parts=True), applies=_has_many_premises)
THOROUGH = replace(PASS, run=partial(eliminate, effort=4))


class _Elimination:
    """The state of the pass. A variable is the code of its positive literal."""

    def __init__(self, store: Store, context: Context) -> None:
        self._store = store
        self._check_time = context.progress.check_time
        self._subsumption = Subsumption(store)
        # The variables and the goals that have been given to a part.
        self._reached = zeros("b", len(store.names))
        self._passed = zeros("b", store.count)
        # The variables to try in this round, and those that would add too many clauses.
        self._heap: list[int] = []
        self._refused = zeros("b", len(store.names))

    def part(self, first: int) -> tuple[list[int], int]:
        """Return the variables to eliminate in this variable's part, and its number of goals. A part comes once."""
        if self._reached[first]:
            return [], 0
        store = self._store
        self._reached[first] = True
        variables = [first]
        chosen = []
        goals = 0
        for variable in variables:  # the list grows, breadth first
            own = [clause for clause in store.holding(variable) + store.holding(variable + 1) if store.has_goal(clause)]
            if 2 * len(own) >= store.occurrences(variable):
                chosen.append(variable)
            for goal in own:
                if not self._passed[goal]:
                    self._reach(goal, variables)
                    goals += 1
        return chosen, goals

    def run(self, variables: list[int], budget: Budget, kept_share: float) -> int:
        """Eliminate the variables of a part in rounds, and return how many are gone for good."""
        store = self._store
        goals = store.goals
        first = store.count
        left = variables
        gone = 0
        store.commit()
        for growth in GROWTH:
            left = self.round(left, growth, budget)
            if not left or (len(left) <= kept_share * len(variables) and store.goals <= goals):
                store.commit()
                gone = len(variables) - len(left)
            if not left or len(left) > max(PROMISING_COUNT, PROMISING_SHARE * len(variables)):
                break
        store.undo()
        store.compact(first)  # most resolvents are removed again, and would fill the memory part by part
        return gone

    def round(self, variables: list[int], growth: int, budget: Budget) -> list[int]:
        """Eliminate the variables that add at most `growth` clauses, the cheapest first, and return the others."""
        store = self._store
        gone = set()
        heap = [self._rank(variable) for variable in variables]
        heapify(heap)
        self._heap = heap
        while heap and not budget.exhausted:
            self._check_time()
            rank = heappop(heap)
            variable = rank & (2**31 - 1)
            if self._rank(variable) > rank:  # it has gained clauses since it was ranked
                heappush(heap, self._rank(variable))
                continue
            first = store.changed
            self._subsumption.work = 0
            if self._eliminate(variable, growth):
                gone.add(variable)
                for place in range(first, store.changed, 2):
                    self._wake(store.changes[place])
            else:
                self._refused[variable] = True
            budget.spend(self._subsumption.work)
        for variable in variables:
            self._refused[variable] = False
        return [variable for variable in variables if variable not in gone]

    def _reach(self, goal: int, variables: list[int]) -> None:
        """Give the goal to the part that has these variables, and append its other hidden variables."""
        store = self._store
        self._passed[goal] = True
        for slot in range(store.starts[goal], store.starts[goal + 1]):
            variable = store.literals[slot] & ~1
            if store.hidden[variable] and not self._reached[variable]:
                self._reached[variable] = True
                variables.append(variable)

    def _wake(self, clause: int) -> None:
        """If the clause has been removed, give its refused variables another try."""
        store = self._store
        if not store.present[clause]:
            for slot in range(store.starts[clause], store.starts[clause + 1]):
                variable = store.literals[slot] & ~1
                if self._refused[variable]:
                    self._refused[variable] = False
                    heappush(self._heap, self._rank(variable))

    def _rank(self, variable: int) -> int:
        """Return a key for the heap: the most clauses that it could add, with the variable in the low 31 bits."""
        positive = self._store.counts[variable]
        negative = self._store.counts[variable + 1]
        return min(positive * negative - positive - negative, 2**31) * 2**31 + variable

    def _eliminate(self, variable: int, growth: int) -> bool:
        """Replace the variable's clauses with their resolvents, unless those are too many. Return whether it went."""
        store = self._store
        positive = store.holding(variable)
        negative = store.holding(variable + 1)
        limit = len(positive) + len(negative) + growth
        self._subsumption.work += len(positive) + len(negative)

        gate = find_gate(store, variable, positive, negative) if positive and negative else None
        if gate:
            pairs = [(gate[0], _without(negative, gate[1])), (_without(positive, gate[0]), gate[1])]
        else:
            pairs = [(positive, negative)]
        positive_premises = [clause for clause in positive if not store.has_goal(clause)]
        negative_premises = [clause for clause in negative if not store.has_goal(clause)]
        most = sum([len(ones) * len(others) for ones, others in pairs])
        if most + len(positive_premises) * len(negative_premises) > HOPELESS * limit:
            return False
        # The first round refuses most variables, and counting resolvents is cheaper than building them.
        if growth == 0 and sum([self._count(ones, others) for ones, others in pairs]) > limit + REPEATS:
            return False

        first = store.count
        resolvents: dict[int, None] = {}
        self._resolve(variable, positive_premises, negative_premises, resolvents, False, 2**31)
        premises = list(resolvents)
        for ones, others in pairs:
            self._resolve(variable, ones, others, resolvents, growth > 0, limit)
        if len(resolvents) > limit:
            store.forget(first)
            self._subsumption.forget()
            return False

        store.record("resolve", variable, gate[0] + gate[1] if gate else ())
        for clause in positive + negative:
            store.remove(clause)
        for clause in premises:
            store.add_premise(clause)
        self._subsumption.apply(premises, list(resolvents)[len(premises) :])
        return True

    def _count(self, positive: list[int], negative: list[int]) -> int:
        """Return the number of pairs whose resolvent is no tautology."""
        store = self._store
        count = 0
        for one in positive:
            store.mark(one)
            for other in negative:
                count += store.clashes(other) == 1
                self._subsumption.work += store.size(other)
        return count

    def _resolve(
        self,
        variable: int,
        positive: list[int],
        negative: list[int],
        resolvents: dict[int, None],
        skip_subsumed: bool,
        most: int,
    ) -> None:
        """Add the resolvents that are no tautologies to `resolvents`, and stop once it has more than `most`."""
        store = self._store
        for one in positive:
            for other in negative:
                self._subsumption.work += store.size(one) + store.size(other)
                store.begin()
                store.push_all(one, variable)
                store.push_all(other, variable + 1)
                if store.tautology or (skip_subsumed and self._subsumption.covers_begun()):
                    continue
                resolvents[store.finish()] = None
                if len(resolvents) > most:
                    return


def _without(clauses: list[int], gate: list[int]) -> list[int]:
    in_gate = set(gate)
    return [clause for clause in clauses if clause not in in_gate]
