"""Backbone probing: literals of X that hold in every model of the goals become goals themselves.

That changes no model, so the claim fails for the same y. Preprocessors find such literals by search, and the
reduction, which has no solver, often gets stuck without them.
"""

from collections.abc import Iterator
from contextlib import closing
from itertools import chain
from operator import neg

from pqecheck.engine import effort
from pqecheck.engine.clause_store import Store
from pqecheck.engine.components import compacted
from pqecheck.engine.context import Context
from pqecheck.engine.guarded_backend import GuardedBackend
from pqecheck.engine.passes.unit_propagation import fix_failed
from pqecheck.problem import rename


def probe(store: Store, context: Context) -> None:
    """First for failed literals. The rest takes models, and a backend that can keep the effort brief."""
    fix_failed(store, context)
    if store.goals >= effort.DEAR_MODEL or not {"assumptions", "budgets"} <= context.backend.cls.capabilities():
        return
    dense, names = compacted(list(map(store.written, store.all_goals())))
    quantified = set(map(store.names.__getitem__, store.quantified()))
    with closing(context.solver(len(names) - 1)) as sat:
        sat.add(dense)
        found = sorted(_backbone(sat, [variable for variable, name in enumerate(names) if name in quantified]))
    store.record("subsume", 0, units := [store.entered([literal]) for literal in rename(found, names)])
    for unit in units:
        store.add_goal(unit)


def _backbone(sat: GuardedBackend, variables: list[int]) -> Iterator[int]:
    """Each model rules out candidates. Each literal that is found pays for a part of another model."""
    if not sat.solve(budget=effort.PROBE_CONFLICTS):
        return
    candidates = list(filter(sat.model(sat.variables).__contains__, chain(variables, map(neg, variables))))
    credit = float(effort.PROBING_MODELS)
    near = list(map(neg, candidates))
    while candidates and credit > 0:
        literal = candidates.pop()
        answer, near = sat.solve([-literal], near, effort.PROBING_CONFLICTS), []
        credit += effort.PROBING_REWARD if answer is False else -1
        if answer is False:
            sat.add([[literal]])
            yield literal
        elif answer:
            candidates = list(filter(sat.model(sat.variables).__contains__, candidates))
            near = list(map(neg, candidates))
