"""`compare`, with real processes."""

import csv
import importlib.util
import json
import os
import shutil
import signal
import socket
import subprocess
import sys
from collections import Counter
from pathlib import Path

import psutil
import pytest
import yaml

import pqecheck
from in_process import run
from support import (
    EXAMPLES,
    PROBLEM,
    ROOT,
    SOLUTION,
    STORED,
    comparison,
    has_ended,
    record,
    require,
    start,
    wait_for,
    write,
)
from writing_programs import check_writers


def compare(folder, *flags, **options):
    return run("compare", folder / "c.yaml", "--out", folder / "out", *flags, **options)


def python(code):
    return ["{python}", "-c", code]


@pytest.mark.parametrize("config", sorted((ROOT / "configs" / "comparisons").glob("*.yaml")), ids=lambda p: p.name)
def test_the_shipped_comparisons_run(tmp_path, config):
    finished = run("compare", config, "--out", tmp_path, "--jobs", 2, "--timeout", 0.2, "--repeats", 1, cwd=tmp_path)
    assert finished.returncode == 0 and "virtual best" in finished.stdout and "runs failed" not in finished.stdout


def test_the_record_and_what_is_rebuilt_from_it(tmp_path):
    comparison(
        tmp_path,
        ["a", "b"],
        backends=["minisat", "picosat"],
        strategies=["greedy", {"name": "auto", "patience": 1}],
        repeats=2,
    )
    first = compare(tmp_path)
    rows = record(tmp_path / "out")
    assert first.returncode == 0 and len(rows) == 16 == len({row["key"] for row in rows})
    assert {row["column"] for row in rows if row["strategy"] == "auto"} == {
        "minisat/auto(patience=1)",
        "picosat/auto(patience=1)",
    }
    for row in rows:
        assert (row["format"], row["verdict"]) == (1, "valid") and row["backend"] in row["version"].lower()
        assert all(row[key] > 0 for key in ("seconds", "cpu_seconds", "peak_mb", "sat_calls", "plugs"))
        assert len(row["hashes"]["problem"]) == 64 and row["machine"]["cores"]
    assert any(row["strategy_seconds"] > 0 for row in rows)
    (tmp_path / "alone").mkdir()
    shutil.copy(tmp_path / "out" / "results.jsonl", tmp_path / "alone")
    assert run("report", tmp_path / "alone").stdout.split("Report")[0] == first.stdout.split("Report")[0]
    for name in ("results.csv", "report.html"):
        assert (tmp_path / "alone" / name).read_bytes() == (tmp_path / "out" / name).read_bytes()


def test_the_record_counts_the_cores_that_may_be_used(tmp_path):
    require(hasattr(os, "sched_setaffinity"), "CPU affinity")
    comparison(tmp_path, ["a"])
    compare(tmp_path, preexec_fn=lambda: os.sched_setaffinity(0, [min(os.sched_getaffinity(0))]))
    assert record(tmp_path / "out")[0]["machine"]["cores"] == 1


def test_a_record_of_format_1_stays_readable(tmp_path):
    """Its times are round, so the figures can be worked out by hand."""
    shutil.copy(STORED / "results-v1.jsonl", tmp_path / "results.jsonl")
    lines = [line.split() for line in run("report", tmp_path).stdout.splitlines()]
    assert lines[2] == ["minisat/auto", "2", "2.00", "1", "1", "0", "0", "0", "2"]
    assert lines[3] == ["glucose/auto", "1", "10.2", "1", "0", "1", "0", "0", "2"]
    assert lines[4] == ["virtual", "best", "2", "1.75", "1", "0", "0", "0"]


def test_a_crash_a_hang_and_a_memory_hog_cost_one_row_each(tmp_path, faulty):
    hog = "import time; hoard = b'x' * 600_000_000; time.sleep(60)"
    commands = {"dies": python("import os; os.abort()"), "sleeps": "sleep 600", "hog": python(hog)}
    comparison(
        tmp_path,
        ["a"],
        backends=["aborts", "raises", "hangs", "devours", "minisat"],
        commands=commands,
        timeout=4,
        memory=250,
    )
    assert compare(tmp_path, "--jobs", 4, env=faulty).returncode == 1
    rows = {row["backend"]: row for row in record(tmp_path / "out")}
    assert {name: row["status"] for name, row in rows.items()} == {
        **dict.fromkeys(["aborts", "raises", "dies"], "crash"),
        **dict.fromkeys(["hangs", "sleeps"], "timeout"),
        **dict.fromkeys(["devours", "hog"], "memory"),
        "minisat": "solved",
    }
    assert "inside backend 'aborts'" in rows["aborts"]["message"]


def test_disagreements_come_first_and_exit_1(tmp_path):
    comparison(tmp_path, ["a"], configs=["paper"], commands={"no": {"run": "true", "exit": {0: "invalid"}}})
    finished = compare(tmp_path)
    assert finished.returncode == 1 and finished.stdout.startswith("DISAGREEMENT on a: ")
    comparison(tmp_path, ["a"], expected="not-implied", configs=["paper"])
    finished = compare(tmp_path)
    assert finished.returncode == 1 and "expected not-implied; valid from paper" in finished.stdout.splitlines()[0]


