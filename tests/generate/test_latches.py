"""Problems by the names of latches, and their solutions by name."""

import shutil
import subprocess

import pytest

import pqecheck
from in_process import run
from support import EXAMPLES, require, write

# Three latches that start at 0: one toggles, the second follows it, and the third is their AND.
CIRCUIT = "aag 4 0 3 0 1\n2 3\n4 2\n6 8\n8 2 4\n"
MAP = "input 0 0 clk\nlatch 0 0 a\nlatch 1 1 a\nlatch 1 0 tap\ninvlatch 2 0 idle\n"


@pytest.fixture
def files(tmp_path):
    return write(tmp_path / "c.aag", CIRCUIT + "l0 a[0]\nl1 a[1] tap\nl2 !idle\n"), write(tmp_path / "c.map", MAP)


@pytest.mark.parametrize(
    ("latch", "variables"), [("a[1]", {2}), ("tap", {2}), ("a", {1, 2}), ("idle", {3}), (["i*", "a[0]"], {1, 3})]
)
def test_g_is_the_clauses_of_the_latches_named(files, tmp_path, latch, variables):
    problem = pqecheck.generate_circuit(files[0], 2, latch=latch)
    assert list(problem.take) == [p for p, c in enumerate(problem.clauses, 1) if variables & set(map(abs, c))] != []
    mapped = pqecheck.generate_circuit(write(tmp_path / "bare.aag", CIRCUIT), 2, latch=latch, map=files[1])
    assert (mapped, mapped.comments) == (problem, problem.comments)


def test_a_solution_is_spelled_in_terms_of_the_registers(files, tmp_path):
    """After two steps the state is 0, 1, 0, and the last latch holds the negation of `idle`."""
    assert run("generate", "circuit", files[0], "--frames", 2, "--latch", "*", "-o", tmp_path / "p").returncode == 0
    lines = run("solve", tmp_path / "p").stdout.splitlines()
    assert dict(zip(lines[2::2], lines[1::2], strict=True)) == {
        "-1 0": "c by name: !a[0]",
        "2 0": "c by name: a[1]",
        "-3 0": "c by name: idle",
    }
    assert run("verify", tmp_path / "p", write(tmp_path / "h", "\n".join(lines)), "--strict").returncode == 0


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("latch 3 0 x\n", "c.map:1: the circuit has no latch 3"),
        ("\nlatch 0 x\n", "c.map:2: expected"),
        ("", "no latch"),
    ],
)
def test_a_bad_map_is_refused(files, text, cause):
    with pytest.raises(pqecheck.InputError, match=cause):
        pqecheck.generate_circuit(files[0], 1, map=write(files[1], text))


def test_one_command_makes_a_folder_with_a_family_for_each_circuit(files, tmp_path):
    other, out = shutil.copy(files[0], tmp_path / "d.aag"), tmp_path / "out"
    assert run("generate", "circuit", files[0], other, "--frames", 2, "--latch", "a", "--out", out).returncode == 0
    assert sorted(str(x.relative_to(out)) for x in out.rglob("*.*")) == [
        f"{c}/a-{i}.qdimacs" for c in "cd" for i in "01"
    ]
    runs = pqecheck.compare({"instances": out, "solvers": {"reference": None}}, tmp_path / "compared").runs
    assert sorted((row["family"], row["status"]) for row in runs) == [(family, "solved") for family in "ccdd"]
    again = run("generate", "circuit", files[0], "--frames", 2, "--out", out)
    assert "3 problems in" in again.stdout and "4 older problems" in again.stdout


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--latch", "tab"], "did you mean 'tap'"),
        (["--latch", "a", "--taken", 2], "says what G is"),
        (["--problems", 2], "--out"),
    ],
)
def test_flags_that_do_not_fit_are_refused(files, flags, cause):
    finished = run("generate", "circuit", files[0], "--frames", 1, *flags)
    assert finished.returncode == 2 and cause in finished.stderr


def test_the_map_is_never_written(files):
    assert run("generate", "circuit", files[0], "--frames", 1, "--map", files[1], "-o", files[1]).returncode == 2
    assert files[1].read_text() == MAP


@pytest.mark.parametrize("flags", ["", "-zinit"])
def test_the_map_of_yosys_gives_the_names_of_its_symbols(tmp_path, flags):
    script = (
        f"synth -flatten; dffunmap; aigmap; write_aiger {flags} -symbols named.aig; write_aiger {flags} -map m bare.aig"
    )
    yosys = require(shutil.which("yosys"), "yosys")
    subprocess.run([yosys, "-q", "-p", script, EXAMPLES / "fifo" / "fifo.v"], cwd=tmp_path, check=True)
    named = pqecheck.generate_circuit(tmp_path / "named.aig", 1, latch="room")
    mapped = pqecheck.generate_circuit(tmp_path / "bare.aig", 1, latch="room", map=tmp_path / "m")
    assert (named, named.comments) == (mapped, mapped.comments) and ("!room" in str(named.comments)) == bool(flags)
