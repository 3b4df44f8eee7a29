"""The cases of the corpora, against their labels and against the record in tests/stored/corpus.tsv.

PQECHECK_CORPUS=FOLDER pytest tests/benchmarks/test_corpus.py
"""

import json
import os
import runpy
from collections import defaultdict
from pathlib import Path

import pytest

import pqecheck
from support import BACKENDS, ROOT

SCRIPT = runpy.run_path(str(ROOT / "benchmarks" / "corpus_record.py"))
decide, fingerprint = SCRIPT["decide"], SCRIPT["fingerprint"]

FOLDER = Path(os.environ["PQECHECK_CORPUS"]) if os.environ.get("PQECHECK_CORPUS") else None
STEP = int(os.environ.get("PQECHECK_CORPUS_STEP", 10))
"""Each test takes one in this many of the cases of each family."""
LIMIT = 300  # seconds; ten times what the slowest case needs, and passing it fails the test
CASES = SCRIPT["read_cases"](FOLDER) if FOLDER else []
RECORD = SCRIPT["read_record"]()

pytestmark = pytest.mark.skipif(not FOLDER, reason="needs a corpus in PQECHECK_CORPUS")


def entry(case):
    """Return the case's line of the record."""
    return RECORD[case.manifest, case.name]


def sample(cases):
    """Return a mark that runs a test on the first of these cases in each family, and on one in STEP after it.

    Unless all cases are asked for, it leaves out those that are marked slow, a few of which outlast all the rest.
    """
    families = defaultdict(list)
    for case in cases:
        families[case.family].append(case)
    chosen = [case for family in families.values() for case in family[::STEP]]
    if STEP > 1:
        chosen = [case for case in chosen if entry(case).slow == "-"]
    return pytest.mark.parametrize("case", chosen, ids=[case.name for case in chosen])


RECORDED = [case for case in CASES if (case.manifest, case.name) in RECORD]
READABLE = [case for case in RECORDED if entry(case).verdict != "refused"]
REFUSED = [case for case in RECORDED if entry(case).verdict == "refused"]
SETTLED = [case for case in READABLE if entry(case).slow != "check"]


def settled(*families):
    """Return the cases of these families that pqecheck is known to finish."""
    return [case for case in SETTLED if case.family in families]


def test_the_record_has_each_case_once_and_contradicts_no_label():
    assert [(case.manifest, case.name) for case in CASES] == list(RECORD)
    for case in CASES:
        assert entry(case).check == case.check, case.name
        if case.label != "open" and entry(case).verdict not in ("unknown", "refused"):
            assert (entry(case).verdict == "valid") == (case.label == "valid"), case.name


@sample(READABLE)
def test_a_case_is_read_as_the_recorded_claim(case):
    """If this fails, the certificates that users have stored for such files no longer pass `audit`."""
    assert fingerprint(case) == (entry(case).variables, entry(case).digest)


def test_only_lists_that_state_a_wrong_count_are_refused():
    for case in REFUSED:
        assert case.family == "cubes-wrong", case.name
        with pytest.raises(pqecheck.InputError):
            decide(case, timeout=LIMIT)


@sample(SETTLED)
def test_a_case_has_the_recorded_verdict_and_audit_accepts_it(case, tmp_path):
    result = decide(case, timeout=LIMIT, certificate=tmp_path / "c")
    assert result.verdict == entry(case).verdict
    assert case.label in (result.verdict, result.reason, "open")
    assert json.loads((tmp_path / "c").read_text())["digest"] == entry(case).digest
    if entry(case).slow != "audit":
        files = case.problem, case.solution, tmp_path / "c"
        audit = pqecheck.audit(*files, check=case.check, expect=entry(case).verdict, timeout=LIMIT, **case.options)
        assert (audit.check, audit.verdict, audit.reason) == (case.check, result.verdict, result.reason)


@sample(case for case in settled("wrong", "full-wrong") if case.label == "not-redundant")
def test_f_implies_the_missing_clause(case):
    example = decide(case).counterexample
    assert {-literal for literal in example.missing} <= set(example.assignment)
    assert pqecheck.verify(case.problem, [example.missing], take="none")


@sample(case for case in settled("full") if case.name.startswith("fm-") and case.producer == "resolution")
def test_solve_slices_a_feature_model(case):
    solution = pqecheck.solve(case.problem, take="all", timeout=LIMIT)
    assert pqecheck.verify(case.problem, solution, **case.options).verdict == "valid"


@sample(settled("removable"))
@pytest.mark.parametrize("backend", [name for name in BACKENDS if name != "picosat"])
def test_the_papers_algorithm_verifies_removable_cases(case, backend):
    """PicoSAT loads the formula again for each clause of H, which takes minutes here."""
    assert decide(case, config="paper", backend=backend, timeout=LIMIT).verdict == "valid"


@sample(settled("random", "removable", "unremovable"))
def test_solve_settles_it(case):
    solution = pqecheck.solve(case.problem, timeout=LIMIT, **case.options)
    assert pqecheck.verify(case.problem, solution, **case.options).verdict == "valid"
    assert case.family == "random" or len(solution) < 300  # cores from one end of y alone gave over 800


@pytest.mark.parametrize("path", sorted(FOLDER.glob("aiger/*.aig"))[::STEP] if FOLDER else [], ids=lambda p: p.stem)
def test_a_competition_circuit_unrolls(path):
    clauses, quantified, take = pqecheck.generate_circuit(path, 5)
    latches = int(path.read_bytes().split()[3])
    assert min(quantified) == latches + 1 and len(clauses) > latches and len(take) == 1
