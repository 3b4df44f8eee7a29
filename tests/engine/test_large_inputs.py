"""The passes for large inputs, with their bounds lowered: each against truth tables, and then by what it saves."""

import json
import runpy
from collections import Counter
from random import Random

import pytest

import pqecheck
import preprocessing
from certified import proved
from large_cases import large_case
from pqecheck import Problem
from pqecheck.checks.resources import new_context
from pqecheck.checks.running import new_progress
from pqecheck.configuration.config import configure
from pqecheck.engine.guarded_backend import GuardedBackend
from pqecheck.engine.passes import enumeration, widening
from pqecheck.engine.passes.matching import BY_STRUCTURE, Sides, by_structure, image_of, substituted
from pqecheck.problem import Side, largest_variable, variables_in
from pqecheck.testing import oracle
from pqecheck_backends.pysat import Minisat
from support import EXAMPLES, PLUGS_ONLY, ROOT, SEEDS, STORED

shapes = runpy.run_path(str(ROOT / "benchmarks" / "shapes.py"))
HERE = {"isolate": False}


@pytest.fixture
def context():
    return new_context(configure(), new_progress())


@pytest.fixture
def always_enumerating(monkeypatch):
    monkeypatch.setattr(enumeration, "GOALS", 1)
    monkeypatch.setattr(enumeration, "FIRST_PLUGS", 0)


def sides(first, second, y):
    return [Side(clauses, y, largest_variable([*clauses, y])) for clauses in (first, second)]


def decided(case, **options):
    if case.check == "equiv":
        return pqecheck.equiv(case.first, case.second, show=case.y, **options)
    return pqecheck.verify(everything(case), case.second, **options)


def everything(case):
    return Problem(case.first, variables_in(case.first).difference(case.y), range(1, len(case.first) + 1))


@pytest.mark.soundness
def test_enumeration_agrees_with_the_oracle_and_is_certified(always_enumerating, tmp_path):
    seen = Counter()
    for c in map(large_case, range(2 * SEEDS)):
        config = HERE | PLUGS_ONLY | dict.fromkeys(["definitions", "bulk", "parts"][: c.seed % 4], True)
        c.check(result := pqecheck.verify(c.problem, c.solution, config=config, certificate=tmp_path / "c"))
        assert proved(c.problem, c.solution, tmp_path / "c") == result[:2]
        seen[c.label] += any(step["name"] == "enumeration" for step in result.statistics["steps"])
    assert min(seen["valid"], seen["not-redundant"]) > SEEDS / 20, seen


@pytest.mark.soundness
@pytest.mark.parametrize("model", [[-1, -2], [1, 2]], ids=["falsifies a goal", "has another y"])
def test_enumeration_evaluates_each_model(always_enumerating, model):
    class Hopeful(Minisat):
        def solve(self):
            self.lying = self._assumptions == [-1]
            return super().solve() or self.lying

        def model(self):
            return model if self.lying else super().model()

    with pytest.raises(pqecheck.Fault, match="falsifies a clause or an assumption"):
        pqecheck.verify(Problem([[1, 2], [1, -2]], {2}, [1, 2]), [], backend=Hopeful, config=HERE | PLUGS_ONLY)


@pytest.mark.soundness
def test_all_of_f_in_place_of_g_agrees_with_the_oracle_and_is_certified(monkeypatch, tmp_path):
    monkeypatch.setattr(widening, "GOALS", 1)
    seen = Counter()
    for c in map(large_case, range(2 * SEEDS)):
        problem = c.problem._replace(take=c.problem.take[:: 1 + c.seed % 3])
        c = c._replace(problem=problem, label=oracle.judge(*problem, c.solution))
        c.check(result := pqecheck.verify(problem, c.solution, config=HERE, certificate=tmp_path / "c"))
        assert proved(problem, c.solution, tmp_path / "c") == result[:2]
        if len(problem.take) < len(problem.clauses):
            seen[c.label, json.loads((tmp_path / "c").read_text())["version"]] += 1
    assert min(seen[key] for key in [("valid", 5), ("valid", 2), ("not-redundant", 2)]) > SEEDS / 30, seen


