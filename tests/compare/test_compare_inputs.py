"""`compare` and `report` write to no input, drop no setting in silence, and leave nothing old or partial."""

import os
import shutil
import signal
import warnings

import psutil
import pytest

import pqecheck
from in_process import run
from support import PROBLEM, comparison, has_ended, record, start, wait_for, write
from writing_programs import check_writers, contents, sh


def test_a_program_that_writes_to_an_input_gets_an_error_row(tmp_path):
    check_writers(tmp_path)


def test_a_write_shows_after_a_timeout_too(tmp_path):
    config = comparison(tmp_path, ["a"], commands={"x": sh('echo > "$0"; sleep 600', "{solution}")}, timeout=2)
    (row,) = pqecheck.compare(config, tmp_path / "out").runs
    assert row["status"] == "error" and "copy of a.cnf; `commands` are verifiers" in row["message"]


@pytest.mark.parametrize(("script", "kept"), [("echo >> a.cnf", 0), ("test {name} = a || rm a.cnf", 2)])
def test_a_change_to_an_original_ends_the_comparison(tmp_path, script, kept):
    config = comparison(tmp_path, ["a", "b"], commands={"x": sh(script)})
    with pytest.raises(pqecheck.InputError, match="a.cnf: this input changed"):
        pqecheck.compare(config, tmp_path / "out")
    assert len(record(tmp_path / "out")) == kept and not (tmp_path / "out" / "report.html").exists()


MANIFEST = "problem,solution\na.qdimacs,a.cnf\n"
PLUGIN = "from pqecheck_plugins.greedy import Greedy\nclass Mine(Greedy): pass\n"


@pytest.mark.parametrize(
    ("name", "content", "settings"),
    [
        ("instances.csv", MANIFEST, {"instances": "instances.csv"}),
        ("results.csv", MANIFEST, {"instances": ["results.csv"]}),
        ("summary.csv", "1 0\n", {"instances": "a.qdimacs", "solutions": "summary.csv"}),
        ("summary.tex", "windows: false\n", {"config": "summary.tex"}),
        (".planned", "windows: false\n", {"configs": {"x": ".planned"}}),
        (".lock", "mine", {"commands": {"x": "cat .lock"}}),
        ("superseded.jsonl", "{}", {"commands": {"x": "dd if=superseded.jsonl"}}),
        ("plots/scatter-a-vs-b.svg", "mine", {"commands": {"x": "cat plots/scatter-{name}-vs-b.svg"}}),
    ],
)
def test_an_output_that_is_an_input_is_refused_before_any_work(tmp_path, name, content, settings):
    config = comparison(tmp_path, ["a"], **settings)
    write(tmp_path / name, content)
    before = contents(tmp_path)
    with pytest.raises(pqecheck.InputError, match=f"{name}: this is an input too"):
        pqecheck.compare(config, tmp_path)
    assert contents(tmp_path) == before


@pytest.mark.parametrize("name", ["c.yaml", "m.csv", "a.qdimacs", "mine.py"])
def test_so_is_a_link_to_an_input(tmp_path, name):
    write(tmp_path / "mine.py", PLUGIN)
    config = comparison(tmp_path, ["a"], strategies=["./mine.py:Mine"])
    (tmp_path / "results.jsonl").symlink_to(name)
    finished = run("compare", config, "--out", tmp_path)
    assert finished.returncode == 2 and "results.jsonl: this is an input too" in finished.stderr


@pytest.mark.parametrize("how", [signal.SIGTERM, signal.SIGHUP])
@pytest.mark.parametrize("command", ["compare", "fuzz"])
def test_a_signal_leaves_no_scratch_folder_process_or_old_report(tmp_path, command, how):
    out, scratch = tmp_path / "out", tmp_path / "scratch"
    script = write(tmp_path / "waits.sh", "echo $$ > pid; exec sleep 600")
    arguments = ["--solver", f"sh {script} {{problem}}", "--timeout", 600]
    if command == "compare":
        pqecheck.compare({"instances": PROBLEM}, out)
        arguments = [comparison(tmp_path, ["a"], commands={"x": "sh waits.sh"}, timeout=600)]
    scratch.mkdir()
    with start(command, *arguments, "--out", out, cwd=tmp_path, env=os.environ | {"TMPDIR": str(scratch)}) as process:
        program = psutil.Process(int(wait_for(lambda: (tmp_path / "pid").exists() and (tmp_path / "pid").read_text())))
        assert list(scratch.iterdir())
        process.send_signal(how)
        assert process.wait(60) == -how
    assert not list(scratch.iterdir()) and wait_for(lambda: has_ended(program))
    assert {path.name for path in contents(out)} <= {"results.jsonl", "superseded.jsonl", ".planned", ".lock"}


def test_the_saved_file_of_an_earlier_comparison_is_called_old(tmp_path):
    run("compare", PROBLEM, "--out", tmp_path)
    copy = shutil.copy(tmp_path / "comparison.yaml", tmp_path / "copy.yaml")
    with warnings.catch_warnings(action="error", category=pqecheck.InputWarning):
        pqecheck.compare(copy, tmp_path)
    with pytest.warns(pqecheck.InputWarning, match="comparison.yaml is old"):
        pqecheck.compare(copy, tmp_path, timeout=7)


@pytest.mark.parametrize(
    ("settings", "warning"),
    [
        ({"config": {"strategy": "greedy"}, "configs": ["default"]}, "`config` is not used"),
        ({"config": "paper", "commands": {"x": "true"}}, "`config` is not used"),
        ({"config": {"timeout": 5}}, "the `timeout` of `config` is not used"),
        ({"configs": {"x": {"timeout": 5}}}, "the `timeout` of column 'x' is not used"),
    ],
)
def test_a_setting_without_effect_gets_a_warning(tmp_path, settings, warning):
    with pytest.warns(pqecheck.InputWarning, match=warning):
        (row,) = pqecheck.compare(comparison(tmp_path, ["a"], **settings), tmp_path / "out").runs
    assert row["timeout"] == 60 and row["strategy"] != "greedy"


def test_a_file_that_a_word_names_beside_an_input_comes_along(tmp_path):
    config = comparison(tmp_path, ["a"], commands={"x": "grep -q names {problem}.map"})
    write(tmp_path / "a.qdimacs.map", "names\n")
    assert [row["verdict"] for row in pqecheck.compare(config, tmp_path / "out").runs] == ["valid"]
