"""Exhaustive simulation: goals over gates with few inputs are evaluated for all their values, a bit for each.

It only propagates the definitions, which are premises, so a goal that comes out true everywhere is implied. That
settles small arithmetic, on which a SAT solver does little better than to try every value in turn.
"""

from collections.abc import Iterable, Sequence
from contextlib import closing

from pqecheck.engine import effort
from pqecheck.engine.components import compacted
from pqecheck.engine.context import Context
from pqecheck.engine.evidence import Rewrite
from pqecheck.problem import Clause, variables_in

_BITS = 14  # inputs that vary within one integer


def simulated(goals: Sequence[Clause], rewrites: Iterable[Rewrite], context: Context) -> set[int]:
    """The indices of the goals that the definitions among the rewrites make true, if their inputs are few enough."""
    definitions = {variable: clauses for rule, variable, clauses in rewrites if rule == "define"}
    if not definitions:
        return set()
    wanted, steps = variables_in(goals), list[tuple[int, list[int]]]()
    inputs = wanted.difference(definitions)
    for variable in filter(wanted.__contains__, reversed(definitions)):
        if len(inputs) > effort.SIMULATED_INPUTS:
            return set()
        for clause in definitions[variable]:
            steps.append((variable if variable in clause else -variable, [-x for x in clause if abs(x) != variable]))
        wanted |= (read := variables_in(definitions[variable]))
        inputs |= read.difference(definitions)
    rounds, order = 2 ** max(len(inputs) - _BITS, 0), sorted(inputs)
    work = rounds * (len(steps) + len(goals))
    if not steps or len(inputs) > effort.SIMULATED_INPUTS or work > effort.SIMULATING_WORK:
        return set()
    if work > effort.FREE_SIMULATING_WORK:
        gates = [clause for variable in wanted.intersection(definitions) for clause in definitions[variable]]
        if _easily_implied(gates, goals, context):
            return set(range(len(goals)))
    everywhere, holding = 2**2 ** min(len(inputs), _BITS) - 1, set(range(len(goals)))
    columns = [everywhere // (2**2**place + 1) for place in range(min(len(inputs), _BITS))]
    for rest in range(rounds):
        context.progress.check_time()
        true = dict.fromkeys([*wanted, *(-variable for variable in wanted)], 0)
        for place, variable in enumerate(order):
            true[variable] = columns[place] if place < _BITS else everywhere * (rest >> place - _BITS & 1)
            true[-variable] = everywhere ^ true[variable]
        for literal, reasons in reversed(steps):
            forced = everywhere
            for reason in reasons:
                forced &= true[reason]
            true[literal] |= forced
        for index in list(holding):
            satisfied = 0
            for literal in goals[index]:
                satisfied |= true[literal]
            if satisfied != everywhere:
                holding.remove(index)
    return holding


def _easily_implied(gates: Sequence[Clause], goals: Sequence[Clause], context: Context) -> bool:
    if not {"assumptions", "budgets"} <= context.backend.cls.capabilities():
        return False
    dense, names = compacted([*gates, *goals])
    with closing(context.solver(len(names) - 1)) as sat:
        sat.add(dense[: len(gates)])
        answers = (sat.solve([-x for x in goal], budget=effort.TRIAL_CONFLICTS) for goal in dense[len(gates) :])
        return all(answer is False for answer in answers)
