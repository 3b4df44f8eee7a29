"""From nothing to a comparison that can be published, with real runs."""

import csv
import os
import sys
import time

import psutil
import pytest

import pqecheck
from in_process import run
from support import PROBLEM, ROOT, WORKED, record, shell, write

LAZY = "lazy=sh -c 'echo p cnf 0 0' {problem}"
PLAIN = pqecheck.Problem([[1, 2], [1, 2]], {2}, [1])
"""G is there twice, so there is no boundary point, and the empty H is a solution."""


class Raises(pqecheck.Strategy):
    def repair(self, boundary):
        raise RuntimeError("asked")


class Hangs(pqecheck.Strategy):
    def repair(self, boundary):
        time.sleep(600)


@pytest.fixture(scope="module")
def problems(tmp_path_factory):
    folder = tmp_path_factory.mktemp("generated") / "problems"
    run("generate", "random", "--vars", 20, "--problems", 3, "--solved", "--only", "unremovable", "--out", folder)
    return folder


def table(path):
    return list(csv.DictReader(path.read_text().splitlines()))


def test_two_commands_lead_to_strategies_that_are_asked(problems, tmp_path):
    finished = run("compare", problems, "--strategies", "greedy,auto", "--config", "paper", "--out", tmp_path)
    assert finished.returncode == 0
    assert "The passes were off.\nEach strategy was asked on 3 of 3 instances." in finished.stdout
    columns = {row["column"]: row["asked"] for row in table(tmp_path / "summary.csv")}
    assert columns == {"minisat/greedy (no passes)": "3", "minisat/auto (no passes)": "3", "virtual best": ""}
    for row in table(tmp_path / "instances.csv"):
        h = (problems / f"{row['instance']}.cnf").read_text().count(" 0\n") - (row["size of H"] == "0")
        assert [row[key] for key in ("clauses", "variables", "size of Y", "size of H")] == ["40", "20", "10", str(h)]
    rows = record(tmp_path)
    assert run("compare", tmp_path / "comparison.yaml", "--out", tmp_path).returncode == 0 and record(tmp_path) == rows


def test_settings_that_are_not_the_defaults_are_in_the_names(tmp_path):
    flags = ["--backends", "glucose", "--config", "{windows: false}", "--out", tmp_path]
    assert "The passes were on (but for windows)." in run("compare", PROBLEM, *flags).stdout
    assert table(tmp_path / "summary.csv")[0]["column"] == "glucose/auto (windows=false)"
    run("compare", PROBLEM, "--vary", "windows=true,false", "--out", tmp_path)
    assert {row["column"] for row in table(tmp_path / "summary.csv")} == {
        "windows=true",
        "windows=false",
        "virtual best",
    }


@pytest.mark.parametrize(("strategy", "status"), [(Raises, "crash"), (Hangs, "timeout")])
def test_a_strategy_that_gives_no_repair_was_asked_and_does_not_tie(tmp_path, strategy, status):
    instances = [(PLAIN, [])] * 7 + [(WORKED, [[1]])]
    config = {"instances": instances, "strategies": [strategy, "greedy"], "config": "paper", "timeout": 1.5}
    comparison = pqecheck.compare(config, tmp_path)
    assert [row["status"] for row in comparison.runs if row["status"] != "solved"] == [status]
    assert "Each strategy was asked on 1 of 8 instances." in comparison.table
    assert f"greedy is first.\nNone of those is solved by {strategy.__name__}." in comparison.table


def test_a_strategy_that_is_never_asked_wins_nothing(tmp_path):
    comparison = pqecheck.compare({"instances": [(PLAIN, [])], "strategies": [Raises, "greedy"]}, tmp_path)
    for text in (comparison.table, (tmp_path / "report.html").read_text()):
        assert "No strategy was asked" in text and "is first" not in text and "a tie" not in text


def test_programs_alone_also_give_the_sizes(tmp_path):
    pqecheck.compare({"instances": PROBLEM, "commands": {"a": "true", "b": "true"}, "rank_by": "cpu"}, tmp_path)
    (row,) = table(tmp_path / "instances.csv")
    assert [row[key] for key in ("clauses", "variables", "size of Y", "size of H")] == ["4", "4", "2", "1"]
    page = (tmp_path / "report.html").read_text()
    assert "<button>cpu seconds<" in page and "<button>seconds<" not in page and "<button>read seconds<" not in page


def test_kept_answers_are_the_solutions_of_the_next_comparison(problems, tmp_path):
    skipped = table(problems / "manifest.csv")[1]["name"]
    picky = f"picky=sh -c 'test {{name}} != {skipped} && echo p cnf 0 0' {{problem}}"
    run("compare", problems, "--solver", "reference", "--solver", LAZY, "--solver", picky, "--out", tmp_path / "first")
    judged = {(row["column"], row["instance"]): row["verdict"] for row in record(tmp_path / "first")}
    assert "invalid" in judged.values()
    for solver, count in (("reference", 3), ("lazy", 3), ("picky", 2)):
        out = tmp_path / solver
        finished = run("compare", problems, "--solutions", tmp_path / "first" / "answers" / solver, "--out", out)
        assert finished.returncode == 0 and len(record(out)) == count
        assert (f"no answer to 1 of 3 problems, such as {skipped}" in finished.stderr) == (solver == "picky")
        for row in record(out):
            assert (row["verdict"], row["family"]) == (judged[solver, row["instance"]], "unremovable")


