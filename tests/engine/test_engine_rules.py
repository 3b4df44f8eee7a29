"""Pieces of the engine on their own, in the corners that whole small problems seldom reach."""

from contextlib import closing
from itertools import chain
from random import Random

import pytest

import pqecheck
from large_cases import STEPS, configuration, large_case, lower_bounds
from legal_plugins import Unhelpful
from pqecheck.checks.running import Runner, new_progress
from pqecheck.configuration.config import configure
from pqecheck.engine import effort
from pqecheck.engine.clause_store import Store
from pqecheck.engine.components import batches
from pqecheck.engine.formula import IndexedFormula
from pqecheck.engine.passes.gate_extraction import contradictory, find_gate
from pqecheck.testing import oracle
from pqecheck.testing.cases import case
from support import PLUGS_ONLY, SEEDS, random_clause

pytestmark = pytest.mark.soundness


def formula(random, variables, most):
    return [frozenset(random_clause(random, variables, 1, 2, 2, 2, 3, 3)) for _ in range(random.randint(0, most))]


def test_batches_hold_every_clause_once_and_share_no_variable(monkeypatch):
    monkeypatch.setattr(effort, "BATCH", 4)
    for random in map(Random, range(SEEDS)):
        clauses = formula(random, range(1, 60), 20)
        found = list(batches(clauses))
        assert sorted(chain(*found)) == list(range(len(clauses)))
        variables = [{abs(literal) for index in batch for literal in clauses[index]} for batch in found]
        assert sum(map(len, variables)) == len(set().union(*variables))


def test_case_splits_find_a_contradiction_exactly_if_there_is_one():
    for random in map(Random, range(4 * SEEDS)):
        clauses = formula(random, [1, 2, 3], 8)
        assert contradictory(clauses, 3) != oracle.satisfiable(clauses)
        assert contradictory(clauses, 0) <= contradictory(clauses, 3)


def test_a_gate_gives_its_variable_exactly_one_value():
    sizes = set()
    for random in map(Random, range(4 * SEEDS)):
        positive, negative = ({c | {x} for c in formula(random, [1, 2, 3], 6)} for x in (4, -4))
        if gate := find_gate(4, positive, negative):
            assert positive.issuperset(gate[0]) and negative.issuperset(gate[1])
            clauses = [*gate[0], *gate[1]]
            assert oracle.judge(clauses, {4}, range(1, len(clauses) + 1), []) == "valid"
            assert not oracle.satisfiable([clause - {4, -4} for clause in clauses])
            sizes.add(tuple(map(len, gate)))
    assert sizes >= {(1, 1), (1, 2), (2, 1), (2, 2)}


def test_undo_restores_the_store():
    def content():
        indices = (
            {key: set(part) for key, part in store.occurrences.items() if part},
            set().union(*store.watches.values()),
        )
        return set(store.goals), set(store.premises), *indices

    for random in map(Random, range(SEEDS)):
        store = Store(formula(random, [1, 2, 3], 8), formula(random, [1, 2, 3], 4), {3}, 3)
        store.commit()
        before = content()
        for clause in formula(random, [1, 2, 3], 12):
            random.choice([store.add_premise, store.remove if clause in store else store.add_goal])(clause)
        store.undo()
        assert content() == before


def test_a_clause_that_is_added_late_is_indexed():
    indexed = IndexedFormula([[1, 2]], {2}, range(3), range(2))
    assert indexed.occurrences[1] == [0]
    indexed.add([1])
    assert indexed.occurrences[1] == [0, 1]


@pytest.mark.parametrize("given", range(6))
def test_a_model_is_completed_however_short_it_is(given):
    class Brief(Unhelpful):
        def model(self):
            return range(1, given + 1)

    with closing(Runner(configure(backend=Brief), new_progress()).context.solver()) as sat:
        assert sat.solve() and sat.model(4) == {v if v <= given else -v for v in range(1, 5)}


def test_a_variable_that_is_forced_for_both_values_of_another_is_defined():
    config = PLUGS_ONLY | {"definitions": True, "isolate": False}
    f = [[1, 2], [-1, 2], [3, -2], [4, -2], [5, -2]]
    result = pqecheck.verify(f, [[3], [4], [5]], quantified=[2], take="all", config=config)
    assert result and result.statistics["defined"] == 1


def test_a_window_of_one_variable_keeps_it_quantified():
    config = PLUGS_ONLY | {"window_size": 2, "isolate": False}
    result = pqecheck.verify([[1], *[[2, 3]] * 9], [], quantified=[1], take=[1], config=config)
    assert result and result.statistics["windows"]


def test_a_long_core_is_shortened_without_the_backends_help():
    f = [[7, 50], [30, -50], *([v, 51] for v in range(1, 41))]
    backend = type("Coreless", (Unhelpful,), {"limit": pqecheck.Backend.limit})
    assert pqecheck.solve(f, quantified=[50, 51], take=[1], backend=backend, config={"isolate": False}) == [[7, 30]]


@pytest.mark.parametrize("backend", ["picosat", "minisat"])
def test_all_steps_are_certified_with_and_without_assumptions(monkeypatch, tmp_path, backend):
    for c in map(large_case, range(SEEDS)):
        if backend == "picosat":
            lower_bounds(monkeypatch, c.seed)
        config = configuration(c.seed, STEPS) | {"backend": backend}
        c.check(pqecheck.verify(c.problem, c.solution, config=config, certificate=tmp_path / "c"))
        assert pqecheck.audit(c.problem, c.solution, tmp_path / "c"), c


@pytest.mark.parametrize(
    "amounts", [{"MISSING_TRIES": 0}, {"MISSING_SECONDS": 1e-9, "MISSING_SHARE": 0}, {"MISSING_SECONDS": 10**6}]
)
def test_the_missing_clause_is_right_however_soon_the_effort_ends(monkeypatch, amounts):
    for name, value in amounts.items():
        monkeypatch.setattr(effort, name, value)
    for c in map(case, range(SEEDS)):
        if c.label == "not-redundant":
            c.check(pqecheck.verify(c.problem, c.solution, config={"isolate": False}, timeout=1000))
