"""An input with two likely meanings is refused, and the way out that the message names leads to the right verdict."""

import pytest

import pqecheck
from certified import proved
from support import write

pytestmark = [pytest.mark.soundness, pytest.mark.filterwarnings("error")]

# `1 2` is the projection of CHAIN on Y = {1, 2}.
CHAIN = "1 3 0/-3 2 0"
SHOWN = f"p cnf 3 2/c p show 1 2 0/{CHAIN}"
BOTH = "p cnf 2 1/1 2 0"
NAMED = f"c 1 Wi-Fi/c 2 Radio/{SHOWN}"
IMPLIES = "p cnf 3 1/-1 2 0"
# Variable 3 copies 1, and 4 copies 2.
COPIES = "p cnf 4 4/a 1 2 0/e 3 4 0/-3 1 0/3 -1 0/-4 2 0/4 -2 0"


def implication(*names):
    """A circuit that says that its first input implies its second."""
    return "/".join(["aag 3 2 0 1 1/2/4/7/6 2 5", *(f"i{place} {name}" for place, name in enumerate(names))])


class Files:
    """Runs a check on texts in which a slash ends a line. A text for `map` becomes a file too."""

    def __init__(self, folder):
        self._folder = folder

    def path(self, name, text):
        return write(self._folder / name, text.replace("/", "\n") + "\n" if text else "")

    def check(self, check, first, second, **options):
        if check == "verify":
            options["take"] = "all"
        if isinstance(options.get("map"), str):
            options["map"] = self.path("m", options["map"])
        pair, certificate = (self.path("a", first), self.path("b", second)), self._folder / "c"
        result = getattr(pqecheck, check)(*pair, config={"isolate": False}, certificate=certificate, **options)
        assert proved(*pair, certificate, check=check, **options) == (result.verdict, result.reason)
        return result


@pytest.fixture
def files(tmp_path):
    return Files(tmp_path)


def case(check, first, second, cause, *ways_out, **options):
    """Each way out is the verdict, and what changes: `first`, `second` or an option."""
    return pytest.param(check, {"first": first, "second": second, **options}, cause, ways_out, id=cause[:40])


VALID, INVALID = "valid", "invalid"

