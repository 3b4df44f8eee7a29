"""Files as people save them read as the clean ones do, and anything else gets the file, the line and the cause."""

import bz2
import gzip
import lzma
import os
import warnings
from collections import Counter
from itertools import cycle

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pqecheck
from certified import claim_of
from pqecheck.compare.plan.manifests import read_manifest
from pqecheck.configuration.config import configure
from pqecheck.formats.aiger_file import read_aiger
from pqecheck.formats.writers import format_problem, format_take
from pqecheck.limits import Limits
from support import EXAMPLES, SEEDS, WORKED, run, write

PROBLEM = "c take 1 0\np cnf 4 4\ne 3 4 0\n-3 4 0\n1 3 0\n1 -4 0\n2 4 0\n"
SOLUTION = "p cnf 4 2\n1 0\n1 -2 0\n"
CONFIG = "backend: glucose\nstrategy:\n  name: auto\n  patience: 3\ntimeout: 600\n"

SAVINGS = {
    "clean": lambda text, _: text.encode(),
    "crlf": lambda text, _: text.replace("\n", "\r\n").encode(),
    "cr": lambda text, _: text.replace("\n", "\r").encode(),
    "tabs": lambda text, _: text.replace(" ", "\t").encode(),
    "no-break spaces": lambda text, _: text.replace(" ", "\xa0").encode(),
    "bom": lambda text, _: text.encode("utf-8-sig"),
    "powershell": lambda text, c: f"{c} привет\n{text}".replace("\n", "\r\n").encode("utf-16"),
    "utf-16 big-endian": lambda text, _: ("\ufeff" + text).encode("utf-16-be"),
    "utf-16 unmarked": lambda text, _: text.encode("utf-16-le"),
    "utf-32": lambda text, _: text.encode("utf-32"),
    "latin-1 comment": lambda text, c: f"{c} café \x85 1 0\n{text}".encode("latin-1"),
    "shift-jis comment": lambda text, c: f"{c} 表示\n{text}".encode("shift-jis"),
    "unicode line separator in a comment": lambda text, c: f"{c} a\u2028 7 0\x0c 8 0\n{text}".encode(),
    "long comment": lambda text, c: f"{c} {'x' * 300_000}\n{text}".encode(),
    "comments everywhere": lambda text, c: text.replace("\n", f"\n{c} 5 6 0\n{c}\n").encode(),
    "trailing comments": lambda text, c: text.replace("\n", f" {c} note\n").encode(),
    "blank lines": lambda text, _: ("\n" + text.replace("\n", "\n\n \n")).encode(),
    "trailing spaces": lambda text, _: text.replace("\n", " \t \n").encode(),
    "indented": lambda text, _: ("  " + text.replace("\n", "\n  ")).encode(),
    "no final newline": lambda text, _: text.rstrip().encode(),
    "dos end of file": lambda text, _: text.encode() + b"\x1a",
    "gzip": lambda text, _: gzip.compress(text.encode()),
    "bzip2": lambda text, _: bz2.compress(text.encode()),
    "xz of utf-16": lambda text, _: lzma.compress(text.encode("utf-16")),
}
SHORT_SAVINGS = [name for name in SAVINGS if name != "long comment"]

pytestmark = [pytest.mark.filterwarnings("error"), pytest.mark.quick]


def problem_of(tmp_path, content, **options):
    return pqecheck.read_problem(write(tmp_path / "p", content), **options)


def solution_of(tmp_path, content, strict=False):
    return claim_of(WORKED, write(tmp_path / "h", content), strict=strict).solution


