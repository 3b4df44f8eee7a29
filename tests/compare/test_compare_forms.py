"""`compare` with answers that are no CNF, with Skolem functions, and with the options of each kind of claim."""

import pickle
import shutil

import cloudpickle
import pytest

import pqecheck
from in_process import run
from pqecheck.compare.plan.planner import plan
from pqecheck.compare.run.cluster import _alone, _Task
from pqecheck.limits import DEFAULT_LIMITS
from support import PQECHECK, record, write

FILES = {
    "p.qdimacs": "c take 1 2 0\np cnf 3 2\na 1 2 0\ne 3 0\n1 3 0\n2 -3 0\n",  # y1 or y2
    "or.aag": "aag 3 2 0 2 1\n2\n4\n7\n6\n6 3 5\ni0 a\ni1 b\no0 or\no1 nor\n",
    "x.aag": "aag 1 1 0 1 0\n2\n3\ni0 1\no0 3\n",
    "or.nnf": "o 1 0\nt 2 0\n1 2 1 0\n1 2 2 0\n",
    "one.txt": "v 1 0\ns SOLUTIONS 1\n",
    "true.cnf": "p cnf 0 0\n",
    "named.cnf": "c 1 a\nc 2 b\np cnf 2 1\n1 -2 0\n",
    "swapped.cnf": "c 2 a\nc 3 b\np cnf 3 2\n2 1 0\n-1 -3 0\n",
    "pins.map": "a 1\nb 2\n",
    "y.txt": "1\n",
}
# Each row: its cells, and what becomes of it. Without its options, that would be something else.
ROWS = {
    "map": ("verify,p.qdimacs,or.aag", {"map": "pins.map", "root": "or"}, None),
    "root": ("equiv,p.qdimacs,or.aag", {"map": "pins.map", "root": "nor"}, "too-strong"),
    "show": ("equiv,p.qdimacs,true.cnf", {"show": "@y.txt"}, None),
    "hide": ("equiv,named.cnf,true.cnf", {"hide": "b"}, None),
    "by_name": ("equiv,named.cnf,swapped.cnf", {"by_name": "TRUE"}, None),
    "format": ("equiv,p.qdimacs,one.txt", {"format": "cubes"}, "too-strong"),
    "count": ("equiv,p.qdimacs,or.nnf", {"count": "yes"}, "not-deterministic"),
    "skolem": ("skolem,p.qdimacs,x.aag", {"total": "no"}, None),
    "total": ("skolem,p.qdimacs,x.aag", {"total": "true"}, "falsified"),
}
COLUMNS = sorted({column for _, options, _ in ROWS.values() for column in options})
ITSELF = [*PQECHECK, "{check}", "{problem}", "{solution}", "{options}"]


def manifest(folder, rows=ROWS):
    for name, text in FILES.items():
        write(folder / name, text)
    lines = [["name,check,problem,solution", *COLUMNS]]
    lines += ([name, cells, *(options.get(x, "") for x in COLUMNS)] for name, (cells, options, _) in rows.items())
    return write(folder / "m.csv", "".join(",".join(line) + "\n" for line in lines))


def runs(path, **settings):
    return plan({"instances": path, **settings}, DEFAULT_LIMITS, {}).runs


def test_the_engine_and_a_program_get_the_options_of_each_row(tmp_path):
    commands = {"itself": ITSELF, "plain": {"run": ITSELF, "plain": True}}
    config = {"instances": manifest(tmp_path / "a b"), "backends": ["minisat"], "commands": commands}
    rows = pqecheck.compare(config, tmp_path / "out").runs
    assert len(rows) == 3 * len(ROWS)
    for row in rows:
        if row["column"] == "plain" and row["instance"] in ("count", "skolem", "total"):
            assert row["status"] == "error" and "`plain`" in row["message"]
        else:
            assert (row["status"], row["reason"]) == ("solved", ROWS[row["instance"]][2]), row
    mapped = next(row for row in rows if row["instance"] == "map")
    assert mapped["options"] == ROWS["map"][1] and mapped["hashes"].keys() == {"problem", "solution", "map"}


def test_options_and_their_files_are_part_of_the_key(tmp_path):
    def key(folder, **options):
        return runs(manifest(tmp_path / folder, {"x": (ROWS["map"][0], ROWS["map"][1] | options, None)}))[0].key

    assert key("a") == key("b") != key("c", root="nor")
    write(tmp_path / "a" / "pins.map", "a 2\nb 1\n")
    assert runs(tmp_path / "a" / "m.csv")[0].key != key("b")


def test_a_map_is_never_written(tmp_path):
    path = manifest(tmp_path, {"map": ROWS["map"]})
    command = ["sh", "-c", 'echo > "$1"', "{options}"]
    (row,) = pqecheck.compare({"instances": path, "commands": {"x": command}}, tmp_path / "out").runs
    assert "changed its copy of pins.map" in row["message"] and (tmp_path / "pins.map").read_text() == FILES["pins.map"]
    (tmp_path / "summary.tex").symlink_to("pins.map")
    with pytest.raises(pqecheck.InputError, match="summary.tex: this is an input too"):
        pqecheck.compare({"instances": path}, tmp_path)


def test_a_map_travels_with_its_run(tmp_path):
    (planned,) = runs(manifest(tmp_path / "head", {"map": ROWS["map"]}))
    task = pickle.loads(cloudpickle.dumps(_Task(planned, "client")))
    shutil.rmtree(tmp_path / "head")
    paths = {role: str(write(tmp_path / role / name, content)) for role, (name, content) in task._files.items()}
    assert _alone(task._run, paths).measured["verdict"] == "valid"


def test_options_are_an_argument_of_their_own(tmp_path):
    with pytest.raises(pqecheck.InputError, match="an argument of its own"):
        runs(manifest(tmp_path), commands={"x": "true --with={options}"})


@pytest.mark.parametrize(
    ("check", "files", "arguments"),
    [
        ("skolem", {"a.qdimacs": "p.qdimacs", "a.aag": "x.aag"}, ["."]),
        ("equiv", {"a.cnf": "p.qdimacs", "a.nnf": "or.nnf"}, ["a.cnf", "a.nnf"]),
        ("equiv", {"a.cnf": "p.qdimacs", "answers/a.nnf": "or.nnf"}, ["a.cnf", "--solutions", "answers"]),
    ],
)
def test_solutions_are_found_by_their_extension(tmp_path, check, files, arguments):
    for name, source in files.items():
        write(tmp_path / name, FILES[source])
    run("compare", *arguments, "--check", check, "--out", "out", cwd=tmp_path)
    assert [(row["check"], row["verdict"]) for row in record(tmp_path / "out")] == [(check, "valid")]


def test_check_is_for_the_rows_that_name_none(tmp_path):
    path = manifest(tmp_path, {"a": (",p.qdimacs,x.aag", {}, None), "b": ("skolem,p.qdimacs,x.aag", {}, None)})
    assert [planned.instance.check for planned in runs(path, check="skolem")] == ["skolem", "skolem"]
