"""Seeded problems with a large G, and bounds so low that small problems meet every hand-over between steps."""

from functools import cache
from random import Random

from pqecheck import Problem
from pqecheck.generate.shapes import shuffled, small_problem
from pqecheck.testing import oracle
from pqecheck.testing.cases import Case
from support import PLUGS_ONLY, STRATEGIES

STEPS = list(PLUGS_ONLY)
_LOW = {
    "task.LARGE_SHARE": (0, 0, 1 / 4, 2),
    "task.LARGE_COUNT": (1, 2),
    "components.GAPS": (0, 5),
    "components.BATCH": (1, 8, 10_000),
    "cores.CONFLICTS": (1,),
    "cores.ASSUMPTIONS": (-(10**6), 100_000),
    "passes.bulk_implication.SELECTING_VARIABLES": (0, 3000),
    "passes.definitions.CLAUSES": (3, 64),
    "passes.definitions.SPLITS": (0, 1, 4),
    "passes.enumeration.GOALS": (1, 2000),
    "passes.enumeration.FIRST_PLUGS": (0, 0, 1 / 512),
    "passes.joint_test.SMALL_Y": (0, 16),
    "passes.joint_test.PLUGS_PER_GOAL": (0, 0.1, 4),
    "passes.reverse_propagation.FIRST_CALLS": (0, 10**6),
    "passes.variable_elimination.GROWTH": ((-3,), (-1,), (-2, 0), (0, 1, 50)),
    "passes.variable_elimination.WORK": (1, 30, 10**6),
    "passes.variable_elimination.WORK_PER_GOAL": (0, 1),
    "passes.variable_elimination.PROMISING_COUNT": (0, 100),
    "passes.variable_elimination.KEPT_SHARE": (0, 1 / 2, 1, 1),
    "passes.widening.GOALS": (1, 16),
    "passes.windows.CONFLICTS": (1,),
    "passes.windows.PLUGS": (0, 1, 2),
    "passes.windows.SHARE": (1 / 3, 1),
    "passes.windows.SHARE_ONCE_LOADED": (1 / 12, 1),
}


def set_limit(monkeypatch, name, value):
    """Change a constant of the engine, such as "passes.windows.PLUGS", for one test."""
    monkeypatch.setattr(f"pqecheck.engine.{name}", value)


def lower_bounds(monkeypatch, seed):
    random = Random(f"bounds {seed}")
    for name, values in _LOW.items():
        set_limit(monkeypatch, name, random.choice(values))


def configuration(seed, steps):
    random = Random(seed)
    return {
        **PLUGS_ONLY,
        **dict.fromkeys(steps, True),
        "strategy": random.choice(["auto", "skolem", *STRATEGIES]),
        "window_size": random.choice((1, 3, 200)),
        "widening": "parts" in steps,  # or a second try would count as a second part
        "propagation": seed % 3 == 0,
        "joint": random.random() < 0.8,
        "isolate": False,
    }


def some_steps(seed):
    """Every subset in turn, and all of them more often."""
    return [step for place, step in enumerate(STEPS) if min(seed % 20, 15) >> place & 1]


@cache
def large_case(seed):
    """One formula, or two that share some of Y or nothing. G is all of F, or most of it."""
    random = Random(f"large {seed}")
    clauses, quantified, _ = small_problem(random, random.choice((7, 9, 13)))
    if len({abs(x) for clause in clauses for x in clause}) < 10:
        more, hidden, _ = small_problem(random, 6)
        shared = random.choice((0, 0.7))
        names = {v: v if v not in hidden | quantified and random.random() < shared else v + 20 for v in range(1, 20)}
        clauses = clauses + [[names[x] if x > 0 else -names[-x] for x in clause] for clause in more]
        quantified |= {names[x] for x in hidden}
    share = random.choice((1, 1, 1, 0.9, 0.7, 0.5))
    take = [position for position in range(1, len(clauses) + 1) if random.random() < share]
    problem, _ = shuffled(Problem(clauses, quantified, take), [], random, gaps=1000 * (seed % 10 == 9))
    solution, luck = oracle.solution(*problem), random.random()
    if solution and luck < 0.35:
        del solution[random.randrange(len(solution))]
    elif solution and luck < 0.5:
        clause = random.choice(solution)
        solution.insert(random.randrange(len(solution)), clause[1:])
    return Case(seed, problem, solution, oracle.judge(*problem, solution))
