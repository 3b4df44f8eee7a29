"""`equiv` as its users meet it: what Y is, what is printed, and `audit`, `fuzz` and `compare` on pairs."""

import gzip
import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
import yaml
from pysat.formula import CNF

import pqecheck
from certified import proved
from support import EXAMPLES, ROOT, record, run, write

FORGETS = "p cnf 2 2\nc p show 1 0\n1 2 0\n1 -2 0\n"
TRUE = "p cnf 0 0\n"


@pytest.fixture
def files(tmp_path):
    return lambda original, result: (write(tmp_path / "a.cnf", original), write(tmp_path / "b.cnf", result))


def verdict(finished):
    return finished.returncode, *(line for line in finished.stdout.splitlines() if line[0] != "c")


def test_the_three_verdicts(files):
    assert verdict(run("equiv", *files(FORGETS, "p cnf 2 2\n1 -2 0\n2 0\n"))) == (0, "s VALID")
    assert verdict(run("equiv", *files(FORGETS, TRUE))) == (1, "s INVALID too-weak", "v -1 0")
    assert verdict(run("equiv", *files(FORGETS, "s UNSATISFIABLE\n"))) == (1, "s INVALID too-strong", "v 1 0")


def test_json_has_y_and_the_model_of_the_side_that_has_one(files):
    printed = json.loads(run("equiv", *files(FORGETS, "p cnf 7 2\n7 0\n-2 0\n"), "--json").stdout)
    assert (printed["verdict"], printed["reason"]) == ("invalid", "too-weak")
    assert printed["counterexample"] == {"assignment": [-1], "model": [-1, -2, 7], "missing": [1], "names": {}}


# The original is (1 2)(-2 3), with a variable 4 that it does not use.
@pytest.mark.parametrize(
    ("lines", "flags", "y"),
    [
        ("", [], [1, 2, 3, 4]),
        ("c p show 1 3 0\n", [], [1, 3]),
        ("c p show 1 0\nc p show 4 0\n", [], [1, 4]),
        ("c p show 0\n", [], []),
        ("c ind 3 1 0\n", [], [1, 3]),
        ("e 2 0\n", [], [1, 3, 4]),
        ("a 1 0\ne 2 0\n", [], [1, 3, 4]),
        ("c p show 1 3 0\ne 2 0\n", [], [1, 3]),
        ("c take 1 0\ne 2 3 4 0\n", [], [1]),
        ("c p show 1 3 0\n", ["--show", "2-3,4"], [2, 3, 4]),
        ("e 2 0\n", ["--show", "none"], []),
    ],
)
def test_what_y_is(files, lines, flags, y):
    finished = run("equiv", *files(f"p cnf 4 2\n{lines}1 2 0\n-2 3 0\n", "p cnf 0 1\n0\n"), *flags, "--strict")
    assert verdict(finished)[1] == "s INVALID too-strong"
    assert [abs(int(word)) for word in verdict(finished)[2].split()[1:-1]] == y
    assert ("names none as free" in finished.stdout) == (not lines)


def test_a_variable_that_the_original_only_names_is_free_in_the_result():
    assert pqecheck.equiv([[1]], [[1], [2]], show=[1, 2]).reason == "too-strong"
    assert pqecheck.equiv([[1]], [[1], [2]], show=[1]) and pqecheck.equiv([[1]], [[1], [2]])


def test_the_cost_follows_the_files_and_not_their_numbers(files):
    pair = files("p cnf 2000000000 1\n1 2000000000 0\n", "p cnf 2000000001 2\n1 2000000001 0\n-2000000001 7 0\n")
    assert pqecheck.equiv(*pair).reason in ("too-strong", "too-weak")
    assert pqecheck.equiv(*pair, show="1-1999999999").reason == "too-strong"
    assert pqecheck.equiv(*pair, show="1")


@pytest.mark.parametrize(
    ("lines", "refused"), [("c p show 1 2 0\n", True), ("e 1 0\n", True), ("c ind 1 0\n", False), ("e 2 0\n", False)]
)
def test_a_result_that_names_another_y_is_refused(files, lines, refused):
    pair = files(FORGETS, f"p cnf 2 2\n{lines}1 0\n2 0\n")
    finished = run("equiv", *pair)
    assert finished.returncode == (2 if refused else 0)
    assert ("b.cnf:2: the result and the original disagree" in finished.stderr) == refused
    assert run("equiv", *pair, "--show", 1, "--strict").returncode == 0


