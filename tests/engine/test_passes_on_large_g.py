"""The steps for a large G, alone and together, against the definition on truth tables."""

from collections import Counter

import pytest

import pqecheck
import support
from certified import proved
from large_cases import STEPS, configuration, large_case, lower_bounds, some_steps
from pqecheck.testing import oracle
from support import some_backend

SEEDS = max(600, 2 * support.SEEDS)  # fewer would miss the rare outcomes that are counted here


@pytest.mark.parametrize("steps", [*STEPS, "together"])
def test_the_steps_agree_with_the_oracle(monkeypatch, steps):
    seen = Counter()
    for c in map(large_case, range(3 * SEEDS if steps == "together" else SEEDS)):
        lower_bounds(monkeypatch, c.seed)
        config = configuration(c.seed, STEPS if steps == "together" else [steps])
        result = pqecheck.verify(c.problem, c.solution, backend=some_backend(c.seed, steps), config=config)
        c.check(result)
        done = {key for key in ("defined", "eliminated", "plugs", "windows") if result.statistics[key]}
        seen.update((key, other, c.label) for key in done for other in done)
        seen["several parts"] += result.statistics["parts"] > 1
    if steps == "together":
        for pair in (("defined", "eliminated"), ("defined", "plugs"), ("eliminated", "plugs"), ("defined", "windows")):
            assert min(seen[*pair, label] for label in ("valid", "not-redundant")) >= 5, (pair, seen)
    assert (seen["several parts"] > SEEDS / 100) == (steps in ("parts", "together"))
    for key, step in (("defined", "definitions"), ("eliminated", "resolution")):
        assert (seen[key, key, "valid"] > SEEDS / 20) == (steps in (step, "together"))


@pytest.mark.parametrize("prover", ["cadical153", "glucose"])
def test_every_mixture_of_steps_is_certified(monkeypatch, tmp_path, prover):
    for c in map(large_case, range(prover == "glucose", SEEDS, 1 + (prover == "glucose"))):
        lower_bounds(monkeypatch, c.seed)
        monkeypatch.setattr("pqecheck.certificates.prover._TRIMMING_ASSUMPTIONS", c.seed % 3 * 500)
        config = configuration(c.seed, some_steps(c.seed)) | {"prover": prover}
        c.check(pqecheck.verify(c.problem, c.solution, config=config, certificate=tmp_path / "c"))
        verdict, reason = proved(c.problem, c.solution, tmp_path / "c")
        assert (reason or verdict) == c.label, c


def test_the_oracle_accepts_what_solve_finds(monkeypatch):
    for c in map(large_case, range(SEEDS)):
        lower_bounds(monkeypatch, c.seed)
        config = configuration(c.seed, some_steps(c.seed))
        solution = pqecheck.solve(c.problem, backend=some_backend(c.seed), config=config)
        assert oracle.judge(*c.problem, solution) == "valid", c


def test_the_cases_cover_every_verdict():
    labels = Counter((c.label, len(c.problem.take) == len(c.problem.clauses)) for c in map(large_case, range(SEEDS)))
    assert len(labels) == 6 and min(labels.values()) >= SEEDS / 40