CASES = [
    # A file may not be whole.
    case("verify", SHOWN, "", "b:1: there is no header and no clause.*`p cnf 0 0`", (INVALID, {"second": "p cnf 0 0"})),
    case("equiv", "c out of memory", BOTH, "a:1: there is no header and no clause", (VALID, {"first": BOTH})),
    case("verify", SHOWN, "p cnf 2 2/1 2 0", "b:1: the header says 2 clauses.*--force", (VALID, {"force": True})),
    case("equiv", f"p cnf 3 3/e 3 0/{CHAIN}", BOTH, "a:1: the header says 3 clauses", (VALID, {"force": True})),
    case("verify", SHOWN, "1 2 0/s UNKNOWN", "b:2: 's UNKNOWN' suggests.*--force", (VALID, {"force": True})),
    case("verify", SHOWN, "1 2 0/s UNSATISFIABLE", "b:2: 's UNSATISFIABLE' suggests", (VALID, {"force": True})),
    case("verify", SHOWN, "1 2 0/Caught signal 11", "b:2: 'Caught signal 11' suggests", (VALID, {"second": "1 2 0"})),
    case("verify", SHOWN, "p cnf 0 0/s UNSAT", "b:2: the status says false", (INVALID, {"second": "s UNSAT"})),
    case(
        "verify",
        "p cnf 3 2/e 3 0/1 3 0 0/-3 2 0",
        "p cnf 0 1/0",
        "a:3: this `0` makes an empty clause.*`p cnf 3 3`",
        (VALID, {"first": "p cnf 3 3/e 3 0/1 3 0 0/-3 2 0"}),
        (INVALID, {"first": SHOWN}),
    ),
    case("equiv", BOTH, "1 2 0/0", "b:2: this `0` makes an empty clause", (INVALID, {"second": "p cnf 2 2/1 2 0/0"})),
    case("equiv", BOTH, "p cnf 0 0/0", "b:2: this `0`.*`p cnf 0 1`", (INVALID, {"second": "p cnf 0 1/0"})),
    case(
        "equiv",
        BOTH,
        "c Answer: 1/v 1 0/c Answer: 2/v -1 2 0/c Models : 2+",
        "b:5: the list of models is unfinished",
        (VALID, {"second": "v 1 0/v -1 2 0"}),
    ),
    case("equiv", BOTH, "v 1 0/v 2 0/s SOLUTIONS 3", "b:3: this line states 3", (VALID, {"second": "v 1 0/v 2 0"})),
    case(
        "equiv",
        "p cnf 1 1/1 0",
        "s SATISFIABLE/v 1 0",
        "nothing says that these are all the models.*`s SOLUTIONS 1`",
        (VALID, {"second": "s SATISFIABLE/v 1 0/s SOLUTIONS 1"}),
    ),
    # Y is in doubt.
    *(
        case("equiv", first, BOTH, f"{cause}.*--show", (VALID, {"show": "1,2"}), (INVALID, {"show": "1-3"}))
        for first, cause in [
            (f"c ind 1 2 3 0/{SHOWN}", "a:3: `c p show` on line 3 and `c ind` on line 1 disagree"),
            (f"p cnf 3 2/c p show 1 0/e 3 0/{CHAIN}", "`e` on line 3 and `c p show` on line 2 disagree"),
            (f"p cnf 3 2/c p show 1 0/a 1 2 0/{CHAIN}", "`a` on line 3 and `c p show` on line 2 disagree"),
            (f"c t mc/{SHOWN}", "a:1: this line asks for all variables"),
            (f"c t pmc/p cnf 3 2/{CHAIN}", "a:1: this line asks for a projection"),
            (f"p pcnf 3 2/{CHAIN}", "a:1: this line asks for a projection"),
            (f"p pcnf 3 2 2/vp 1 0/{CHAIN}", "a:1: the header says 2 free variables"),
            (f"p cnf 3 2/c p shwo 1 2 0/{CHAIN}", "a:2: `c p shwo` is no list"),
            (f"p cnf 3 2/a 1 2 0/{CHAIN}", "a:2: `a` names some variables"),
            (f"p cnf 3 2/c max 1 2 0/{CHAIN}", "a:2: `c max` names some variables"),
            (f"p cnf 3 2/c p exist 3 0/{CHAIN}", "a:2: `c p exist` has variable 3"),
        ]
    ),
    case("verify", f"c ind 1 0/{SHOWN}", BOTH, "disagree on whether variable 2.*mend", (VALID, {"first": SHOWN})),
    case("equiv", SHOWN, f"c p show 1 0/{BOTH}", "b:1: the result and the original disagree", (VALID, {"show": "1-2"})),
    case(
        "equiv",
        "o 1 0/t 2 0/1 2 1 0/1 2 -1 2 0",
        "p cnf 3 2/1 2 0/3 0",
        "its largest variable is 2.*--show",
        (VALID, {"show": "1-2"}),
        (INVALID, {"show": "1-3"}),
    ),
    case(
        "equiv",
        f"c 1 a/c 2 b/c 3 k!0/p cnf 3 2/{CHAIN}",
        "c 1 a/c 2 b/c 3 k!0/p cnf 3 2/2 3 0/-3 1 0",
        r"a:3: both files have names that look generated: 'k!0'; give --hide 'k!\*'.*--show",
        (VALID, {"hide": "k!*"}),
        (INVALID, {"show": "a,b,k!0"}),
        by_name=True,
    ),
    case(
        "equiv",
        NAMED,
        BOTH,
        "--hide: unknown name 'radio'; did you mean 'Radio'",
        (VALID, {"hide": None}),
        hide="radio",
    ),
    # Which variable is which is in doubt.
    *(
        case(
            check,
            f"c 1 Wi-Fi/c 2 Radio/c p show 1 2 0/{IMPLIES}",
            f"c 1 Radio/c 2 Wi-Fi/{IMPLIES}",
            "b:1: the files name variable 1 differently.*--by-name or --by-number",
            (INVALID, {"by_name": True}),
            (VALID, {"by_number": True}),
        )
        for check in ("verify", "equiv")
    ),
    case(
        "equiv",
        "c 1 Root/c 2 Wi-Fi/c 3 Other/p cnf 3 1/-2 1 0",
        "c 1 Root/c 2 Wi_Fi/p cnf 2 1/2 1 0",
        "b:2: each file has a name that the other lacks, such as 'Wi_Fi' here and 'Wi-Fi'.*--map.*--hide",
        (VALID, {"hide": "Wi_Fi"}),
        (INVALID, {"by_name": False, "map": "Root Root/Wi_Fi Wi-Fi", "show": "1-2"}),
        by_name=True,
    ),
    case(
        "equiv",
        implication("Wi-Fi", "Radio"),
        f"c 1 Wi_Fi/c 2 Radio/{IMPLIES}",
        "each file has a name that the other lacks",
        (VALID, {"map": "Wi_Fi Wi-Fi/Radio Radio"}),
    ),
    case(
        "equiv",
        "aag 1 1 0 1 0/2/2/i0 a",
        "aag 3 2 0 1 1/2/4/6/6 2 4/i0 a/i1 enable",
        "b:7: the input 'enable' is paired with no variable.*--hide 'enable'",
        (VALID, {"hide": "enable"}),
    ),
    case("equiv", "(and v1 v3)", "(and v1 v2 v3)", "the input 'v2' is paired with no", (VALID, {"hide": "v2"})),
    case("equiv", BOTH, "(or v1 v9)", "the input 'v9' is paired with no", (VALID, {"map": "v1 1/v9 2"})),
    case(
        "verify",
        NAMED,
        "(or Wi-Fi Radio T!0)",
        "H still has the variable 'T!0'",
        (VALID, {"second": "(or Wi-Fi Radio)"}),
    ),
    case("verify", SHOWN, "p cnf 9 1/8 9 0", "'9' is paired with no.*--map", (VALID, {"map": "8 1/9 2"}), map="8 1"),
    case(
        "equiv",
        "p cnf 3 1/1 2 0",
        "p cnf 3 2/2 3 0/1 0",
        "the map leaves out its variable 1, and variable 3 of Y",
        (INVALID, {"map": "2 1/3 2/1 3"}),
        (VALID, {"map": "2 1/3 2/9 3"}),
        map="2 1/3 2",
    ),
    case(
        "equiv",
        "c 1 a/c 2 b/c 3 c/p cnf 3 1/3 0",
        "c 1 a/c 2 b/c 3 c/p cnf 3 1/1 0",
        "m:1: 'a b' makes sense in both orders; write `SECOND -> FIRST`",
        (INVALID, {"map": "a -> b/b -> c/c -> a"}),
        (VALID, {"map": "b -> a/c -> b/a -> c"}),
        (INVALID, {"map": {1: "b", 2: "c", 3: "a"}}),
        map="a b/b c/c,a",
    ),
    case(
        "verify",
        "p cnf 3 2/a 2 1 0/e 3 0/-1 3 0/-3 2 0",
        implication(),
        "the ports have no names.*--by-number.*--map",
        (VALID, {"by_number": True}),
        (INVALID, {"map": "i0 2/i1 1"}),
    ),
    case("equiv", implication("v2", "v1"), implication(), "the ports have no names", (VALID, {"map": "i0 v2/i1 v1"})),
    *(
        case(
            "equiv",
            IMPLIES,
            implication(f"{prefix}1", f"{prefix}2"),
            f"tools number names like '{prefix}1' from 0.*--by-number.*`{prefix}1 2`",
            (VALID, {"by_number": True}),
            (INVALID, {"map": f"{prefix}1 2/{prefix}2 3"}),
        )
        for prefix in ("pi", "i", "x__", "k!")
    ),
    case(
        "verify",
        "p cnf 4 2/a 1 2 3 0/e 4 0/2 4 0/3 -4 0",
        f"{BOTH}/c 1 v2/c 2 v3",
        "b:3: variable 1 is named 'v2'.*--by-number.*`v2 2`",
        (VALID, {"map": "v2 2/v3 3"}),
        (INVALID, {"by_number": True}),
    ),
    case(
        "equiv",
        f"c 1 Wi-Fi/{SHOWN}",
        f"c 1 Wi-Fi/{BOTH}",
        "variable 2 is in Y and has no name.*--show",
        (VALID, {"show": "1"}),
        by_name=True,
    ),
    case(
        "equiv", "(and a (not b))", "c 1 a/c 1 b/p cnf 1 1/0", "'a' and 'b' are one variable", (INVALID, {"map": "1 a"})
    ),
    # Functions are missing, or their parameters have no names of their own.
    case(
        "skolem",
        COPIES,
        "(define-fun v3 ((v1 Bool)) Bool v1)",
        "no function for variable 4 of X.*--partial",
        (VALID, {"partial": True}),
    ),
    case(
        "skolem",
        COPIES,
        "(define-fun v3 (($x1 Bool)) Bool $x1)/(define-fun v4 (($x1 Bool) ($x2 Bool)) Bool $x2)",
        r"'\$x1' is the place of a parameter.*--map",
        (VALID, {"map": "$x1 1/$x2 2/v3 3/v4 4"}),
        (INVALID, {"map": "$x1 2/$x2 1/v3 3/v4 4"}),
    ),
]


