"""`solve` and `export`, against the oracle and a QBF solver."""

import shutil
import subprocess

import pytest

import pqecheck
from pqecheck.testing import oracle
from pqecheck.testing.cases import case
from support import BACKENDS, PROBLEM, SOLUTION, STRATEGIES, require, run


@pytest.mark.parametrize("backend", BACKENDS)
def test_the_oracle_accepts_what_solve_finds(backend):
    for c in map(case, range(700)):
        config = {"isolate": False, "window_size": (1, 200)[c.seed % 2], "joint": c.seed % 3 > 0}
        solution = pqecheck.solve(
            c.problem, backend=backend, strategy=STRATEGIES[c.seed % len(STRATEGIES)], config=config
        )
        assert oracle.judge(*c.problem, solution) == "valid", c


@pytest.mark.parametrize("backend", BACKENDS)
def test_its_clauses_are_short(backend):
    """No literal can go, with many free variables and with no cores too."""
    clauses = [[1, 2, 50], [-50], *([-y, y + 1] for y in range(3, 49))]
    assert pqecheck.solve(clauses, quantified=[50], take=[2], backend=backend) == [[1, 2]]


def test_the_commands_write_files(tmp_path):
    assert run("solve", PROBLEM, "-o", tmp_path / "h").returncode == 0
    assert (tmp_path / "h").read_text() == run("solve", PROBLEM).stdout == "p cnf 1 1\n1 0\n"
    assert run("export", PROBLEM, SOLUTION, "-o", tmp_path / "q").returncode == 0
    assert (tmp_path / "q").read_text() == pqecheck.export(PROBLEM, SOLUTION)


def test_depqbf_agrees_with_verify():
    require(shutil.which("depqbf"), "depqbf")
    valid = 0
    for c in map(case, range(600)):
        formula = pqecheck.export(c.problem, c.solution)
        status = subprocess.run(["depqbf"], input=formula, text=True, capture_output=True, timeout=120).returncode
        assert status == (10 if pqecheck.verify(c.problem, c.solution, config={"isolate": False}) else 20), c
        valid += status == 10
    assert 100 < valid < 500
