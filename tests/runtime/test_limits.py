"""Limits hold, and every failure is one clear line."""

import bz2
import gzip
import json
import lzma
import os
import pty
import resource
import signal
import socket
import subprocess
import sys
from functools import partial
from random import Random

import psutil
import pytest

import pqecheck
from support import BACKENDS, PROBLEM, SOLUTION, STORED, has_ended, random_clause, run, start, wait_for, write


def busy_worker(process):
    """The child that does the work, once it is deep in its SAT call."""
    parent = psutil.Process(process.pid)
    return wait_for(lambda: [child for child in parent.children() if child.cpu_times().user > 0.4])[0]


def assert_one_line(finished, cause):
    assert finished.returncode == 2 and not finished.stdout
    assert len(finished.stderr.splitlines()) == 1 and cause in finished.stderr


@pytest.mark.parametrize("backend", BACKENDS)
def test_a_timeout_ends_a_sat_call_that_never_would(endless, backend):
    finished = run("verify", *endless, "--backend", backend, "--timeout", 0.5)
    assert finished.returncode == 3 and finished.stdout.endswith("s UNKNOWN\n")
    assert "0 of 1 clause of H implied" in finished.stdout
    result = pqecheck.verify(*endless, backend=backend, timeout=0.3)
    assert (result.verdict, result.limit) == ("unknown", "time")


@pytest.mark.parametrize("backend", BACKENDS)
def test_ctrl_c_ends_it_too(endless, backend):
    process = start("verify", *endless, "--backend", backend, "--json", start_new_session=True)
    worker = busy_worker(process)
    os.killpg(process.pid, signal.SIGINT)
    output, errors = process.communicate(timeout=60)
    assert (process.returncode, errors, json.loads(output)["limit"]) == (3, "", "interrupt")
    assert json.loads(output)["statistics"]["sat_calls"] == 1 and has_ended(worker)


@pytest.mark.parametrize("backend", BACKENDS)
def test_ctrl_c_in_python_is_a_keyboard_interrupt(endless, backend):
    code = "import pqecheck, sys\ntry: pqecheck.verify(*sys.argv[1:3], backend=sys.argv[3])\n"
    code += "except KeyboardInterrupt: sys.exit(42)"
    process = subprocess.Popen([sys.executable, "-c", code, *endless, backend])
    worker = busy_worker(process)
    process.send_signal(signal.SIGINT)
    assert process.wait(60) == 42 and has_ended(worker)


def test_the_worker_dies_with_its_parent(endless):
    with start("verify", *endless) as process:
        worker = busy_worker(process)
        process.kill()
    assert wait_for(lambda: has_ended(worker))


def test_a_timeout_holds_while_input_does_not_come():
    with start("verify", "-", SOLUTION, "--timeout", 0.3, stdin=subprocess.PIPE) as process:
        assert process.wait(60) == 3


def test_solve_writes_nothing_at_a_limit(endless, tmp_path):
    finished = run("solve", endless[0], "--take", 14, "-o", tmp_path / "h", "--timeout", 0.3)
    assert finished.returncode == 3 and not list(tmp_path.iterdir())
    with pytest.raises(pqecheck.LimitReached):
        pqecheck.solve(endless[0], take=[14], timeout=0.3)


def test_a_long_run_shows_progress_on_a_terminal(endless):
    screen, terminal = pty.openpty()
    run("verify", *endless, "--timeout", 1.6, stderr=terminal)
    assert b"of 1 clause of H implied" in os.read(screen, 4096)


@pytest.mark.skipif(sys.platform != "linux", reason="needs RLIMIT_AS")
@pytest.mark.parametrize("backend", BACKENDS)
def test_cost_follows_a_files_size_and_not_its_numbers(tmp_path, backend):
    problem = write(tmp_path / "p", "p cnf 2000000000 1\ne 1 0\n2000000000 0\n")
    capped = {"preexec_fn": lambda: resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30)), "input": "p cnf 0 0"}
    inputs = [problem, "-", "--take", 1]
    finished = run("verify", *inputs, "--backend", backend, "--certificate", tmp_path / "c", **capped)
    assert finished.returncode == 1 and "v -2000000000 0" in finished.stdout
    assert run("audit", *inputs, tmp_path / "c", "--expect", "invalid", **capped).returncode == 0
    assert run("export", *inputs, **capped).returncode == 0


