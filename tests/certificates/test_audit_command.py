"""`audit` says which claim it proved, ends soon, and trusts one proof checker."""

import gzip
import json
import os
import signal
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

import pqecheck
from certified import claim_of, proved
from pqecheck.certificates.audit.verify import digest
from support import EXAMPLES, PROBLEM, SOLUTION, STORED, WORKED, run, start, wait_for, write


def test_audit_does_not_take_one_claim_for_the_other(tmp_path):
    answer = write(tmp_path / "h", "p cnf 5 2\n1 0\n5 0\n")
    assert not pqecheck.verify(PROBLEM, answer) and pqecheck.equiv(PROBLEM, answer, certificate=tmp_path / "c")
    files = PROBLEM, answer, tmp_path / "c"
    for flags in (["--check", "verify"], ["--take", 1]):
        refused = run("audit", *files, *flags)
        assert refused.returncode == 1 and "from the other command" in refused.stdout
    refused = run("audit", *files)
    assert refused.returncode == 2 and "the problem names a G" in refused.stderr
    accepted = run("audit", *files, "--check", "equiv", "--strict")
    assert accepted.returncode == 0 and "the claim is that of `equiv`" in accepted.stdout
    assert not pqecheck.audit(*files, check="verify")


def test_nor_the_other_for_the_one(tmp_path):
    files = PROBLEM, SOLUTION, tmp_path / "c"
    pqecheck.verify(*files[:2], certificate=files[2])
    assert pqecheck.audit(*files).check == "verify" and "that of `verify`" in run("audit", *files).stdout
    assert run("audit", *files, "--check", "equiv").returncode == run("audit", *files, "--show", 1).returncode == 1
    for flags in (["--take", 1, "--count"], ["--check", "equiv", "--take", 1], ["--check", "x"], ["--expect", "x"]):
        assert run("audit", *files, *flags).returncode == 2


@pytest.mark.parametrize(("answer", "verdict"), [("worked.cnf", "valid"), ("worked-weak.cnf", "invalid")])
def test_a_script_can_insist_on_a_verdict(tmp_path, answer, verdict):
    files = PROBLEM, EXAMPLES / answer, tmp_path / "c"
    pqecheck.verify(*files[:2], certificate=files[2])
    assert bool(pqecheck.audit(*files)) == (run("audit", *files).returncode == 0) == (verdict == "valid")
    for expect in ("valid", "invalid"):
        assert bool(pqecheck.audit(*files, expect=expect)) == (expect == verdict)
        finished = run("audit", *files, "--expect", expect)
        assert finished.returncode == (expect != verdict) and f"proves {verdict.upper()}" in finished.stdout


@pytest.mark.soundness
def test_a_certificate_by_name_of_release_0_3_keeps_its_y(tmp_path):
    files = [STORED / name for name in ("named.cnf", "named-slice.cnf", "named-v3.json")]
    assert proved(*files, by_name=True) == ("invalid", "too-weak")
    assert "as pqecheck 0.3 took it" in run("audit", *files, "--by-name", "--expect", "invalid").stdout
    assert pqecheck.equiv(*files[:2], by_name=True, certificate=tmp_path / "c")
    assert pqecheck.audit(*files[:2], tmp_path / "c", by_name=True, strict=True, expect="valid")


@pytest.mark.soundness
def test_a_smaller_y_of_release_0_3_does_not_pass_for_todays(tmp_path):
    original = write(tmp_path / "a", "c 1 NET\nc 2 USB\np cnf 2 1\n2 0\n")
    result = write(tmp_path / "b", 'c 1 NET\nc 2 "USB"\np cnf 2 1\n-2 0\n')
    files = original, result, tmp_path / "c"
    assert pqecheck.equiv(original, result, by_name=True, show=[1], certificate=files[2])  # 0.3 missed the quotes
    with pytest.raises(pqecheck.InputError, match="took a smaller Y; to audit that, add --show 1$"):
        pqecheck.audit(*files, by_name=True)
    assert pqecheck.audit(*files, by_name=True, show="1")


def forged(path, problem, **parts):
    head = {"format": "pqecheck certificate", "version": 2, "verdict": "valid", "reason": None}
    head |= {"digest": digest(claim_of(problem, [])), "implied": {"window": [], "proof": []}}
    return write(path, json.dumps(head | {"reduction": None, "steps": [], "redundant": []} | parts))


def reduction(rewrites, goals=()):
    return {"rewrites": rewrites, "goals": goals, "bound": [], "free": []}


def test_a_gate_cannot_ask_for_many_case_splits(tmp_path):
    pairs = [[3, v, v + 1] for v in range(10, 90, 2)]
    gate = [*pairs, *([-3, a, b] for a in (98, -98) for b in (99, -99))]
    path = forged(tmp_path / "c", WORKED, reduction=reduction([["resolve", 3, gate]]))
    assert "does not force" in pqecheck.audit(WORKED, [], path).reason


