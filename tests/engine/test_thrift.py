"""`solve` as it treats a large F, here on small ones."""

from collections import Counter
from contextlib import closing
from itertools import islice

import pytest

import pqecheck
from formulas import parity
from large_cases import large_case
from pqecheck.checks.running import Runner, new_progress
from pqecheck.configuration.config import configure
from pqecheck.engine import effort
from pqecheck.engine.passes.independent_parts import whole
from pqecheck.engine.passes.simplification import simplified
from pqecheck.engine.passes.thrift import Thrift
from pqecheck.engine.reference_solver import solve
from pqecheck.engine.search import Search
from pqecheck.engine.verpqe import VerPQE
from pqecheck.problem import Claim, largest_variable, rename
from pqecheck.testing import oracle
from pqecheck.testing.cases import case
from support import SEEDS, marked


@pytest.fixture(autouse=True)
def every_f_is_large(monkeypatch):
    monkeypatch.setattr(effort, "LARGE_F", 0)
    monkeypatch.setattr(effort, "PAUSE_PLUGS", 1)


def first_clauses(problem, count, **config):
    context = Runner(configure(config), new_progress()).context
    clauses = list(islice(solve(Claim(problem, [], largest_variable(problem.clauses)), context), count))
    return clauses, context.progress.statistics()


@pytest.mark.parametrize("backend", marked(["minisat", "glucose", "cadical"], "minisat"))
def test_the_oracle_accepts_its_answers(monkeypatch, backend):
    jumps, ask = Counter(), Search.has_boundary_point

    def watched(search, budget=None, near=()):
        jumps[bool(near)] += 1
        return ask(search, budget, near)

    monkeypatch.setattr(Search, "has_boundary_point", watched)
    for seed in range(SEEDS // 2):
        monkeypatch.setattr(effort, "SHORTENING_CREDIT", seed % 2 * 10)
        for c in case(seed), large_case(seed):
            config = {"isolate": False, "passes": seed % 3 == 0, "thrift": True}
            assert oracle.judge(*c.problem, pqecheck.solve(c.problem, backend=backend, config=config)) == "valid", c
    assert jumps[True] > SEEDS / 20


@pytest.mark.parametrize("backend", marked(["minisat", "picosat"], "minisat"))
def test_the_oracle_accepts_its_answers_after_a_new_start(monkeypatch, backend):
    monkeypatch.setattr(effort, "LARGE_SHARE", 2)
    shrunk = 0
    for seed in range(SEEDS // 2):
        monkeypatch.setattr(effort, "FIRST_CLAUSES", 1 + seed % 3)
        monkeypatch.setattr(effort, "FIRST_PLUGGING_WORK", seed % 2 * 1000)
        for c in case(seed), large_case(seed):
            problem = c.problem._replace(take=c.problem.take[:: 1 + seed % 4])
            clauses, statistics = first_clauses(problem, None, backend=backend)
            assert oracle.judge(*problem, clauses) == "valid" and statistics["redundant"] == len(problem.take), c
            shrunk += statistics["eliminated"] > 0
    assert shrunk > SEEDS / 20


def test_a_new_start_has_only_the_components_of_g_and_keeps_its_variables():
    problem = pqecheck.Problem([[1, 4], [-4, 5], [-5, 2], [6, 3], [-6, 7], [8, 9]], {4, 5, 6}, [1])
    context = Runner(configure(), new_progress()).context
    ((f, x, take), h, variables), names = simplified(Claim(problem, [], 9), [[1, 2, 8]], context)
    f = [sorted(rename(clause, names)) for clause in f]
    assert (f[0], sorted(f[1:]), rename(x, names)) == ([1, 4], [[-4, 2], [1, 2, 8], [8, 9]], [4])
    assert (list(take), h, variables) == ([1], [], 5)


def test_it_saves_the_searches_that_drop_no_literal(monkeypatch):
    searches, refutes = Counter(), Search.refutes
    for thrift in (True, False):
        monkeypatch.setattr(Search, "refutes", lambda *a, on=thrift: searches.update([on]) or refutes(*a))
        assert set(map(len, first_clauses(parity(40), 20, thrift=thrift)[0])) == {40}
    assert 20 * searches[True] < searches[False]


def test_plugs_that_go_on_lead_to_a_new_start(monkeypatch):
    monkeypatch.setattr(effort, "FIRST_CLAUSES", 10**6)
    for work, expected in (effort.FIRST_PLUGGING_WORK, False), (1, True):
        monkeypatch.setattr(effort, "FIRST_PLUGGING_WORK", work)
        assert bool(first_clauses(pqecheck.generate_random(100, seed=0), 20)[1]["eliminated"]) == expected


def test_y_is_ordered_by_its_distance_from_g():
    """Variable 1 has no path to G."""
    problem = pqecheck.Problem([[7, 5], [-7, 8, -2], [-8, 9], [9, 4], [4, -3], [-5, 6], [1]], {7, 8, 9}, [1])
    context = Runner(configure(), new_progress()).context
    with closing(VerPQE(whole(Claim(problem, [], 9)), context)) as engine:
        assert Thrift(engine.search, range(1, 7)).free == [5, 2, 6, 4, 3, 1]


def test_jumps_find_as_many_clauses_with_fewer_plugs(monkeypatch):
    problems, plugs = [pqecheck.generate_random(100, seed=seed) for seed in (0, 1, 7)], []
    for for_a_clause, for_a_pause in (0, 0), (effort.JUMP_WAGE, 0), (0, effort.PAUSE_JUMPS):
        monkeypatch.setattr(effort, "JUMP_WAGE", for_a_clause)
        monkeypatch.setattr(effort, "PAUSE_JUMPS", for_a_pause)
        found = [first_clauses(problem, 20) for problem in problems]
        assert [len(clauses) for clauses, _ in found] == [20] * 3
        plugs.append(sum(statistics["plugs"] for _, statistics in found))
    assert plugs[0] > max(plugs[1], 2 * plugs[2])