@pytest.mark.parametrize("save", SAVINGS.values(), ids=SAVINGS)
def test_a_saved_file_reads_as_the_clean_one(tmp_path, save):
    assert problem_of(tmp_path, save(PROBLEM, "c")) == WORKED
    assert solution_of(tmp_path, save(SOLUTION, "c")) == [[1], [1, -2]]
    config = configure(write(tmp_path / "c", save(CONFIG, "#"))).to_dict()
    assert [config[key] for key in ("backend", "strategy", "timeout")] == [
        "glucose",
        {"name": "auto", "patience": 3},
        600,
    ]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("p cnf 4 4", "p cnf 4 4\nc again\np  cnf 4 4"),
        ("-3 4 0\n1 3 0\n", "-3\n4 0 1\nc in between\n3 0 "),
        ("2 4 0\n", "2 4 0\n%\n0\n\n"),
        ("2 4 0\n", "+2 04 00\n"),
        ("p cnf 4 4", "p  cnf  90  4"),
        ("e 3 4 0", "a 1 0\ne 3 0\ne 4 0"),
        ("e 3 4 0", "c p show 1 0\nc p show 2 0"),
        ("e 3 4 0", "c ind 1 2 0"),
        ("e 3 4 0", "c ind 1 2 0\ne 3 4 0"),
        ("c take 1 0", "c take 0\nc take 1 1 0"),
        ("c take 1 0", "c take care\nc take 2 of the experiment\nc ind is short for independent\nc take 1 0"),
    ],
)
def test_other_spellings_of_a_problem(tmp_path, old, new):
    assert problem_of(tmp_path, PROBLEM.replace(old, new)) == WORKED


@pytest.mark.parametrize(
    ("text", "clauses"),
    [
        ("1 0\n", [[1]]),
        ("s SOLVED\n1 0\ns DONE\n", [[1]]),
        ("c nothing\np cnf 4 0\n", []),
        ("p cnf 0 0\n", []),
        ("0\n", [[]]),
        ("p cnf 10 7\n0 0 1 0 0 0 2 10 0 0\n", [[], [], [1], [], [], [2, 10], []]),
        ("1 1 -1 0\n", [[1, 1, -1]]),
    ],
)
def test_spellings_of_a_solution(tmp_path, text, clauses):
    assert solution_of(tmp_path, text, strict=True) == clauses


@pytest.mark.parametrize(("take", "positions"), [("4,1-2, 2", [1, 2, 4]), ("all", [1, 2, 3, 4]), ("none", [])])
def test_take_wins_over_the_file(tmp_path, take, positions):
    assert problem_of(tmp_path, PROBLEM, take=take).take == positions


def test_positions_count_duplicates_and_tautologies(tmp_path):
    problem = write(tmp_path / "p", "p cnf 2 4\ne 2 0\n2 -2 0\n2 0\n2 0\n1 -2 0\n")
    assert [bool(pqecheck.verify(problem, [], take=[position])) for position in (1, 2, 3, 4)] == [True] * 3 + [False]