MODEL = "c 1 Car\nc 2 Engine\nc 3 Größe\nc 4 2007\np cnf 5 4\n1 0\n-4 2 0\n-2 5 0\n-5 3 0\n"


def test_by_name_the_numbers_do_not_matter(files, tmp_path):
    pair = files(MODEL, "c 1 2007\nc 2 Größe\nc 3 Car\nc 4 New\np cnf 4 3\n3 0\n-1 4 0\n-4 2 0\n".encode("cp1252"))
    assert pqecheck.equiv(*pair, by_name=True, hide="New", certificate=tmp_path / "c")
    assert run("audit", *pair, tmp_path / "c", "--by-name", "--hide", "New").returncode == 0
    assert "another ORIGINAL, RESULT or Y" in run("audit", *pair, tmp_path / "c", "--by-number").stdout

    pair = files(MODEL, "c 1 2007\nc 2 Größe\nc 3 Car\np cnf 3 1\n3 0\n")
    result = pqecheck.equiv(*pair, by_name=True, certificate=tmp_path / "c")
    assert result.counterexample[:3] == ([1, -3, 4], [1, -2, 3], [3, -4])
    assert proved(*pair, tmp_path / "c", by_name=True) == ("invalid", "too-weak")
    assert "by name: Car, !Größe, 2007\n" in run("equiv", *pair, "--by-name").stdout


@pytest.mark.parametrize(
    "written", ["c 2 à la carte".encode("cp1252"), "c 2 a\u0300 la carte".encode(), "\xa0c\xa02\tà  la carte ".encode()]
)
def test_by_name_a_name_is_the_same_however_it_is_saved(files, written):
    pair = files("c 1 A\nc 3 à la carte\np cnf 3 1\n3 0\n", b"c 1 A\n" + written + b"\np cnf 2 0\n")
    result = pqecheck.equiv(*pair, by_name=True)
    assert result.reason == "too-weak" and result.counterexample.names == {1: "A", 3: "à la carte"}


def test_by_name_a_count_or_a_clause_in_a_comment_is_no_name(files):
    original = "c 3 variables\nc 2 -1 0\nc 1 A\np cnf 3 2\n2 0\n3 0\n"
    assert pqecheck.equiv(*files(original, original.replace("\n2 0\n3 0", "\n-2 0\n-3 0")), by_name=True)


@pytest.mark.parametrize(
    ("result", "flags", "cause"),
    [
        (TRUE, ["--by-name"], "have no name in common"),
        ("c 1 Car\nc 2 Car\np cnf 2 0\n", ["--by-name"], "b.cnf:2: variables 1 and 2 are both named 'Car'"),
        ("c 1 Car\nc 1 Engine\np cnf 1 0\n", ["--by-name"], "b.cnf:1: 'Engine' and another name are one variable"),
        (TRUE, ["--by-name", "--show", "1"], "a.cnf has 'Car' and"),
        (TRUE, ["--show", "1,x"], "expected variables like"),
        (TRUE, ["--show", ""], "expected variables like"),
        (TRUE, ["--show", "3-1"], "runs backwards"),
        (TRUE, ["--show", "0"], "0 is no variable"),
        (TRUE, ["--show", "1-9", "--strict"], "neither file has a variable 9"),
        ("Cannot open input file\n", [], "b.cnf:1: there are no clauses"),
        ("s UNKNOWN\n", [], "b.cnf:1: there are no clauses"),
        ("p cnf 2 1\n1 x 0\n", [], "b.cnf:2: expected a literal"),
    ],
)
def test_bad_input_is_refused_with_its_cause(files, result, flags, cause):
    finished = run("equiv", *files(MODEL, result), *flags)
    assert (finished.returncode, finished.stdout) == (2, "") and cause in finished.stderr


def test_files_as_people_save_them(files):
    original, result = files(gzip.compress(FORGETS.replace("\n", "\r\n").encode("utf-16")), "")
    assert run("equiv", original, "-", input="p cnf 1 1\n1 0\n").returncode == 0
    assert "no header and no clause" in run("equiv", original, result).stderr
    assert run("equiv", "-", "-", input=FORGETS).returncode == 2
    assert "an input too" in run("equiv", original, result, "--certificate", result).stderr