@pytest.mark.parametrize("limit", ["variables=3", "clauses=3", "bytes=50"])
def test_an_input_limit_is_named_and_adjustable(limit):
    assert_one_line(run("verify", PROBLEM, SOLUTION, "--limit", limit), f"past the limit {limit}")
    assert run("verify", PROBLEM, SOLUTION, "--limit", limit + "0").returncode == 0


def test_the_size_limit_applies_after_decompression(tmp_path):
    bomb = write(tmp_path / "p", gzip.compress(b"\n" * 10**7))
    assert_one_line(run("verify", bomb, SOLUTION, "--limit", "bytes=1000000"), "past the limit bytes")


@pytest.mark.parametrize("module", [gzip, lzma, bz2])
def test_a_cut_off_compressed_file(tmp_path, module):
    cut = write(tmp_path / "p", module.compress(PROBLEM.read_bytes())[:-6])
    assert_one_line(run("verify", cut, SOLUTION), "p: the compressed file is cut off")


def test_a_directory_a_missing_file_and_swapped_arguments(tmp_path):
    assert_one_line(run("verify", tmp_path, SOLUTION), "Is a directory")
    assert_one_line(run("verify", PROBLEM, tmp_path / "absent"), "absent: cannot read it")
    assert_one_line(run("verify", SOLUTION, PROBLEM), "swapped")


def test_an_input_is_not_overwritten(tmp_path):
    problem = write(tmp_path / "p", PROBLEM.read_text())
    assert_one_line(run("solve", problem, "-o", problem), "this is an input too")
    assert problem.read_text() == PROBLEM.read_text()


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
def test_a_full_disk():
    assert_one_line(run("verify", PROBLEM, SOLUTION, "--certificate", "/dev/full"), "No space left")
    with open("/dev/full", "w") as full:
        for command in (["verify", PROBLEM, SOLUTION], ["list"]):
            assert_one_line(run(*command, stdout=full), "No space left")


def test_a_failed_write_leaves_the_old_file_whole(tmp_path):
    old = write(tmp_path / "p", "old")
    small = {"preexec_fn": lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))}
    finished = run(
        "generate", "random", "--vars", 99, "-o", old, env=os.environ | {"PYTHONDONTWRITEBYTECODE": "1"}, **small
    )
    assert_one_line(finished, "cannot write it")
    assert list(tmp_path.iterdir()) == [old] and old.read_text() == "old"


def test_a_closed_pipe():
    reader, writer = os.pipe()
    os.close(reader)
    assert_one_line(run("verify", PROBLEM, SOLUTION, stdout=writer), "Broken pipe")


@pytest.mark.skipif(sys.platform != "linux", reason="needs RLIMIT_AS")
@pytest.mark.parametrize("command", ["verify", "equiv", "solve"])
def test_too_little_memory_is_a_limit_wherever_it_strikes(command):
    statuses = set()
    for megabytes in [*range(24, 64, 3), 1000]:
        capped = partial(resource.setrlimit, resource.RLIMIT_AS, (megabytes * 2**20,) * 2)
        if not subprocess.call([sys.executable, "-c", "import pqecheck.cli"], preexec_fn=capped):
            finished = run(command, PROBLEM, *[SOLUTION] * (command != "solve"), preexec_fn=capped)
            assert finished.returncode == 0 or "memory" in (finished.stdout + finished.stderr).lower(), finished
            statuses.add(finished.returncode)
    assert statuses == {0, 3}


@pytest.mark.skipif(sys.platform != "linux", reason="needs RLIMIT_AS")
def test_a_child_with_no_memory_left_for_its_report_has_reached_the_limit():
    code = """if True:
        import resource
        from pqecheck.runtime import child, isolation, progress

        def starved(*_):
            raise MemoryError

        child.announce = starved
        ballast = b"x" * 2**27
        resource.setrlimit(resource.RLIMIT_AS, (2**29, 2**29))
        try:
            isolation.within_limits(starved, progress.Progress())
        except isolation.Stopped as stopped:
            print(stopped.limit)
    """
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "memory\n"


