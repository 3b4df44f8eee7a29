"""benchmarks/rebuild.py, on small clones that are made here."""

import csv
import gzip
import json
import lzma
import os
import runpy
import subprocess
import sys
from itertools import product
from pathlib import Path
from random import Random

import pytest

import pqecheck

BENCHMARKS = next(folder for folder in Path(__file__).parents if (folder / "pyproject.toml").exists()) / "benchmarks"
SOURCES = runpy.run_path(str(BENCHMARKS / "sources.py"))
PRODUCERS = runpy.run_path(str(BENCHMARKS / "producers.py"))

# Variable 3 is in no block. pqecheck reads it as universal, so this is false, and a QBF solver as existential.
FALSE_QBF = b"p cnf 3 2\na 1 0\ne 2 0\n3 2 0\n3 -2 1 0\n"
TRUE_QBF = b"p cnf 2 2\na 1 0\ne 2 0\n1 2 0\n-1 -2 0\n"
PROJECTED = b"c ind 1 2 0\np cnf 4 3\n1 4 0\n2 3 -4 0\n-1 -2 0\nc ind 3 0\n"
FEATURES = b"c 1 Car\nc 2 Petrol\nc 3 Diesel\nc 4 Turbo\np cnf 4 4\n1 0\n-1 2 3 0\n-2 -3 0\n-4 3 0\n"
CIRCUIT = b"aag 4 1 2 0 1\n2\n4 2\n6 8\n8 2 4\n"


