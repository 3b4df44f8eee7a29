"""Which input is which variable, and what the commands say about answers that are no CNF."""

import json
import warnings
from concurrent.futures import ThreadPoolExecutor

import pytest
from pysat.formula import Atom, Formula, Neg

import pqecheck
from support import PROBLEM, ROOT, run, write

# Y is {1, 2}, and the projection is 1 ∧ ¬2.
F = "p cnf 3 3\nc p show 1 2 0\n1 3 0\n-3 0\n-2 0\n"
NAMED = "c 1 Lamp\nc 2 Dim mer\n" + F


def circuit(*names, outputs=("6",)):
    """The first input and not the second."""
    symbols = [f"i{index} {name}" for index, name in enumerate(names)]
    return "\n".join([f"aag 3 2 0 {len(outputs)} 1", "2", "4", *outputs, "6 2 5", *symbols, ""])


@pytest.fixture
def files(tmp_path):
    return lambda *texts: [write(tmp_path / name, text) for name, text in zip("abm", texts, strict=False)]


def outcome(check, *inputs, **options):
    with warnings.catch_warnings(record=True, action="always") as caught:
        result = check(*inputs, **options)
    return result.reason or result.verdict, f"{result.reading} {' '.join(str(x.message) for x in caught)}"


@pytest.mark.parametrize(
    ("problem", "names", "verdict", "said"),
    [
        (NAMED, ["Lamp", "Dim mer"], True, "paired by name"),
        (NAMED, ["Dim mer", "Lamp"], False, "paired by name"),
        ("c 1 2\nc 2 1\nc 3 Hidden\n" + F, ["2", "1"], True, "paired by name"),
        ("c main::on!0@1#1 1\nc v -2 TRUE\n" + F.replace("-2 0", "2 0"), ["main::on!0@1#1", "v[0]"], True, "by name"),
        (NAMED, ["x_1", "x_2"], True, "by number, as in 'x_1'"),
        (F, ["2", "1"], False, "by number"),
        (F, [], True, "in order"),
    ],
)
def test_the_first_rule_that_applies(files, tmp_path, problem, names, verdict, said):
    pair = files(problem, circuit(*names))
    for found, remarks in outcome(pqecheck.equiv, *pair), outcome(pqecheck.verify, *pair, take="all"):
        assert (found == "valid") == verdict and said in remarks.replace(f"{tmp_path}/", "")


@pytest.mark.parametrize(
    ("problem", "names", "cause"),
    [
        (F, ["x0", "x1"], "'x0' suggests counting from 0.*--map"),
        (NAMED, ["a", "b"], "It has 'a', and the other file 'Lamp'"),
        (F, ["x1", "y2"], "which variable is which"),
        (F.replace("1 2 0", "1 2 3 0"), [], "2 with no name"),
        (F, ["v1", "v01"], "which variable is which"),
        ("c 2 v1\n" + F, ["v1", "v2"], "'v1' is variable 2 by its name, and 1 by its number"),
        ("c 1 2\nc 2 1\n" + F, ["2", "1"], "'2' is variable 1 by its name, and 2 by its number"),
        ("c 3 Lamp\n" + NAMED, ["Lamp", "Dim mer"], "variables 3 and 1 are both named 'Lamp'"),
    ],
)
def test_otherwise_it_is_refused(files, problem, names, cause):
    with pytest.raises(pqecheck.InputError, match=cause):
        pqecheck.equiv(*files(problem, circuit(*names)))


@pytest.mark.parametrize(
    ("answer", "lines"),
    [
        (circuit("p", "q"), "p 1\n2 q\n"),
        (circuit("p", "q"), "c a comment\nc 1 p\nc 2 q\nc 3 r\np cnf 3 1\n3 0\n"),
        (circuit("p", "q"), "Lamp p\r\nq -> Dim mer\r\n"),
        (circuit("x0", "x1"), "x0 1\nx1 2"),
        (circuit(), "2 1\ni1 2\n"),
        (circuit("2", "1"), "2 1\n1 2\n"),
        ("p dnf 9 1\n7 9 0\n", "7 1\n9 -2\n8 3\n"),
        ("p cnf 3 2\n3 0\n1 0\n", "3 1\n-1 2\n"),
        ("p cnf 3 2\n3 0\n-1 0\n", "c 3 Lamp\nc 1 Dim mer\n"),
    ],
)
def test_a_map(files, tmp_path, answer, lines):
    *pair, path = files(NAMED, answer, lines)
    assert pqecheck.equiv(*pair, map=path, strict=True, certificate=tmp_path / "c")
    assert run("audit", *pair, tmp_path / "c", "--map", path, "--expect", "valid").returncode == 0
    assert "the map" in pqecheck.verify(*pair, take="all", map=path).reading
    write(pair[0], NAMED.replace("-2 0", "2 0"))
    assert pqecheck.equiv(*pair, map=path).counterexample.assignment == [1, 2]
    assert "an input too" in run("equiv", *pair, "--map", path, "--certificate", path).stderr