@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGINT])
def test_resuming_loses_and_doubles_nothing(tmp_path, faulty, how):
    comparison(tmp_path, list("abcdefghij"), backends=["slow"])
    with start("compare", tmp_path / "c.yaml", "--out", tmp_path / "out", env=faulty) as process:
        wait_for(lambda: len(record(tmp_path / "out")) >= 3)
        process.send_signal(how)
        assert "Traceback" not in process.communicate()[1]
    before = record(tmp_path / "out")
    with open(tmp_path / "out" / "results.jsonl", "a") as file:
        file.write('{"format": 1, "instance": "j", "bac')
    assert len(before) < 10 and compare(tmp_path, env=faulty).returncode == 0
    after = record(tmp_path / "out")
    assert after[: len(before)] == before and sorted(row["instance"] for row in after) == list("abcdefghij")


def test_only_runs_whose_inputs_or_settings_changed_are_repeated(tmp_path):
    def repeated(**settings):
        before = record(tmp_path / "out")
        write(tmp_path / "c.yaml", yaml.safe_dump({"instances": "*.qdimacs", "backends": ["minisat"], **settings}))
        runs = pqecheck.compare(tmp_path / "c.yaml", tmp_path / "out").runs
        return [f"{row['instance']} {row['backend']}" for row in runs if row not in before]

    comparison(tmp_path, ["a", "b"])
    assert repeated() == ["a minisat", "b minisat"]
    assert repeated(backends=["minisat", "glucose"]) == ["a glucose", "b glucose"]
    write(tmp_path / "b.cnf", "1 1 0\n")
    assert repeated() == ["b minisat"]
    original = record(tmp_path / "out")
    assert repeated(timeout=7) == ["a minisat", "b minisat"] and len(record(tmp_path / "out")) == 2
    repeated()
    assert record(tmp_path / "out") == original  # superseded runs come back


@pytest.mark.parametrize("ending", ["finishes", "timeout", "killed"])
def test_no_process_outlives_the_command(tmp_path, ending):
    leaves_group = ending != "killed"
    code = f"import subprocess, time; child = subprocess.Popen(['sleep', '600'], start_new_session={leaves_group})"
    code += "; print(child.pid, file=open('pid', 'w'), flush=True)"
    code += "" if ending == "finishes" else "; time.sleep(600)"
    comparison(tmp_path, ["a"], commands={"x": python(code)}, timeout=2 if ending == "timeout" else 600)
    with start("compare", tmp_path / "c.yaml", "--out", tmp_path / "out") as process:
        pid = int(wait_for(lambda: (tmp_path / "pid").exists() and (tmp_path / "pid").read_text().strip()))
        if ending == "killed":
            assert "another comparison" in compare(tmp_path).stderr
            process.kill()
        process.wait(60)
    assert wait_for(lambda: not psutil.pid_exists(pid) or has_ended(psutil.Process(pid)))


def test_names_stay_text(tmp_path):
    names = ["<b>x<", "=1+1", "a b; touch hacked", "$(touch hacked) {solution}"]
    log = "import sys, json; print(json.dumps(sys.argv[1:]), file=open('log', 'a'))"
    comparison(tmp_path, names, commands={"x": f'{{python}} -c "{log}" {{name}} {{problem}} {{take}}'})
    assert compare(tmp_path).returncode == 0 and not (tmp_path / "hacked").exists()
    arguments = [json.loads(line) for line in (tmp_path / "log").read_text().splitlines()]
    assert [(name, Path(file).name, take) for name, file, take in arguments] == [
        (n, f"{n}.qdimacs", "1") for n in names
    ]
    with open(tmp_path / "out" / "results.csv", newline="") as file:
        assert [row["instance"] for row in csv.DictReader(file)] == [names[0], "'=1+1", *names[2:]]


def test_a_qbf_solver_is_a_column(tmp_path):
    require(shutil.which("depqbf"), "depqbf")
    commands = {"depqbf": {"run": "depqbf {qbf}", "exit": {10: "valid", 20: "invalid"}}}
    write(
        tmp_path / "c.yaml",
        yaml.safe_dump({"instances": str(EXAMPLES / "manifest.csv"), "families": ["worked"], "commands": commands}),
    )
    assert compare(tmp_path).returncode == 0
    assert [row["verdict"] for row in record(tmp_path / "out")] == ["valid", "invalid", "invalid"]


