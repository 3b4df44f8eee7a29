"""`fuzz` with a solver that is a Python function."""

import os
import signal
import time
from pathlib import Path

import pytest

import pqecheck


def right(problem):
    return pqecheck.solve(problem, config={"isolate": False})


def test_a_right_function_passes_even_if_it_changes_its_argument(tmp_path):
    def destructive(problem):
        answer = right(problem)
        problem.clauses.clear()
        return answer

    assert pqecheck.fuzz(destructive, tmp_path, runs=24) == []


def test_a_wrong_answer_is_shrunk_to_a_problem_that_shows_it(tmp_path):
    (finding,) = pqecheck.fuzz(lambda problem: [], tmp_path, runs=5, seed=1)
    assert finding.kind == "wrong" and len(finding.problem.clauses) <= 2 and not pqecheck.verify(finding.problem, [])
    assert not Path(finding.folder, "replay.sh").exists()


@pytest.mark.parametrize(
    ("bug", "folder", "said"),
    [
        (lambda: 1 / 0, "crash-raised-ZeroDivisionError", "raised ZeroDivisionError"),
        (lambda: os.kill(os.getpid(), signal.SIGKILL), "crash-signal-9", "killed by signal 9"),
        (lambda: None, "unreadable", "found NoneType"),
        (lambda: time.sleep(600), "hang", "did not end within 0.5 s"),
    ],
)
def test_a_function_fails_as_a_program_does(tmp_path, bug, folder, said):
    def solver(problem):
        print("working")
        return bug() if [7] in problem.clauses else right(problem)

    pqecheck.write_problem(pqecheck.Problem([[7]], set(), []), tmp_path / "p.qdimacs")
    (finding,) = pqecheck.fuzz(
        solver, tmp_path, from_files=tmp_path / "p.qdimacs", timeout=0.5 if folder == "hang" else 60
    )
    assert Path(finding.folder).name == f"{folder}-file1-p"
    assert said in Path(finding.folder, "counterexample.txt").read_text()
    assert folder == "hang" or "working" in Path(finding.folder, "stderr.txt").read_text()


def test_a_function_that_can_never_run_is_told_at_once(tmp_path):
    with pytest.raises(pqecheck.InputError, match="fails on every problem.*TypeError"):
        pqecheck.fuzz(lambda: [], tmp_path)


def test_a_preprocessor_may_be_a_function(tmp_path):
    assert not pqecheck.fuzz(lambda problem: problem.clauses, tmp_path, check="equiv", runs=5)
    assert pqecheck.fuzz(lambda problem: [[]], tmp_path, check="equiv", runs=3)
