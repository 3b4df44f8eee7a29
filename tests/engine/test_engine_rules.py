"""Pieces of the engine on their own, in the corners that whole small problems seldom reach."""

import runpy
from contextlib import closing
from importlib import import_module
from itertools import chain, permutations, product

import pytest
from hypothesis import example, given

import pqecheck
from certified import audited
from formulas import formulas
from large_cases import STEPS, configuration, large_case, lower_bounds
from legal_plugins import Unhelpful
from pqecheck.checks.resources import new_context
from pqecheck.checks.running import new_progress
from pqecheck.configuration.config import configure
from pqecheck.engine.clause_store import Store
from pqecheck.engine.components import batches
from pqecheck.engine.formula import IndexedFormula
from pqecheck.engine.passes.gate_extraction import contradictory, find_gate
from pqecheck.engine.task import Task
from pqecheck.testing import oracle
from pqecheck.testing.cases import case
from support import PLUGS_ONLY, ROOT, SEEDS

pytestmark = pytest.mark.soundness


def test_batches_hold_every_clause_once_and_share_no_variable(monkeypatch):
    monkeypatch.setattr("pqecheck.engine.components.BATCH", 4)

    @given(formulas(16, 20, (1, 1, 2, 2, 3)))
    def check(clauses):
        found = list(batches(clauses))
        assert sorted(chain(*found)) == list(range(len(clauses)))
        variables = [{abs(literal) for index in batch for literal in clauses[index]} for batch in found]
        assert sum(map(len, variables)) == len(set().union(*variables))
        counts.add(len(found))

    counts = set()
    check()
    assert len(counts) > 2


@given(formulas(3, 12, (1, 2, 2, 2, 3, 3)))
def test_case_splits_find_a_contradiction_exactly_if_there_is_one(formula):
    for start in (formula[:end] for end in range(len(formula) + 1)):
        assert contradictory(start, 3) != oracle.satisfiable(start)
        assert contradictory(start, 0) <= contradictory(start, 3)


def test_a_gate_gives_its_variable_exactly_one_value():
    sizes = set()

    @given(formulas(3, 8, (1, 2, 2, 2, 3, 3)), formulas(3, 8, (1, 2, 2, 2, 3, 3)))
    @example([frozenset([1, 2]), frozenset([-1, -2])], [frozenset([1, -2]), frozenset([-1, 2])])
    @example([frozenset([1, 2])], [frozenset([-1]), frozenset([-2])])
    @example([frozenset([1])], [frozenset([-1])])
    @example([frozenset([1, 2]), frozenset([-2, -3])], [frozenset([2]), frozenset([-2])])
    def check(one, other):
        for shortest, (first, second) in product((1, 2), permutations([one, other])):
            positive, negative = ({c | {x} for c in f if len(c) >= shortest} for x, f in ((4, first), (-4, second)))
            ordered = [sorted(clause, reverse=first is one) for clause in positive | negative]
            store = Store(Task.with_goals_first([], [], ordered, set(), 4))
            output = store.code(4)
            if gate := find_gate(store, output, store.holding(output), store.holding(output ^ 1)):
                gate = [[frozenset(store.written(clause)) for clause in half] for half in gate]
                assert positive.issuperset(gate[0]) and negative.issuperset(gate[1])
                clauses = [*gate[0], *gate[1]]
                assert oracle.judge(clauses, {4}, range(1, len(clauses) + 1), []) == "valid"
                assert not oracle.satisfiable([clause - {4, -4} for clause in clauses])
                sizes.add(tuple(map(len, gate)))

    check()
    assert sizes >= {(1, 1), (1, 2), (2, 1), (2, 2)}


def test_a_clause_that_is_added_late_is_indexed():
    indexed = IndexedFormula([[1, 2]], {2}, range(3), range(2))
    assert indexed.occurrences[1] == [0]
    indexed.add([1])
    assert indexed.occurrences[1] == [0, 1]


@pytest.mark.parametrize("length", range(6))
def test_a_model_is_completed_however_short_it_is(length):
    class Brief(Unhelpful):
        def model(self):
            return range(1, length + 1)

    with closing(new_context(configure(backend=Brief), new_progress()).solver()) as sat:
        assert sat.solve() and sat.model(4) == {v if v <= length else -v for v in range(1, 5)}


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
        assert audited(c.problem, c.solution, tmp_path / "c"), c


@pytest.mark.parametrize("amounts", [{"TRIES": 0}, {"SECONDS": 1e-9, "SHARE": 0}, {"SECONDS": 10**6}])
def test_the_missing_clause_is_right_however_soon_the_effort_ends(monkeypatch, amounts):
    for name, value in amounts.items():
        monkeypatch.setattr(f"pqecheck.engine.missing_clause.{name}", value)
    for c in map(case, range(SEEDS)):
        if c.label == "not-redundant":
            c.check(pqecheck.verify(c.problem, c.solution, config={"isolate": False}, timeout=1000))


@pytest.mark.parametrize("types", sorted((ROOT / "framework").rglob("*.pxd")), ids=lambda path: path.stem)
def test_a_compiled_module_has_the_constants_of_its_source(types):
    """C divides integers without a remainder."""
    compiled = import_module(".".join(types.relative_to(ROOT / "framework").with_suffix("").parts))
    source = runpy.run_path(str(types.with_suffix(".py")))
    numbers = {name: value for name, value in source.items() if name.isupper() and isinstance(value, int | float)}
    assert {name: getattr(compiled, name) for name in numbers} == numbers
