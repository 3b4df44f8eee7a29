"""Every backend, strategy and shortcut against the definition, on truth tables."""

from collections import Counter
from itertools import product

import pytest

import pair_cases
import pqecheck
import support
from large_cases import large_case
from pqecheck.engine.schedules import PASSES
from pqecheck.testing import oracle
from pqecheck.testing.cases import case
from pqecheck_backends.auto import Auto
from support import BACKENDS, PLUGS_ONLY, STRATEGIES, WORKED, some_backend, write

SEEDS = max(600, 2 * support.SEEDS)  # fewer would miss the rare outcomes that are counted here
SHORTCUTS = [
    {},
    PLUGS_ONLY | {"window_size": 1, "joint": False},
    PLUGS_ONLY | {"windows": False, "joint": False},
    PLUGS_ONLY | {"window_size": 2},
]


@pytest.mark.parametrize("strategy", [*STRATEGIES, pytest.param({"name": "auto", "patience": 0}, id="impatient")])
def test_agrees_with_the_oracle(strategy):
    """Each seed has one backend and one set of shortcuts, and the strategy meets every pair of them."""
    totals, met = Counter(), set()
    for seed in range(SEEDS):
        backend, shortcuts = some_backend(seed, strategy), (seed + seed // 10) % len(SHORTCUTS)
        met.add((backend, shortcuts))
        config = {"backend": backend, "strategy": strategy, "isolate": False, **SHORTCUTS[shortcuts]}
        result = pqecheck.verify(case(seed).problem, case(seed).solution, config=config)
        case(seed).check(result)
        totals.update(plugs=result.statistics["plugs"])
        totals.update(grew=result.statistics["windows"] > result.statistics["taken_clauses"])
    assert totals["plugs"] > SEEDS / 2 and totals["grew"] > SEEDS / 100
    assert len(met) == len(BACKENDS) * len(SHORTCUTS)


@pytest.mark.parametrize("preset", ["default", "paper", "circuits", "debug"])
def test_presets_agree_with_the_oracle(preset):
    for seed in range(SEEDS, SEEDS + SEEDS // 20):
        case(seed).check(pqecheck.verify(case(seed).problem, case(seed).solution, config=preset))


def as_cubes(clauses, y, path):
    """Write the models of the clauses on Y as a list of cubes, which is read as a graph."""
    points = [
        point for point in product(*((v, -v) for v in y)) if oracle.satisfiable([*clauses, *([x] for x in point)])
    ]
    lines = [" ".join(map(str, [*point, 0])) for point in points]
    return write(path, "\n".join([f"p dnf {max(y)} {len(lines)}", *lines, ""]))


def checked_runs(seed, config, folder):
    """Yield the results of some claims of each kind, once the oracle has agreed with them."""
    for c in case(seed), large_case(seed):
        c.check(result := pqecheck.verify(c.problem, c.solution, config=config))
        yield result
    pair = pair_cases.pair_case(seed)
    pair.check(result := pqecheck.equiv(pair.original, pair.result, show=pair.y, config=config))
    yield result
    assert (result := pqecheck.equiv(pair.original, pair.original, show=pair.y, config=config))
    yield result
    if 0 < len(pair.y) <= 4:
        cubes = as_cubes(pair.result, pair.y, folder / "cubes")
        result = pqecheck.equiv(pair.original, cubes, show=pair.y, config=config)
        assert result.reason == min(pair.reasons, default=None)
        yield result


@pytest.mark.quick
@pytest.mark.parametrize("entry", PASSES, ids=lambda entry: entry.name)
def test_a_pass_alone_and_all_the_others_agree_with_the_oracle(monkeypatch, tmp_path, entry):
    alone = {"passes": False, entry.name: True}
    if entry.requires:
        alone[entry.requires] = True
    ran = Counter()
    for seed in range(max(30, support.SEEDS // 10)):
        pair_cases.lower_bounds(monkeypatch, seed)
        for is_on, passes in ((True, alone), (False, {entry.name: False})):
            for result in checked_runs(seed, passes | {"isolate": False, "window_size": 2}, tmp_path):
                ran[is_on] += any(step["name"] == entry.name for step in result.statistics["steps"])
    assert ran[True] >= 3 and not ran[False], ran


def test_the_backend_auto_agrees_with_the_oracle_when_every_call_goes_to_kissat(monkeypatch, tmp_path):
    config = {"backend": {"name": "auto", "conflicts": 0}, "isolate": False}
    monkeypatch.delattr(Auto, "_ask_minisat")
    for seed in range(support.SEEDS // 2):
        pair_cases.lower_bounds(monkeypatch, seed)
        assert len(list(checked_runs(seed, config, tmp_path))) >= 4
        problem = case(seed).problem
        assert oracle.judge(*problem, pqecheck.solve(problem, config=config)) == "valid"


def test_the_cases_cover_every_verdict_and_corner():
    cases = [case(seed) for seed in range(SEEDS)]
    labels = Counter(c.label for c in cases)
    assert len(labels) == 4 and min(labels.values()) >= SEEDS / 100
    corners = {
        "empty G": lambda f, x, g, h: f and not g,
        "all of F": lambda f, x, g, h: len(g) == len(f) > 5,
        "empty H": lambda f, x, g, h: not h,
        "empty clause in H": lambda f, x, g, h: [] in h,
        "unsatisfiable F": lambda f, x, g, h: not oracle.satisfiable(f),
        "free clause in G": lambda f, x, g, h: any(x.isdisjoint(map(abs, f[p - 1])) for p in g),
        "sparse numbers": lambda f, x, g, h: max(x, default=0) > 200,
    }
    for name, holds in corners.items():
        assert sum(bool(holds(*c.problem, c.solution)) for c in cases) >= SEEDS / 100, name


@pytest.mark.quick
def test_the_oracle_knows_the_papers_example():
    labels = [oracle.judge(*WORKED, h) for h in ([[1]], [], [[2]], [[3]])]
    assert labels == ["valid", "not-redundant", "not-implied", "quantified-variable"]
    assert oracle.solution(*WORKED) == [[1]]


@pytest.mark.quick
def test_the_oracles_bit_tricks_equal_plain_enumeration():
    for c in map(case, range(150)):
        (f, x, take), h = c.problem, c.solution
        variables = sorted({abs(literal) for clause in f + h for literal in clause})
        if len(variables) > 9 or c.label == "quantified-variable":
            continue
        rest = [clause for position, clause in enumerate(f, 1) if position not in take]
        points = [set(point) for point in product(*((v, -v) for v in variables))]
        left, right = (
            {frozenset(v for v in p if abs(v) not in x) for p in points if all(map(p.intersection, clauses))}
            for clauses in (f, rest + h)
        )
        assert (left == right) == (c.label == "valid")
