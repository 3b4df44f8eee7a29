"""The library inside another program: it gives its verdict, and leaves that program as it was."""

import json
import os
import shutil
import signal
import subprocess
import sys
import textwrap

import psutil
import pytest

import pqecheck
from support import PROBLEM, SOLUTION, STORED, comparison, has_ended, wait_for

PRELUDE = f"""
import os, signal, sys, threading, time, warnings
import psutil, pqecheck
warnings.simplefilter("error")
PROBLEM, SOLUTION = {str(PROBLEM)!r}, {str(SOLUTION)!r}
def belongings():
    return psutil.Process().num_fds(), psutil.Process().children(recursive=True)
"""
NO_FORK = "del os.fork; sys.modules['fcntl'] = None"


def host(*code):
    return [sys.executable, "-c", "\n".join([PRELUDE, *map(textwrap.dedent, code)])]


def hosted(*code, **options):
    """What a program with this code prints. It must end well and complain of nothing."""
    finished = subprocess.run(host(*code), capture_output=True, text=True, timeout=900, **options)
    assert (finished.returncode, finished.stderr) == (0, "")
    return finished.stdout.split()


def test_calls_from_eight_threads_while_others_import(tmp_path):
    """Set PQECHECK_THREAD_CALLS for a longer run."""
    (tmp_path / "sleepy.py").write_text("import time; time.sleep(0.01)")
    calls = int(os.environ.get("PQECHECK_THREAD_CALLS", 32))
    code = f"""
        import importlib
        from concurrent.futures import ThreadPoolExecutor
        from pqecheck.testing.cases import case

        def importing(names):
            while not finished.wait(0.001):
                for name in names:
                    sys.modules.pop(name, None)
                    importlib.import_module(name)

        def call(seed):
            backend = ("minisat", "glucose", "cadical", "picosat")[seed % 4]
            case(seed).check(pqecheck.verify(case(seed).problem, case(seed).solution, backend=backend))

        call(0)
        before, finished = belongings(), threading.Event()
        with ThreadPoolExecutor(2) as importers, ThreadPoolExecutor(8) as callers:
            others = [importers.submit(importing, names) for names in (["sleepy"], ["colorsys", "wave"])]
            try:
                print(len(list(callers.map(call, range({calls})))))
            finally:
                finished.set()
        print([other.result() for other in others] == [None, None], belongings() == before)
    """
    assert hosted(code, cwd=tmp_path) == [str(calls), "True", "True"]


def test_a_plugin_that_another_thread_is_still_importing(site):
    plugin = """
import sys, time
from pqecheck_backends.pysat import Minisat
time.sleep(1)
class Late(Minisat): pass
"""
    code = """
        assert pqecheck.verify(PROBLEM, SOLUTION)
        threading.Thread(target=__import__, args=["late"]).start()
        time.sleep(0.1)
        print(pqecheck.verify(PROBLEM, SOLUTION, backend="late", timeout=60).verdict)
    """
    assert hosted(code, env=site("late", ["late = late:Late"], late=plugin)) == ["valid"]


def test_with_threads_limits_faults_warnings_and_local_classes_work_as_without(endless, tmp_path):
    unclosed = tmp_path / "h"
    unclosed.write_text("1\n")
    code = f"""
        threading.Thread(target=time.sleep, args=[900], daemon=True).start()
        os.fork = None
        class Local(pqecheck.Strategy):
            def repair(self, boundary):
                return pqecheck.Repair(boundary.model - boundary.point)
        class Aborts(Local):
            def repair(self, boundary):
                os.abort()
        before = belongings()
        print(pqecheck.verify(PROBLEM, iter([[1]]), strategy=Local).verdict, pqecheck.solve(PROBLEM))
        print(pqecheck.verify(*{list(map(str, endless))}, backend="cadical", timeout=1).limit)
        for solution, strategy in ((SOLUTION, Aborts), ({str(unclosed)!r}, Local)):
            try:
                pqecheck.verify(PROBLEM, solution, strategy=strategy)
            except (pqecheck.Fault, pqecheck.InputWarning) as error:
                print(type(error).__name__)
        print(belongings() == before)
    """
    assert hosted(code) == ["valid", "[[1]]", "time", "Fault", "InputWarning", "True"]


@pytest.mark.parametrize(
    "setting",
    [
        "signal.signal(signal.SIGCHLD, signal.SIG_IGN)",
        "def reap(*_):\n try: os.waitpid(-1, os.WNOHANG)\n except OSError: pass\nsignal.signal(signal.SIGCHLD, reap)",
        "signal.signal(signal.SIGPIPE, signal.SIG_DFL)",
        "signal.pthread_sigmask(signal.SIG_BLOCK, signal.valid_signals())",
        "signal.signal(signal.SIGALRM, lambda *_: None); signal.setitimer(signal.ITIMER_REAL, 0.002, 0.002)",
        "threading.Thread(target=time.sleep, args=[900], daemon=True).start()",
        "os.close(0)",
    ],
    ids=["SIGCHLD ignored", "reaper", "SIGPIPE", "all blocked", "timer", "thread", "no input"],
)
def test_signal_settings(tmp_path, setting):
    code = """
        before = belongings()
        print(*(pqecheck.verify(PROBLEM, solution).verdict for solution in (SOLUTION, [])))
        (run,) = pqecheck.compare({"instances": PROBLEM, "commands": {"no": "false"}}, "compared").runs
        (finding,) = pqecheck.fuzz("false {problem}", "fuzzed", runs=1)
        signal.setitimer(signal.ITIMER_REAL, 0)
        print(run["verdict"], finding.kind, belongings()[1] == [])
        before = belongings()
        print(bool(pqecheck.verify(PROBLEM, SOLUTION)) and belongings() == before)
    """
    assert hosted(setting, code, cwd=tmp_path) == ["valid", "invalid", "invalid", "crash", "True", "True"]


