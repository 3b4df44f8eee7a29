"""`compare` and `report` replace and remove only the files that pqecheck wrote."""

import shutil

import pytest
from matplotlib.figure import Figure

import pqecheck
from pqecheck.compare.harness import report
from support import PROBLEM, SOLUTION, write
from writing_programs import contents

TWO_COLUMNS = {"instances": PROBLEM, "backends": ["minisat", "glucose"]}
ALWAYS = [
    "report.html",
    "results.csv",
    "instances.csv",
    "instances.tex",
    "summary.csv",
    "summary.tex",
    "plots/cactus.pdf",
]
SOMETIMES = ["plots/scatter-size-vs-time.pdf", "plots/scatter-1.svg", "summary-family-mine.tex"]
MANIFEST = "instance,verdict,problem,solution\na,valid,a.qdimacs,a.cnf\n"


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    pqecheck.compare(TWO_COLUMNS, out := tmp_path_factory.mktemp("out"))
    return out


@pytest.fixture
def out(finished, tmp_path):
    return shutil.copytree(finished, tmp_path / "out")


@pytest.mark.parametrize("name", [*ALWAYS, *SOMETIMES, "results.jsonl", "superseded.jsonl", ".planned", "plots"])
def test_a_folder_with_such_a_file_and_no_record_is_refused(tmp_path, name):
    own = write(tmp_path / name, "my own work\n")
    with pytest.raises(pqecheck.InputError, match=name):
        pqecheck.compare({"instances": PROBLEM}, tmp_path)
    assert contents(tmp_path) == {own: b"my own work\n"}


@pytest.mark.parametrize(
    ("name", "content"),
    [
        *((name, "my own work\n") for name in ALWAYS),
        *(("instances.csv", content) for content in (MANIFEST, MANIFEST.encode("utf-16"), SOLUTION.read_bytes())),
    ],
)
def test_a_record_does_not_make_a_users_file_ours(out, name, content):
    write(out / name, content)
    before = contents(out)
    for command in (report, lambda out: pqecheck.compare(TWO_COLUMNS, out)):
        with pytest.raises(pqecheck.InputError, match=f"{name}: pqecheck did not write this file"):
            command(out)
        assert contents(out) == before


def test_a_users_plot_is_not_replaced_by_one_of_its_name(out, real_plots):
    own = write(next((out / "plots").glob("scatter-*.pdf")), "my own work\n")
    with pytest.raises(pqecheck.InputError, match="pqecheck did not write this file"):
        report(out)
    assert own.read_text() == "my own work\n"


def test_our_old_plots_go_and_the_users_stay_and_so_do_modes(out):
    for name in SOMETIMES[:2]:
        Figure().savefig(out / name)
    write(out / SOMETIMES[2], "my own work\n")
    write(out / ".lock", "my own work\n")
    own = {out / name: (out / name).read_bytes() for name in [*SOMETIMES, ".lock"]}
    (out / "results.csv").chmod(0o600)
    pqecheck.compare({"instances": PROBLEM}, out)
    assert own.items() <= contents(out).items() and not list((out / "plots").glob("*glucose*"))
    assert (out / "results.csv").stat().st_mode & 0o777 == 0o600
