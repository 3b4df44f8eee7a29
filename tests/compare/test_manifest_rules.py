"""A row of a manifest runs as it is written, or the comparison is refused."""

import pytest

import pqecheck
from in_process import run
from pqecheck.compare.plan.planner import plan
from pqecheck.limits import DEFAULT_LIMITS
from support import PROBLEM, SOLUTION, write

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture
def planned(tmp_path):
    """Plans a manifest of one row that has these further columns and cells, and returns its run."""
    for name, source in (("p.qdimacs", PROBLEM), ("p.cnf", SOLUTION), ("new/p.cnf", SOLUTION)):
        write(tmp_path / name, source.read_bytes())

    def first_run(columns, cells, **settings):
        path = write(tmp_path / "manifest.csv", f"problem,solution,{columns}\np.qdimacs,p.cnf,{cells}\n")
        return plan({"instances": path, **settings}, DEFAULT_LIMITS, {}).runs[0]

    return first_run


@pytest.mark.parametrize("header", ["by_name", "by-name", "By Name", "--by-name"])
def test_a_header_may_be_spelled_like_its_flag(planned, header):
    assert planned(f"check,{header}", "equiv,yes").instance.options == {"by_name": True}


@pytest.mark.parametrize(
    ("columns", "cells", "cause"),
    [
        ("expect", "valid", "name it `expected`"),
        ("verdict", "not-implied", "name it `expected`"),
        ("kind", "equiv", "name it `check`"),
        ("tkae", "2", "name it `take`"),
        ("map file", "p.cnf", "name it `map`"),
        ("check,byname", "equiv,true", "name it `by_name`"),
        ("take,Take", "1,2", "two columns are named `take`"),
        ("check", "equivalence", ":2: unknown check 'equivalence'"),
        ("check,total", "skolem,WAHR", ":2: `total` must be true or false"),
        ("check,count", "equiv,1", ":2: `count` must be true or false"),
        ("map", "new\\p.cnf", ":2: `map`: there is no file .*write / between"),
        ("check,show", "equiv,@absent", ":2: `show`: there is no file"),
        ("show", "1-2", ":2: `show` is no option of verify"),
        ("total", "true", ":2: `total` is no option of verify"),
        ("check,take", "equiv,1", ":2: `take` is no option of equiv"),
    ],
)
def test_a_column_is_not_passed_over_unless_it_is_marked(planned, columns, cells, cause):
    with pytest.raises(pqecheck.InputError, match=cause):
        planned(columns, cells)
    *others, last = columns.split(",")
    assert not planned(",".join([*others, f"#{last}"]), cells).instance.options


def test_ordinary_columns_of_ones_own_change_nothing(planned):
    own = "producer,repository,path,source,note,time,total time,size,clause count,solver,expected,expected time,total"
    assert planned(own, "a,b,c,d,e,1,2,3,4,f,valid,5,no").key == planned("name", "p").key


def test_a_row_never_runs_without_an_option_that_gets_it_refused(planned, tmp_path):
    planned("check,show,expected", "equiv,yes,valid")
    finished = run("compare", tmp_path / "manifest.csv", "--out", tmp_path / "out")
    assert finished.returncode == 1 and "1 run failed" in finished.stdout
    assert run("report", tmp_path / "out").returncode == 1


@pytest.mark.parametrize(
    ("columns", "cells", "settings", "cause"),
    [
        ("take", "1", {"take": "2"}, "every instance has another G"),
        ("check", "equiv", {"take": "2"}, "every instance has another G, or none"),
        ("check", "verify", {"check": "equiv"}, "every row names another check"),
        ("name", "p", {"solutions": "new"}, "names its own solutions"),
        ("take", "1", {"commands": {"x": "true {problem}"}}, "not told the `take` of p"),
        ("name", "p", {"take": 1, "commands": {"x": "true {problem}"}}, "not told the `take` of p"),
        ("take,format", "1,cnf", {"commands": {"x": "true {take}"}}, "not told the `format` of p"),
        ("name", "p", {"solvers": {"x": {"run": "true {problem}", "total": True}}}, "`total` is no option of verify"),
    ],
)
def test_a_setting_that_would_lead_to_another_claim_is_refused(planned, columns, cells, settings, cause):
    with pytest.raises(pqecheck.InputError, match=cause):
        planned(columns, cells, **settings)


@pytest.mark.parametrize(
    "command",
    [
        "true {take}",
        "true {options}",
        "true {qbf}",
        {"run": "true", "plain": True},
        {"run": "true", "ignores": ["take"]},
        {"run": "true", "exit": {0: "unknown"}},
    ],
)
def test_a_command_that_is_told_g_or_has_no_need_of_it_runs(planned, command):
    assert planned("take", "1", take=1, commands={"x": command}).instance.take == "1"


def test_other_solutions_for_a_folder_do_not_drop_the_g_of_its_manifest(planned, tmp_path):
    settings = {"instances": tmp_path, "solutions": tmp_path / "new"}
    assert planned("expected", "valid", **settings).instance.solution == str(tmp_path / "new" / "p.cnf")
    with pytest.raises(pqecheck.InputError, match="would leave out how this file says to check p"):
        planned("take", "2", **settings)


def test_instances_given_twice_are_refused(tmp_path):
    finished = run("compare", PROBLEM, "--instances", PROBLEM, "--out", tmp_path)
    assert finished.returncode == 2 and "--instances is for a YAML file" in finished.stderr