@pytest.mark.parametrize(("check", "arguments", "cause", "ways_out"), CASES)
def test_a_refusal_and_its_ways_out(files, check, arguments, cause, ways_out):
    with pytest.raises(pqecheck.InputError, match=cause):
        files.check(check, **arguments)
    for verdict, changes in ways_out:
        assert files.check(check, **arguments | changes).verdict == verdict


def test_an_empty_list_of_y(files):
    with pytest.raises(pqecheck.InputError, match="lists no variable; `--show none`"):
        files.check("equiv", "p cnf 1 1/1 0", "p cnf 1 1/-1 0", show=f"@{files.path('y', 'c nothing')}")
    assert files.check("equiv", "p cnf 1 1/1 0", "p cnf 1 1/-1 0", show="none")


@pytest.mark.parametrize("text", ["p cnf 2 1\n1 2", "p dnf 2 2\n1 0\n2", "p cnf 2 1\n1 2 0\nc p show 1 2"])
def test_a_last_line_needs_its_0_or_its_end(files, tmp_path, text):
    result = files.path("b", BOTH)
    with pytest.raises(pqecheck.InputError, match="neither a closing 0 nor a line end"):
        pqecheck.equiv(write(tmp_path / "a", text), result)
    assert pqecheck.equiv(write(tmp_path / "a", f"{text} 0"), result)
    with pytest.warns(pqecheck.InputWarning, match="no closing 0"):
        assert pqecheck.equiv(write(tmp_path / "a", f"{text}\n"), result)


