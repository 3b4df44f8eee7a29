"""Nothing becomes "true" by accident, and a line that changes a file's meaning is understood or named."""

import io

import pytest
from pysat.formula import CNF, WCNF, Atom, CNFPlus

import pqecheck
from pqecheck.compare.plan.manifests import read_manifest
from pqecheck.configuration.config import configure
from pqecheck.limits import Limits
from support import PROBLEM, ROOT, SOLUTION, run, write

F = "1 3 0/-3 4 0/-4 2 0"
CHAIN = pqecheck.Problem([[1, 3], [-3, 4], [-4, 2]], {3, 4}, [2])
"""`1 2` is a solution, and the empty one is not."""

pytestmark = [pytest.mark.filterwarnings("error"), pytest.mark.quick]


@pytest.fixture
def file(tmp_path):
    """Writes a file whose lines are separated by slashes."""
    return lambda text: write(tmp_path / "f", text.replace("/", "\n") + "\n")


def outcome(problem, solution, **options):
    result = pqecheck.verify(problem, solution, config={"isolate": False}, **options)
    return result.reason or result.verdict


@pytest.mark.parametrize("text", ["s UNSATISFIABLE", "c solving/s UNSAT", "s unsatisfiable/c 0.1 seconds"])
def test_a_refutation_is_the_empty_clause(file, text):
    assert outcome(CHAIN, file(text), strict=True) == "not-implied"
    assert outcome([[1], [-1]], file(text), quantified=[1], take=[1], strict=True) == "valid"


@pytest.mark.parametrize(
    "line",
    [
        "s UNKNOWN",
        "s INDETERMINATE",
        "s TIMEOUT",
        "s SATISFIABLE",
        "Cannot open input file",
        "cadical: error: out of memory",
        "can't read the problem",
        "Segmentation fault",
        "sh: 1: solver: not found",
        "error",
    ],
)
@pytest.mark.parametrize("before", ["", "c my solver 1.0/"])
def test_a_solver_that_failed_has_not_answered_true(file, before, line):
    with pytest.raises(pqecheck.InputError, match=f"f:{1 + bool(before)}: ") as refusal:
        outcome(CHAIN, file(before + line))
    assert line in str(refusal.value)


@pytest.mark.parametrize("text", ["p cnf 0 0/s UNKNOWN", "s UNKNOWN/p cnf 4 0", "p cnf 0 0/Cannot allocate memory"])
def test_a_header_does_not_excuse_a_failure(file, text):
    with pytest.raises(pqecheck.InputError, match="there are no clauses"):
        outcome(CHAIN, file(text))


def test_a_problem_is_no_solution():
    with pytest.raises(pqecheck.InputError, match="a solution has no quantifiers; are PROBLEM and SOLUTION swapped"):
        outcome(PROBLEM, PROBLEM)


class Lookalike:
    clauses = []


def with_cardinality():
    formula = CNFPlus()
    formula.append([[1, 2], 1], is_atmost=True)
    return formula


@pytest.mark.parametrize(
    "make",
    [
        with_cardinality,
        WCNF,
        Lookalike,
        dict,
        bytes,
        io.StringIO,
        lambda: None,
        lambda: False,
        lambda: 0,
        lambda: [[True]],
        lambda: [{1: False}],
        lambda: ["12"],
        lambda: pqecheck.Problem([], set(), []),
    ],
)
def test_an_object_of_the_wrong_type_is_refused(make):
    with pytest.raises(pqecheck.InputError, match="the solution"):
        outcome(CHAIN, make())
    if not isinstance(make(), pqecheck.Problem):
        with pytest.raises(pqecheck.InputError, match="the problem"):
            outcome(make(), [], quantified=[3], take=[])


def test_a_formula_of_pysat_is_not_taken_for_one_with_no_clause():
    both = CNF(from_clauses=[[1, 2]]) & CNF(from_clauses=[[1]])
    for formula, label in ((Atom(1) | Atom(2), "valid"), (Atom(1), "not-implied"), (both, "not-implied")):
        assert outcome(CHAIN, formula) == label
        with pytest.raises(pqecheck.InputError, match="the problem"):
            outcome(formula, [], quantified=[3], take=[])


