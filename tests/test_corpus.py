"""The labelled cases of a corpus: PQECHECK_CORPUS=FOLDER pytest tests/test_corpus.py"""

import csv
import os
from pathlib import Path

import pytest

import pqecheck
from support import BACKENDS

FOLDER = Path(os.environ.get("PQECHECK_CORPUS", ""))
ROWS = list(csv.DictReader((FOLDER / "manifest.csv").read_text().splitlines())) if FOLDER.name else []


def cases(*families):
    rows = [row for row in ROWS if row["family"] in families or not families]
    return pytest.mark.parametrize("row", rows, ids=[row["name"] for row in rows])


def verdict(row, solution=None, **options):
    solution = FOLDER / row["solution"] if solution is None else solution
    result = pqecheck.verify(FOLDER / row["problem"], solution, take=row["take"] or None, **options)
    return result.reason or result.verdict


@cases()
def test_the_default_gives_the_label_and_audit_accepts_it(row, tmp_path):
    found = verdict(row, timeout=300, certificate=tmp_path / "c")
    assert row["expected"] in (found, "open")
    if found != "unknown":
        assert pqecheck.audit(
            FOLDER / row["problem"], FOLDER / row["solution"], tmp_path / "c", take=row["take"] or None
        )


@cases("removable")
@pytest.mark.parametrize("backend", BACKENDS)
def test_the_papers_algorithm_verifies_removable_cases(row, backend):
    if backend == "minisat":
        assert verdict(row, config="paper") == "valid"
    else:
        assert verdict(row, config="paper", backend=backend, timeout=5) in ("valid", "unknown")


@cases("random", "removable", "unremovable")
def test_solve_settles_it(row):
    solution = pqecheck.solve(FOLDER / row["problem"], take=row["take"] or None, timeout=300)
    assert verdict(row, solution) == "valid"
    assert row["family"] == "random" or len(solution) < 300  # cores from one end of y alone gave over 800


@pytest.mark.parametrize("path", sorted(FOLDER.glob("aiger/*.aig")) if ROWS else [], ids=lambda path: path.stem)
def test_a_competition_circuit_unrolls(path):
    clauses, quantified, take = pqecheck.generate_circuit(path, 5)
    latches = int(path.read_bytes().split()[3])
    assert min(quantified) == latches + 1 and len(clauses) > latches and len(take) == 1