@pytest.mark.parametrize(
    ("read", "text", "cause"),
    [
        (problem_of, PROBLEM.replace("4 4", "4 3"), "p:2: the header says 3 clauses"),
        (problem_of, PROBLEM.replace("4 4", "3 4"), "p:2: the header says 3 variables"),
        (problem_of, PROBLEM.replace(" 4 4", ""), "p:2: the header lacks its counts"),
        (problem_of, PROBLEM.replace("p cnf 4 4\n", ""), "p:1: there is no `p cnf` header"),
        (problem_of, PROBLEM[:-3] + "\n", "p:7: the last clause has no closing 0"),
    ],
)
def test_a_harmless_oddity_gets_a_warning_or_a_strict_refusal(tmp_path, read, text, cause):
    with pytest.warns(pqecheck.InputWarning, match=cause):
        assert read(tmp_path, text) == WORKED
    with pytest.raises(pqecheck.InputError, match=cause):
        read(tmp_path, text, strict=True)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("1 3 0", "1 x 0", "p:5: expected a literal, found 'x'"),
        ("1 3 0", "1 3.0 0", "p:5: expected a literal"),
        ("1 3 0", "1 1_0 0", "p:5: expected a literal"),
        ("1 3 0", "1 - 3 0", "p:5: expected a literal"),
        ("1 3 0", "1-3 0", "p:5: expected a literal"),
        ("1 3 0", "1 -0 3 0", "p:5: expected a literal"),
        ("1 3 0", "1,3,0", "p:5: expected a literal"),
        ("1 3 0", "1 3000000000 0", "p:5: variable 3000000000: past the limit variables"),
        ("1 3 0", "9" * 5000 + " 0", "p:5: .* past the limit variables"),
        ("1 3 0", "p cnf 1 1", "p:5: a second header, unlike"),
        ("1 3 0", "e 1 0\n1 3 0", "p:5: a quantifier block must come before"),
        ("1 3 0", "%", "p:5: `%` ends the file"),
        ("p cnf", "p wcnf", "p:2: expected `p cnf"),
        ("e 3 4 0", "e 3 0\na 4 0", "p:4: .* deeper prefix .* put X in the `e` block"),
        ("e 3 4 0", "a 3 0\ne 3 4 0", "p:3: variable 3 is named as free"),
        ("e 3 4 0", "e 3 4 0\nc p show 3 0", "p:4: variable 3 is named as free"),
        ("e 3 4 0", "e 3 -4 0", "p:3: expected a variable"),
        ("e 3 4 0", "", "p:2: the file does not say what X is; add"),
        ("take 1", "take 5", "p:1: no clause 5"),
        ("take 1", "take 1-2000000000", "p:1: no clause 2000000000"),
        ("take 1", "take 1 x", "p:1: expected positions"),
        ("c take 1 0", "", "nothing says what G is"),
    ],
)
def test_a_bad_problem_is_refused(tmp_path, old, new, cause):
    with pytest.raises(pqecheck.InputError, match=cause):
        problem_of(tmp_path, PROBLEM.replace(old, new))


def test_either_file_may_be_standard_input(tmp_path):
    problem, solution = write(tmp_path / "p", PROBLEM), write(tmp_path / "h", SOLUTION)
    assert run("verify", "-", solution, input=gzip.compress(PROBLEM.encode()), text=False).returncode == 0
    assert run("verify", problem, "-", input="2 0\n").returncode == 1
    assert run("verify", "-", "-", input="").returncode == 2


LITERALS = st.sampled_from([1, 10, 100, 101, 7, -1, -10, -100, -101, -7])
CLAUSES = st.lists(st.lists(LITERALS, max_size=3), min_size=1, max_size=6)
GAPS = st.lists(st.sampled_from([" ", "\n", "  ", "\t", "\r\n", "\nc 1 0\n"]), min_size=1)


def test_the_bulk_parser_reads_what_was_written(tmp_path):
    @given(CLAUSES, st.just([" "]) | GAPS)
    def check(clauses, gaps):
        words = [literal for clause in clauses for literal in [*clause, 0]]
        text = "".join(map("{}{}".format, words, cycle(gaps)))
        assert solution_of(tmp_path, f"p cnf 101 {len(clauses)}\n{text}") == clauses

    check()


def test_a_written_problem_reads_as_itself_however_it_is_saved(tmp_path):
    @given(CLAUSES, st.sets(LITERALS.map(abs)), st.sets(st.integers(1, 6)), st.sampled_from(SHORT_SAVINGS))
    def check(clauses, quantified, take, saving):
        problem = pqecheck.Problem(clauses, quantified, sorted(p for p in take if p <= len(clauses)))
        assert problem_of(tmp_path, SAVINGS[saving](format_problem(problem), "c"), strict=True) == problem

    check()


PIECES = [b"", b"\0", b"\xff", b"9" * 12, *b'0|-|\n| |c |e |%|: |[|&a |*a|"|,|!!int |? '.split(b"|")]


