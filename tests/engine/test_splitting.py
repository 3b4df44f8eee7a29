"""Splitting on a graph's decisions, against truth tables."""

from collections import Counter
from functools import reduce
from operator import and_, or_
from random import Random

import pytest

from legal_plugins import Unhelpful
from pqecheck.checks.running import Runner, new_progress
from pqecheck.claims.encoding import encode
from pqecheck.configuration.config import configure
from pqecheck.engine import effort
from pqecheck.engine.passes import splitting
from pqecheck.formats.forms.graph import AND, ITE, OR, TRUE, Graph
from pqecheck.limits import DEFAULT_LIMITS
from pqecheck.testing import oracle
from support import SEEDS, random_clause

pytestmark = pytest.mark.soundness

VARIABLES = [1, 2, 3, 4, 5, 6]
TABLES = oracle.Tables(VARIABLES)


@pytest.fixture
def asked(monkeypatch):
    """The goals that went to a solver with the whole graph."""
    goals, whole = [], splitting.not_implied
    monkeypatch.setattr(effort, "SPLITTING_COUNT", 1)
    monkeypatch.setattr(splitting, "not_implied", lambda *given: goals.extend(given[1]) or whole(*given))
    return goals


class Compiler:
    """Gives edges with their truth tables. Now and then it takes another path's node, which is mostly wrong."""

    def __init__(self, random, variables=VARIABLES):
        self.random, self.graph, self.made = random, Graph("g", "nnf", False, DEFAULT_LIMITS), {}
        self.edges = {v: self.graph.input(None, v, 0) for v in variables}

    def literal(self, x):
        return self.edges[abs(x)] * (1 if x > 0 else -1), TABLES.cnf([[x]])

    def both(self, one, other):
        return self.graph.gate(AND, [one[0], other[0]], 0), one[1] & other[1]

    def compiled(self, models, variables):
        if not (models and variables):
            return (TRUE, TABLES.cnf([])) if models else (-TRUE, 0)
        key = len(variables), TABLES.exists(set(VARIABLES) - set(variables), models)
        if self.made and self.random.random() < 0.02:
            return self.random.choice(list(self.made.values()))
        if key not in self.made:
            (v, *rest), gate = variables, self.graph.gate
            yes, no = self.literal(v), self.literal(-v)
            high, low = (self.compiled(models & side[1], rest) for side in (yes, no))
            ones, others = self.both(yes, high), self.both(no, low)
            edge = self.random.choice([(ITE, [yes[0], high[0], low[0]]), (OR, [ones[0], others[0]])])
            self.made[key] = gate(*edge, 0), ones[1] | others[1]
        return self.made[key]

    def failures(self, f, root, backend="minisat", goals=lambda root: [root]):
        definitions, goal, _ = encode(self.graph, [root], {e: v for v, e in self.edges.items()}, len(self.edges))
        context = Runner(configure(backend=backend), new_progress()).context
        return list(splitting.not_implied_by_gates([*f, *definitions], len(definitions), goals(goal), context))


@pytest.mark.parametrize("backend", ["minisat", "cadical", Unhelpful])
def test_a_root_is_shown_exactly_if_it_is_implied(asked, backend):
    outcomes = Counter()
    for seed in range(SEEDS):
        compiler = Compiler(random := Random(seed))
        f = [VARIABLES, *(random_clause(random, VARIABLES, 2, 2, 3) for _ in range(random.randint(1, 7)))]
        root, table = compiler.compiled(TABLES.cnf(f), VARIABLES)
        if seed % 5 == 0:  # these cases may overlap
            other = compiler.literal(random.choice(VARIABLES))
            root, table = compiler.graph.gate(OR, [root, other[0]], 0), table | other[1]
        if abs(root) == TRUE or not TABLES.cnf(f):
            continue
        asked.clear()
        failures, wrong = compiler.failures(f, root, backend), TABLES.cnf(f) & ~table
        assert bool(failures) == bool(wrong), seed
        for places, model in failures:
            assert places == [0] and TABLES.cnf([[x] for x in model if abs(x) in VARIABLES]) & wrong, seed
        outcomes[bool(wrong), "split" if not asked else "hinted" if len(asked[0]) > 1 else "whole"] += 1
    if backend != Unhelpful:
        assert min(outcomes[False, "split"], outcomes[True, "hinted"], outcomes[False, "whole"]) > SEEDS / 40, outcomes


def test_each_core_that_is_kept_shows_its_literal(asked, monkeypatch):
    """One that lacks a literal gives a wrong verdict only on the rare path that reuses it."""
    walks, show, checked = [], splitting._Walk.show, 0
    monkeypatch.setattr(splitting._Walk, "show", lambda walk, root: walks.append(walk) or show(walk, root))

    def table(literal, cases):
        if abs(literal) in VARIABLES:
            return TABLES.cnf([[literal]])
        return reduce(or_, (reduce(and_, (table(x, cases) for x in case)) for case in cases[literal]))

    for random in map(Random, range(SEEDS)):
        f = [VARIABLES, *(random_clause(random, VARIABLES, 2, 2, 3) for _ in range(random.randint(3, 9)))]
        root, _ = (compiler := Compiler(random)).compiled(TABLES.cnf(f), VARIABLES)
        if abs(root) != TRUE:
            compiler.failures(f, root)
        while walks:
            walk = walks.pop()
            for literal, cores in walk._cores.items():
                for core in cores:
                    path = [[x] for x, bit in walk._bits.items() if core & bit]
                    assert not TABLES.cnf([*f, *path]) & ~table(literal, walk._cases), f
                    checked += bool(path)
    assert checked > SEEDS


def test_a_goal_beside_the_root_is_asked_about_too(asked):
    compiler, f, root = parity(6)
    assert [places for places, _ in compiler.failures(f, root, goals=lambda root: [root, [1]])] == [[1]]


def parity(count):
    """The parity of the first inputs chooses one of two nodes, which the formula both implies."""
    compiler = Compiler(None, range(1, count + 1))
    last = compiler.edges[count]
    nodes = [last, compiler.graph.gate(AND, [last, compiler.edges[count - 1]], 0)]
    for v in range(count - 2, 0, -1):
        nodes = [compiler.graph.gate(ITE, [compiler.edges[v], *nodes[::order]], 0) for order in (1, -1)]
    return compiler, [[count], [count - 1]], nodes[0]


def test_a_deep_graph_with_many_paths_is_walked_once(asked):
    compiler, f, root = parity(3000)
    assert compiler.failures(f, root) == asked == []


def test_a_solver_takes_over_when_the_effort_is_spent(asked, monkeypatch):
    monkeypatch.setattr(effort, "SPLITTING_WORK", 1 / 100)
    compiler, f, root = parity(30)
    assert compiler.failures(f, root) == [] and len(asked) == 1
    assert compiler.failures(f[:1], root)