@pytest.mark.skipif(sys.platform != "linux", reason="needs sched_setaffinity")
def test_only_the_cores_that_the_process_may_use_count():
    code = "from pqecheck.runtime.child import can_fork_beside, cores; print(cores(), can_fork_beside())"
    pinned = partial(os.sched_setaffinity, 0, [min(os.sched_getaffinity(0))])
    assert subprocess.check_output([sys.executable, "-c", code], preexec_fn=pinned, text=True) == "1 False\n"


@pytest.mark.skipif(sys.platform != "linux", reason="needs RLIMIT_AS")
@pytest.mark.parametrize(("megabytes", "statuses"), [(90, {3}), (120, {3}), (160, {0, 3}), (400, {0})])
def test_no_room_for_numpy_is_a_limit(tmp_path, megabytes, statuses):
    """Only a renumbered copy of some size makes `equiv` load it."""
    random, files = Random(0), []
    clauses = [random_clause(random, range(1, 81), 3) for _ in range(300)]
    for name, hidden in (("a", range(5, 81)), ("b", range(80, 4, -1))):
        number = [0, 1, 2, 3, 4, *hidden]
        lines = (" ".join(str(number[x] if x > 0 else -number[-x]) for x in clause) + " 0\n" for clause in clauses)
        files.append(write(tmp_path / name, "p cnf 80 300\nc p show 1 2 3 4 0\n" + "".join(lines)))
    capped = partial(resource.setrlimit, resource.RLIMIT_AS, (megabytes * 2**20,) * 2)
    finished = run("equiv", *files, preexec_fn=capped)
    assert finished.returncode in statuses and "OpenBLAS" not in finished.stderr


@pytest.mark.skipif(sys.platform != "linux", reason="needs RLIMIT_AS")
@pytest.mark.parametrize("megabytes", [120, 166])
def test_no_room_for_the_plots_is_a_limit_and_no_disagreement(tmp_path, megabytes):
    write(tmp_path / "results.jsonl", (STORED / "results-v1.jsonl").read_bytes())
    capped = partial(resource.setrlimit, resource.RLIMIT_AS, (megabytes * 2**20,) * 2)
    assert run("report", tmp_path, preexec_fn=capped).returncode in (0, 3)


@pytest.mark.skipif(sys.platform != "linux", reason="needs RLIMIT_AS")
@pytest.mark.parametrize(("megabytes", "status"), [(260, 3), (293, 3), (600, 0)])
def test_no_room_for_the_significance_test_is_a_limit(tmp_path, megabytes, status):
    """Only a column that is steadily slower makes the report load SciPy."""
    row = json.loads((STORED / "results-v1.jsonl").read_text().splitlines()[0])
    rows = [
        row | {"instance": f"i{number}", "column": column, "seconds": seconds + number / 1000}
        for number in range(8)
        for column, seconds in (("quick", 0.01), ("slow", 0.02))
    ]
    write(tmp_path / "results.jsonl", "".join(f"{json.dumps(row)}\n" for row in rows))
    capped = partial(resource.setrlimit, resource.RLIMIT_AS, (megabytes * 2**20,) * 2)
    assert run("report", tmp_path, preexec_fn=capped).returncode == status


def test_pipes_may_go_both_ways(monkeypatch):
    """As on FreeBSD."""
    monkeypatch.setattr(os, "pipe", lambda: tuple(end.detach() for end in socket.socketpair()))
    assert pqecheck.verify(PROBLEM, SOLUTION)


def test_what_a_library_prints_stays_off_standard_output_with_no_child(tmp_path):
    plugin = "import ctypes\nfrom pqecheck_backends.pysat import Minisat\nclass Chatty(Minisat):\n"
    plugin += "    def solve(self): ctypes.CDLL(None).puts(b'from C'); print('from Python'); return super().solve()"
    backend = f"{write(tmp_path / 'chatty.py', plugin)}:Chatty"
    finished = run("verify", PROBLEM, SOLUTION, "--backend", backend, "--config", "{isolate: false}", "--json")
    assert json.loads(finished.stdout)["config"]["isolate"] is False
    assert "from C" in finished.stderr and "from Python" in finished.stderr
