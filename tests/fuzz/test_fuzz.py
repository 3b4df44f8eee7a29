import shlex
import subprocess
import sys
from functools import partial
from pathlib import Path

import pytest

import planted_solver
import pqecheck
from in_process import run
from pqecheck.runtime import interpreter
from support import PQECHECK, ROOT, start, write


def planted(bug):
    return [sys.executable, "-S", str(ROOT / "tests" / "planted_solver.py"), bug, "{problem}", "{solution}"]


@pytest.mark.parametrize(
    ("bug", "kind"),
    [
        ("drops-a-clause", "wrong"),
        ("drops-a-literal", "wrong"),
        ("flips-a-literal", "wrong"),
        ("leaks-a-variable", "wrong"),
        ("takes-one-clause", "wrong"),
        ("crashes-on-an-empty-clause", "crash"),
        ("babbles", "unreadable"),
    ],
)
def test_a_planted_bug_is_caught_and_shrunk(tmp_path, monkeypatch, bug, kind):
    monkeypatch.setattr(interpreter, "unsafe_to_fork", lambda: False)  # the thread of pytest-xdist only waits
    findings = pqecheck.fuzz(partial(planted_solver.solve, bug), tmp_path, runs=30, seed=1)
    assert {finding.kind for finding in findings} == {kind}
    for finding in findings:
        folder = Path(finding.folder)
        clauses, quantified, _ = problem = pqecheck.read_problem(folder / "problem.qdimacs", strict=True)
        variables = {abs(literal) for clause in clauses for literal in clause} | quantified
        assert problem == finding.problem and len(clauses) <= 8 and variables == set(range(1, len(variables) + 1))
        if kind == "wrong":
            reason = pqecheck.verify(problem, folder / "solution.cnf").reason
            assert f"s INVALID {reason}" in (folder / "counterexample.txt").read_text()


@pytest.mark.parametrize(
    ("bug", "kind", "status"),
    [("drops-a-clause", "wrong", 1), ("crashes-on-an-empty-clause", "crash", 1), ("babbles", "unreadable", 2)],
)
def test_the_bug_of_a_program_is_replayed(tmp_path, bug, kind, status):
    problem = write(tmp_path / "p", "c take 1 0\np cnf 1 1\ne 0\n" + ("0\n" if kind == "crash" else "1 0\n"))
    (finding,) = pqecheck.fuzz(planted(bug), tmp_path / "a b; c", from_files=problem)
    replayed = subprocess.run(["sh", Path(finding.folder, "replay.sh")], capture_output=True)
    assert (finding.kind, replayed.returncode) == (kind, status)


def test_a_hang_is_a_finding_of_its_own(tmp_path):
    problem = write(tmp_path / "p", "c take 1 2 0\np cnf 1 3\ne 0\n1 0\n1 0\n1 0\n")
    (finding,) = pqecheck.fuzz(partial(planted_solver.solve, "hangs"), tmp_path, from_files=problem, timeout=1)
    assert finding.kind == "hang" and len(finding.problem.clauses) == 2


def test_solve_passes(tmp_path):
    finished = run("fuzz", "--solver", shlex.join([*PQECHECK, "solve", "{problem}"]), "--runs", 3, "--out", tmp_path)
    assert (finished.returncode, finished.stdout) == (0, "all 3 answers are valid\n") and not list(tmp_path.iterdir())


def test_a_solver_that_writes_nothing_is_unreadable(tmp_path):
    finished = run("fuzz", "--solver", "true {problem} {solution}", "--runs", 2, "--out", tmp_path)
    assert finished.returncode == 1 and finished.stdout.startswith("unreadable in 2 of 2 runs")


@pytest.mark.parametrize(
    "command",
    ["no-such-solver {problem}", "cat {problem} > {solution}", "true", "true {problem} {answer}", "true '{problem}"],
)
def test_a_wrong_command_is_refused(tmp_path, command):
    assert run("fuzz", "--solver", command, "--out", tmp_path).returncode == 2


def test_a_solver_that_cannot_start_is_told_at_once(tmp_path):
    solver = f"{sys.executable} -c 'import absent_module' {{problem}}"
    process = start("fuzz", "--solver", solver, "--runs", 10**6, "--out", tmp_path / "out")
    errors = process.communicate(timeout=100)[1]
    assert process.returncode == 2 and "cannot start" in errors and "No module named 'absent_module'" in errors
    assert not list(tmp_path.glob("out/*"))


def test_findings_of_an_earlier_run_are_called_old(tmp_path):
    (old,) = pqecheck.fuzz("true {problem} {solution}", tmp_path, runs=1)
    arguments = ["--runs", 1, "--out", tmp_path]
    assert "is old" not in run("fuzz", "--solver", "true {problem} {solution}", *arguments).stdout
    finished = run("fuzz", "--solver", shlex.join([*PQECHECK, "solve", "{problem}"]), *arguments)
    assert (finished.returncode, finished.stderr) == (0, "") and finished.stdout.startswith(f"{old.folder} is old")
    with pytest.warns(pqecheck.InputWarning, match="seed0-run1 is old"):
        (new,) = pqecheck.fuzz("true {problem} {solution}", tmp_path, runs=1, seed=1)
    assert new.folder.endswith("seed1-run1")


def test_a_folder_that_is_written_again_keeps_only_the_users_files(tmp_path):
    (old,) = pqecheck.fuzz("true {problem} {solution}", tmp_path, runs=1)
    *stale, notes = (write(Path(old.folder, name), "x") for name in ("replayed.cnf", "problem.qdimacs", "notes"))
    pqecheck.fuzz("true {problem} {solution}", tmp_path, runs=1, check="equiv")
    assert notes.exists() and not any(path.exists() for path in stale)


def test_replay_gives_the_solver_a_copy(tmp_path):
    (finding,) = pqecheck.fuzz("""sh -c 'rm "${0#in=}"' in={problem} {solution}""", tmp_path / "it's", runs=1)
    replayed = subprocess.run(["sh", Path(finding.folder, "replay.sh")], capture_output=True, text=True)
    assert "replayed.cnf: cannot read" in replayed.stderr and Path(finding.folder, "problem.qdimacs").exists()


def test_a_file_that_the_command_names_is_not_overwritten(tmp_path):
    own = write(tmp_path / "unreadable-seed0-run1" / "solution.cnf", "mine")
    with pytest.raises(pqecheck.InputError, match="solution.cnf: this is an input too"):
        pqecheck.fuzz(["true", "{problem}", "{solution}", f"--hint={own}"], tmp_path, runs=1)
    assert own.read_text() == "mine"
