"""Probing: a hidden literal that holds in every model becomes a goal itself, and simplifies the others.

That changes no model. Preprocessors find such literals by search, and elimination often gets stuck without them.
Failed literals come first, since they need only propagation. A solver then looks for the rest of the backbone.
"""

from contextlib import closing

from pqecheck.engine.budget import Budget
from pqecheck.engine.clause_store import Store
from pqecheck.engine.clause_table import zeros
from pqecheck.engine.components import compacted
from pqecheck.engine.context import Context
from pqecheck.engine.guarded_backend import GuardedBackend
from pqecheck.engine.passes.unit_propagation import simplify
from pqecheck.engine.propagator import Propagator
from pqecheck.engine.technique import Pass
from pqecheck.problem import rename

VARIABLES = 500  # hidden ones, from which on the pass runs

WATCHES = 5  # for each clause, in the search for failed literals
FAILURE_REWARD = 30_000  # more watches for each failed literal

BACKBONE_GOALS = 100_000  # from here on, a model costs too much
FIRST_CONFLICTS = 2000
CONFLICTS = 50  # for each later call
CALLS = 16  # that may be in vain
BACKBONE_REWARD = 0.0625  # more calls for each literal that is found


def probe(store: Store, context: Context) -> None:
    """Add the failed literals' negations, and the backbone as far as a solver finds it quickly."""
    fix_failed(store, context)
    if store.goals >= BACKBONE_GOALS or not {"assumptions", "budgets"} <= context.backend.cls.capabilities():
        return
    dense, names = compacted([store.written(goal) for goal in store.all_goals()])
    hidden = {store.names[code] for code in store.quantified()}
    with closing(context.solver(len(names) - 1)) as sat:
        sat.add(dense)
        found = _backbone(sat, [variable for variable, name in enumerate(names) if name in hidden])
    units = [store.entered([literal]) for literal in rename(sorted(found), names)]
    store.record("subsume", 0, units)
    for unit in units:
        store.add_goal(unit)


def _applies(store: Store, context: Context) -> bool:
    return len(store.quantified()) >= VARIABLES


PASS = Pass(
    "probing", "In `equiv`, look for hidden variables that have only one value.", probe, _applies, requires="resolution"
)


def fix_failed(store: Store, context: Context) -> None:
    """Simplify the goals with the negation of each hidden literal that propagates to a conflict."""
    propagator = Propagator(store)
    budget = Budget(WATCHES * (store.goals + store.premises))
    harmless = zeros("b", len(store.names))  # a literal that another has propagated without a conflict cannot fail
    for literal in range(2, len(store.names)):
        if (
            harmless[literal]
            or propagator.true[literal ^ 1]
            or not (store.hidden[literal] and store.occurrences(literal))
        ):
            continue
        if propagator.conflict or budget.exhausted:
            break
        context.progress.check_time()
        work = propagator.work
        fixed = propagator.assigned
        if propagator.assume(literal):
            for place in range(fixed, propagator.assigned):
                harmless[propagator.trail[place]] = True
            propagator.backtrack(fixed)
        else:
            propagator.backtrack(fixed)
            propagator.conflict = not propagator.assume(literal ^ 1)
            budget.earn(FAILURE_REWARD)
        budget.spend(propagator.work - work)
    simplify(store, propagator)


def _backbone(sat: GuardedBackend, variables: list[int]) -> list[int]:
    """Return literals of these variables that hold in every model. Each model rules some candidates out."""
    found: list[int] = []
    if not sat.solve(budget=FIRST_CONFLICTS):
        return found
    model = sat.model(sat.variables)
    candidates = [literal for literal in variables + [-variable for variable in variables] if literal in model]
    near = [-literal for literal in candidates]  # a model that differs from the last rules out the most
    budget = Budget(CALLS)
    while candidates and not budget.exhausted:
        candidate = candidates.pop()
        answer = sat.solve([-candidate], near, CONFLICTS)
        near = []
        if answer is False:
            sat.add([[candidate]])
            found.append(candidate)
            budget.earn(BACKBONE_REWARD)
            continue
        budget.spend()
        if answer:
            model = sat.model(sat.variables)
            candidates = [literal for literal in candidates if literal in model]
            near = [-literal for literal in candidates]
    return found