def test_python_objects(files):
    original, _ = files(FORGETS, TRUE)
    assert pqecheck.equiv(pqecheck.Problem([[1, 2], [1, -2]], {2}, []), [[1]])
    assert pqecheck.equiv(CNF(from_file=str(original)), CNF(from_clauses=[[1]]), show=range(1, 2))
    with pytest.raises(pqecheck.InputError, match="`c p show` is read only in a file"):
        pqecheck.equiv(CNF(from_file=str(original)), [[1]])
    with pytest.raises(pqecheck.InputError, match="no name in common"):
        pqecheck.equiv(original, [[1]], by_name=True)


def test_calls_from_threads(files):
    pair = files(FORGETS, TRUE)
    with ThreadPoolExecutor(2) as pool:
        calls = [pool.submit(pqecheck.equiv, *both, show=iter([1])) for both in (pair, (pair[0], iter([[1]])))]
        assert [call.result().reason for call in calls] == ["too-weak", None]


def pigeons(holes):
    """A formula with no model, which takes any solver here very long. It is large enough for two processes."""
    rows = [[1 + pigeon * holes + hole for hole in range(holes)] for pigeon in range(holes + 1)]
    return rows + [[-a, -b] for column in zip(*rows, strict=True) for a in column for b in column if a < b]


def test_a_limit_ends_both_directions():
    result = pqecheck.equiv(pigeons(22), [[]], show=[], timeout=1)
    assert (result.verdict, result.limit) == ("unknown", "time")


def test_a_counterexample_does_not_wait_for_the_other_direction():
    hard = [[*clause, 1000] for clause in pigeons(22)]  # too strong exactly if the pigeons fit
    assert pqecheck.equiv([*hard, [1001]], [[1000]], show=[1000, 1001], timeout=200).reason == "too-weak"


def planted(bug):
    return [sys.executable, "-S", str(ROOT / "tests" / "planted_preprocessor.py"), bug, "{problem}", "{solution}"]


@pytest.mark.parametrize("bug", ["drops-units", "eliminates-y", "blocks-on-y", "substitutes-for-y"])
def test_a_planted_bug_is_caught_shrunk_and_replayed(tmp_path, bug):
    findings = pqecheck.fuzz(planted(bug), tmp_path, check="equiv", runs=60)
    assert findings and all(finding.kind == "wrong" and len(finding.problem.clauses) <= 6 for finding in findings)
    folder = Path(findings[0].folder)
    assert "\nc p show " in (folder / "problem.cnf").read_text()
    replayed = subprocess.run(["sh", folder / "replay.sh"], capture_output=True, text=True)
    assert replayed.returncode == 1 and "s INVALID too-weak" in replayed.stdout


def test_sound_preprocessors_pass(tmp_path):
    assert not pqecheck.fuzz(planted("none"), tmp_path, check="equiv", runs=100)
    processor = [sys.executable, str(EXAMPLES / "preprocessors" / "processor.py"), "{problem}", "{solution}"]
    assert not pqecheck.fuzz(processor, tmp_path, check="equiv", runs=30)


@pytest.mark.parametrize("flags", [["--check", "equal"], ["--check", "equiv", "--solver", "true {problem} {take}"]])
def test_a_wrong_check_is_refused(tmp_path, flags):
    assert run("fuzz", "--solver", "true {problem}", "--out", tmp_path, *flags).returncode == 2


def test_compare_runs_the_check_that_the_manifest_names(files, tmp_path):
    files(FORGETS, TRUE)
    rows = [
        "name,check,problem,solution,take,expected",
        "pair,equiv,a.cnf,b.cnf,,too-weak",
        "claim,,a.cnf,b.cnf,all,not-redundant",
    ]
    write(tmp_path / "m.csv", "\n".join(rows))
    outside = {"run": "{python} -m pqecheck {check} {problem} {solution}", "plain": True}
    settings = {"instances": "m.csv", "backends": ["minisat", "cadical"], "commands": {"outside": outside}}
    assert (
        run("compare", write(tmp_path / "c.yaml", yaml.safe_dump(settings)), "--out", tmp_path / "out").returncode == 0
    )
    found = [(row["check"], row["take"], row["reason"]) for row in record(tmp_path / "out")]
    assert sorted(found) == [("equiv", None, "too-weak")] * 3 + [("verify", "all", "not-redundant")] * 3

    write(tmp_path / "m.csv", "check,problem,solution,take\nby hand,a.cnf,b.cnf,all\n")
    finished = run("compare", tmp_path / "m.csv", "--out", tmp_path / "other")
    assert finished.returncode == 2 and "m.csv:2: unknown check 'by hand'" in finished.stderr