@pytest.mark.parametrize(
    ("lines", "cause"),
    [("p 1\nr 2\n", "m:2: expected a name"), ("p 1\nq 1\n", "m:2: an earlier"), ("", "pairs nothing"), ("p 1", "'q'")],
)
def test_a_bad_map(files, lines, cause):
    *pair, path = files(F, circuit("p", "q"), lines)
    finished = run("equiv", *pair, "--map", path, "--strict")
    assert finished.returncode == 2 and cause in finished.stderr


def test_a_mapped_model_is_in_its_own_numbers(files):
    result = pqecheck.equiv(*files(F, "p cnf 9 2\n7 0\n9 0\n"), map={7: 1, 9: 2})
    assert result.reason == "too-strong"
    assert pqecheck.equiv(*files(F, "p cnf 9 1\n7 0\n"), map={7: 1, 9: 2}).counterexample.model == [7, 9]


def test_names_before_numbers_pair_two_cnfs_with_their_signs(files):
    original = "p cnf 2 2\n1 0\n-2 0\nc x 1 2\n"
    assert pqecheck.equiv(*files(original, "p cnf 5 2\n-5 0\n-4 0\nc x -5 4\n"), by_name=True, strict=True)
    assert not pqecheck.equiv(*files(original, "p cnf 5 2\n5 0\n-4 0\nc x -5 4\n"), by_name=True)


def test_root_chooses_an_output(files):
    pair = files(F, circuit("1", "2", outputs=("7", "6")) + "o0 bad\no1 good\n")
    assert "choose one with --root: 'bad', 'good'" in run("equiv", *pair).stderr
    assert [run("equiv", *pair, "--root", name).returncode for name in ("good", "bad", "other")] == [0, 1, 2]
    assert pqecheck.equiv(*pair[::-1], root="good") and pqecheck.verify(*pair, take="all", root="good")
    nameless = write(pair[0], circuit("1", "2", outputs=("2", "6")))
    assert pqecheck.equiv(pair[1], nameless, root="good") and not pqecheck.equiv(nameless, pair[1], root="bad")


def test_an_original_with_names_has_its_inputs_as_y(files):
    terms = "(declare-const a Bool)(declare-const b Bool)(declare-const k!0 Bool)(assert {})"
    pair = files(terms.format("(and (= k!0 (and a (not b))) k!0)"), circuit("a", "b"))
    assert pqecheck.equiv(*pair).counterexample.names == {1: "a", 2: "b", 3: "k!0"}
    assert pqecheck.equiv(*pair, hide="k!*", strict=True) and pqecheck.equiv(*pair, show="a,b", strict=True)
    assert pqecheck.equiv(*pair[::-1], strict=True) and pqecheck.equiv(*pair, by_name=True)
    pair = files(circuit("Lamp", "Dim mer"), NAMED.replace("-2 0", "2 0"))
    assert "by name: Lamp, !Dim mer" in run("equiv", *pair).stdout


def test_a_listed_variable_that_only_the_result_reads_is_no_gate_of_the_original(files):
    for variable in range(3, 7):
        pair = files("p dnf 2 1\n1 -2 0\n", f"(and v1 (not v2) v{variable})")
        assert pqecheck.equiv(*pair, show="1-6").reason == "too-strong"


def test_two_names_of_one_hidden_variable_are_one_variable(files):
    assert pqecheck.equiv(*files("c 3 p\nc 3 q\n" + F.replace("-2 0", "3 0"), circuit("p", "q")))


def test_no_variable_of_the_encoding_shows(files):
    (strong,) = files("(declare-const v1 Bool)(declare-const v2 Bool)(assert (and v1 (xor v1 v2)))")
    printed = run("verify", PROBLEM, strong).stdout
    assert "H is too strong: it is false for" in printed and printed.endswith("s INVALID not-implied\nv 1 2 0\n")
    assert "reads this variable of X: 3 0" in run("verify", PROBLEM, *files("p dnf 3 1\n1 3 0\n")).stdout


def test_a_list_of_one_model(files):
    pair = files(F, "s SATISFIABLE\nv 1 -2 -3 0\ns SOLUTIONS 1\n")
    assert run("equiv", *pair).returncode == 0
    assert "unknown format" in run("equiv", *pair, "--format", "dnf").stderr


def test_a_formula_of_pysat(files):
    Formula.set_context("ports")
    try:
        right, named = Atom(1) & Neg(Atom(2)), Atom("Lamp") & Neg(Atom("Dim mer"))
        assert pqecheck.equiv(*files(F), right) and pqecheck.verify(*files(NAMED), named, take="all")
        assert pqecheck.equiv(named, Neg(Atom("Dim mer") | Neg(Atom("Lamp"))), strict=True)
        assert not pqecheck.equiv(Atom(1) & Atom("a"), Atom(1) & Atom(2), show=[1, 2], hide="a")
        with ThreadPoolExecutor(1) as pool:
            assert pool.submit(pqecheck.equiv, right, Atom(1) | Atom(2)).result().reason == "too-weak"
    finally:
        Formula.cleanup("ports")
        Formula.set_context("default")


