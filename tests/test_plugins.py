"""Plugins keep their contract, and those that do not never produce a verdict."""

import json
import re
from importlib.util import find_spec
from random import Random

import pytest

import faulty_plugins
import pqecheck
from pqecheck import Repair, testing
from pqecheck.engine.formula import IndexedFormula
from pqecheck.generators.shapes import shuffled
from pqecheck.testing.cases import case
from pqecheck_plugins.circuit import Circuit
from pqecheck_plugins.greedy import Greedy
from support import BACKENDS, EXAMPLES, PROBLEM, SOLUTION, STRATEGIES, require, run, start


def test_the_contracts_can_fail():
    lying = type("Lying", (testing.BackendContract,), {"plugin": faulty_plugins.Lies})()
    for test in (lying.test_verdicts_agree_with_truth_tables, lying.test_clauses_accumulate_between_calls):
        with pytest.raises(AssertionError):
            test()
    with pytest.raises(pqecheck.Fault):
        type(
            "Idling", (testing.StrategyContract,), {"plugin": faulty_plugins.Idle}
        )().test_verdicts_agree_with_truth_tables()


def test_the_example_package_runs_by_name_from_yaml():
    require(find_spec("pqecheck_example"), "the example plugin: pip install ./examples/plugin")
    finished = run("verify", PROBLEM, SOLUTION, "--config", EXAMPLES / "plugin" / "config.yaml", "--json")
    config = json.loads(finished.stdout)["config"]
    assert finished.returncode == 0
    assert (config["backend"], config["strategy"]) == ({"name": "dpll", "positive_first": True}, "nearby")


@pytest.mark.parametrize(
    ("kind", "name", "cause"),
    [
        ("backend", "raises", "ZeroDivisionError: oops"),
        ("backend", "aborts", "signal 6"),
        ("backend", "exits", "SystemExit"),
        ("backend", "wrongmodel", "wrong model"),
        ("backend", "ignoresplugs", "wrong model"),
        ("backend", "noanswer", "answered None"),
        ("strategy", "throws", "KeyError"),
        ("strategy", "crashes", "signal 6"),
        ("strategy", "idle", "no progress"),
        ("strategy", "changesy", "not quantified"),
        ("strategy", "widecube", "within its cube"),
        ("strategy", "foreigncube", "no progress"),
        ("strategy", "twice", "twice"),
        ("strategy", "bareclause", "not a Repair"),
        ("strategy", "badgate", "literals of the formula"),
    ],
)
def test_a_faulty_plugin_is_named_and_gets_no_verdict(faulty, kind, name, cause):
    finished = run("verify", PROBLEM, SOLUTION, f"--{kind}", name, env=faulty)
    assert (finished.returncode, finished.stdout) == (4, "")
    assert f"{kind} '{name}'" in finished.stderr and cause in finished.stderr
    assert len(finished.stderr.splitlines()) == 1


@pytest.mark.parametrize(
    ("strategy", "words"),
    [("idle", "the clause [-"), ("changesy", "variable "), ("twice", "variable 3"), ("foreigncube", "in variable ")],
)
def test_a_bad_repair_names_the_variable_or_the_clause(faulty, strategy, words):
    assert words in run("verify", PROBLEM, SOLUTION, "--strategy", strategy, env=faulty).stderr


@pytest.mark.parametrize(("flag", "method"), [("--backend=raises", "solve"), ("--strategy=throws", "repair")])
def test_the_debug_preset_shows_a_plugins_traceback(faulty, flag, method):
    process = start("verify", PROBLEM, SOLUTION, flag, "--config", "debug", env=faulty)
    errors = process.communicate()[1]
    assert process.returncode == 4 and re.search(rf'faulty_plugins.py", line \d+, in {method}\n +raise', errors)


def test_a_wrong_core_is_a_fault(faulty):
    finished = run("solve", PROBLEM, "--backend", "wrongcore", env=faulty)
    assert finished.returncode == 4 and "backend 'wrongcore' gave a core" in finished.stderr


def test_a_wrong_counterexample_is_not_printed(faulty):
    finished = run("verify", PROBLEM, EXAMPLES / "worked-strong.cnf", "--backend", "wrongmodel", env=faulty)
    assert (finished.returncode, finished.stdout) == (4, "")


def test_what_a_plugin_prints_stays_off_standard_output(faulty):
    finished = run("verify", PROBLEM, EXAMPLES / "worked-weak.cnf", "--backend", "prints", env=faulty)
    assert [line for line in finished.stdout.splitlines() if line[0] == "s"] == ["s INVALID not-redundant"]


def test_an_abort_does_not_take_the_callers_process():
    with pytest.raises(pqecheck.Fault, match="inside backend 'Aborts'"):
        pqecheck.verify(PROBLEM, SOLUTION, backend=faulty_plugins.Aborts)


def test_a_strategy_cannot_empty_the_engines_formula():
    class Vandal(pqecheck.Strategy):
        def repair(self, boundary):
            boundary.formula.clauses.clear()
            boundary.formula.occurrences.clear()
            return Repair(values=boundary.model - boundary.point)

    for c in map(case, range(300)):
        c.check(pqecheck.verify(c.problem, c.solution, strategy=Vandal, config={"isolate": False}))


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
        assert len(Circuit(IndexedFormula(clauses, quantified, range(8), ())).fanout(quantified)) == 4


def test_a_plugin_that_cannot_load_stops_no_other(site):
    broken = ["absent = nowhere:Thing", "fatal = fatal:Thing", "odd = os:getcwd"]
    env = site("broken", broken, fatal="import os; os.abort()")
    listing = json.loads(run("list", "--json", env=env).stdout)
    assert {entry["name"] for entry in listing["backends"] if "error" in entry} == {"absent", "fatal", "odd"}
    assert {entry["name"] for entry in listing["backends"] if "error" not in entry} >= set(BACKENDS)
    assert {entry["name"] for entry in listing["strategies"]} >= set(STRATEGIES)
    assert "No module named 'nowhere'" in run("list", env=env).stdout
    assert run("verify", PROBLEM, SOLUTION, env=env).returncode == 0
    for name in ("absent", "fatal", "odd"):
        finished = run("verify", PROBLEM, SOLUTION, "--backend", name, env=env)
        assert finished.returncode == 4 and f"backend '{name}'" in finished.stderr


def test_two_plugins_with_one_name_are_an_error(site):
    env = site("twin", ["minisat = faulty_plugins:Lies"])
    finished = run("verify", PROBLEM, SOLUTION, env=env)
    assert finished.returncode == 2 and "faulty_plugins:Lies and pqecheck_backends" in finished.stderr
    assert "two plugins" in run("list", env=env).stdout


def test_only_the_gates_that_a_variable_feeds_are_looked_for():
    clauses = [c for g in range(2, 1000) for c in ([g, -g + 1, -1000 - g], [-g, g - 1], [-g, 1000 + g])]
    circuit = Circuit(IndexedFormula(clauses, set(range(1, 2000)), range(2000), ()))
    assert circuit.fanout([1990]) == list(range(990, 1000)) and len(circuit.gates) == 10
    assert circuit.fanout([1]) == list(range(2, 1000))
