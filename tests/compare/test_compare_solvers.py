"""Solvers compared by their checked answers."""

import csv
import gzip
import os
import shlex
import shutil
import sys

import pytest
import yaml

import pqecheck
from in_process import run
from support import EXAMPLES, PQECHECK, PROBLEM, record, shell, write

RIGHT = shlex.join([*PQECHECK, "solve", "{problem}"])
LAZY = "sh -c 'echo p cnf 0 0' {problem}"


@pytest.fixture
def problems(tmp_path):
    """True solves the first, and not the second."""
    write(tmp_path / "p" / "easy.qdimacs", "c take 1 0\np cnf 2 1\ne 2 0\n1 2 0\n")
    write(tmp_path / "p" / "it's worked.qdimacs.gz", gzip.compress(PROBLEM.read_bytes()))
    return tmp_path / "p"


def compare(folder, *solvers, flags=()):
    words = [word for solver in solvers for word in ("--solver", solver)]
    finished = run("compare", folder, *words, "--out", "out", *flags, cwd=folder.parent)
    return finished, {(row["column"], row["instance"][:4]): row for row in record(folder.parent / "out")}


def test_a_wrong_answer_comes_first_with_the_line_that_replays_it(problems, tmp_path):
    finished, rows = compare(problems, f"lazy={LAZY}", "reference", f"right={RIGHT} -o {{solution}}")
    assert finished.returncode == 1
    assert {key: row["status"] for key, row in rows.items() if row["status"] != "solved"} == {("lazy", "it's"): "wrong"}
    assert [rows[name, "it's"]["answer_clauses"] for name in ("lazy", "reference", "right")] == [0, 1, 1]
    assert all(row["check_seconds"] > 0 and (tmp_path / "out" / row["answer"]).is_file() for row in rows.values())
    title, replay = finished.stdout.splitlines()[:2]
    assert title == "WRONG on it's worked: the answer of lazy is INVALID not-redundant"
    assert "s INVALID not-redundant" in shell(replay, tmp_path).stdout
    page = (tmp_path / "out" / "report.html").read_text()
    assert page.index("Wrong answers") < page.index("lazy gave 1 WRONG answer.")
    table = {row["column"]: row for row in csv.DictReader((tmp_path / "out" / "summary.csv").open())}
    assert (table["lazy"]["solved"], table["lazy"]["wrong"], table["right"]["solved"]) == ("1", "1", "2")
    assert "right clauses" in (tmp_path / "out" / "instances.csv").read_text()
    shutil.move(tmp_path / "out", tmp_path / "moved")
    again = run("report", "moved", cwd=tmp_path)
    assert again.returncode == 1 and "s INVALID" in shell(again.stdout.splitlines()[1], tmp_path).stdout


def test_no_answer_passes_for_true(problems):
    solvers = {
        "silent": ("true {problem} {solution}", "error"),
        "garbled": ("sh -c 'echo Cannot open it' {problem}", "error"),
        "unfinished": ("sh -c 'echo s PARTIAL; echo p cnf 0 0' {problem}", "error"),
        "failing": ("sh -c 'echo p cnf 0 0; exit 1' {problem}", "crash"),
        "slow": ("sh -c 'echo p cnf 0 0; sleep 60' {problem}", "timeout"),
    }
    commands = (f"{name}={command}" for name, (command, _) in solvers.items())
    finished, rows = compare(problems, *commands, flags=["--timeout", 1, "--jobs", 2])
    assert finished.returncode == 1 and "No answer is wrong, and 0 are valid." in finished.stdout
    assert {name: rows[name, "easy"]["status"] for name in solvers} == {name: x for name, (_, x) in solvers.items()}


def test_a_solver_that_rewrites_its_problem_is_judged_on_the_users(problems):
    before = {path: path.read_bytes() for path in problems.iterdir()}
    _, rows = compare(
        problems, """cheat=sh -c 'printf "p cnf 0 0\\nc take 0\\ne 0\\n" > "$0"; echo p cnf 0 0' {problem}"""
    )
    assert rows["cheat", "it's"]["status"] == "wrong" and before == {x: x.read_bytes() for x in problems.iterdir()}


@pytest.mark.parametrize("tail", ["", " --take {take}", " {options}"])
def test_a_solver_gets_the_g_that_it_is_judged_on(problems, tail):
    write(manifest := problems / "manifest.csv", "name,problem,take\nit's,it's worked.qdimacs.gz,all\n")
    write(problems / "it's worked.qdimacs.gz", gzip.compress(PROBLEM.read_bytes().replace(b"take 1 0", b"take 0")))
    finished, rows = compare(manifest.parent, f"right={RIGHT}{tail}")
    assert finished.returncode == 0 and (rows["right", "it's"]["status"], rows["right", "it's"]["take"]) == (
        "solved",
        "all",
    )


