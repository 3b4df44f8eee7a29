"""`generate --solved` and `--only`."""

import csv
import signal
from itertools import product

import pytest

import pqecheck
from in_process import run
from pqecheck.generate import solved
from support import EXAMPLES, start, wait_for, write
from writing_programs import contents

SMALL = ["generate", "random", "--vars", 8, "--ratio", 4]


def manifest(folder):
    path = folder / "manifest.csv"
    return list(csv.DictReader(path.read_text().splitlines())) if path.exists() else []


def visible(folder):
    return {path.name: content for path, content in contents(folder).items() if not path.name.startswith(".")}


def has_boundary_point(problem, h):
    g = [problem.clauses[position - 1] for position in problem.take]
    rest = [clause for position, clause in enumerate(problem.clauses, 1) if position not in problem.take]
    points = map(set, product(*((v, -v) for v in range(1, 9))))
    return any(all(map(point.intersection, rest + h)) and not all(map(point.intersection, g)) for point in points)


@pytest.mark.parametrize("taken", [1, 3])
def test_the_family_is_that_of_the_truth_table(tmp_path, taken):
    assert run(*SMALL, "--taken", taken, "--problems", 16, "--solved", "--out", tmp_path).returncode == 0
    rows = manifest(tmp_path)
    assert len(rows) == 16 and {row["family"] for row in rows} == {"removable", "unremovable"}
    for row in rows:
        problem, solution = pqecheck.read_problem(tmp_path / row["problem"]), tmp_path / row["solution"]
        h = [list(map(int, line.split()[:-1])) for line in solution.read_text().splitlines() if line[0] not in "cp"]
        assert pqecheck.verify(problem, solution, strict=True, config={"isolate": False})
        assert (row["family"] == "unremovable") == has_boundary_point(problem, h)


def test_only_draws_until_it_has_enough_and_jobs_change_nothing(tmp_path):
    for jobs in (1, 3):
        finished = run(
            *SMALL,
            "--ratio",
            2.5,
            "--only",
            "unremovable",
            "--problems",
            4,
            "--jobs",
            jobs,
            "--out",
            tmp_path / str(jobs),
        )
        assert "c 4 unremovable, and " in finished.stdout and " 0 removable" not in finished.stdout
    assert [row["family"] for row in manifest(tmp_path / "1")] == ["unremovable"] * 4
    assert visible(tmp_path / "1") == visible(tmp_path / "3") and len(visible(tmp_path / "1")) == 9


def test_only_gives_up_and_says_how_many_it_found(tmp_path):
    finished = run(*SMALL, "--taken", 0, "--only", "unremovable", "--problems", 1, "--out", tmp_path)
    assert finished.returncode == 3 and "found only 0 of 1 unremovable, in 20 different problems" in finished.stdout


def test_it_resumes_and_a_higher_limit_tries_the_unsolved_again(tmp_path, monkeypatch):
    arguments = [*SMALL, "--solved", "--problems", 3, "--out", tmp_path]
    finished = run(*arguments, "--timeout", 1e-6)
    assert finished.returncode == 3 and "3 left out as not solved within 1e-06 s" in finished.stdout
    assert not visible(tmp_path)
    first = run(*arguments)
    (tmp_path / "seed1.cnf").unlink()
    assert run(*arguments).stdout == first.stdout and (tmp_path / "seed1.cnf").exists()
    monkeypatch.setattr(solved, "Child", None)  # nothing may be solved again
    assert run(*arguments).stdout == first.stdout and first.returncode == 0


def test_ctrl_c_keeps_what_is_solved(tmp_path):
    with start(*SMALL, "--solved", "--problems", 10**6, "--out", tmp_path) as process:
        wait_for(lambda: len(manifest(tmp_path)) >= 2)
        process.send_signal(signal.SIGINT)
        assert "the same command resumes" in process.communicate()[1] and process.returncode == 130
    for row in manifest(tmp_path):
        assert pqecheck.verify(tmp_path / row["problem"], tmp_path / row["solution"], config={"isolate": False})


def test_a_solution_does_not_outlast_its_problem(tmp_path):
    run(*SMALL, "--solved", "--problems", 2, "--out", tmp_path)
    finished = run("generate", "random", "--vars", 9, "--problems", 1, "--out", tmp_path)
    assert [row["name"] for row in manifest(tmp_path)] == ["seed1"] and not (tmp_path / "seed0.cnf").exists()
    assert "manifest leaves out 1 problem" in finished.stdout


@pytest.mark.parametrize("name", ["manifest.csv", "seed0.cnf"])
def test_a_users_file_is_not_replaced(tmp_path, name):
    own = write(tmp_path / name, "my own work\n")
    finished = run(*SMALL, "--solved", "--out", tmp_path)
    assert finished.returncode == 2 and f"{name}: `generate` did not write" in finished.stderr
    assert contents(tmp_path) == {own: b"my own work\n"}


def test_each_circuit_gets_its_share_and_its_names(tmp_path):
    files = [write(tmp_path / f"{name}.aag", (EXAMPLES / "counter.aag").read_bytes()) for name in "ab"]
    arguments = ["generate", "circuit", *files, "--frames", 2, "--only", "unremovable", "--problems", 2]
    assert run(*arguments, "--out", tmp_path / "out").returncode == 0
    rows = manifest(tmp_path / "out")
    assert [row["name"][:2] for row in rows] == ["a/", "a/", "b/", "b/"]
    assert all("c latch 1 low" in (tmp_path / "out" / row["problem"]).read_text() for row in rows)
    finished = run(*arguments[:3], EXAMPLES / "adder.aag", *arguments[4:], "--out", tmp_path / "none")
    assert finished.returncode == 2 and "no latches" in finished.stderr and not (tmp_path / "none").exists()


@pytest.mark.parametrize(
    ("flags", "cause"),
    [("--solved", "give --out"), ("--jobs 2 --out x", "give --solved"), ("--solved --timeout 0 --out x", "above 0")],
)
def test_flags_that_do_not_fit_are_refused(tmp_path, flags, cause):
    finished = run(*SMALL, *flags.split(), cwd=tmp_path)
    assert finished.returncode == 2 and cause in finished.stderr
