"""`verify` on the command line and in Python."""

import json
import subprocess
import sys

import pytest
from pysat.formula import CNF

import pqecheck
from support import EXAMPLES, PROBLEM, SOLUTION, WORKED, run, write


@pytest.mark.parametrize(
    ("solution", "status", "lines"),
    [
        ("1 0", 0, ["s VALID"]),
        ("1 0 1 9 0", 0, ["s VALID"]),
        ("p cnf 0 0", 1, ["s INVALID not-redundant", "v -1 2 3 -4 0"]),
        ("1 0 -1 2 -4 0", 1, ["s INVALID quantified-variable"]),
    ],
)
@pytest.mark.quick
def test_the_verdict_and_its_exit_status(solution, status, lines):
    finished = run("verify", PROBLEM, "-", input=solution)
    assert (finished.returncode, finished.stderr) == (status, "")
    assert [line for line in finished.stdout.splitlines() if not line.startswith("c ")] == lines


def test_json_is_one_object():
    result = json.loads(run("verify", PROBLEM, EXAMPLES / "worked-strong.cnf", "--json", "--config", "paper").stdout)
    assert (result["verdict"], result["reason"], result["counterexample"]["clause"]) == ("invalid", "not-implied", 1)
    assert {1, -2, 4} <= set(result["counterexample"]["assignment"])
    assert result["config"]["strategy"] == "greedy" and result["statistics"]["sat_calls"] == 1


def test_a_warning_goes_to_standard_error():
    finished = run("verify", PROBLEM, "-", input="1\n")
    assert finished.returncode == 0 and "warning: standard input:1: the last clause" in finished.stderr
    assert run("verify", PROBLEM, "-", "--strict", input="1").returncode == 2


@pytest.mark.parametrize(
    "command", ["verify", "list", "audit", "compare", "report", "solve", "generate", "fuzz", "export"]
)
def test_every_command_has_help(command):
    finished = run(command, "--help")
    assert finished.returncode == 0 and finished.stdout.startswith(f"usage: pqecheck {command}")


def test_version_and_bad_usage():
    assert run("--version").stdout == f"pqecheck {pqecheck.__version__}\n"
    for arguments in ([], ["frobnicate"], ["verify", PROBLEM], ["verify", PROBLEM, SOLUTION, "--timeout", "-1"]):
        assert run(*arguments).returncode == 2


def test_python_takes_files_lists_and_pysat():
    assert pqecheck.verify(PROBLEM, str(SOLUTION))
    assert pqecheck.verify(WORKED, [(1,)], backend="picosat", strategy="longest")
    assert pqecheck.verify(CNF(from_clauses=WORKED.clauses), CNF(from_clauses=[[1]]), quantified=[3, 4], take="1")
    result = pqecheck.verify(WORKED.clauses, [], quantified=range(3, 5), take=[1])
    assert not result and result.counterexample.assignment == [-1, 2, 3, -4]


@pytest.mark.parametrize(
    ("clauses", "options", "cause"),
    [
        ([[1, 0]], {}, "clause 1: 0 is not a literal"),
        ([[1.0]], {}, "clause 1: expected a list of integers"),
        ([1, 2], {}, "clause 1: expected a list of integers"),
        (None, {}, "expected a path or a list"),
        ([[1]], {"take": [0]}, "positions count from 1"),
        ([[1]], {"take": None}, "needs `quantified`"),
        ([[1]], {"quantified": [-1]}, "expected a variable"),
        ([[1]], {"backend": int}, "not a subclass"),
    ],
)
def test_python_refuses_bad_arguments(clauses, options, cause):
    with pytest.raises(pqecheck.InputError, match=cause):
        pqecheck.verify(clauses, [], **{"quantified": [1], "take": [1]} | options)


def test_a_warning_reaches_the_caller(tmp_path):
    with pytest.warns(pqecheck.InputWarning, match="no closing 0"):
        assert pqecheck.verify(PROBLEM, write(tmp_path / "h", "1\n"))


def test_verify_imports_nothing_heavy():
    code = "import sys, pqecheck; pqecheck.verify(*sys.argv[1:], config=dict(isolate=False)); print(*sys.modules)"
    modules = set(subprocess.check_output([sys.executable, "-c", code, PROBLEM, SOLUTION], text=True).split())
    assert "stevedore" in modules
    assert not modules & {"numpy", "matplotlib", "yaml", "psutil", "tqdm", "dratify", "pycosat", "dask"}


def test_every_public_name_exists_and_is_documented():
    manual = (EXAMPLES.parent / "docs" / "python.md").read_text()
    for name in pqecheck.__all__:
        assert getattr(pqecheck, name) and f"`{name}" in manual
