"""`fuzz` with answers that are no CNF, with Skolem functions, and with the user's own problems."""

import os
import shlex
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import pqecheck
from in_process import run
from pqecheck.fuzz.shrink import shrink
from pqecheck.fuzz.trial import Subject
from pqecheck.fuzz.trial_problems import generated
from pqecheck.problem import Problem, largest_variable
from support import start, wait_for, write

# Every function is the constant true.
ALL_TRUE = """
import sys
x = next(line for line in open(sys.argv[1]) if line.startswith("e")).split()[1:-1]
with open(sys.argv[2], "w") as file:
    if not file.name.endswith(".aag"):
        sys.exit(1)
    print("aag 0 0 0", len(x), 0, *["\\n1"] * len(x), *(f"\\no{i} {v}" for i, v in enumerate(x)), file=file)
"""
# Variable 1, as the last of 64 gates in a chain, whose 128 is the bytes 80 01.
BINARY = b"aig 65 1 0 1 64\n130\n" + b"\x02\x00" * 63 + b"\x80\x01\x00i0 1\n"


def sh(script, *words):
    return ["sh", "-c", script, *words]


def skolem_tool(folder):
    return [sys.executable, "-S", str(write(folder / "tool.py", ALL_TRUE)), "{problem}", "{solution}.aag"]


def chain(count):
    return f"p cnf {count + 1} {count}\nc ind 1 2 0\n" + "".join(f"-{v} {v + 1} 0\n" for v in range(1, count + 1))


@pytest.mark.parametrize("total", [False, True])
def test_wrong_functions_are_shrunk_to_a_problem_that_has_right_ones(tmp_path, total):
    (finding,) = pqecheck.fuzz(skolem_tool(tmp_path), tmp_path / "out", check="skolem", runs=3, total=total)
    assert (finding.kind, finding.problem.clauses, finding.problem.quantified) == ("wrong", [[-1]], {1})
    replayed = subprocess.run(["sh", Path(finding.folder, "replay.sh")], capture_output=True, text=True)
    assert "s INVALID falsified" in replayed.stdout and ("for every y" in replayed.stdout) == total
    assert {path.name for path in Path(finding.folder).glob("*.aag")} == {"solution.aag", "replayed.aag"}


def test_a_false_2qbf_is_not_held_against_a_tool(tmp_path):
    problem = write(tmp_path / "p.qdimacs", "p cnf 2 2\na 1 0\ne 2 0\n1 0\n2 0\n")
    assert not pqecheck.fuzz(skolem_tool(tmp_path), tmp_path, check="skolem", from_files=problem)
    with pytest.raises(pqecheck.InputError, match="p.qdimacs: no answer to it could be VALID"):
        pqecheck.fuzz(skolem_tool(tmp_path), tmp_path, check="skolem", from_files=problem, total=True)


def test_binary_aiger_survives_standard_output(tmp_path):
    tool = sh('cat "$0"', write(tmp_path / "answer", BINARY), "{problem}")
    files = [write(tmp_path / name, f"p cnf 1 1\n{name} 0\n") for name in ("1", "-1")]
    (finding,) = pqecheck.fuzz(tool, tmp_path, check="equiv", from_files=files)
    assert finding.folder.endswith("file2--1") and Path(finding.folder, "solution.aig").read_bytes() == BINARY


def test_the_options_of_the_check_judge_the_answer(tmp_path):
    problem = write(tmp_path / "p.cnf", "p cnf 1 1\n1 0\n")
    settings = {"out": tmp_path, "check": "equiv", "from_files": [problem]}
    once = sh(r"printf 'v 1 0\ns SOLUTIONS 1\n'", "{problem}")
    twice = sh(r"printf 'v 1 0\nv 1 0\ns SOLUTIONS 2\n'", "{problem}")
    assert not pqecheck.fuzz(once, format="cubes", **settings) and not pqecheck.fuzz(twice, **settings)
    (finding,) = pqecheck.fuzz(twice, count=True, **settings)
    assert "not-deterministic" in finding.folder and Path(finding.folder, "solution.cubes").exists()


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--total", "--total is no option of `fuzz --check verify`"),
        ("--take all", "--take is for the files of --from"),
        ("--format aig", "'aig'"),
        ("--from absent.cnf", "absent.cnf: cannot read"),
    ],
)
def test_an_option_without_effect_is_refused(tmp_path, flags, message):
    finished = run("fuzz", "--solver", "true {problem}", "--out", tmp_path, *flags.split())
    assert finished.returncode == 2 and message in finished.stderr


