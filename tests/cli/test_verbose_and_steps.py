"""`--verbose`, `statistics.steps` and the table of passes. No test here depends on how long anything takes."""

import json
import logging
import re
from concurrent.futures import ThreadPoolExecutor
from importlib import import_module

import pytest

import pqecheck
from large_cases import large_case
from pqecheck.configuration.config import configure
from pqecheck.engine.schedules import PASSES
from support import EXAMPLES, PROBLEM, ROOT, SOLUTION, run

ADDER = EXAMPLES / "preprocessors" / "adder.cnf"


def steps_of(statistics):
    """They do not overlap, and leave little out."""
    steps = {step["name"]: step["seconds"] for step in statistics["steps"]}
    assert len(steps) == len(statistics["steps"]) and min(steps.values()) >= 0
    assert 0.9 * statistics["seconds"] <= sum(steps.values()) <= statistics["seconds"] + 1e-6
    return steps


def test_time_in_the_strategy_is_apart_from_time_in_the_backend():
    statistics = json.loads(run("verify", PROBLEM, SOLUTION, "--json").stdout)["statistics"]
    steps = steps_of(statistics)
    assert all(steps[name] > 0 for name in ("reading", "loading", "implication", "plugging", "backend", "strategy"))
    (plugging,) = (step for step in statistics["steps"] if step["name"] == "plugging")
    assert plugging["strategy_seconds"] == steps["strategy"] and 0 < plugging["backend_seconds"] < steps["backend"]


def test_a_run_that_is_cut_off_has_its_steps(endless):
    with ThreadPoolExecutor(1) as pool:
        for result in pqecheck.verify(*endless, timeout=3), pool.submit(pqecheck.verify, *endless, timeout=3).result():
            assert result.limit == "time" and steps_of(result.statistics)["backend"] > 0


def test_steps_on_a_second_core_count_once(monkeypatch):
    monkeypatch.setattr("pqecheck.checks.equiv._MANY", 0)
    monkeypatch.setattr("pqecheck.checks.resources.can_fork_beside", lambda: True)
    monkeypatch.setattr("sys._current_frames", lambda: {0: None})  # the test runner has a thread
    seen = set()
    for c in map(large_case, range(20)):
        seen |= steps_of(pqecheck.equiv(c.problem, c.solution).statistics).keys()
    assert {"definitions", "resolution"} <= seen


@pytest.mark.parametrize(
    ("command", "line"),
    [
        (["verify", PROBLEM, SOLUTION], r"plugging: [0-9.]+ s, clauses 5 -> 5, .*plugs 0 -> 1"),
        (["solve", PROBLEM, "--take", "all"], r"resolution: [0-9.]+ s, goals 4 -> 1, .*eliminated 0 -> 2"),
        (["equiv", ADDER, ADDER], r"matching: [0-9.]+ s"),
    ],
)
def test_verbose_writes_each_step_to_standard_error(command, line):
    quiet, verbose = run(*command), run(*command, "-v")
    assert re.search(f"(?m)^{line}", verbose.stderr) and verbose.stderr.startswith("reading: ") and not quiet.stderr
    assert len(quiet.stdout.splitlines()) == len(verbose.stdout.splitlines()) and verbose.returncode == 0


def test_the_logger_hears_children_and_new_interpreters(caplog):
    assert pqecheck.verify(PROBLEM, SOLUTION) and not caplog.records
    with caplog.at_level(logging.INFO, "pqecheck"), ThreadPoolExecutor(1) as pool:
        pqecheck.verify(PROBLEM, SOLUTION, config={"isolate": False})
        pool.submit(pqecheck.verify, PROBLEM, SOLUTION).result()
    assert sum(message.startswith("plugging: ") for message in caplog.messages) == 2


@pytest.mark.parametrize("entry", PASSES, ids=lambda entry: entry.name)
def test_a_pass_has_its_key_its_argument_and_its_place_in_the_docs(entry):
    assert import_module(getattr(entry.run, "func", entry.run).__module__).__doc__
    assert entry.name in configure().passes - configure({entry.name: False}).passes - configure("paper").passes
    assert any(f"`{entry.name}`" in page.read_text() for page in (ROOT / "docs").glob("*.md"))


def test_one_key_switches_all_passes_and_a_pass_its_own():
    config = configure({"windows": True, "passes": False})
    assert config.passes == {"windows"} and configure(config.to_dict()).passes == {"windows"}
    assert not configure({"resolution": False}).passes & {"units", "probing"}


@pytest.mark.parametrize(
    "key",
    [
        "blocked",
        "gates",
        "retracing",
        "reuse",
        "shared",
        "simplification",
        "simulation",
        "splitting",
        "sweeping",
        "thrift",
    ],
)
def test_the_key_of_a_deleted_pass_loads_and_has_no_effect(key):
    assert configure({key: False}).passes == configure().passes
    assert not configure({"passes": False, key: True}).passes
