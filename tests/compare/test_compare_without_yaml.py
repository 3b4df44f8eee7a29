"""`compare` with no YAML file."""

import csv
import json
import shutil

import pytest

import pqecheck
from in_process import run
from legal_plugins import Haphazard, Unhelpful
from support import EXAMPLES, PROBLEM, SOLUTION, record, write


@pytest.fixture
def folder(tmp_path):
    for name in ("a", "b"):
        write(tmp_path / "cases" / f"{name}.qdimacs", PROBLEM.read_bytes())
        write(tmp_path / "cases" / f"{name}.cnf", SOLUTION.read_bytes())
    write(tmp_path / "m.csv", "problem,solution\ncases/a.qdimacs,cases/a.cnf\ncases/b.qdimacs,cases/b.cnf\n")
    return tmp_path


def compare(folder, *arguments):
    return run("compare", *arguments, "--out", "out", cwd=folder)


@pytest.mark.parametrize(
    "paths",
    ["cases", "m.csv", "cases/a.qdimacs cases/b.qdimacs", "cases/a.cnf cases/a.qdimacs cases/b.cnf cases/b.qdimacs"],
)
def test_the_saved_file_does_the_same(folder, paths):
    flags = ["--backends", "minisat,cadical", "--strategies", "greedy,auto", "--repeats", 2]
    finished, rows = compare(folder, *paths.split(), *flags), record(folder / "out")
    assert "All verdicts agree, on 2 instances." in finished.stdout
    assert len(rows) == 16 and {row["instance"] for row in rows} == {"a", "b"}
    assert run("compare", "comparison.yaml", "--out", ".", cwd=folder / "out").returncode == 0
    assert record(folder / "out") == rows


def test_all_is_every_plugin_that_needs_no_option_once(folder):
    listing = json.loads(run("list", "--json").stdout)
    for key, field in (("backends", "backend"), ("strategies", "strategy")):
        assert compare(folder, "cases/a.qdimacs", f"--{key}", "all").returncode == 0
        rows = record(folder / "out")
        left_out = {entry["name"] for entry in listing[key]} - {row[field] for row in rows}
        assert {row["verdict"] for row in rows} == {"valid"}
        aliases = {"minisat22", "glucose4", "cadical195", "kissat404"}
        assert left_out == ({"ipasir", "program", *aliases} if key == "backends" else set())


@pytest.mark.parametrize("solutions", ["answers", "answers/{name}.cnf"])
def test_take_and_solutions(folder, solutions):
    for name, source in (("a", "worked-weak.cnf"), ("b", "worked-strong.cnf")):
        write(folder / "answers" / f"{name}.cnf", (EXAMPLES / source).read_bytes())
    compare(folder, "cases", "--solutions", solutions, "--take", "none")
    assert [row["reason"] for row in record(folder / "out")] == [None, "not-implied"]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("absent", "no file matches"),
        ("cases --backends minisat,cadicl", "cadical"),
        ("cases --backends minisat,minisat", "more than one column"),
        ("cases --take x", "take"),
        ("cases --solutions nowhere/{name}.cnf", "there is no file"),
    ],
)
def test_a_mistake_is_refused_before_anything_is_written(folder, arguments, cause):
    finished = compare(folder, *arguments.split())
    assert finished.returncode == 2 and cause in finished.stderr and not (folder / "out").exists()


def test_a_users_own_file_is_not_overwritten(folder):
    own = write(folder / "out" / "comparison.yaml", "instances: mine\n")
    assert compare(folder, "cases").returncode == 2 and own.read_text() == "instances: mine\n"


def test_python_takes_a_mapping_with_classes(folder):
    config = {"instances": folder / "cases", "backends": ["minisat", Unhelpful], "strategies": [Haphazard]}
    runs = pqecheck.compare(config, folder / "out").runs
    assert {(row["column"], row["verdict"]) for row in runs} == {
        ("minisat/Haphazard", "valid"),
        ("Unhelpful/Haphazard", "valid"),
    }


def test_the_files_of_the_report(folder, real_plots):
    compare(folder, "cases", "--backends", "minisat,cadical")
    out = folder / "out"
    scatter, _ = sorted(path.name for path in (out / "plots").glob("scatter-*"))
    assert scatter in ("scatter-cadical-vs-minisat.pdf", "scatter-minisat-vs-cadical.pdf")
    assert (out / "plots" / "cactus.pdf").read_bytes().startswith(b"%PDF")
    assert sum(row["sat_seconds"] for row in record(out)) > 0
    for row in record(out):
        assert row["read_seconds"] > 0 and row["sat_seconds"] < row["seconds"] - row["read_seconds"]
    summary, instances = (
        list(csv.DictReader((out / name).read_text().splitlines())) for name in ("summary.csv", "instances.csv")
    )
    assert {row["column"]: row["solved"] for row in summary} == dict.fromkeys(
        ["minisat/auto", "cadical/auto", "virtual best"], "2"
    )
    assert [(row["instance"], float(row["cadical"]) > 0) for row in instances] == [("a", True), ("b", True)]
    latex = (out / "summary.tex").read_text()
    shutil.rmtree(out / "plots")
    (out / "summary.tex").unlink()
    run("report", out)
    assert (out / "summary.tex").read_text() == latex and (out / "plots" / scatter).exists()