def test_the_count_is_exact_however_large(files, tmp_path):
    pair = files("p cnf 20000 1\n1 2 0\n", "p dnf 2 2\n1 0\n-1 2 0\n")
    printed = json.loads(run("equiv", *pair, "--count", "--json", "--certificate", tmp_path / "c").stdout)["count"]
    assert len(printed) == 6021 and int(printed[-30:]) == 3 * 2**19998 % 10**30
    for command in (["equiv", *pair], ["audit", *pair, tmp_path / "c"]):
        assert f"c s exact arb int {printed}\ns V" in run(*command, "--count").stdout
    assert "needs a RESULT that is an NNF" in run("equiv", pair[0], pair[0], "--count").stderr


@pytest.mark.parametrize(
    ("answer", "said"),
    [
        ("o 1 0\nt 2 0\n1 2 1 0\n1 2 2 0\n", "share a y, at node 1 on line 1\nc Under the assignment, both hold"),
        ("p dnf 2 4\n1 2 0\n-1 2 0\n1 -2 0\n-2 1 0\n", "The cubes on lines 4 and 5 share a y"),
        ("a 1 0\no 2 0\nt 3 0\n2 3 1 0\n2 3 -1 2 0\n1 2 0\n1 2 0\n", "at node 1 on line 1, share variable 2"),
    ],
)
def test_a_flaw_has_its_node(files, answer, said):
    pair = files("p cnf 2 1\n1 2 0\n", answer)
    assert pqecheck.equiv(*pair) and said in run("equiv", *pair, "--count").stdout


# x3 has to be 1 ∧ ¬2, and there is no model with both.
SPECIFICATION = "p cnf 3 4\na 1 2 0\ne 3 0\n-3 1 0\n-3 -2 0\n3 -1 2 0\n-1 -2 0\n"


@pytest.mark.parametrize(
    "functions",
    [
        circuit("1", "2", outputs=("6", "1")) + "o0 3\no1 result\n",
        circuit("y1", "y2") + "o0 x3\n",
        "(define-fun t7 ((v2 Bool)) Bool (not v2))\n(define-fun v3 ((v1 Bool) (v2 Bool)) Bool (and v1 (t7 v2)))",
    ],
)
def test_skolem(files, functions):
    pair = files(SPECIFICATION, functions)
    finished = run("skolem", *pair, "--strict")
    assert finished.returncode == 0 and ("no variable: 'result'" in finished.stdout) == ("result" in functions)
    printed = run("skolem", *pair, "--total").stdout
    assert "falsify clause 4 of F: -1 -2 0" in printed and printed.endswith("s INVALID falsified\nv 1 2 0\n")


def test_skolem_with_a_map_or_no_names(files):
    *pair, path = files(SPECIFICATION, circuit("p", "q") + "o0 r\n", "p 1\nq 2\nr 3\n")
    assert pqecheck.skolem(*pair, map=path, strict=True) and not pqecheck.skolem(*pair, map={"p": 1, "q": 2, "r": -3})
    assert outcome(pqecheck.skolem, *files(SPECIFICATION, circuit()))[0] == "valid"


@pytest.mark.parametrize(
    ("functions", "cause"),
    [
        (circuit("1", "3") + "o0 3\n", "reads '3', which is no variable of Y"),
        (circuit("1", "2") + "o0 2\n", "variable 2, which is not in X"),
        (circuit("1", "2") + "o0 result\n", "which variable is which"),
        ("p cnf 1 1\n1 0\n", "expected functions"),
    ],
)
def test_what_skolem_refuses(files, functions, cause):
    with pytest.raises(pqecheck.InputError, match=cause):
        pqecheck.skolem(*files(SPECIFICATION, functions))


@pytest.mark.soundness
@pytest.mark.parametrize(
    ("names", "options", "count"),
    [
        (["choice.cnf", "choice.nnf", "choice-v4.json"], {"count": True}, 4),
        (["choice.cnf", "choice.smt2", "choice-v3.json"], {}, None),
        (["choice.cnf", "functions.aag", "functions-v4.json"], {"check": "skolem"}, None),
    ],
)
def test_stored_certificates_pin_the_encoding(names, options, count):
    audit = pqecheck.audit(*(ROOT / "tests" / "stored" / name for name in names), expect="valid", **options)
    assert audit and audit.count == count


def test_a_failed_assert_shows_the_reason_and_the_missing_clause(files):
    assert (
        repr(pqecheck.equiv(*files(NAMED, "1 0\n")))
        == "<INVALID too-weak, missing [-Dim mer], assignment [Lamp, Dim mer]>"
    )
    assert len(repr(pqecheck.equiv([[1, 2000]], []))) < 150