def test_the_command_under_a_parent_that_ignores_sigchld():
    command = [sys.executable, "-m", "pqecheck", "verify", PROBLEM, SOLUTION]
    ignore = {"preexec_fn": lambda: signal.signal(signal.SIGCHLD, signal.SIG_IGN)}
    assert subprocess.run(command, capture_output=True, **ignore).returncode == 0


@pytest.mark.parametrize("prover", ["cadical", "glucose"])
def test_no_proof_lands_in_the_next_file_that_is_opened(tmp_path, prover):
    code = f"""
        problem = pqecheck.generate_random(40, ratio=3.5, taken=5)
        config = dict(isolate=False, prover={prover!r})
        assert pqecheck.verify(problem, pqecheck.solve(problem), certificate="c", config=config)
        logs = [os.open(f"{{number}}.log", os.O_WRONLY | os.O_CREAT) for number in range(8)]
    """
    hosted(code, cwd=tmp_path)
    assert [path.stat().st_size for path in tmp_path.glob("*.log")] == [0] * 8


def test_a_child_does_not_flush_the_callers_files(tmp_path):
    hosted("log = open('log', 'w'); log.write('once'); pqecheck.verify(PROBLEM, SOLUTION); log.close()", cwd=tmp_path)
    assert (tmp_path / "log").read_text() == "once"


@pytest.mark.parametrize(
    ("settings", "environment"),
    [
        ({"binary": 0}, {}),
        ({"lrat": 1}, {}),
        ({"frat": 1}, {}),
        ({}, {"CADICAL_BINARY": "0"}),
        ({}, {"CADICAL_LRAT": "1", "CADICAL_API_TRACE": "trace"}),
    ],
)
def test_cadicals_options_do_not_spoil_a_certificate(tmp_path, settings, environment):
    code = f"""
        problem = pqecheck.generate_random(50, seed=1, ratio=3.5, taken=3)
        solution, prover = pqecheck.solve(problem), dict(name="cadical", settings={settings})
        assert pqecheck.verify(problem, solution, certificate="c", config=dict(prover=prover))
        print(pqecheck.audit(problem, solution, "c").verdict, *os.listdir())
    """
    assert hosted(code, cwd=tmp_path, env=os.environ | environment) == ["valid", "c"]


def test_compare_takes_a_mapping(tmp_path):
    runs = pqecheck.compare({"instances": PROBLEM, "backends": ("minisat", "picosat")}, tmp_path).runs
    assert [(row["backend"], row["verdict"]) for row in runs] == [("minisat", "valid"), ("picosat", "valid")]


def test_the_contract_tests_name_what_they_need():
    code = "sys.modules['pytest'] = None\ntry: from pqecheck import testing\nexcept ImportError as error: print(error)"
    assert hosted(code)[-3:] == ["pip", "install", "pytest"]


def test_without_fork_all_works_but_compare_and_fuzz(tmp_path):
    shutil.copy(STORED / "results-v1.jsonl", tmp_path / "results.jsonl")
    commands = {
        "verify": (0, [PROBLEM, SOLUTION, "--certificate", "c"]),
        "audit": (0, [PROBLEM, SOLUTION, "c"]),
        "solve": (0, [PROBLEM]),
        "list": (0, []),
        "report": (0, ["."]),
        "compare": (2, [comparison(tmp_path, ["a"]), "--out", "out"]),
        "fuzz": (2, ["--solver", "true {problem}", "--out", "out"]),
    }
    for name, (status, arguments) in commands.items():
        program = host(NO_FORK, "warnings.resetwarnings(); from pqecheck.cli import run; run()")
        finished = subprocess.run([*program, name, *arguments], capture_output=True, text=True, cwd=tmp_path)
        assert finished.returncode == status, finished
        assert finished.stderr.count("needs fork") == finished.stderr.count("\n") == status // 2


@pytest.mark.parametrize("how", [signal.SIGTERM, signal.SIGKILL])
@pytest.mark.parametrize("setting", ["", "signal.signal(signal.SIGCHLD, signal.SIG_IGN)"])
def test_the_solver_ends_with_its_parent(endless, setting, how):
    with subprocess.Popen(host(setting, f"pqecheck.verify(*{list(map(str, endless))})")) as process:
        parent = psutil.Process(process.pid)
        wait_for(lambda: any(child.cpu_times().user > 0.6 for child in parent.children(recursive=True)))
        family = parent.children(recursive=True)
        process.send_signal(how)
    assert wait_for(lambda: all(map(has_ended, family)))


def test_the_users_matplotlib_settings_do_not_matter(tmp_path):
    (tmp_path / "matplotlibrc").write_text("text.usetex: True\n")
    code = f"import json; print(json.dumps(pqecheck.compare(dict(instances={str(PROBLEM)!r}), 'out').disagreements))"
    assert json.loads(*hosted(code, cwd=tmp_path)) == []
