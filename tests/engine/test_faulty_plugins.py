"""A plugin that breaks its contract is named, and never produces a verdict."""

import re

import pytest

import faulty_plugins
import pqecheck
from pqecheck import Repair
from pqecheck.testing.cases import case
from support import EXAMPLES, PROBLEM, SOLUTION, run, start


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
