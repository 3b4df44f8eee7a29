"""The shipped strategies, and the contracts that every plugin is held to."""

from random import Random

import pytest

import faulty_plugins
import pqecheck
from pqecheck import testing
from pqecheck.engine.formula import IndexedFormula
from pqecheck.generate.shapes import shuffled
from pqecheck.testing.cases import case
from pqecheck_plugins.circuit import Circuit
from pqecheck_plugins.greedy import Greedy
from pqecheck_plugins.skolem import Skolem


def test_the_contracts_can_fail():
    class Lying(testing.BackendContract):
        plugin = faulty_plugins.Lies

    class Idling(testing.StrategyContract):
        plugin = faulty_plugins.Idle

    lying = Lying()
    for test in (lying.test_verdicts_agree_with_truth_tables, lying.test_clauses_accumulate_between_calls):
        with pytest.raises(AssertionError):
            test()
    with pytest.raises(pqecheck.Fault):
        Idling().test_verdicts_agree_with_truth_tables()


def test_greedy_cubes_are_minimal():
    sizes = []

    class Watched(Greedy):
        def repair(self, boundary):
            repair = super().repair(boundary)
            for left_out in [None, *repair.cube]:
                known = {*repair.values, *repair.cube} - {left_out}
                assert all(map(known.intersection, boundary.formula.clauses.values())) == (left_out is None)
            sizes.append(len(repair.cube))
            return repair

    for c in map(case, range(300)):
        pqecheck.verify(c.problem, c.solution, strategy=Watched, config="debug")
    assert sum(size > 1 for size in sizes) > 50


def test_gates_are_recognised_in_any_numbering():
    conjunction = [[4, -1, -2], [-4, 1], [-4, 2]]
    exclusive = [[-5, 4, 3], [-5, -4, -3], [5, -4, 3], [5, 4, -3]]
    choice = [[-6, -5, 1], [-6, 5, 3], [6, -5, -1], [6, 5, -3]]
    problem = pqecheck.Problem([*conjunction, *exclusive, *choice, [7, 6], [-7, -6]], set(range(1, 8)), [])
    for seed in range(20):
        clauses, quantified, _ = shuffled(problem, [], Random(seed))[0]
        assert len(Circuit(IndexedFormula(clauses, quantified, range(8), ()).view).fanout(quantified)) == 4


def test_only_the_gates_that_a_variable_feeds_are_looked_for():
    clauses = [c for g in range(2, 1000) for c in ([g, -g + 1, -1000 - g], [-g, g - 1], [-g, 1000 + g])]
    circuit = Circuit(IndexedFormula(clauses, set(range(1, 2000)), range(2000), ()).view)
    assert circuit.fanout([1990]) == list(range(990, 1000)) and len(circuit.gates) == 10
    assert circuit.fanout([1]) == list(range(2, 1000))


def test_skolem_notices_that_one_clause_has_gone_and_another_has_come():
    formula = IndexedFormula([[2], [-2, 1], [-2, 3]], {2}, range(4), range(3))
    strategy = Skolem()
    strategy.repair(pqecheck.Boundary(formula.view, {1, -2, 3}, (0,), {1, 2, 3}, 0))
    formula.remove(0)
    formula.add([1, 3])
    repair = strategy.repair(pqecheck.Boundary(formula.view, {-1, 2, 3}, (1,), {-1, -2, 3}, 0))
    assert list(repair.values) == [-2]