@st.composite
def damaged(draw, text):
    data = bytearray(SAVINGS[draw(st.just("clean") | st.sampled_from(SHORT_SAVINGS))](text, "c"))
    for _ in range(draw(st.integers(1, 4))):
        source, start = sorted(draw(st.integers(0, len(data))) for _ in range(2))
        piece = draw(st.sampled_from([*PIECES, data[source:start], None]))
        start = draw(st.sampled_from([start, source]))
        end = start + draw(st.sampled_from([0, 0, 1, 1, 3, 1000]))
        data[start:end] = draw(st.binary(min_size=2, max_size=2)) if piece is None else piece
    return bytes(data)


def read_rows(path):
    return list(read_manifest(str(path), Limits()))


READERS = {
    "problem": (PROBLEM, lambda path: pqecheck.verify(path, [[1]], config={"isolate": False})),
    "solution": (SOLUTION, lambda path: pqecheck.verify(WORKED, path, config={"isolate": False})),
    "configuration": (CONFIG + "limits: {clauses: 5}\n", configure),
    "manifest": (f"name,problem,solution,take\nw,{EXAMPLES}/worked.qdimacs,{EXAMPLES}/worked.cnf,1\n", read_rows),
    "ascii aiger": ((EXAMPLES / "counter.aag").read_text(), lambda path: pqecheck.generate_circuit(path, 2)),
    "binary aiger": ("aig 4 1 1 0 2 1\n8 1\n8\n\x02\x02\x01\x04l0 q\n", lambda path: read_aiger(path, Limits())),
}


@pytest.mark.parametrize(("text", "read"), READERS.values(), ids=READERS)
def test_a_damaged_file_gives_a_result_or_a_clear_error(tmp_path, text, read):
    """Set PQECHECK_FUZZ_RUNS for a longer run."""
    outcomes = Counter()

    @settings(max_examples=int(os.environ.get("PQECHECK_FUZZ_RUNS", min(SEEDS, 1000))))
    @given(damaged(text))
    def check(data):
        path = write(tmp_path / "file.csv", data)
        try:
            with warnings.catch_warnings(action="ignore", category=pqecheck.InputWarning):
                read(path)
            outcomes["read"] += 1
        except pqecheck.InputError as error:
            assert str(path) in str(error)
            outcomes["refused"] += 1

    check()
    assert len(outcomes) == 2


def test_a_g_too_long_for_an_argument_is_written_as_ranges():
    assert [format_take(positions) for positions in ([], [3, 7, 8, 9])] == ["none", "3,7,8,9"]
    assert format_take([1, *range(3, 50_000), 50_001]) == "1,3-49999,50001"


@pytest.mark.parametrize(
    "text",
    [
        '"Tea","2"\n"Hot, milk","-1"\n',
        "Tea,2,\n,,\nHot, milk,-1,\n",
        ';Tea;2\n;"Hot, milk";-1\n;;\n',
        '2 -> "Tea"\n-1 -> "Hot, milk"\n',
    ],
)
def test_a_map_from_a_spreadsheet(tmp_path, text):
    original = write(tmp_path / "a", "c 1 Tea\nc 2 Hot, milk\np cnf 2 2\n1 0\n2 0\n")
    result = write(tmp_path / "b", "p cnf 2 2\n-1 0\n2 0\n")
    assert pqecheck.equiv(original, result, map=write(tmp_path / "map", text))


def test_the_lists_of_a_bdd_may_compose_an_accent_differently(tmp_path):
    header = ".ver DDDMP-2.0\n.nnodes 2\n.nvars 1\n.nsuppvars 1\n.ids 0\n.permids 0\n.nroots 1\n.rootids 2\n"
    names = ".suppvarnames Cafe\u0301\n.orderedvarnames Caf\xe9\n"
    bdd = write(tmp_path / "b", f"{header}{names}.nodes\n1 1 0 0\n2 0 1 -1\n.end\n")
    assert pqecheck.equiv(write(tmp_path / "a", "c 1 Caf\xe9\np cnf 1 1\n1 0\n"), bdd)
