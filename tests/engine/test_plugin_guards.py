"""The engine's checks on plugins that are wrong only now and then. Each run ends in a fault or the right verdict."""

from collections import Counter
from contextlib import closing
from random import Random

import pytest

import pqecheck
from certified import claim_of
from large_cases import configuration, large_case, some_steps
from pqecheck import Gate, Repair
from pqecheck.checks.resources import new_context
from pqecheck.checks.running import new_progress
from pqecheck.configuration.config import configure
from pqecheck.engine.counterexamples import too_weak
from pqecheck.engine.evidence import Removable
from pqecheck.engine.missing_clause import missing_clause
from pqecheck.engine.search import Search
from pqecheck.engine.task import Task
from pqecheck.engine.verpqe import ver_pqe
from pqecheck.testing.cases import case
from pqecheck_backends.pysat import Minisat
from support import SEEDS, WORKED

pytestmark = pytest.mark.soundness


@pytest.mark.parametrize("cases", [case, large_case])
def test_a_model_with_one_wrong_literal_gives_no_wrong_verdict(cases):
    class Slips(Minisat):
        def model(self):
            model = list(super().model())
            if model and random.random() < 0.4:
                model[random.randrange(min(len(model), 12))] *= -1
            return model

    outcomes, random = Counter(), Random(0)
    for c in map(cases, range(2 * SEEDS)):
        config = configuration(c.seed, some_steps(c.seed))
        try:
            result = pqecheck.verify(c.problem, c.solution, backend=Slips, config=config)
        except pqecheck.Fault as fault:
            assert "'Slips'" in str(fault), c
            outcomes["fault"] += 1
        else:
            c.check(result)
            outcomes["verdict"] += 1
    assert min(outcomes["fault"], outcomes["verdict"]) > SEEDS / 10


@pytest.mark.parametrize(("point", "cause"), [({1, 2, 3, -4}, "had none"), ({-1, -3}, "wrong model")])
def test_a_point_that_is_no_counterexample_is_a_fault(point, cause):
    with pytest.raises(pqecheck.Fault, match=cause):
        too_weak(claim_of(WORKED, []), point, True, new_context(configure(), new_progress()))


def test_looking_for_the_missing_clause_is_a_second_opinion(monkeypatch):
    monkeypatch.setattr("pqecheck.engine.missing_clause.SECONDS", 1000)
    with pytest.raises(pqecheck.Fault, match="had none"):
        missing_clause(claim_of(WORKED, []), [1, 2, 3, -4], new_context(configure(), new_progress()))


def test_the_solver_that_refuted_a_point_is_asked_about_the_y_that_the_user_gets(monkeypatch):
    monkeypatch.setattr("pqecheck.engine.missing_clause.SECONDS", 1000)
    claim, tools = claim_of(WORKED, []), new_context(configure(), new_progress())
    with closing(Search(Task.of(claim), tools)) as search:
        assert isinstance(ver_pqe(search, [], lambda _: None), Removable) and search.loaded_solvers == 2
        with pytest.raises(pqecheck.Fault, match="had none"):
            missing_clause(claim, [1, 2, 3, -4], tools, search)


def test_a_weak_h_is_confirmed_on_the_users_formula_after_a_reduction(monkeypatch):
    monkeypatch.setattr("pqecheck.engine.driver.run_ver_pqe", lambda *_: Removable({1, 2}))
    with pytest.raises(pqecheck.Fault, match="had none; it or the engine"):
        pqecheck.verify(WORKED, [[1]], take="all", config={"isolate": False, "definitions": False, "resolution": False})


@pytest.mark.parametrize(
    ("repair", "cause"),
    [
        ([4], "not a Repair"),
        (Repair([4.0]), "other than integers"),
        (Repair([4], cube=[True]), "other than integers"),
        (Repair(gates=[(4, ())]), "other than integers"),
        (Repair(gates=[Gate(4, [[1]])]), "malformed"),
        (Repair(gates=[Gate(4, (frozenset([1]),))]), "not tuples"),
        (Repair(gates=[Gate(4, frozenset())]), "not tuples"),
        (Repair(gates=[Gate(4, ((0,),))]), "literals of the formula"),
        (Repair(gates=[Gate(4, ((1.0,),))]), "literals of the formula"),
        (Repair(gates=[Gate(4, ((5,),))]), "literals of the formula"),
        (Repair([1, 4]), "variable 1, which is not quantified"),
        (Repair(gates=[Gate(1, ())]), "variable 1, which is not quantified"),
        (Repair([4], gates=[Gate(4, ())]), "variable 4 twice"),
        (Repair(cube=[], gates=[Gate(4, ())]), "both a cube and gates"),
        (Repair([4], cube=[-1]), "differs from the point in variable 1"),
        (Repair([4], cube=[]), r"clause \[1, -4\] at index 2 false within its cube"),
        (Repair(), r"clause \[-3, 4\] at index 0 false, so"),
    ],
)
def test_a_bad_repair_is_refused(repair, cause):
    class Fixed(pqecheck.Strategy):
        def repair(self, boundary):
            return repair

    with pytest.raises(pqecheck.Fault, match=f"strategy 'Fixed' gave a bad repair: .*{cause}"):
        pqecheck.verify(WORKED, [[1]], strategy=Fixed, config={"isolate": False})
