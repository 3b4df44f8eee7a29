"""What every certificate must keep to, whichever kind of claim it is about."""

import gzip
import json
import os

import pytest

import pqecheck
from certified import audited, proved
from pqecheck.certificates.audit import equiv
from pqecheck.certificates.audit.directions import digest
from pqecheck.certificates.audit.format import FORMAT, Certificate, Redundant, Removal, Repair
from pqecheck.certificates.audit.rejection import Budget, Rejected
from pqecheck.certificates.audit.replay import KINDS, Case, read_document, replay
from pqecheck.certificates.audit.upgrade import upgrade
from pqecheck.certificates.writing import to_text
from pqecheck.checks import CHECKS, check_named
from pqecheck.limits import Limits
from pqecheck.problem import Pair, Side
from support import PROBLEM, STORED, WORKED, write

pytestmark = pytest.mark.soundness

CLAIMS = {
    "verify-valid": (WORKED, [[1]], {}),
    "verify-invalid": (WORKED, [], {}),
    "equiv-valid": ([[1, 2], [-2]], [[1]], {"show": [1]}),
    "equiv-invalid": ([[1, 2]], [[1]], {"show": [1]}),
}


@pytest.fixture(params=CLAIMS)
def honest(request, tmp_path):
    """The verdict, and an audit of its certificate in which some keys are changed."""
    (check, verdict), (*formulas, options) = request.param.split("-"), CLAIMS[request.param]
    getattr(pqecheck, check)(*formulas, **options, config={"isolate": False}, certificate=tmp_path / "c")
    certificate = json.loads((tmp_path / "c").read_text())

    def audit(expect=verdict, **changes):
        path = write(tmp_path / "c", json.dumps(certificate | changes))
        return pqecheck.audit(*formulas, path, **options, expect=expect)

    assert audit().verdict == verdict
    return verdict, audit


def test_the_verdict_has_to_fit_the_reason_and_what_is_expected(honest):
    verdict, audit = honest
    other = {"valid": "invalid", "invalid": "valid"}[verdict]
    assert audit(expect=verdict) and not audit(expect=other) and f"proves {verdict.upper()}" in audit(other).reason
    for refused in audit(verdict=other), audit(verdict="unknown"):
        assert not refused and "does not fit" in refused.reason


@pytest.mark.parametrize(
    ("change", "cause"),
    [({"format": "other"}, "not a certificate"), ({"version": 99}, "version"), ({"digest": "0"}, "for another")],
)
def test_a_wrong_head_is_refused(honest, change, cause):
    refused = honest[1](**change)
    assert not refused and cause in refused.reason


@pytest.mark.parametrize(
    ("original", "result", "y"), [([[1], [2]], [[1]], [1]), ([[1]], [[1], [2]], [1]), ([[1]], [[1]], [1, 2])]
)
def test_a_certificate_is_for_one_pair_and_one_y(tmp_path, original, result, y):
    pqecheck.equiv([[1]], [[1]], show=[1], config={"isolate": False}, certificate=tmp_path / "c")
    assert "for another" in audited(original, result, tmp_path / "c", show=y).reason


@pytest.mark.parametrize(("name", "proves"), [("valid", ("valid", None)), ("invalid", ("invalid", "too-weak"))])
def test_a_stored_certificate_audits(name, proves):
    files = (STORED / x for x in ("pair.cnf", f"pair-{name}.cnf", f"pair-{name}-v3.json"))
    assert proved(*files) == proves


@pytest.mark.parametrize("text", ["[]", "{}", "1", "{", "[" * 100_000], ids=lambda text: text[:2])
def test_what_is_no_certificate_is_refused(tmp_path, text):
    with pytest.raises(Rejected, match="not JSON|not a certificate"):
        read_document(write(tmp_path / "c", text), Limits())