@pytest.mark.soundness
def test_a_certificate_for_all_of_f_stays_readable_and_has_to_take_all_out(tmp_path):
    files = STORED / "large.qdimacs", STORED / "large.cnf"
    assert pqecheck.audit(*files, STORED / "large-v5.json", take="1-20", expect="valid")
    problem = Problem([[1, 2], [1]], {2}, [1])
    assert pqecheck.verify(problem, [], certificate=tmp_path / "c", config=HERE)
    (tmp_path / "c").write_text(json.dumps(json.loads((tmp_path / "c").read_text()) | {"version": 5}))
    assert "exactly G" in pqecheck.audit(problem, [], tmp_path / "c").reason


@pytest.mark.parametrize("free", [0, 1, 3])
def test_refinement_pairs_a_renumbered_copy_even_where_it_is_symmetric(context, free):
    """Signs are flipped too. With no Y, the two copies of the circuit can only be paired by choice."""
    f = pqecheck.generate_circuit(EXAMPLES / "counter.aag", 30).clauses
    f, y = f + preprocessing.renamed(f, {v: v + 5000 for v in variables_in(f)}), list(range(1, free + 1))
    copy = shapes["renumbered"](f, y).second
    copy = preprocessing.renamed(copy, {v: -v for v in variables_in(copy) if v % 3 == 0 and v not in y})
    premise, goal = sides(f, copy, y)
    matching = by_structure(Sides(premise, goal), context)
    assert matching.keys() == goal.hidden and set(map(abs, matching.values())) == premise.hidden
    assert set(map(frozenset, substituted(copy, image_of(premise, goal, matching)))) == set(map(frozenset, f))


def test_a_changed_clause_leaves_only_its_own_variables_unpaired(context):
    problem = pqecheck.generate_random(1000, seed=1, ratio=3)
    case = shapes["renumbered"](problem.clauses, range(1, 501))
    premise, goal = sides(case.first, case.second[3:], case.y)
    assert len(goal.hidden) - 9 <= len(by_structure(Sides(premise, goal), context)) <= len(goal.hidden)


def test_a_copy_with_its_numbers_is_not_refined(context):
    f = pqecheck.generate_random(1000, seed=1).clauses
    assert not BY_STRUCTURE.is_due(Sides(*sides(f, Random(0).sample(f, len(f)), [1, 2])), context)


@pytest.mark.parametrize("shape", shapes["SHAPES"], ids=lambda shape: shape.__name__)
def test_each_shape_is_valid_and_certified_and_a_damaged_one_is_not(tmp_path, shape):
    case = shape(4000)
    result = decided(case, certificate=tmp_path / "c")
    assert result and not result.statistics["plugs"] and (case.check == "verify" or not result.statistics["sat_calls"])
    files = (case.first if case.check == "equiv" else everything(case)), case.second
    assert pqecheck.audit(*files, tmp_path / "c", expect="valid", **({"show": case.y} if case.check == "equiv" else {}))
    assert decided(case._replace(second=[*case.second, [case.y[0]]])).verdict == "invalid"


def test_a_wrong_matching_pays_for_few_models(monkeypatch):
    models, model = [], GuardedBackend.model
    monkeypatch.setattr(GuardedBackend, "model", lambda *arguments: models.append(1) or model(*arguments))
    assert decided(shapes["tiny_parts"](2000), config=HERE | {"structure": False}) and 0 < len(models) < 100


def test_what_propagation_confirms_is_not_asked_about():
    """H is the resolvents of a chain, none of which contains a clause of F."""
    problem = everything(shapes["Case"]("verify", [[-v, v + 1] for v in range(1, 1001)], [], range(1, 1002, 2)))
    solution = [[-v, v + 2] for v in range(1, 1000, 2)]
    on, off = (
        pqecheck.verify(problem, solution, config=HERE | {"propagation": on, "definitions": False})
        for on in (True, False)
    )
    assert on and off and (on.statistics["sat_calls"], off.statistics["sat_calls"]) == (0, 500)