def test_goals_cannot_double_for_ever(tmp_path):
    """Padding can only raise the limit, so what is refused with it is refused without."""
    x = range(10, 50)
    problem = pqecheck.Problem([[1]], set(x), [1])
    goals = [list(x), *([-v, v + step] for v in x for step in (100, 200))]
    path = forged(
        tmp_path / "c", problem, reduction=reduction([["subsume", 0, goals], *(["resolve", v, []] for v in x)])
    )
    write(path, gzip.compress(path.read_bytes() + b" " * 3_000_000))
    assert "than the limit for one of its size" in pqecheck.audit(problem, [], path).reason


def test_repairs_cannot_multiply_the_goals_without_bound(tmp_path, monkeypatch):
    goals = [[-3, v, v + 1] for v in range(10, 3010)] + [[4]]
    repairs = [{"values": [], "gates": [[3, [[v]]]]} for v in range(5000, 6500)]
    redundant = [{"steps": [1], "window": [], "repairs": repairs, "proof": []}]
    problem = pqecheck.Problem([[4]], {3, 4}, [1])
    parts = {"reduction": reduction([], goals), "steps": [list(range(1, len(goals) + 1))], "redundant": redundant}
    assert "more memory than the limit" in pqecheck.audit(problem, [], forged(tmp_path / "c", problem, **parts)).reason


def test_a_compressed_certificate_cannot_unpack_without_bound(tmp_path):
    with pytest.raises(pqecheck.InputError, match="unpack it first"):
        pqecheck.audit(WORKED, [], write(tmp_path / "c", gzip.compress(b"[" + b"0," * 10**7 + b"0]")))


@pytest.fixture(scope="module")
def slow(tmp_path_factory):
    """Each of many lemmas is confirmed along one long chain, which keeps the proof checker busy for minutes."""
    folder, n = tmp_path_factory.mktemp("slow"), 100_000
    problem = pqecheck.Problem([[-v, v + 1] for v in range(1, n)], set(), [])
    pqecheck.write_problem(problem, folder / "p")
    implied = {"window": list(range(1, n)), "proof": [f"-2 {n + 1} 0", f"d -2 {n + 1} 0"] * 200_000}
    return folder / "p", write(folder / "h", "p cnf 0 0\n"), forged(folder / "c", problem, implied=implied)


def test_a_timeout_ends_the_proof_checker(slow):
    finished = run("audit", *slow, "--timeout", 2)
    assert finished.returncode == 3 and finished.stdout.endswith("s UNKNOWN\n")
    with ThreadPoolExecutor(1) as pool:
        for audit in pqecheck.audit(*slow, timeout=1), pool.submit(pqecheck.audit, *slow, timeout=2).result():
            assert not audit and audit.limit == "time"


def test_so_does_ctrl_c(slow):
    with start("audit", *slow) as process:
        wait_for(lambda: [child for child in psutil.Process(process.pid).children() if child.cpu_times().user > 3])
        process.send_signal(signal.SIGINT)
        assert process.wait(20) == 130


def test_proofs_spare_the_inputs_and_old_ones_are_named(tmp_path):
    answer = write(tmp_path / "implied.cnf", "1 0\n")
    pqecheck.verify(PROBLEM, answer, certificate=tmp_path / "c")
    finished = run("audit", PROBLEM, answer, tmp_path / "c", "--proofs", tmp_path)
    assert finished.returncode == 2 and "an input too" in finished.stderr and answer.read_text() == "1 0\n"
    write(tmp_path / "out" / "step-9.drat", "0\n")
    finished = run("audit", PROBLEM, answer, tmp_path / "c", "--proofs", tmp_path / "out")
    assert "old files, which this audit has not written: step-9.drat\n" in finished.stdout


@pytest.mark.parametrize(("module", "status"), [("dratify_native", 1), ("cdclkit_native", 4)])
def test_no_other_module_stands_in_for_the_pinned_checker(tmp_path, module, status):
    write(tmp_path / f"{module}.py", "def check_proof(*_): return True, '', 1, 1, 0, 0, 0, 0, 0, True")
    redundant = [{"steps": [1], "window": [], "repairs": [], "proof": []}]
    files = PROBLEM, EXAMPLES / "worked-weak.cnf", forged(tmp_path / "c", WORKED, steps=[[1]], redundant=redundant)
    finished = run("audit", *files, env=os.environ | {"PYTHONPATH": str(tmp_path)})
    assert finished.returncode == status and ("`step-1` fails" in finished.stdout or "not version" in finished.stderr)
