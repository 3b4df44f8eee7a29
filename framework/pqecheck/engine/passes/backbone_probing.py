"""Backbone probing: literals of X that hold in every model of the goals become goals themselves.

That changes no model, so the claim fails for the same y. Preprocessors find such literals by search, and the
reduction, which has no solver, often gets stuck without them.
"""

from collections.abc import Iterator, Sequence
from contextlib import closing
from itertools import chain
from operator import neg

from pqecheck.engine import effort
from pqecheck.engine.components import compacted
from pqecheck.engine.context import Context
from pqecheck.engine.evidence import Reduction, Rewrite
from pqecheck.engine.guarded_backend import GuardedBackend
from pqecheck.engine.passes.unit_propagation import forced
from pqecheck.problem import Claim, Problem, rename


def with_forced_units(claim: Claim, context: Context) -> Reduction:
    """For a claim whose G comes first. It takes many variables, and a backend that can keep the effort brief."""
    f, quantified, take = claim.problem
    needs = {"assumptions", "budgets"} <= context.backend.cls.capabilities()
    if not needs or len(quantified) < effort.PROBING_COUNT:
        return Reduction([], claim)
    dense, names = compacted(f)
    if len(own := [variable for variable, name in enumerate(names) if name in quantified]) < effort.PROBING_COUNT:
        return Reduction([], claim)
    with closing(context.solver(len(names) - 1)) as sat:
        sat.add(dense)
        found = set[int]()
        if len(f) < effort.DEAR_MODEL:
            found.update(_backbone(sat, own))
        elif "cores" in sat.capabilities:
            fixed = set(map(abs, forced([clause for clause in dense if len(clause) < 2], dense) or ()))
            found.update(_failed(sat, [variable for variable in own if variable not in fixed]))
    units = [[literal] for literal in rename(sorted(found), names)]
    problem = Problem([*units, *f], quantified, range(1, len(units) + len(take) + 1))
    return Reduction([Rewrite("subsume", 0, units)], claim._replace(problem=problem))


def _failed(sat: GuardedBackend, variables: list[int]) -> list[int]:
    """The negations of failed literals, from which propagation alone gives a conflict, if a sample has some."""

    def probed(chosen: Sequence[int]) -> list[int]:
        failed = (next((x for x in (variable, -variable) if sat.propagates([x])), 0) for variable in chosen)
        return [-literal for literal in failed if literal]

    found = probed(sample := effort.sample(variables))
    return probed(variables) if len(found) >= effort.FAILED_SHARE * len(sample) else found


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