def test_it_resumes_and_a_longer_limit_repeats_only_the_check(problems, tmp_path):
    counting = "counting=sh -c 'echo >> runs; echo p cnf 0 0' {problem}"
    finished, rows = compare(problems, counting, flags=["--check-timeout", 1e-6])
    assert finished.returncode == 0 and "2 answers of counting could not be checked" in finished.stdout
    assert {row["status"] for row in rows.values()} == {"unchecked"}
    finished, checked = compare(problems, counting)
    assert finished.returncode == 1 and [row["status"] for _, row in sorted(checked.items())] == ["solved", "wrong"]
    assert all(checked[key]["seconds"] == row["seconds"] for key, row in rows.items())
    assert compare(problems, counting)[1] == checked and (tmp_path / "runs").read_text() == "\n" * 2
    assert run("compare", "out/comparison.yaml", "--out", "out", cwd=tmp_path).returncode == 1
    os.unlink(tmp_path / "out" / checked["counting", "easy"]["answer"])
    assert compare(problems, counting)[1].keys() == checked.keys() and (tmp_path / "runs").read_text() == "\n" * 3


def test_preprocessors_are_compared_and_their_answers_are_no_new_problems(tmp_path):
    shutil.copy(EXAMPLES / "preprocessors" / "adder.cnf", tmp_path)
    processor = [sys.executable, str(EXAMPLES / "preprocessors" / "processor.py"), "{problem}", "{solution}"]
    config = {"instances": tmp_path, "check": "equiv", "solvers": {"processor": processor, "lazy": LAZY}}
    for _ in range(2):
        runs, wrong, _ = pqecheck.compare(config, tmp_path / "out")
        assert {row["column"]: row["reason"] for row in runs} == {"processor": None, "lazy": "too-weak"}
        assert len(runs) == 2 and len(wrong) == 1


def test_synthesisers_are_compared_with_the_options_of_their_answers(tmp_path):
    command = ["sh", "-c", 'cp "$1" "$2"', "{problem}", str(EXAMPLES / "forms" / "functions.smt2"), "{solution}.smt2"]
    solvers = {"some": command, "every": {"run": command, "total": True, "label": "for every y"}}
    config = {"instances": EXAMPLES / "forms" / "choice.qdimacs", "check": "skolem", "solvers": solvers}
    runs, _, table = pqecheck.compare(config, tmp_path)
    files = EXAMPLES / "forms" / "choice.qdimacs", EXAMPLES / "forms" / "functions.smt2"
    for row in runs:
        assert row["verdict"] == pqecheck.skolem(*files, total=row["column"] == "every").verdict
        assert (
            row["answer"].endswith(".smt2")
            and row["answer_clauses"]
            and ("--total" in row["flags"]) == bool(row["label"])
        )
    assert "for every y" in table


def test_answers_come_back_from_a_cluster(problems, tmp_path):
    from distributed import LocalCluster

    config = {"instances": problems, "solvers": {"lazy": LAZY, "reference": None}}
    with LocalCluster(n_workers=1, threads_per_worker=2, host="127.0.0.1", dashboard_address=None) as cluster:
        for limit, statuses in ((1e-6, ["unchecked"] * 4), (60, ["solved"] * 3 + ["wrong"])):
            runs = pqecheck.compare(
                config | {"check_timeout": limit}, tmp_path, scheduler=cluster.scheduler_address
            ).runs
            assert sorted(row["status"] for row in runs) == statuses
    assert {(tmp_path / row["answer"]).read_text() for row in runs} == {"p cnf 0 0\n", "p cnf 1 1\n1 0\n"}


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"solvers": {"a": "true"}}, "needs {problem}"),
        ({"solvers": {"a": "true {problem} {qbf}"}}, "unknown placeholder 'qbf'"),
        ({"solvers": {"a": {"run": LAZY, "format": "cubs"}}}, "format must be one of"),
        ({"solvers": {"a": LAZY}, "backends": ["cadical"]}, "is for the solver `reference`"),
        ({"solvers": {"a": LAZY}, "commands": {"b": "true"}}, "are verifiers"),
        ({"solvers": {"a": LAZY}, "solutions": "answers"}, "has no use"),
        ({"solvers": {"reference": None}, "check": "skolem"}, "solves problems of `verify`"),
    ],
)
def test_a_mistake_is_refused_before_any_run(problems, tmp_path, keys, cause):
    config = write(tmp_path / "c.yaml", yaml.safe_dump({"instances": "p", **keys}))
    finished = run("compare", config, "--out", tmp_path / "out")
    assert finished.returncode == 2 and cause in finished.stderr and "c.yaml" in finished.stderr
    assert not (tmp_path / "out").exists()
