"""`solve` and `export`, against the oracle and a QBF solver."""

import json
import shutil
import subprocess
from concurrent.futures import ThreadPoolExecutor

import pytest
from pysat.formula import CNF

import pqecheck
from formulas import parity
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


def test_json_has_the_solution_and_the_file_is_still_written(tmp_path):
    printed = json.loads(run("solve", PROBLEM, "--json", "--partial", "-o", tmp_path / "h").stdout)
    assert [printed[key] for key in ("verdict", "solution", "partial")] == ["valid", [[1]], None]
    assert (tmp_path / "h").read_text() == "p cnf 1 1\n1 0\n" and printed["statistics"]["solution_clauses"] == 1
    assert json.loads(run("solve", PROBLEM, "--json").stdout)["solution"] == [[1]]


@pytest.fixture
def unending(tmp_path):
    """H needs 2**39 clauses."""
    pqecheck.write_problem(parity(40), tmp_path / "p")
    return tmp_path / "p"


@pytest.mark.parametrize("isolate", ["true", "false"])
def test_a_partial_answer_is_implied_and_passes_for_no_whole_one(unending, tmp_path, isolate):
    flags, path = ["--timeout", 2, "--config", f"{{isolate: {isolate}}}"], tmp_path / "h"
    finished = run("solve", unending, *flags, "--partial", "--json", "-o", path)
    printed = json.loads(finished.stdout)
    assert finished.returncode == 3 and (printed["verdict"], printed["solution"]) == ("unknown", None)
    assert printed["partial"] and path.read_text().count(" 0\n") == len(printed["partial"])
    assert run("verify", unending, path, "--take", "none", "--strict").returncode == 0
    for check in ("verify", "equiv"):
        refused = run(check, unending, path)
        assert refused.returncode == 2 and "h:1: this is only a part" in refused.stderr
    with pytest.raises(ValueError):
        CNF(from_file=path)


def test_only_on_request_does_a_limit_leave_clauses(unending, tmp_path):
    assert run("solve", unending, "--timeout", 0.2, "-o", tmp_path / "h").returncode == 3
    assert not (tmp_path / "h").exists()
    with pytest.raises(pqecheck.LimitReached) as stop:
        pqecheck.solve(unending, timeout=0.2)
    assert stop.value.partial is None
    with ThreadPoolExecutor() as pool:  # beside a thread, the work goes to another interpreter
        found = pool.submit(pqecheck.solve, unending, timeout=4, partial=True).exception().partial
    assert found and pqecheck.verify(unending, found, take="none")
