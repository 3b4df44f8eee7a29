"""Y is what the user meant, or they are told."""

import json
import shutil
import subprocess
import warnings
from random import Random

import pytest

import pqecheck
from pqecheck.formats.writers import format_cnf
from support import EXAMPLES, PROBLEM, random_clause, require, run, write


@pytest.fixture
def files(tmp_path):
    """A slash separates lines."""
    return lambda *texts: [
        write(tmp_path / name, text.replace(" / ", "\n") + "\n") for name, text in zip("ab", texts, strict=False)
    ]


def outcome(pair, **options):
    """The verdict or its reason, and the warnings, which `strict` must turn into a refusal."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        result = pqecheck.equiv(*pair, **options)
    if caught:
        with pytest.raises(pqecheck.InputError, match="refused by --strict"):
            pqecheck.equiv(*pair, strict=True, **options)
    return result.reason or result.verdict, " ".join(str(warning.message) for warning in caught)


def named(names, clauses):
    return "".join(f"c {name} / " for name in names) + format_cnf(clauses)


LAMP = "c 1 Lamp / c 2 Dimmer / p cnf 2 1 / 1 -2 0"
GATE, SLICE = [[1, 3], [2, -3]], [[1, 2]]


@pytest.mark.parametrize("names", [['1 "Lamp"', "2 Dimmer bool", "3 Other"], ["2 variables were eliminated"]])
def test_names_that_do_not_contradict_the_numbers(files, names):
    assert outcome(files(LAMP, named(names, [[1, -2]]))) == ("valid", "")


def test_a_name_with_another_number_does(files):
    with pytest.raises(pqecheck.InputError, match="the files number 'Lamp' differently, 1 and 3"):
        pqecheck.equiv(*files(LAMP, named(["3 Lamp"], [[1, -2]])))


@pytest.mark.parametrize("ours", ["3$ _X1", "3 $_X1", '3 "$_X1"', "3 _X1 (auxiliary)", "3 _X1"])
@pytest.mark.parametrize("theirs", ["3$ _X1", "3 $_X1"])
def test_a_variable_that_either_file_marks_as_generated_is_not_in_y(files, ours, theirs):
    pair = files(named(["1 NET", "2 USB", ours], GATE), named(["1 NET", "2 USB", theirs], SLICE))
    assert outcome(pair, by_name=True) == ("valid", "")
    assert "the 2 variables that both files name, but for those marked" in run("equiv", *pair, "--by-name").stdout
    assert outcome(pair, by_name=True, show="1-3") == ("too-weak", "")


@pytest.mark.parametrize(("name", "pattern"), [("k!0", "k!*"), ("_X669_m", "_X*"), ("aux_1", "aux_*")])
def test_a_name_that_looks_generated_is_refused_with_two_ways_out(files, name, pattern):
    pair = files(*(named(["1 p", "2 q", f"3 {name}"], clauses) for clauses in (GATE, [[1, -3], [2, 3]])))
    assert f"generated: '{name}'; give --hide '{pattern}'" in run("equiv", *pair, "--by-name").stderr
    for hide in (pattern, [name], f"{name},{pattern}"):
        assert outcome(pair, by_name=True, hide=hide) == outcome(pair, hide=hide) == ("valid", "")
    assert run("equiv", *pair, "--by-name", "--hide", pattern, "--strict").returncode == 0
    assert outcome(pair, by_name=True, show=f"p,q,{name}") == ("too-strong", "")
    assert "no name of the files fits 'x*'" in outcome(pair, hide="x*")[1]
    assert "look generated" in pqecheck.equiv(*pair).notes[0]


@pytest.mark.parametrize("name", ["__GNUC__", "auxio", "X_MODULE", "A=$B", "Yahoo!", "Connection string"])
def test_an_odd_name_is_still_a_feature(files, name):
    pair = files(named(["1 A", f"2 {name}"], [[2]]), named([f"1 {name}", "2 A"], [[2, -2]]))
    assert outcome(pair, by_name=True) == ("too-weak", "")
    assert pqecheck.equiv(*pair, by_name=True).counterexample.names[2] == name


def test_a_name_that_only_the_result_has(files):
    pair = files("c 1 Oven / p cnf 1 1 / 1 0", "c 1 Oven / c 2 Steam / p cnf 2 2 / 1 0 / 2 0")
    assert outcome(pair, by_name=True) == ("valid", "")
    assert "1 in common, 0 only in ORIGINAL, 1 only in RESULT" in run("equiv", *pair, "--by-name").stdout


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        ('2 "Steam mode"', "1 Steam mode"),
        ("2 'RPM'", "1 |RPM|"),
        ("2 CONFIG_RPM bool", "1 CONFIG_RPM"),
        ("2 CONFIG_RPM choice_bool", "1 CONFIG_RPM hidden_bool"),
        ("2 CONFIG_RPM nonbool 900", "1 CONFIG_RPM"),
        ("2 CONFIG_RPM nonbool 900", "1 CONFIG_RPM nonbool 1200"),
        ('2 CONFIG_RPM nonbool "a b"', '1 "CONFIG_RPM"'),
        ('kconfig_variable 2 CONFIG_RPM string ""', "1 CONFIG_RPM int 3"),
    ],
)
def test_quotes_types_and_defaults_are_no_part_of_a_name(files, ours, theirs):
    original = named(["1 FAN", ours], [[1, -1], [2]])
    assert outcome(files(original, named([theirs, "2 FAN"], [[1], [2, -2]])), by_name=True) == ("valid", "")
    assert outcome(files(original, named([theirs, "2 FAN"], [[2, -2]])), by_name=True) == ("too-weak", "")


def test_names_that_differ_only_by_a_type_stay_apart_in_one_file(files):
    pair = files(named(["1 Type", "2 Type bool"], [[1], [-2]]), named(["1 Type bool"], [[-1]]))
    assert outcome(pair, by_name=True) == ("valid", "")


def test_a_refusal_shows_a_name_from_each_file(files):
    with pytest.raises(pqecheck.InputError, match="no name in common.*a has 'CONFIG_FAN' and .*b has 'FAN'"):
        pqecheck.equiv(*files("c 1 CONFIG_FAN / p cnf 1 0", "c 1 FAN / p cnf 1 0"), by_name=True)


@pytest.mark.parametrize("line", ["c p show 1 2 0", "c ind 1 2 0", "e 3 0"])
def test_a_list_says_what_y_is_and_the_names_pair_it(files, line):
    original = f"c 1 Tea / c 2 Milk / c 3 Group / p cnf 3 2 / {line} / 1 3 0 / 2 -3 0"
    assert outcome(files(original, named(["1 Group", "2 Milk", "3 Tea"], [[2, 3]])), by_name=True) == ("valid", "")
    assert outcome(files(original, named(["1 Tea"], SLICE)), by_name=True) == ("too-weak", "")


def test_a_list_in_the_result_alone_is_not_dropped_in_silence(files):
    names = ["1 Tea", "2 Milk", "3 Group"]
    pair = files(named(names, GATE), "c p show 1 2 0 / " + named(names, SLICE))
    assert "disagree on whether variable 3 is free" in run("equiv", *pair, "--by-name").stderr


@pytest.mark.parametrize(
    ("lines", "quantified"),
    [
        ("c ind 1 2 0 0", {3}),
        ("c p show 1 2 0 / c ind 1 2 0 0", {3}),
        ("c t pmc / c p show 1 0 / c p optshow 1 2 0 / c p exist 3 0", {2, 3}),
        ("c t mc / c p show 1 2 3 0 / c p exist 0", set()),
    ],
)
def test_what_counters_write_is_read_with_no_warning(files, lines, quantified):
    (path,) = files(f"p cnf 3 2 / 1 3 0 / 2 -3 0 / {lines}")
    assert pqecheck.read_problem(path, take="1..2 0", strict=True) == (GATE, quantified, [1, 2])
    assert outcome([path, path]) == ("valid", "")


@pytest.mark.parametrize(
    ("show", "text"),
    [
        ("1 2 4 0", ""),
        ("1..2,4", ""),
        ("Tea, Hot milk,4", ""),
        ("@list", "c frozen\n1..2\n-4\n0\n"),
        ("@list", "\ufeff1 2\r\n\r\n4 0\r\n"),
        ("@list", "c p show 1 2 0\nc ind 4 0\n"),
        ("@list", "Tea\nHot milk\n4"),
        ("@list", '"Tea","Hot milk",\n,,\n"4",,\n'),
        ("@list", "Tea\nHot\xa0milk\n4"),
    ],
)
def test_the_forms_of_show(files, tmp_path, show, text):
    pair = files("c 1 Tea / c 2 Hot milk / p cnf 5 0", "p cnf 0 1 / 0")
    write(tmp_path / "list", text)
    printed = json.loads(run("equiv", *pair, "--show", show, "--json", "--strict", cwd=tmp_path).stdout)
    assert list(map(abs, printed["counterexample"]["assignment"])) == [1, 2, 4]


@pytest.mark.parametrize(("text", "cause"), [("1\nx\n", "list:2: expected variables"), ("", "lists no variable")])
def test_a_bad_list(files, tmp_path, text, cause):
    finished = run("equiv", *files(LAMP, LAMP), "--show", f"@{write(tmp_path / 'list', text)}", "--strict")
    assert finished.returncode == 2 and cause in finished.stderr


@pytest.mark.parametrize("line", ["c", "c b", "c 2", "#x"])
def test_a_name_that_looks_like_a_comment_is_not_dropped_from_y(files, tmp_path, line):
    names = "c 1 a / c 2 b / c 3 c / c 4 #x / p cnf 4 2"
    pair = files(f"{names} / 3 0 / 4 0", f"{names} / -3 0 / -4 0")
    bare = write(tmp_path / "list", f"a\n{line}\n")
    with pytest.raises(pqecheck.InputError, match="list:2: .* may be a comment or list a name"):
        pqecheck.equiv(*pair, show=f"@{bare}")
    name = line.split()[0]
    quoted = write(tmp_path / "list", f'c the frozen ones\n# more\na\n"{name}"\n')
    assert pqecheck.equiv(*pair, show=f"@{quoted}").verdict == "invalid"


def test_an_accent_may_be_composed_in_either_way(files):
    pair = files("c 1 Caf\xe9 / c 2 Tea / p cnf 2 1 / 1 0", "c 1 Caf\xe9 / c 2 Tea / p cnf 2 1 / -1 0")
    assert pqecheck.equiv(*pair, show="Cafe\u0301").verdict == "invalid"
    assert pqecheck.equiv(*pair, hide="Cafe\u0301")


def test_what_minisat_has_renumbered_gets_a_hint(tmp_path):
    minisat, random = require(shutil.which("minisat"), "minisat"), Random(1)
    original = write(tmp_path / "a", format_cnf(random_clause(random, range(1, 13), 3) for _ in range(30)))
    subprocess.run([minisat, "-no-elim", f"-dimacs={tmp_path / 'b'}", original], capture_output=True)
    finished = run("equiv", original, tmp_path / "b")
    assert (
        finished.returncode == 1 and "c RESULT may be renumbered" in finished.stdout and "--by-name" in finished.stdout
    )


@pytest.mark.parametrize(
    ("result", "hint"),
    [
        ("p cnf 2 1 / 1 2 0", "its header counts 2 variables, and Y has a variable 5"),
        ("p cnf 6 2 / 1 2 3 0 / 4 5 6 0", "the numbers 1 to 6 with no gap"),
        ("p cnf 5 1 / 2 -5 0", ""),
        ("p cnf 5 2 / c p show 2 5 0 / 1 2 3 0 / 4 5 0", ""),
    ],
)
def test_signs_of_renumbering(files, result, hint):
    notes = pqecheck.equiv(*files("p cnf 5 2 / c p show 2 5 0 / 2 3 0 / 5 -3 0", result)).notes
    assert len(notes) == bool(hint) and hint in "".join(notes)


def test_verify_says_when_h_has_variables_of_its_own(files):
    finished = run("verify", PROBLEM, *files("p cnf 33 2 / -33 1 0 / 33 0"), "--take", "all")
    assert "s INVALID not-implied" in finished.stdout
    assert "c Variable 33 is not in the problem" in finished.stdout and "try `equiv`" in finished.stdout
    assert not pqecheck.verify(PROBLEM, EXAMPLES / "worked-strong.cnf").notes


@pytest.mark.parametrize("by_name", [False, True])
def test_names_that_look_like_counts_are_in_the_explanation(files, by_name):
    names = ["1 Editor", "2 64", "3 Variables view"]
    pair = files(named(names, [[1, 2, -3]]), named(names, []))
    assert "by name: Editor | 64 | !Variables view" in run("equiv", *pair, *["--by-name"] * by_name).stdout


def test_the_names_of_latches_survive_writing_and_reading(tmp_path):
    written = run("generate", "circuit", EXAMPLES / "counter.aag", "--frames", 3).stdout
    pqecheck.write_problem(problem := pqecheck.generate_circuit(EXAMPLES / "counter.aag", 3), tmp_path / "a")
    assert (tmp_path / "a").read_text() == written
    pqecheck.write_problem(pqecheck.read_problem(tmp_path / "a")._replace(take=[1]), tmp_path / "b")
    latches = [line for line in written.splitlines() if line.startswith("c latch")]
    assert latches and set(latches) < set((tmp_path / "b").read_text().splitlines())
    assert pqecheck.verify(problem, [[1], [-1]]).counterexample.names[1] == latches[0].split()[3]