def test_clauses_come_in_any_collection():
    for solution in ({(1, 2)}, iter([range(1, 3)]), CNF(from_clauses=[[1, 2]]), {0: [1, 2]}.values()):
        assert outcome(CHAIN, solution) == "valid"
    for nothing in ([], (), set(), iter([]), CNF()):
        assert outcome(CHAIN, nothing) == "not-redundant"


@pytest.mark.parametrize(
    "call",
    [
        lambda out: pqecheck.fuzz(3, out),
        lambda out: pqecheck.fuzz("true {problem}", 3),
        lambda out: pqecheck.fuzz("true {problem}", out, runs="many"),
        lambda out: pqecheck.compare(None, out),
        lambda out: pqecheck.compare({"instances": PROBLEM}, None),
        lambda out: pqecheck.verify(CHAIN, [], config=3),
        lambda out: pqecheck.verify(CHAIN, [], certificate=1),
        lambda out: pqecheck.verify(CHAIN, [], take=2),
        lambda out: pqecheck.verify(CHAIN, [], quantified="34"),
        lambda out: pqecheck.audit(CHAIN, [], {}),
        lambda out: pqecheck.read_problem([[1]]),
        lambda out: pqecheck.write_problem([[1]], out / "p"),
        lambda out: pqecheck.generate_random("9"),
        lambda out: pqecheck.generate_random(9, taken=1.5),
        lambda out: pqecheck.generate_circuit(ROOT / "examples" / "counter.aag", "2"),
    ],
)
def test_an_argument_of_the_wrong_type_is_an_input_error(tmp_path, call):
    with pytest.raises(pqecheck.InputError):
        call(tmp_path)


@pytest.mark.parametrize(
    "text",
    [
        f"p cnf 4 3/e 3/4 0/{F}",
        f"p cnf 4 3/e/3/4/0/{F}",
        f"p cnf 4 3/a 1/2 0/e 3 4 0/{F}",
        f"p cnf 4 3/c p show 1/2 0/{F}",
        f"p cnf 4 3/p cnf 4 3/c ind 1 2 0/{F}",
        f"p pcnf 4 3 2/vp 1 2 0/{F}",
        f"p pcnf 4 3 2/{F}/vp 1 2 0",
        f"p cnf 4 3 2/c t pmc/c p show 1 2 0/{F}",
        f"p wcnf 4 3/c ind 1 2 0/w 1 0.25 0/w -1 0.75 0/{F}",
        f"p pwcnf 4 3 2/vp 1 2 0/w 1 2.5e-1 0/{F}",
        f"p cnf 4 3/c ind 1 2 0/w 1 0.25/w 2 -1/{F}",
        f"p cnf 4 3/c t pwmc/c p show 1 2 0/c p weight 1 0.25 0/c p weight 3 1 0/{F}",
        f"p cnf 4 3/c p show 1 2 0/c p optshow 1 2 3 0/c p no-touch 1 0/c red 1 2 0/c MUST MULTIPLY BY 2 0/{F}",
        f"p cnf 4 3/cr 1 2 0/{F}",
        f"p cnf 4 3/cind 1 2 0/{F}",
        f"p cnf 4 3/c p show 1 2 0/c ind 2 1 0/{F}",
    ],
)
def test_a_dialect_that_is_read(file, text):
    assert pqecheck.read_problem(file(text), take="2", strict=True) == CHAIN


@pytest.mark.parametrize(
    ("text", "quantified", "cause"),
    [
        (f"p cnf 4 3/e 3 4 0/{F}/0", {3, 4}, "f:6: this lone `0` is beyond the header's count"),
        (f"p cnf 4 3/e 3 4 0/{F} 0", {3, 4}, "f:5: this lone `0`"),
    ],
)
def test_a_dialect_that_gets_a_warning(file, text, quantified, cause):
    with pytest.warns(pqecheck.InputWarning, match=cause):
        assert pqecheck.read_problem(file(text), take="2") == CHAIN._replace(quantified=quantified)
    with pytest.raises(pqecheck.InputError, match=cause):
        pqecheck.read_problem(file(text), take="2", strict=True)