@pytest.mark.parametrize(
    ("check", "text", "options", "posed"),
    [
        ("equiv", "c ind 1 5 0\np cnf 5 1\n1 3 0\n", {}, "p cnf 5 1\nc p show 1 5 0\n1 3 0\n"),
        ("equiv", "p cnf 4 1\n1 3 0\n", {}, "p cnf 4 1\nc p show 1 2 3 4 0\n1 3 0\n"),
        ("equiv", "c ind 1 0\np cnf 3 1\n1 3 0\n", {"show": "3"}, "p cnf 3 1\nc p show 3 0\n1 3 0\n"),
        ("verify", "c ind 1 0\np cnf 2 2\n1 2 0\n2 0\n", {"take": "2"}, "c take 2 0\np cnf 2 2\ne 2 0\n1 2 0\n2 0\n"),
        ("skolem", "p cnf 3 1\na 1 3 0\ne 2 0\n1 2 0\n", {}, "p cnf 3 1\na 1 3 0\ne 2 0\n1 2 0\n"),
    ],
)
def test_the_tool_first_gets_what_the_file_means(tmp_path, check, text, options, posed):
    tool = sh('test -f "$1" || cp "$0" "$1"; rm "$0"; kill $$', "{problem}", tmp_path / "first")
    (finding,) = pqecheck.fuzz(tool, tmp_path, check=check, from_files=write(tmp_path / "p", text), **options)
    assert (tmp_path / "first").read_text() == next(Path(finding.folder).glob("original.*")).read_text() == posed
    assert (tmp_path / "p").read_text() == text


def test_a_file_is_not_replaced_by_its_own_finding(tmp_path):
    problem = write(tmp_path / "crash-signal-15-file1-problem" / "problem.cnf", chain(3))
    with pytest.raises(pqecheck.InputError, match="problem.cnf: this is an input too"):
        pqecheck.fuzz(sh("kill $$", "{problem}"), tmp_path, check="equiv", from_files=problem)
    assert problem.read_text() == chain(3)


def test_ctrl_c_keeps_the_smallest_so_far(tmp_path):
    script = 'test "$(grep -c "^-" "$0")" -gt 500 && kill $$; touch "$1"; sleep 600'
    tool, problem = shlex.join(sh(script, "{problem}", str(tmp_path / "stuck"))), write(tmp_path / "p", chain(4000))
    with start("fuzz", "--check=equiv", "--solver", tool, "--from", problem, "--timeout=600", "--out", tmp_path) as job:
        wait_for((tmp_path / "stuck").exists)
        job.send_signal(signal.SIGINT)
        errors = job.communicate(timeout=100)[1]
    (saved,) = tmp_path.glob("crash-*/problem.cnf")
    assert f"kept, with |F| = 2000 so far: {saved.parent}" in errors and saved.read_text().count("\n-") == 2000


def test_shrinking_does_not_start_over_after_each_success():
    needed, attempts = {(-v, v + 1) for v in range(1, 400, 4)}, []

    def fails(problem):
        attempts.append(None)
        return needed <= set(map(tuple, problem.clauses))

    smallest = shrink(Problem([[-v, v + 1] for v in range(1, 401)], frozenset(), []), fails)
    assert set(map(tuple, smallest.clauses)) == needed and len(attempts) < 3000


def test_problems_grow_unless_capped():
    subject = Subject("true {problem}", "verify", False, {})
    capped, free = ([case.problem for case in generated(subject, 0, 200, size)] for size in (12, 50))
    sizes = [max(largest_variable(problem.clauses) for problem in problems) for problems in (capped, free)]
    assert capped[:70] == free[:70] and sizes[0] <= 14 and sizes[1] >= 24  # the numbering may have two gaps


def test_replay_works_after_the_folder_has_moved(tmp_path):
    home, path = tmp_path / "home", f"{tmp_path / 'bin'}{os.pathsep}{os.defpath}"
    write(home / "tool.sh", "echo 'p cnf 0 1'; echo 0")
    assert run("fuzz", "--solver", "sh tool.sh {problem}", "--runs", 3, "--out", "out", cwd=home).returncode == 1
    moved = shutil.move(next(home.glob("out/wrong-not-implied-*")), tmp_path / "it's mailed")

    def replay(cwd):
        script = os.path.relpath(Path(moved, "replay.sh"), cwd)
        return subprocess.run(["sh", script], cwd=cwd, env=os.environ | {"PATH": path}, capture_output=True, text=True)

    assert "s INVALID not-implied" in replay(tmp_path).stdout
    elsewhere = home.rename(tmp_path / "elsewhere")
    assert "s INVALID not-implied" in replay(elsewhere).stdout
    write(tmp_path / "bin" / "pqecheck", "#!/bin/sh\necho theirs $1").chmod(0o755)
    assert replay(elsewhere).stdout == "theirs verify\n"
