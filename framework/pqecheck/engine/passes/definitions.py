"""Definitions: a variable of X that needs no choice becomes free, and its definition a premise.

Take a variable that is in no premise, and those of its goals whose other variables are all free. They fix it in
two cases: if for all values of the others one of them forces it; or if they are all the goals with one of
its literals, since making that literal true only where it is forced then harms no goal. Either way a model
stays one when the variable is computed from the free ones, and that value exists for every y. So the claim is
unchanged. The variable may then help to define others.
"""

from collections import defaultdict
from collections.abc import Collection

from pqecheck.engine import effort
from pqecheck.engine.clause_store import Store
from pqecheck.engine.clause_table import zeros
from pqecheck.engine.context import Context
from pqecheck.engine.passes.gate_extraction import contradictory, find_gate


def define(store: Store, context: Context) -> None:
    definitions = _Definitions(store)
    definitions.bar()
    for goal in store.all_goals():
        definitions.notice(goal, store.hidden_in(goal))
    while definitions.changed or definitions.postponed:
        last_resort = not definitions.changed
        variable, _ = (definitions.changed or definitions.postponed).popitem()
        if definitions.attempt(variable, last_resort):
            context.progress.add("defined")
            context.progress.check_time()


class _Definitions:
    """A variable is the code of its positive literal."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self.changed: dict[int, None] = {}  # as sets, these would get slow to pop from
        self.postponed: dict[int, None] = {}
        self._forcing: dict[int, list[int]] = defaultdict(list)
        """The goals in which a literal is the only hidden one."""
        self._open, self._barred = zeros("i", store.count), zeros("b", len(store.names))
        """The hidden literals of each goal, and whether a variable is in a premise."""

    def bar(self) -> None:
        store = self._store
        for clause in range(store.count):
            if store.present[clause] and not store.is_goal[clause]:
                for slot in range(store.starts[clause], store.starts[clause + 1]):
                    self._barred[store.literals[slot] & ~1] = True

    def notice(self, goal: int, hidden: int) -> None:
        """So many of its literals are hidden now."""
        store, self._open[goal] = self._store, hidden
        if hidden != 1:
            return
        for slot in range(store.starts[goal], store.starts[goal + 1]):
            literal = store.literals[slot]
            if store.hidden[literal] and not self._barred[literal & ~1]:
                self._forcing[literal].append(goal)
                self.changed[literal & ~1] = None

    def attempt(self, variable: int, last_resort: bool) -> bool:
        """Gates come first, since they need no new variable and no further check."""
        store, positive, negative = self._store, self._forcing[variable], self._forcing[variable + 1]
        goals = []
        # A wide one is not looked for each time that one of its inputs comes in.
        narrow = len(positive) + len(negative) <= effort.DEFINITION_CLAUSES
        if (last_resort or narrow) and (gate := find_gate(store, variable, positive, negative)):
            goals = store.holding(variable) + store.holding(variable + 1)
            self._assume(variable, gate[0] + gate[1])
            self.postponed.pop(variable, None)
        elif last_resort and (literal := self._forced_literal(variable)):
            goals = store.holding(variable) + store.holding(variable + 1)
            self._define_as_forced(literal)
        else:
            if not last_resort:
                self.postponed[variable] = None
            return False
        store.hidden[variable] = store.hidden[variable + 1] = False
        for goal in goals:
            self.notice(goal, self._open[goal] - 1)
        return True

    def _forced_literal(self, variable: int) -> int:
        """A literal of the variable that may be false wherever it is not forced, if it has one."""
        store, forcing = self._store, self._forcing
        rare = variable + (len(forcing[variable + 1]) < len(forcing[variable]))
        if len(forcing[rare]) == store.counts[rare]:
            return rare
        if len(forcing[rare ^ 1]) == store.counts[rare ^ 1]:
            return rare ^ 1
        if len(clauses := forcing[rare] + forcing[rare ^ 1]) > effort.DEFINITION_CLAUSES:
            return 0
        both = {store.names[variable], store.names[variable + 1]}
        rests = [frozenset(store.written(clause)) - both for clause in clauses]
        return rare if contradictory(rests, effort.DEFINITION_SPLITS) else 0

    def _define_as_forced(self, literal: int) -> None:
        """Make the literal true exactly if the rest of one of its forcing goals is false."""
        store, output, reasons = self._store, self._store.names[literal], set()
        for rest in [set(store.written(clause)) - {output} for clause in self._forcing[literal]]:
            if len(rest) == 1:
                reasons.add(-min(rest))
            else:
                store.variables += 1
                self._define_as_or(store.variables, rest)
                reasons.add(-store.variables)
        self._define_as_or(output, reasons)

    def _define_as_or(self, output: int, inputs: Collection[int]) -> None:
        """These are literals of the user's."""
        clauses = [(-output, *inputs), *[(output, -literal) for literal in inputs]]
        always = not set(inputs).isdisjoint([-literal for literal in inputs])
        self._assume(self._store.code(output), [self._store.entered(c) for c in ([(output,)] if always else clauses)])

    def _assume(self, literal: int, clauses: list[int]) -> None:
        self._store.record("define", literal, clauses)
        for clause in clauses:
            self._store.add_premise(clause)