def test_a_weighted_file_may_count_its_weights(files):
    with pytest.warns(pqecheck.InputWarning, match="the header says 3 clauses"):
        assert files.check("equiv", "p cnf 2 3/w 1 0.5/w 2 0.5/1 2 0", BOTH)


def test_a_last_stray_zero_is_no_clause_in_either_file(files):
    with pytest.warns(pqecheck.InputWarning, match="this lone `0`"):
        assert files.check("equiv", f"{BOTH}/0", BOTH) and files.check("equiv", BOTH, f"{BOTH}/0")
        assert files.check("verify", SHOWN, f"{BOTH}/0")


@pytest.mark.parametrize("lines", ["c project 1 2", "c show 1 2 0", "c max 1 0/c ind 2 0"])
def test_other_tools_lists_are_y(files, lines):
    assert files.check("equiv", f"p cnf 3 2/{lines}/{CHAIN}", BOTH)
    assert not files.check("equiv", f"p cnf 3 2/{lines}/{CHAIN}", "p cnf 0 0")


def test_a_solutions_own_comments_as_a_map_pair_it_through_the_names(files):
    answer = f"c 1 Radio/c 2 Wi-Fi/{IMPLIES}"
    assert not files.check("verify", f"c 1 Wi-Fi/c 2 Radio/c p show 1 2 0/{IMPLIES}", answer, map=answer)


@pytest.mark.parametrize("variables", [5, 2**12, 2**20 + 1, 2**31 - 10])
def test_no_size_changes_what_a_claim_means(files, variables):
    original = f"c 1 a/c 5 b/p cnf {variables} 1/1 0"
    assert not files.check("equiv", original, "(and a b)")
    assert not files.check("equiv", original, "p cnf 2 2/1 0/2 0", map="1 1/2 5")
    assert not files.check("equiv", original, "p dnf 5 1/1 5 0")


def test_a_count_is_over_all_of_y_or_refused(files):
    assert files.check("equiv", "p dnf 10 2/1 0/2 0", "p dnf 2 2/1 0/-1 2 0", count=True).count == 3 * 2**8
    with pytest.raises(pqecheck.InputError, match="Y has 1100000 variables, and the limit is 1048576.*--show"):
        files.check("equiv", "p cnf 1100000 1/1 2 0", "p dnf 2 2/1 0/-1 2 0", count=True)
    assert files.check("equiv", "p cnf 1100000 1/1 2 0", "p dnf 2 2/1 0/-1 2 0", count=True, show="1-3").count == 6
    assert files.check("equiv", "p cnf 1 2/1 0/-1 0", "s UNSATISFIABLE/c Models : 0", count=True).count == 0


def test_a_header_that_counts_the_variables_settles_y(files):
    assert not files.check("equiv", "nnf 1 0 3/L 1", "p cnf 3 2/1 0/3 0")
    assert files.check("equiv", "nnf 1 0 2/L 1", "p cnf 3 2/1 0/3 0")


@pytest.mark.parametrize("question", ["(assert {})", "(assert {})/(apply qe)", "(get-qe {})"])
def test_a_solvers_input_is_an_original_and_no_answer(files, question):
    term = "(exists ((x Bool)) (and (or a x) (or b (not x))))"
    script = f"(declare-const a Bool) (declare-const b Bool)/{question.format(term)}"
    assert files.check("equiv", script, "(or a b)") and not files.check("equiv", script, "(or a (not b))")
    assert files.check("equiv", script, f"c 1 b/c 2 a/{BOTH}")
    with pytest.raises(pqecheck.InputError, match="b:2: `exists` is left"):
        files.check("equiv", "(or a b)", script)


def test_a_goal_of_only_generated_names(files):
    assert files.check("equiv", "(and a b)", "(goal k!0)").reason == "too-weak"
    assert files.check("equiv", BOTH, "(goal k!0)").reason == "too-weak"


def test_a_header_of_millions_of_inputs_adds_only_those_in_use(files):
    circuit = "aig 4000000 4000000 0 1 0/8000000"
    assert files.check("equiv", circuit, circuit) and not files.check("equiv", circuit, circuit[:-1] + "1")