@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.replace(",", ";").replace("\n", "\r\n").encode("cp1252"),
        lambda text: text.replace(",", "\t").encode("utf-16"),
        lambda text: f"My cases,,\n\n{text},,\n".replace("name,problem", " Name, Problem").encode("utf-8-sig"),
    ],
)
@pytest.mark.filterwarnings("ignore:.*the encoding is a guess")
def test_a_manifest_as_a_spreadsheet_saves_it(tmp_path, save):
    comparison(tmp_path, [])
    write(tmp_path / "m.csv", save(f"name,problem,solution\ncafé,{PROBLEM},{SOLUTION}\n"))
    (row,) = pqecheck.compare(tmp_path / "c.yaml", tmp_path / "out").runs
    assert (row["instance"], row["verdict"]) == ("café", "valid")


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"backend": ["minisat"]}, "did you mean 'backends'"),
        ({"backends": ["minisat", "minisat"]}, "more than one column"),
        ({"strategies": ["gate"]}, "did you mean 'gates'"),
        ({"commands": {"x": "no-such-program {problem}"}}, "there is no program"),
        ({"commands": {"x": "true {problme}"}}, "did you mean 'problem'"),
        ({"instances": "*.nothing"}, "no file matches"),
        ({"reference": "paper"}, "unknown column"),
    ],
)
def test_a_wrong_comparison_is_refused_before_it_starts(tmp_path, settings, cause):
    comparison(tmp_path, ["a"], **settings)
    with pytest.raises(pqecheck.InputError, match=cause):
        pqecheck.compare(tmp_path / "c.yaml", tmp_path / "out")
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(("line", "cause"), [("garbage", "not the record of a run"), ('{"format": 2}', "not 2")])
def test_a_damaged_or_newer_record_is_left_alone(tmp_path, line, cause):
    comparison(tmp_path, ["a"])
    path = write(tmp_path / "out" / "results.jsonl", f"{line}\n{line}\n")
    finished = compare(tmp_path)
    assert finished.returncode == 2 and "results.jsonl:1: " in finished.stderr and cause in finished.stderr
    assert path.read_text() == f"{line}\n{line}\n"


@pytest.fixture
def cluster(tmp_path_factory, faulty):
    """An address, a scheduler and two workers."""
    require(importlib.util.find_spec("distributed"), "Dask")
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    address, local = (
        f"tcp://127.0.0.1:{port}",
        ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"],
    )
    worker = ["worker", address, "--nthreads", "1", "--no-nanny"]
    options = {"env": faulty, "cwd": tmp_path_factory.mktemp("cluster"), "stderr": subprocess.DEVNULL}
    commands = (["scheduler", "--port", str(port)], worker, worker)
    processes = [subprocess.Popen([sys.executable, "-m", "dask", *command, *local], **options) for command in commands]
    try:
        from distributed import Client

        with Client(address, timeout=90) as client:
            client.wait_for_workers(2, timeout=90)
        yield address, *(psutil.Process(process.pid) for process in processes)
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_dask_survives_a_killed_worker_and_leaves_nothing_running(tmp_path, faulty, cluster):
    address, _, *workers = cluster
    arguments = ["compare", tmp_path / "c.yaml", "--out", tmp_path / "out", "--scheduler", address]
    # The command fails if it is handed the original file, as it would on a worker with another disk.
    elsewhere = [
        *python(
            "import os, sys; sys.exit(9 * (sys.argv[1].startswith(sys.argv[2]) or not os.path.exists(sys.argv[1])))"
        ),
        "{problem}",
        str(tmp_path),
    ]
    comparison(tmp_path, list("abcdef"), backends=["slow"], commands={"copy": elsewhere})
    with start(*arguments, env=faulty) as process:
        wait_for(lambda: len(record(tmp_path / "out")) >= 2)
        orphans = wait_for(lambda: workers[0].children(recursive=True))
        workers[0].kill()
        assert len(record(tmp_path / "out")) < 12
        assert process.wait(180) == 0, process.stderr.read()
    rows = record(tmp_path / "out")
    assert Counter((row["instance"], row["backend"], row["verdict"]) for row in rows) == Counter(
        (name, backend, "valid") for name in "abcdef" for backend in ("slow", "copy")
    )
    assert all(map(has_ended, orphans))
    assert compare(tmp_path, env=faulty).returncode == 0 and len(record(tmp_path / "out")) == 12
    assert all(row in rows for row in record(tmp_path / "out"))  # one machine has nothing to add

    comparison(tmp_path, ["a"], backends=["hangs"], timeout=600)
    with start(*arguments, env=faulty) as process:
        hung = wait_for(lambda: len(family := workers[1].children(recursive=True)) > 1 and family)
        os.kill(process.pid, signal.SIGINT)
        assert process.wait(60) == 130
    assert wait_for(lambda: all(map(has_ended, hung)))


def test_a_program_on_dask_cannot_write_to_an_input(tmp_path, cluster):
    check_writers(tmp_path, "--scheduler", cluster[0])


def test_a_cluster_with_no_worker_and_then_no_scheduler(tmp_path, faulty, cluster):
    address, scheduler, *workers = cluster
    for worker in workers:
        worker.kill()
    with start("compare", comparison(tmp_path, ["a"]), "--out", tmp_path / "out", "--scheduler", address) as process:
        assert "waiting for a worker" in process.stderr.readline()
        scheduler.kill()
        (line,) = process.stderr.readlines()
    assert process.returncode == 4 and "the scheduler is gone" in line and "the same command resumes" in line