@pytest.mark.parametrize("change", ["problem", "take"])
def test_a_kept_answer_is_never_given_to_another_question(tmp_path, change):
    problem = write(tmp_path / "p.qdimacs", PROBLEM.read_bytes())
    run("compare", problem, "--solver", "reference", "--out", "first", cwd=tmp_path)
    if change == "problem":
        write(problem, PROBLEM.read_text().replace("take 1", "take 2"))
    flags = ["--take", "2"] if change == "take" else []
    finished = run("compare", problem, *flags, "--solutions", "first/answers/reference", "--out", "out", cwd=tmp_path)
    assert finished.returncode == 2 and "no answer to any of these problems" in finished.stderr


def raises(problem):
    raise ValueError("no idea")


def hoards(problem):
    hoard = b"x" * 200_000_000
    time.sleep(600)
    return hoard


def test_functions_are_solvers_with_the_limits_of_programs(tmp_path):
    solvers = {
        "solved": lambda problem: (clause for clause in [[1]]),
        "wrong": {"run": lambda problem: [], "label": "lazy"},
        "crash": raises,
        "crash too": lambda problem: sys.exit(0),
        "crash of the process": lambda problem: os._exit(0),
        "error": lambda problem: None,
        "timeout": lambda problem: time.sleep(600),
    }
    comparison = pqecheck.compare({"solvers": solvers, "timeout": 1}, tmp_path, instances={"worked": WORKED})
    rows = {row["column"]: row for row in comparison.runs}
    assert {name: row["status"] for name, row in rows.items()} == {name: name.split()[0] for name in solvers}
    assert "the function raised ValueError: no idea" in rows["crash"]["message"]
    (wrong,) = comparison.disagreements
    assert "s INVALID not-redundant" in shell(wrong.splitlines()[1], tmp_path).stdout


def test_a_function_has_the_limit_on_memory(tmp_path):
    limit = psutil.Process().memory_info().rss / 2**20 + 100
    (row,) = pqecheck.compare({"instances": WORKED, "solvers": {"x": hoards}, "memory": limit}, tmp_path).runs
    assert row["status"] == "memory"


def test_a_function_runs_again_only_if_it_has_changed(tmp_path):
    def compared(answer):
        return pqecheck.compare({"instances": [WORKED], "solvers": {"x": lambda problem: answer}}, tmp_path).runs

    first = compared([[1]])
    assert compared([[1]]) == first and first[0]["status"] == "solved"
    assert compared([[2]])[0]["status"] == "wrong"


@pytest.mark.parametrize(
    ("config", "cause"),
    [
        ({"instances": [WORKED]}, "problem-1 has no solution to verify"),
        ({"instances": [WORKED, PROBLEM]}, "instances must be"),
        ({"instances": {"x": (WORKED, [[0]])}}, "x: the solution, clause 1: 0 is not a literal"),
        ({"instances": PROBLEM, "solvers": {"x": raises}, "check": "skolem"}, "`skolem` needs a circuit"),
        ({"instances": PROBLEM, "solvers": {"x": {"run": raises, "format": "cubes"}}}, "`format` has no use"),
    ],
)
def test_objects_that_do_not_fit_are_refused(tmp_path, config, cause):
    with pytest.raises(pqecheck.InputError, match=cause):
        pqecheck.compare(config, tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_the_public_functions_outlast_their_subpackages_and_the_runs_stay_light(tmp_path):
    code = """
import sys, pqecheck.compare.harness, pqecheck.fuzz.fuzzer, pqecheck.cli.compare, pqecheck.cli.generate
from pqecheck import compare, fuzz
from pqecheck.compare.harness import compare as the_function
assert pqecheck.compare is compare is the_function and pqecheck.fuzz is fuzz and callable(fuzz)
assert not {"matplotlib", "scipy", "jinja2", "tabulate"} & sys.modules.keys()
"""
    assert shell(f"python {write(tmp_path / 'check.py', code)}", tmp_path).returncode == 0


def test_one_command_rebuilds_the_papers_tables(tmp_path, monkeypatch, capsys):
    monkeypatch.syspath_prepend(ROOT / "benchmarks")
    import paper_tables

    monkeypatch.setattr(paper_tables, "SIZES", (20, 30))
    paper_tables.main(["--out", str(tmp_path), "--problems", "2", "--timeout", "10"])
    assert "Table 3" in capsys.readouterr().out
    sizes = ["clauses", "variables", "size of Y", "size of H", "solve s", "paper s", "default s"]
    random = table(tmp_path / "table3.csv")
    assert list(random[0]) == ["problems", *sizes]
    assert [list(row.values())[:4] for row in random] == [["2", "40", "20", "10"], ["2", "60", "30", "15"]]
    circuits = table(tmp_path / "table1.csv") + table(tmp_path / "table2.csv")
    assert len(circuits) == len(record(tmp_path / "circuits" / "compared")) / 2 > 0 and list(circuits[0])[1:] == sizes
    assert r"\begin{tabular}" in (tmp_path / "table2.tex").read_text()
