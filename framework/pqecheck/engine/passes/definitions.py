"""Definitions: a variable of X that needs no choice becomes free, and its definition a premise.

Take a variable that is in no premise, and those of its goals whose other variables are all free. They fix it in
two cases: if for all values of the others one of them forces it; or if they are all the goals with one of
its literals, since making that literal true only where it is forced then harms no goal. Either way a model
stays one when the variable is computed from the free ones, and that value exists for every y. So the claim is
unchanged. The variable may then help to define others.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable
from itertools import chain

from pqecheck.engine import effort
from pqecheck.engine.clause_store import Literals, Store
from pqecheck.engine.context import Context
from pqecheck.engine.passes.gate_extraction import contradictory, find_gate


def define(store: Store, context: Context) -> None:
    hidden, progress = store.hidden(), context.progress
    barred = set(map(abs, hidden.intersection(chain.from_iterable(store.premises))))
    forcing: dict[int, set[Literals]] = defaultdict(set)  # the goals in which a literal is the only hidden one
    changed: dict[int, None] = {}  # as sets, these would get slow to pop from
    postponed: dict[int, None] = {}
    open_in: dict[Literals, int] = {}

    def notice(clauses: Iterable[Literals]) -> None:
        for clause in clauses:
            if len(clause) > effort.DEFINITION_CLAUSES:  # it comes by once for each of its variables
                open_in[clause] = open_in[clause] - 1 if clause in open_in else len(clause & hidden)
                if open_in[clause] != 1:
                    continue
            if len(unknown := clause & hidden) == 1:
                (literal,) = unknown
                forcing[literal].add(clause)
                changed[abs(literal)] = None

    notice(store.goals)
    while changed or postponed:
        last_resort = not changed
        variable, _ = (changed or postponed).popitem()
        if variable in barred:
            continue
        # Gates come first, since they need no new variable and no further check. A wide one is not looked for
        # each time that one of its inputs comes in.
        positive, negative = forcing[variable], forcing[-variable]
        wide = len(positive) + len(negative) > effort.DEFINITION_CLAUSES
        if (last_resort or not wide) and (gate := find_gate(variable, positive, negative)):
            _assume(store, variable, [*gate[0], *gate[1]])
            postponed.pop(variable, None)
        elif last_resort and (literal := _forced_literal(store, variable, forcing)):
            _define_as_forced(store, literal, forcing[literal])
        else:
            if not last_resort:
                postponed[variable] = None
            continue
        store.quantified.remove(variable)
        hidden.remove(variable)
        hidden.remove(-variable)
        notice(store.clauses_of(variable))
        progress.add("defined")
        progress.check_time()


def _forced_literal(store: Store, variable: int, forcing: dict[int, set[Literals]]) -> int | None:
    """A literal of the variable that may be false wherever it is not forced."""
    rare, common = sorted((variable, -variable), key=lambda literal: len(forcing[literal]))
    for literal in (rare, common):
        if len(forcing[literal]) == len(store.occurrences[literal]):
            return literal
    clauses = [*forcing[rare], *forcing[common]]
    if len(clauses) <= effort.DEFINITION_CLAUSES:
        both = {variable, -variable}
        return rare if contradictory((clause - both for clause in clauses), effort.DEFINITION_SPLITS) else None
    return None


def _define_as_forced(store: Store, literal: int, clauses: Iterable[Literals]) -> None:
    """Make the literal true exactly if the rest of one of the clauses is false."""
    reasons = set()
    for rest in [clause - {literal} for clause in clauses]:
        if len(rest) == 1:
            reasons.add(-min(rest))
        else:
            holds = store.new_variable()
            _define_as_or(store, holds, rest)
            reasons.add(-holds)
    _define_as_or(store, literal, reasons)


def _define_as_or(store: Store, output: int, inputs: Collection[int]) -> None:
    if any(-literal in inputs for literal in inputs):
        clauses = [frozenset([output])]
    else:
        clauses = [frozenset([-output, *inputs]), *(frozenset([output, -literal]) for literal in inputs)]
    _assume(store, abs(output), clauses)


def _assume(store: Store, variable: int, clauses: list[Literals]) -> None:
    store.record("define", variable, clauses)
    for clause in clauses:
        store.add_premise(clause)
