"""Plugins that are found through entry points."""

import json
from importlib.util import find_spec

from support import BACKENDS, EXAMPLES, PROBLEM, SOLUTION, STRATEGIES, require, run


def test_the_example_package_runs_by_name_from_yaml():
    require(find_spec("pqecheck_example"), "the example plugin: pip install ./examples/plugin")
    finished = run("verify", PROBLEM, SOLUTION, "--config", EXAMPLES / "plugin" / "config.yaml", "--json")
    config = json.loads(finished.stdout)["config"]
    assert finished.returncode == 0
    assert (config["backend"], config["strategy"]) == ({"name": "dpll", "positive_first": True}, "nearby")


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
    env = site("twin", ["auto = faulty_plugins:Lies"])
    finished = run("verify", PROBLEM, SOLUTION, env=env)
    assert finished.returncode == 2 and "faulty_plugins:Lies and pqecheck_backends" in finished.stderr
    assert "two plugins" in run("list", env=env).stdout
