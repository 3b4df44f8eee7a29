"""A counterexample that a person can use. The property tests hold each missing clause against truth tables."""

import json
import os
import pty

import pytest

import pqecheck
from support import BACKENDS, EXAMPLES, PROBLEM, run, start, write

WEAK = EXAMPLES / "worked-weak.cnf"


def wide(tmp_path, comments=""):
    """F implies (7 or 9), among 300 variables of Y that do not matter."""
    clauses = ["7 301", "9 -301", *(f"{v} {v + 1} 302" for v in range(1, 300))]
    text = f"{comments}p cnf 302 301\nc take 1 0\ne 301 302 0\n" + "".join(f"{clause} 0\n" for clause in clauses)
    return write(tmp_path / "p.qdimacs", text), write(tmp_path / "h.cnf", "p cnf 0 0\n")


@pytest.mark.parametrize("backend", [*BACKENDS, "kissat", "lingeling"])
def test_the_missing_clause_is_short_and_mends_h(tmp_path, backend):
    problem, solution = wide(tmp_path)
    example = json.loads(run("verify", problem, solution, "--json", "--backend", backend).stdout)["counterexample"]
    assert example["missing"] == [7, 9] and pqecheck.verify(problem, [[7, 9]])


def test_only_a_weak_h_lacks_a_clause():
    assert pqecheck.verify(PROBLEM, WEAK).counterexample.missing == [1]
    assert pqecheck.verify(PROBLEM, EXAMPLES / "worked-strong.cnf").counterexample.missing is None


@pytest.mark.parametrize("form", ["c {} {}", "c {}$ {}", "c latch {} {}", "c var {} = {}"])
def test_names_come_from_comments(tmp_path, form):
    files = wide(tmp_path, f"{form.format(7, 'Dark mode')}\n{form.format(9, '屏幕')}\n")
    assert "which H lacks: 7 9 0\nc   by name: Dark mode | 屏幕\n" in run("verify", *files).stdout
    assert pqecheck.verify(*files).counterexample.names == {7: "Dark mode", 9: "屏幕"}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_name_reads_the_same_in_any_encoding(tmp_path, encoding):
    problem, solution = wide(tmp_path, "c 7 Größe\n")
    write(problem, problem.read_text().replace("\n", "\r\n").encode(encoding))
    assert pqecheck.verify(problem, solution).counterexample.names == {7: "Größe"}


def test_a_count_or_a_clause_in_a_comment_is_no_name(tmp_path):
    assert pqecheck.verify(*wide(tmp_path, "c 7 variables\nc 9 -3 0\n")).counterexample.names == {}


def test_a_name_cannot_steer_the_terminal(tmp_path):
    output = run("verify", *wide(tmp_path, "c 7 red\x1b[31m\n")).stdout
    assert "by name: red" in output and "\x1b" not in output


def test_a_generated_circuit_has_the_names_of_its_latches(tmp_path):
    run("generate", "circuit", EXAMPLES / "counter.aag", "--frames", 2, "-o", tmp_path / "p")
    symbols = [line.split(None, 1)[1] for line in (EXAMPLES / "counter.aag").read_text().splitlines() if line[0] == "l"]
    assert list(pqecheck.verify(tmp_path / "p", [], take="all").counterexample.names.values()) == symbols != []


def test_a_terminal_is_spared_a_long_assignment_and_a_pipe_is_not(tmp_path):
    ours, theirs = pty.openpty()
    start("verify", *wide(tmp_path), stdout=theirs).communicate()
    *_, hint, verdict = os.read(ours, 10_000).decode().splitlines()
    os.close(ours), os.close(theirs)
    assert (hint, verdict) == (
        "c It has 302 literals; pipe the output or add --json to get them.",
        "s INVALID not-redundant",
    )
    lines = run("verify", *wide(tmp_path)).stdout.splitlines()
    assert sum(len(line.split()) - 1 for line in lines if line[0] == "v") == 303