def test_a_lone_zero_that_the_header_counts_is_a_clause(file):
    assert pqecheck.read_problem(file(f"p cnf 4 4/e 3 4 0/{F}/0"), take="2", strict=True).clauses[-1] == []


@pytest.mark.parametrize("header", ["", "p cnf 4 9/", "p cnf/"])
def test_a_wrapped_list_that_no_count_settles_is_refused(file, header):
    with pytest.raises(pqecheck.InputError, match="the `e` line has no closing 0, and the header's count"):
        pqecheck.read_problem(file(f"{header}e 3/4 0/{F}"), take="2")


@pytest.mark.parametrize(
    ("line", "name"),
    [
        ("x1 2 0", "XOR constraint; encode it as clauses"),
        ("x -1 2 0", "XOR"),
        ("b 1 2 0 1 3", "BNN"),
        ("k 2 1 2 3 0", "cardinality"),
        ("1 2 3 <= 1", "cardinality"),
        ("h 1 2 0", "MaxSAT"),
        ("d 3 1 0", "DQDIMACS"),
        ("r 0.5 1 0", "SDIMACS"),
        ("v 1 -2 0", "model"),
        ("V 1 0", "model"),
        ("o 12", "cost"),
        ("z", "end mark"),
        ("#QCIR-G14", "QCIR"),
        ("aag 3 2 0 1 1", "AIGER"),
        ("p inccnf", "incremental"),
        ("p knf 4 3", "cardinality"),
        ("p cnf+ 4 3", "cardinality"),
        ("p gcnf 4 3 2", "groups"),
        ("p dnf 4 3", "not in CNF"),
        ("p sat 4", "not in CNF"),
        ("p wcnf 4 3 9", "MaxSAT"),
        ("p wcnf 4 3", "MaxSAT"),
    ],
)
def test_a_dialect_that_is_refused_by_name(file, line, name):
    with pytest.raises(pqecheck.InputError, match=f"f:2: .*{name}"):
        pqecheck.read_problem(file(f"c ind 1 2 0/{line}/{F}"), take="2")
    with pytest.raises(pqecheck.InputError, match=f"f:2: .*{name}"):
        outcome(CHAIN, file(f"1 2 0/{line}"))


def test_compact_aiger_is_refused_by_name(file):
    with pytest.raises(pqecheck.InputError, match="compact.*write_aiger"):
        pqecheck.generate_circuit(file("aig2 3 1 1 0 1"), 1)


def test_a_tab_that_breaks_yaml_is_named(file):
    with pytest.raises(pqecheck.InputError, match="line 3 is indented with a tab"):
        configure(file("strategy:/  name: auto/\tpatience: 3"))


def names_in(tmp_path, rows):
    lines = [b"name,problem,solution", *(row + f",{PROBLEM},{SOLUTION}".encode() for row in rows)]
    return [x.name for x in read_manifest(str(write(tmp_path / "m.csv", b"\n".join(lines))), Limits())]


@pytest.mark.parametrize(("name", "code"), [("привет", "utf-8"), ("α≤β €", "utf-8"), ("café €", "cp1252")])
def test_a_name_keeps_its_letters(tmp_path, name, code):
    assert names_in(tmp_path, [name.encode(code)]) == [name]


def test_a_comparison_repeats_what_verify_would_warn_of(tmp_path):
    write(tmp_path / "a.qdimacs", PROBLEM.read_text())
    write(tmp_path / "a.cnf", "p cnf 0 1\n1 0\n")
    finished = run("compare", write(tmp_path / "c.yaml", "instances: a.qdimacs"), "--out", tmp_path / "out")
    assert "a.cnf:1: the header says 0 variables" in finished.stdout
