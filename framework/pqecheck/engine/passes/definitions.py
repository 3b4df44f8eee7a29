"""Definitions: a variable of X that needs no choice becomes free, and its definition a premise.

Take a variable that is in no premise, and those of its goals whose other variables are all free. They fix it in
two cases: if for all values of the others one of them forces it; or if they are all the goals with one of
its literals, since making that literal true only where it is forced then harms no goal. Either way a model
stays one when the variable is computed from the free ones, and that value exists for every y. So the claim is
unchanged. The variable may then help to define others.
"""

from collections import defaultdict
from collections.abc import Collection

from pqecheck.engine.clause_store import Store
from pqecheck.engine.clause_table import zeros
from pqecheck.engine.context import Context
from pqecheck.engine.passes.gate_extraction import contradictory, find_gate
from pqecheck.engine.technique import Pass
from pqecheck.problem import Clause

# The limits for a definition that is no known gate.
CLAUSES = 64
SPLITS = 4


def define(store: Store, context: Context) -> None:
    """Turn the definitions among the goals into premises, from the free variables on."""
    definitions = _Definitions(store)
    definitions.bar_premises()
    for goal in store.all_goals():
        definitions.notice(goal, store.hidden_in(goal))
    while definitions.changed or definitions.postponed:
        last_resort = not definitions.changed
        queue = definitions.postponed if last_resort else definitions.changed
        variable, _ = queue.popitem()
        if definitions.attempt(variable, last_resort):
            context.progress.add("defined")
            context.progress.check_time()


PASS = Pass("definitions", "Treat the variables that a large G defines from Y as free.", define, counters=("defined",))


class _Definitions:
    """The state of the pass. A variable is the code of its positive literal."""

    def __init__(self, store: Store) -> None:
        self._store = store
        # The variables to try: first for a gate, and then for any definition. Sets would get slow to pop from.
        self.changed: dict[int, None] = {}
        self.postponed: dict[int, None] = {}
        self._forcing: dict[int, list[int]] = defaultdict(list)
        """For each literal, the goals in which it is the only hidden one."""
        self._open = zeros("i", store.count)
        """For each goal, the number of its hidden literals."""
        self._barred = zeros("b", len(store.names))

    def bar_premises(self) -> None:
        """Rule out the variables that are in a premise."""
        store = self._store
        for clause in range(store.count):
            if store.present[clause] and not store.is_goal[clause]:
                for slot in range(store.starts[clause], store.starts[clause + 1]):
                    self._barred[store.literals[slot] & ~1] = True

    def notice(self, goal: int, hidden: int) -> None:
        """Note that the goal has so many hidden literals now. If that is one, its variable is worth a try."""
        store = self._store
        self._open[goal] = hidden
        if hidden != 1:
            return
        for slot in range(store.starts[goal], store.starts[goal + 1]):
            literal = store.literals[slot]
            if store.hidden[literal] and not self._barred[literal & ~1]:
                self._forcing[literal].append(goal)
                self.changed[literal & ~1] = None

    def attempt(self, variable: int, last_resort: bool) -> bool:
        """Try to define the variable, and return whether that worked. Gates come first, since they are cheapest."""
        store = self._store
        positive = self._forcing[variable]
        negative = self._forcing[variable + 1]
        gate = None
        if last_resort or len(positive) + len(negative) <= CLAUSES:  # a wide gate waits until all its inputs are in
            gate = find_gate(store, variable, positive, negative)
        if not gate and not last_resort:
            self.postponed[variable] = None
            return False
        literal = 0 if gate else self._forced_literal(variable)
        if not gate and not literal:
            return False

        goals = store.holding(variable) + store.holding(variable + 1)
        if gate:
            self._assume(variable, gate[0] + gate[1])
            self.postponed.pop(variable, None)
        else:
            self._define_as_forced(literal)
        store.hidden[variable] = store.hidden[variable + 1] = False
        for goal in goals:
            self.notice(goal, self._open[goal] - 1)
        return True

    def _forced_literal(self, variable: int) -> int:
        """Return a literal of the variable that may be false wherever it is not forced, or else 0."""
        store = self._store
        forcing = self._forcing
        rare = variable + 1 if len(forcing[variable + 1]) < len(forcing[variable]) else variable
        if len(forcing[rare]) == store.counts[rare]:
            return rare
        if len(forcing[rare ^ 1]) == store.counts[rare ^ 1]:
            return rare ^ 1
        clauses = forcing[rare] + forcing[rare ^ 1]
        if len(clauses) > CLAUSES:
            return 0
        both = {store.names[variable], store.names[variable + 1]}
        rests = [frozenset(store.written(clause)) - both for clause in clauses]
        return rare if contradictory(rests, SPLITS) else 0

    def _define_as_forced(self, literal: int) -> None:
        """Make the literal true exactly if the rest of one of its forcing goals is false."""
        store = self._store
        output = store.names[literal]
        reasons = set()
        for clause in self._forcing[literal]:
            rest = set(store.written(clause)) - {output}
            if len(rest) == 1:
                reasons.add(-min(rest))
            else:
                store.variables += 1
                self._define_as_or(store.variables, rest)
                reasons.add(-store.variables)
        self._define_as_or(output, reasons)

    def _define_as_or(self, output: int, inputs: Collection[int]) -> None:
        """Define the output as the disjunction of the inputs. These are literals of the user's."""
        clauses: list[Clause] = [(output,)]
        if set(inputs).isdisjoint([-literal for literal in inputs]):
            clauses = [(-output, *inputs), *[(output, -literal) for literal in inputs]]
        self._assume(self._store.code(output), [self._store.entered(clause) for clause in clauses])

    def _assume(self, literal: int, clauses: list[int]) -> None:
        """Make the definition of the literal's variable a premise."""
        self._store.record("define", literal, clauses)
        for clause in clauses:
            self._store.add_premise(clause)
