"""The labelled cases of a corpus: PQECHECK_CORPUS=FOLDER pytest tests/benchmarks/test_corpus.py"""

import csv
import os
from pathlib import Path

import pytest

import pqecheck
from support import BACKENDS, STORED

FOLDER = Path(os.environ.get("PQECHECK_CORPUS", ""))
LIMIT = 300  # seconds; ten times what the slowest case needs, and passing it fails the test
UNSETTLED = (STORED / "unsettled.txt").read_text().split()
"""The cases that pqecheck is known not to finish."""
SLOW_AUDITS = (STORED / "slow-audits.txt").read_text().split()
"""Those whose certificate takes minutes to audit."""


def rows_of(manifest):
    """With the paths made relative to the corpus."""
    rows = csv.DictReader((FOLDER / manifest).read_text().splitlines()) if FOLDER.name else []
    return [row | {key: Path(manifest).parent / row[key] for key in ("problem", "solution")} for row in rows]


ROWS = rows_of("manifest.csv") + rows_of("outside/eliminations.csv") + rows_of("outside/pairs.csv")
ROWS += rows_of("forms/manifest.csv")


def cases(*families, where=lambda row: True):
    rows = [row for row in ROWS if row["family"] in families and row["name"] not in UNSETTLED and where(row)]
    return pytest.mark.parametrize("row", rows, ids=[row["name"] for row in rows])


def verdict(row, solution=None, **options):
    solution = FOLDER / row["solution"] if solution is None else solution
    result = pqecheck.verify(FOLDER / row["problem"], solution, take=row["take"] or None, **options)
    return result.reason or result.verdict


@cases("removable", "unremovable", "hard", "many", "random", "wrong", "open", "full", "full-wrong", "qbf")
def test_the_default_gives_the_label_and_audit_accepts_it(row, tmp_path):
    found = verdict(row, timeout=LIMIT, certificate=tmp_path / "c")
    assert found != "unknown" and row["expected"] in (found, "open")
    audit = pqecheck.audit(FOLDER / row["problem"], FOLDER / row["solution"], tmp_path / "c", take=row["take"] or None)
    assert (audit.check, audit.reason or audit.verdict) == ("verify", found)


@cases("wrong", "full-wrong", where=lambda row: row["expected"] == "not-redundant")
def test_f_implies_the_missing_clause(row):
    problem = FOLDER / row["problem"]
    example = pqecheck.verify(problem, FOLDER / row["solution"], take=row["take"] or None).counterexample
    assert {-literal for literal in example.missing} <= set(example.assignment)
    assert pqecheck.verify(problem, [example.missing], take="none")


@cases("reduced", "reduced-wrong", "encoded", "renamed")
def test_a_pair_has_its_label_and_audit_accepts_it(row, tmp_path):
    files = FOLDER / row["problem"], FOLDER / row["solution"]
    result = pqecheck.equiv(*files, timeout=LIMIT, certificate=tmp_path / "c")
    assert (result.reason or result.verdict) == row["expected"]
    assert pqecheck.audit(*files, tmp_path / "c", check="equiv") == result[:2]


@cases(*(form + end for form in ("nnf", "circuit", "bdd", "term", "cubes", "skolem") for end in ("", "-wrong")))
@pytest.mark.filterwarnings("ignore:.*this line states")  # a model was removed from a list
def test_an_answer_that_is_no_cnf_has_its_label_and_audit_accepts_it(row, tmp_path):
    files, options = (FOLDER / row["problem"], FOLDER / row["solution"]), {"show": row["show"]} if row["show"] else {}
    result = getattr(pqecheck, row["check"])(*files, timeout=LIMIT, certificate=tmp_path / "c", **options)
    assert result.verdict == row["expected"]
    if row["name"] not in SLOW_AUDITS:
        assert pqecheck.audit(*files, tmp_path / "c", check=row["check"], timeout=LIMIT, **options) == result[:2]


@cases("full", where=lambda row: row["name"].startswith("fm-") and row["producer"] == "resolution")
def test_solve_slices_a_feature_model(row):
    assert verdict(row, pqecheck.solve(FOLDER / row["problem"], take="all", timeout=LIMIT)) == "valid"


@cases("removable")
@pytest.mark.parametrize("backend", [name for name in BACKENDS if name != "picosat"])
def test_the_papers_algorithm_verifies_removable_cases(row, backend):
    """PicoSAT loads the formula again for each clause of H, which takes minutes here."""
    assert verdict(row, config="paper", backend=backend, timeout=LIMIT) == "valid"


@cases("random", "removable", "unremovable")
def test_solve_settles_it(row):
    solution = pqecheck.solve(FOLDER / row["problem"], take=row["take"] or None, timeout=LIMIT)
    assert verdict(row, solution) == "valid"
    assert row["family"] == "random" or len(solution) < 300  # cores from one end of y alone gave over 800


@pytest.mark.parametrize("path", sorted(FOLDER.glob("aiger/*.aig")) if ROWS else [], ids=lambda path: path.stem)
def test_a_competition_circuit_unrolls(path):
    clauses, quantified, take = pqecheck.generate_circuit(path, 5)
    latches = int(path.read_bytes().split()[3])
    assert min(quantified) == latches + 1 and len(clauses) > latches and len(take) == 1
