"""Verdicts stay right with the least helpful legal plugins, and with every bound forced low. No fault is excused."""

from collections import Counter
from random import Random

import pytest

import pqecheck
from certified import proved
from large_cases import configuration, large_case, lower_bounds, some_steps
from legal_plugins import Haphazard, Unhelpful
from pqecheck import testing
from pqecheck.testing import oracle
from pqecheck.testing.cases import case
from support import SEEDS

FAMILIES = pytest.mark.parametrize("cases", [case, large_case])
MIXTURES = pytest.mark.parametrize("odd", ["backend", "strategy", "backend strategy"])


class TestUnhelpful(testing.BackendContract):
    plugin = Unhelpful


class TestHaphazard(testing.StrategyContract):
    plugin = Haphazard


def awkward(monkeypatch, seed, odd):
    lower_bounds(monkeypatch, f"{seed} {odd}")
    plugins = {"backend": {"name": Unhelpful, "seed": seed}, "strategy": {"name": Haphazard, "seed": seed}}
    steps = some_steps(seed) if Random(seed).random() < 0.5 else []
    return configuration(seed, steps) | {kind: plugins[kind] for kind in odd.split()}


@pytest.mark.soundness
@FAMILIES
@MIXTURES
def test_verify(monkeypatch, cases, odd):
    reached = Counter()
    for c in map(cases, range(SEEDS)):
        result = pqecheck.verify(c.problem, c.solution, config=awkward(monkeypatch, c.seed, odd))
        c.check(result)
        reached.update(key for key in ("plugs", "windows") if result.statistics[key])
    assert min(reached["plugs"], reached["windows"]) > SEEDS / 20


@pytest.mark.soundness
@FAMILIES
@MIXTURES
def test_solve(monkeypatch, cases, odd):
    for c in map(cases, range(SEEDS // 3)):
        solution = pqecheck.solve(c.problem, config=awkward(monkeypatch, c.seed, odd))
        assert oracle.judge(*c.problem, solution) == "valid", c


@pytest.mark.soundness
@FAMILIES
def test_certificates(monkeypatch, tmp_path, cases):
    for c in map(cases, range(SEEDS // 3)):
        config = awkward(monkeypatch, c.seed, "backend strategy")
        c.check(pqecheck.verify(c.problem, c.solution, config=config, certificate=tmp_path / "c"))
        verdict, reason = proved(c.problem, c.solution, tmp_path / "c")
        assert (reason or verdict) == c.label, c


@pytest.mark.soundness
def test_the_point_and_the_model_agree_on_a_variable_in_no_clause():
    class Nearby(pqecheck.Strategy):
        def repair(self, boundary):
            return pqecheck.Repair(values=boundary.model - boundary.point)

    for seed in range(30):
        config = {"backend": {"name": Unhelpful, "seed": seed}, "strategy": Nearby, "isolate": False}
        assert pqecheck.verify([[1, 3]], [], quantified=[1], take="all", config=config)
