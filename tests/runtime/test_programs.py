"""An outside program leaves no process behind, and its output takes bounded memory."""

import os
import resource
import signal
import sys
from functools import partial

import psutil
import pytest

import pqecheck
from pqecheck.errors import OutOfTime
from pqecheck.runtime.programs import run_program
from pqecheck_backends.program import Program
from support import PROBLEM, SOLUTION, has_ended, run, start, wait_for, write

linux = pytest.mark.skipif(sys.platform != "linux", reason="needs a subreaper")
DAEMON = "(setsid sh -c 'echo $$ > pid; exec sleep 600' &); until [ -s pid ]; do sleep 0.01; done"


def is_gone(folder):
    try:
        return has_ended(psutil.Process(int((folder / "pid").read_text())))
    except psutil.NoSuchProcess:
        return True


@pytest.mark.parametrize("leaves", ["sleep 600 & echo $! > pid", pytest.param(DAEMON, marks=linux)])
def test_a_program_that_answers_and_leaves_a_child(tmp_path, leaves):
    finished = pqecheck.Command(["sh", "-c", f"{leaves}; cat; exit 20"], "cnf", str(tmp_path)).run("the query")
    assert (finished.status, finished.output) == (20, "the query") and wait_for(lambda: is_gone(tmp_path))


@linux
def test_a_timeout_ends_a_daemon(tmp_path):
    with pytest.raises(OutOfTime):
        run_program(["sh", "-c", f"{DAEMON}; sleep 600"], str(tmp_path), timeout=1)
    assert not (tmp_path / "pid").exists() or is_gone(tmp_path)


@linux
@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL])
def test_a_backends_daemon_ends_with_pqecheck(tmp_path, ending):
    write(tmp_path / "s.sh", f"{DAEMON}; sleep 600")
    with start("verify", PROBLEM, SOLUTION, "--backend", "{name: program, run: sh s.sh}", cwd=tmp_path) as process:
        wait_for(lambda: (tmp_path / "pid").exists() and (tmp_path / "pid").read_text())
        process.send_signal(ending)
    assert wait_for(lambda: is_gone(tmp_path))


@pytest.mark.parametrize(("script", "status"), [("kill 0", -signal.SIGTERM), ("kill -9 $PPID; wait", -signal.SIGKILL)])
def test_a_program_that_kills_its_group_or_its_parent_has_crashed(tmp_path, script, status):
    assert run_program(["sh", "-c", f"sleep 600 & echo $! > pid; sleep 0.2; {script}"], str(tmp_path)).status == status
    assert wait_for(lambda: is_gone(tmp_path))


def test_of_a_flood_the_first_and_the_last_lines_are_kept():
    finished = run_program(["sh", "-c", "echo first; yes 'c s comment' | head -n 100000; echo last"], keep=1000)
    first, *middle, last = finished.output.splitlines()
    assert (first, set(middle), last) == ("first", {"c s comment", "[the middle is left out]"}, "last")
    assert len(finished.output) < 2100


@linux
def test_a_flood_of_more_than_all_memory_still_gets_its_message(tmp_path):
    write(tmp_path / "s.sh", "head -c 400000000 /dev/zero; echo; echo s UNKNOWN")
    capped = partial(resource.setrlimit, resource.RLIMIT_AS, (300 * 2**20,) * 2)
    backend = "{name: program, run: sh s.sh}"
    finished = run("verify", PROBLEM, SOLUTION, "--backend", backend, cwd=tmp_path, preexec_fn=capped)
    assert finished.returncode == 4 and "printed `s UNKNOWN`" in finished.stderr


def test_a_model_of_millions_of_variables_is_read_whole():
    backend = Program(["sh", "-c", "echo s SATISFIABLE; printf 'v '; seq -s ' ' 2000000; echo v 0"])
    backend.add_clauses([[2_000_000]])
    assert backend.solve() and backend.model() == list(range(1, 2_000_001))


def test_a_program_runs_where_there_is_no_fork(monkeypatch):
    monkeypatch.delattr(os, "fork")
    assert pqecheck.Command("cat {cnf}", "cnf").run("the query").output == "the query"
