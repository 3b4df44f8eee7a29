"""What every certificate must keep to, whichever kind of claim it is about."""

import gzip
import json

import pytest

import pqecheck
from pqecheck.auditor.encoding import Rejected
from pqecheck.auditor.replay import FORMAT, read_certificate
from pqecheck.limits import Limits
from support import STORED, WORKED, write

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

    def audit(expect=None, **changes):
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
    assert "for another" in pqecheck.audit(original, result, tmp_path / "c", show=y).reason


@pytest.mark.parametrize(("name", "proves"), [("valid", ("valid", None)), ("invalid", ("invalid", "too-weak"))])
def test_a_stored_certificate_audits(name, proves):
    files = (STORED / x for x in ("pair.cnf", f"pair-{name}.cnf", f"pair-{name}-v3.json"))
    assert pqecheck.audit(*files) == proves


@pytest.mark.parametrize("text", ["[]", "{}", "1", "{", "[" * 100_000], ids=lambda text: text[:2])
def test_what_is_no_certificate_is_refused(tmp_path, text):
    with pytest.raises(Rejected, match="not JSON|not a certificate"):
        read_certificate(write(tmp_path / "c", text), Limits())


def test_padding_buys_no_budget_and_is_bounded(tmp_path):
    text = json.dumps({"format": FORMAT}).encode()
    assert read_certificate(write(tmp_path / "c", text), Limits()) == ({"format": FORMAT}, len(text))
    packed = gzip.compress(text + b" " * 10**6)
    assert read_certificate(write(tmp_path / "c", packed), Limits())[1] == 30 * len(packed)
    with pytest.raises(pqecheck.InputError, match="past the limit bytes=10000;"):
        read_certificate(tmp_path / "c", Limits(bytes=10_000))
    with pytest.raises(pqecheck.InputError, match="unpack it first"):
        read_certificate(write(tmp_path / "c", gzip.compress(text + b" " * 2**22)), Limits())
