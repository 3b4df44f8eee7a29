"""Backbone probing: literals of X that hold in every model of the goals become goals themselves.

That changes no model, so the claim fails for the same y. Preprocessors find such literals by search, and the
reduction, which has no solver, often gets stuck without them.
"""

from collections.abc import Iterator
from contextlib import closing
from itertools import chain
from operator import neg

from pqecheck.engine import effort
from pqecheck.engine.context import Context
from pqecheck.engine.evidence import Reduction, Rewrite
from pqecheck.engine.guarded_backend import GuardedBackend
from pqecheck.problem import Claim, Problem, Renumbering, rename, variables_in


def with_forced_units(claim: Claim, context: Context) -> Reduction:
    """For a claim whose G comes first. It takes many variables, and a backend that can keep the effort brief."""
    variables = claim.problem.quantified and claim.problem.quantified & variables_in(claim.problem.clauses)
    if len(variables) < effort.PROBING_COUNT or not {"assumptions", "budgets"} <= context.backend.cls.capabilities():
        return Reduction([], claim)
    (f, quantified, take), numbers = claim.problem, Renumbering()
    with closing(context.solver()) as sat:
        sat.add(map(numbers.of, f))
        sat.variables = len(numbers.names) - 1
        units = [[literal] for literal in rename(_backbone(sat, numbers.of(sorted(variables))), numbers.names)]
    problem = Problem([*units, *f], quantified, range(1, len(units) + len(take) + 1))
    return Reduction([Rewrite("subsume", 0, units)], claim._replace(problem=problem))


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