def fill(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
    return folder


def rebuild(folder, *flags, clones="clones", out="out"):
    """With no peer but those in `folder/bin`, and with no CUDD, whatever this machine has."""
    fill(folder, {"site/dd.py": b"raise ImportError"})
    site = os.pathsep.join(filter(None, [str(folder / "site"), os.environ.get("PYTHONPATH")]))
    env = os.environ | {"PATH": str(folder / "bin"), "PYTHONPATH": site}
    limits = ["--files", "1", "--timeout", "100", "--producer-timeout", "100"]
    command = [sys.executable, BENCHMARKS / "rebuild.py", clones, "--out", out, *limits, *flags]
    finished = subprocess.run(command, cwd=folder, env=env, capture_output=True, text=True, timeout=300)
    assert "Traceback" not in finished.stderr
    return finished


def state(folder, pattern="**/*"):
    return {path: (path.stat().st_mtime_ns, path.read_bytes()) for path in folder.glob(pattern) if path.is_file()}


def manifest(folder):
    with open(folder / "out" / "manifest.csv", newline="") as file:
        return list(csv.DictReader(file))


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("rebuild")
    files = {
        "synthesis/false.qdimacs": FALSE_QBF,
        "counting/deep/er/a b.cnf.gz": gzip.compress(PROJECTED),
        "models/Wägen.dimacs": FEATURES,
        "circuits/shift.aag": CIRCUIT,
        "xor/refused.cnf": b"c ind 1 0\np cnf 2 1\nx1 2 0\n",
    }
    before = state(fill(folder / "clones", files))
    return folder, rebuild(folder), before


def test_the_table_has_four_rows_and_says_what_was_missing(built):
    folder, finished, _ = built
    assert finished.returncode == 0
    rows = [line.split(" | ") for line in finished.stdout.splitlines() if line.startswith("| ")][1:]
    few = sum(row["family"] in ("random", "circuit", "wrong") for row in manifest(folder))
    assert few >= 2
    assert [row[1].split(",")[0] for row in rows] == [f"{few} of {few}", "2 of 2", "1 of 1", "2 of 2"]
    assert f"`--config paper`: {few}," in rows[0][2] and "times the time of python-sat's" in rows[3][2]
    assert all(name in finished.stdout.splitlines()[-1] for name in ("Missing", "CUDD", "CADET", "DepQBF"))
    assert "left out xor/refused.cnf" in finished.stderr


def test_the_manifests_labels_hold(built):
    out, rows = built[0] / "out", manifest(built[0])
    assert {row["family"] for row in rows} >= {"circuit", "qbf", "full", "full-wrong", "reduced", "reduced-wrong"}
    for row in rows:
        files = out / row["problem"], out / row["solution"]
        result = (
            pqecheck.equiv(*files) if row["check"] == "equiv" else pqecheck.verify(*files, take=row["take"] or None)
        )
        assert row["expected"] in (result.verdict, result.reason) or row["family"] == "qbf"


def test_y_is_what_the_file_names_or_half_of_the_features(built):
    problems = {Path(row["source"]).name: built[0] / "out" / row["problem"] for row in manifest(built[0])}
    assert set(pqecheck.read_problem(problems["a b.cnf.gz"], take="all").quantified) == {4}
    assert len(pqecheck.read_problem(problems["Wägen.dimacs"], take="all").quantified) == 2
    assert "\na 1 3 0\ne 2 0\n" in problems["false.qdimacs"].read_text()


def test_a_second_run_repeats_nothing_and_neither_writes_to_the_clones(built):
    folder, first, clones = built
    answers, records = state(folder, "out/answers/*.*.*"), state(folder, "out/*/results.jsonl")
    assert answers and len(records) == 4
    assert rebuild(folder).stdout == first.stdout
    assert state(folder, "out/answers/*.*.*") == answers
    assert all(path.read_bytes() == content for path, (_, content) in records.items())
    assert state(folder / "clones") == clones


def test_a_peer_that_disagrees_fails_the_run_and_producers_are_cut_off(tmp_path):
    fill(tmp_path, {"clones/q/true.qdimacs": TRUE_QBF, "bin/depqbf": b"#!/bin/sh\nexit 20\n"})
    (tmp_path / "bin" / "depqbf").chmod(0o755)
    finished = rebuild(tmp_path, "--producer-timeout", "0.001")
    assert finished.returncode == 1 and "DISAGREEMENT: true-" in finished.stdout
    assert finished.stdout.count("| no cases |") == 3 and "`solve` 0 of 1" in finished.stdout
    runs = map(json.loads, (tmp_path / "out" / "qbf" / "results.jsonl").read_text().splitlines())
    assert {run["column"]: run["verdict"] for run in runs} == {"pqecheck": "valid", "DepQBF": "invalid"}


@pytest.mark.parametrize(
    ("flags", "paths", "message"),
    [
        ([], {"clones": "nowhere"}, "is not a folder"),
        ([], {"clones": "empty"}, "has no 2QBF"),
        ([], {"out": "clones/q/out"}, "inside each other"),
        ([], {"out": "."}, "inside each other"),
        ([], {"out": "empty/README"}, "Not a directory"),
        (["--files", "0"], {}, "not a positive number"),
        (["--timeout", "nan"], {}, "not a positive number"),
    ],
)
def test_bad_input_is_refused(tmp_path, flags, paths, message):
    fill(tmp_path, {"clones/q/true.qdimacs": TRUE_QBF, "empty/README": b"c is a language\n"})
    finished = rebuild(tmp_path, *flags, **paths)
    assert finished.returncode == 2 and message in finished.stderr
    assert [path.name for path in state(tmp_path / "clones")] == ["true.qdimacs"]


def test_files_are_known_by_what_they_hold(tmp_path):
    usable = {
        "qbf.txt": (lzma.compress(TRUE_QBF), "2QBF"),
        "ind": (PROJECTED, "projected"),
        "show.cnf": (b"c 1 a\r\nc 2 b\r\np cnf 2 1\r\nc p show 1 0\r\n1 2 0\r\n", "projected"),
        "model.cnf": (FEATURES, "feature model"),
        "circuit.gz": (gzip.compress(CIRCUIT), "circuit"),
    }
    others = {
        "same.qdimacs": TRUE_QBF,
        "three-blocks.qdimacs": b"p cnf 3 1\ne 3 0\na 1 0\ne 2 0\n1 2 3 0\n",
        "no-y.cnf": b"p cnf 2 1\nc a 1 0\nc e 2 0\n1 2 0\n",
        "no-latches.aag": b"aag 1 1 0 1 0\n2\n2\n",
        "large.cnf": PROJECTED + b"c\n" * 2_000_000,
        "cut.gz": gzip.compress(FALSE_QBF)[:-12],
        ".git/object": FALSE_QBF,
    }
    fill(tmp_path / "r", {name: content for name, (content, _) in usable.items()} | others)
    (tmp_path / "r" / "circle").symlink_to(tmp_path)
    notes = []
    found = {
        source.path.name: source.kind for group in SOURCES["find"](tmp_path, notes.append).values() for source in group
    }
    assert found == {name: kind for name, (_, kind) in usable.items()}
    assert len(notes) == 1 and "cut.gz" in notes[0]


def test_a_sample_is_evenly_spaced_and_seeded():
    sample, sizes = SOURCES["sample"], Random(0).sample(range(100), 100)
    first = sample(sizes, 4, 0)
    assert first == list(range(first[0], 100, 25)) == sample(sorted(sizes), 4, 0) != sample(sizes, 4, 1)
    assert sample([3, 1, 2], 10, 0) == [1, 2, 3]


@pytest.mark.parametrize("producer", ["cadical", "cudd"])
def test_an_elimination_agrees_with_the_truth_table(producer):
    if producer == "cudd":
        pytest.importorskip("dd.cudd")

    def projection(clauses):
        points = product(*((v, -v) for v in range(1, 9)))
        return {point[:4] for point in points if all(set(clause) & set(point) for clause in clauses)}

    for seed in range(20):
        random = Random(seed)
        f = [[v * random.choice((1, -1)) for v in random.sample(range(1, 9), 3)] for _ in range(10 + 2 * seed)]
        h = list(PRODUCERS[producer](pqecheck.Problem(f, {5, 6, 7, 8}, [])))
        assert projection(h) == projection(f) and all(abs(literal) <= 4 for clause in h for literal in clause)