def test_padding_buys_no_budget_and_is_bounded(tmp_path):
    text = json.dumps({"format": FORMAT}).encode()
    assert read_document(write(tmp_path / "c", text), Limits()) == ({"format": FORMAT}, len(text))
    packed = gzip.compress(text + b" " * 10**6)
    assert read_document(write(tmp_path / "c", packed), Limits())[1] == 30 * len(packed)
    with pytest.raises(pqecheck.InputError, match="past the limit bytes=10000;"):
        read_document(tmp_path / "c", Limits(bytes=10_000))
    with pytest.raises(pqecheck.InputError, match="unpack it first"):
        read_document(write(tmp_path / "c", gzip.compress(text + b" " * 2**22)), Limits())


def test_a_large_certificate_may_be_compressed(tmp_path):
    certificate = {"format": FORMAT, "proof": [f"{n} 0".ljust(100) for n in range(50_000)]}
    path = write(tmp_path / "c", gzip.compress(json.dumps(certificate).encode(), 1))
    assert read_document(path, Limits())[0] == certificate


def test_a_certificate_from_a_pipe_has_its_size():
    (reading, writing), text = os.pipe(), json.dumps({"format": FORMAT})
    with open(reading):
        with open(writing, "w") as file:
            file.write(text)
        assert read_document(f"/dev/fd/{reading}", Limits()) == ({"format": FORMAT}, len(text))


PAIR = Pair(Side([], [1], 2), Side([[1, 2]], [1], 2))


def test_the_budget_follows_the_literals_of_the_claim_and_the_bytes_of_the_certificate(monkeypatch):
    budgets = []
    monkeypatch.setattr(equiv, "obligations", lambda *given: budgets.append(given[-1]) or [])
    assert replay(Case(PAIR, Certificate("equiv", "", None), size=70))
    assert list(map(vars, budgets)) == [vars(Budget(2, 70))]


def test_the_repairs_of_equiv_are_paid_from_the_budget():
    removal = Removal([], None, [[1]], [Redundant([1], [Repair([4], [])], [], [])])
    certificate = Certificate("equiv", digest(PAIR), None, directions={"not-too-strong": removal})
    budget = Budget()
    assert next(equiv.obligations(PAIR, certificate, budget)).name == "not-too-strong-step-1"
    budget.work = 0
    with pytest.raises(Rejected, match="more work"):
        next(equiv.obligations(PAIR, certificate, budget))


def test_the_auditor_knows_each_kind_of_claim_with_its_options():
    assert {name: set(check_named(name).options) for name in CHECKS} == KINDS


@pytest.mark.parametrize("path", sorted(STORED.glob("*-v[2-5].json")), ids=lambda path: path.name)
def test_writing_a_certificate_undoes_reading_it(path):
    document = json.loads(path.read_text())
    text = to_text(upgrade(document), counted=document["version"] == 4)
    assert json.loads(text) == {"check": "verify"} | document


@pytest.mark.parametrize("key", ["all_of_f", "old_formulas", "removal", "directions"])
def test_a_field_that_is_no_key_cannot_be_set_from_the_file(key):
    document = json.loads((STORED / "valid-v2.json").read_text())
    assert upgrade(document | {key: True}) == upgrade(document)


@pytest.mark.parametrize("problem", [PROBLEM, WORKED])
def test_a_certificate_of_equiv_needs_its_check_named_for_a_problem_with_a_g(tmp_path, problem):
    files = problem, [[1]], tmp_path / "c"
    pqecheck.equiv(*files[:2], config={"isolate": False}, certificate=files[2])
    assert audited(*files, check="equiv")
    with pytest.raises(pqecheck.InputError, match="the problem names a G.*--check equiv"):
        audited(*files)


def test_names_that_are_not_written_alike_and_a_listed_y_are_audited(tmp_path):
    files = [write(tmp_path / n, f"c 1 {name}\np cnf 1 1\n1 0\n") for n, name in (("a", "one"), ("b", '"one"'))]
    for options in ({"by_name": True}, {"show": f"@{write(tmp_path / 'y', '1 0')}"}):
        pqecheck.equiv(*files, **options, config={"isolate": False}, certificate=tmp_path / "c")
        assert proved(*files, tmp_path / "c", **options) == ("valid", None)
