"""No input is written, and no old or partial output passes for a new one."""

import json
import os
import signal
import subprocess
import sys

import pytest

import pqecheck
from pqecheck.runtime.output import write_file
from pqecheck_backends.pysat import Glucose
from support import EXAMPLES, PROBLEM, SOLUTION, run, write


@pytest.mark.parametrize(
    "command",
    [
        "verify p h --config c.yaml --certificate c.yaml",
        "verify p h --strategy mine.py:Mine --certificate mine.py",
        "verify p h --config c.yaml --certificate mine.py",
        "verify - h --certificate p",
        "verify p h --certificate link",
        "equiv p h --show @y --certificate y",
        "solve p --config c.yaml -o c.yaml",
        "solve - -o p",
        "export p h -o h",
    ],
)
def test_an_output_that_names_an_input_is_refused(tmp_path, command):
    files = {"p": PROBLEM.read_text(), "h": "1 0\n", "y": "1\n", "c.yaml": "strategy: mine.py:Mine\n"}
    files["mine.py"] = (EXAMPLES / "mine.py").read_text()
    for name, text in files.items():
        write(tmp_path / name, text)
    (tmp_path / "link").symlink_to("h")
    with open(tmp_path / "p") as problem:
        finished = run(*command.split(), cwd=tmp_path, stdin=problem)
    assert finished.returncode == 2 and "this is an input too" in finished.stderr
    assert {name: (tmp_path / name).read_text() for name in files} == files


def test_a_file_that_a_run_did_not_write_is_called_old(endless, tmp_path):
    old, note = write(tmp_path / "old", "earlier"), "old is old: this run has not written it"
    assert note in run("solve", endless[0], "--take", 14, "-o", old, "--timeout", 0.3).stdout
    assert note in run("verify", *endless, "--certificate", old, "--timeout", 0.3).stdout
    assert note in pqecheck.verify(*endless, certificate=old, timeout=0.3).notes[0]
    for command in (
        ["solve", SOLUTION, "-o"],
        ["export", SOLUTION, SOLUTION, "-o"],
        ["equiv", "x", "y", "--certificate"],
    ):
        assert note in run(*command, old).stderr
    assert old.read_text() == "earlier" and "is old" not in run("solve", PROBLEM, "-o", old).stdout


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGHUP, signal.SIGINT])
def test_a_signal_during_a_write_leaves_no_draft(tmp_path, number):
    code = f"import os, sys, pqecheck; os.replace = lambda *_: os.kill(os.getpid(), {number})"
    code += "; pqecheck.verify(*sys.argv[1:3], certificate=sys.argv[3])"
    finished = subprocess.run([sys.executable, "-c", code, PROBLEM, SOLUTION, tmp_path / "c"], capture_output=True)
    assert finished.returncode == -number and not list(tmp_path.iterdir())


@pytest.mark.parametrize("mode", [0o600, 0o640, 0o666, 0o755])
def test_a_replaced_file_keeps_its_mode_and_its_draft_shows_no_more(tmp_path, monkeypatch, mode):
    target, drafts, real_open = write(tmp_path / "h", "old"), [], os.open
    target.chmod(mode)

    def watched_open(*arguments):
        descriptor = real_open(*arguments)
        drafts.append(os.fstat(descriptor).st_mode & 0o777)
        return descriptor

    monkeypatch.setattr(os, "open", watched_open)
    write_file(target, "new")
    assert (target.read_text(), target.stat().st_mode & 0o777, drafts) == ("new", mode, [0o600])


def test_a_new_file_has_the_mode_that_the_umask_gives(tmp_path):
    run("solve", PROBLEM, "-o", tmp_path / "h", umask=0o027)
    assert (tmp_path / "h").stat().st_mode & 0o777 == 0o640


@pytest.mark.skipif(os.geteuid() != 0, reason="only root can give a file away")
def test_a_replaced_file_keeps_its_owner_and_group(tmp_path):
    os.chown(target := write(tmp_path / "h", "old"), 1234, 5678)
    write_file(target, "new")
    assert (target.stat().st_uid, target.stat().st_gid) == (1234, 5678)


class Stalls(Glucose):
    def solve(self):
        signal.pause()


@pytest.mark.parametrize("check", [pqecheck.verify, pqecheck.equiv])
@pytest.mark.parametrize("role", ["prover", "backend"])
def test_a_timeout_says_if_only_the_certificate_was_unfinished(tmp_path, check, role):
    result = check(PROBLEM, EXAMPLES / "worked-weak.cnf", config={role: Stalls}, certificate=tmp_path / "c", timeout=3)
    assert result.limit == "time" and not list(tmp_path.iterdir())
    assert ("only its certificate was unfinished" in json.dumps(result.to_dict())) == (role == "prover")
