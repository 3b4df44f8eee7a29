"""Plugins from a file or a module that is not installed."""

import json

import pytest

import pqecheck
from support import PROBLEM, SOLUTION, record, run, write

MINE = """import pqecheck
from pqecheck_backends.pysat import Minisat

class Mine(pqecheck.Strategy):
    def __init__(self, effort: int = 1):
        pass

    def repair(self, boundary):
        return pqecheck.Repair(boundary.model - boundary.point)

class Solver(Minisat):
    pass
"""
IDLE = MINE.replace("boundary.model - boundary.point", "")


@pytest.mark.parametrize("source", ["./own/mine.py", "own/mine.py", "own.mine"])
def test_in_flags(tmp_path, source):
    write(tmp_path / "own" / "mine.py", MINE)
    flags = ["--strategy", f"{source}:Mine", "--backend", f"{source}:Solver", "--json"]
    result = json.loads(run("verify", PROBLEM, SOLUTION, *flags, cwd=tmp_path).stdout)
    assert result["verdict"] == "valid" and result["statistics"]["plugs"] > 0
    assert result["config"]["strategy"].endswith(":Mine")


def test_a_path_in_yaml_is_relative_to_it_and_may_import_its_neighbour(tmp_path):
    write(tmp_path / "own" / "neighbour.py", MINE)
    write(tmp_path / "own" / "mine.py", "from neighbour import Mine")
    write(tmp_path / "mine.py", IDLE)
    write(tmp_path / "own" / "c.yaml", "strategy: {name: ./mine.py:Mine, effort: 2}")
    assert run("verify", PROBLEM, SOLUTION, "--config", "own/c.yaml", cwd=tmp_path).returncode == 0


@pytest.mark.parametrize(
    ("name", "status", "cause"),
    [
        ("./absent.py:Mine", 2, "absent.py"),
        ("./mine.py", 2, "as in ./mine.py:Mine"),
        ("./mine.py:Mien", 2, "Mine"),
        ("./mine.py:Solver", 2, "not a subclass of pqecheck.Strategy"),
        ("absent.module:Mine", 2, "no module 'absent.module'"),
        ("{name: ./mine.py:Mine, efort: 1}", 2, "effort"),
        ("./broken.py:Mine", 4, "line 2"),
    ],
)
def test_a_mistake_is_named(tmp_path, name, status, cause):
    write(tmp_path / "mine.py", MINE)
    write(tmp_path / "broken.py", "\nclass Mine(:")
    finished = run("verify", PROBLEM, SOLUTION, "--strategy", name, cwd=tmp_path)
    assert finished.returncode == status and cause in finished.stderr


def test_an_edit_is_seen_by_the_next_call(tmp_path):
    name = f"{write(tmp_path / 'mine.py', MINE)}:Mine"
    assert pqecheck.verify(PROBLEM, SOLUTION, strategy=name)
    write(tmp_path / "mine.py", IDLE)
    with pytest.raises(pqecheck.Fault, match="no progress"):
        pqecheck.verify(PROBLEM, SOLUTION, strategy=name)


@pytest.mark.parametrize("source", ["./mine.py", "mine"])
def test_an_edit_makes_compare_repeat_that_column_alone(tmp_path, source):
    def compared(code):
        write(tmp_path / "mine.py", code)
        finished = run("compare", PROBLEM, "--strategies", f"{source}:Mine,auto", "--out", "out", cwd=tmp_path)
        return {row["column"]: row for row in record(tmp_path / "out")}, finished.stdout

    (first, _), (edited, text) = compared(MINE), compared(IDLE)
    assert first["auto/auto"] == edited["auto/auto"]
    assert (first["auto/Mine"]["status"], edited["auto/Mine"]["status"]) == ("solved", "crash")
    assert "1 earlier run set aside" in text
