"""`vary`, labels, and what a paper chooses about its tables and plots."""

import shutil

import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg

import pqecheck
from in_process import run
from pqecheck.compare.plan.planner import plan
from pqecheck.compare.report import plots, tables
from pqecheck.compare.report.conclusion import cautions
from pqecheck.compare.report.summary import Summary
from pqecheck.compare.style import Style
from pqecheck.limits import DEFAULT_LIMITS
from pqecheck_plugins.local import Local
from recorded import row
from support import PROBLEM, SOLUTION, STORED, record, write


def columns(**keys):
    return {r.column.name: r.column for r in plan({"instances": PROBLEM, **keys}, DEFAULT_LIMITS, {}).runs}


def test_vary_crosses_keys_and_options_and_names_what_differs():
    found = columns(vary={"windows": [True, False], "strategy.patience": [2, 8], "backend": ["cadical"]})
    assert list(found) == [f"windows={w},strategy.patience={p}" for w in ("true", "false") for p in (2, 8)]
    settings = found["windows=false,strategy.patience=8"].settings
    assert [settings[key] for key in ("windows", "strategy", "backend")] == [
        False,
        {"name": "auto", "patience": 8},
        "cadical",
    ]


def test_vary_applies_to_every_column_and_a_single_pass_comes_after_all():
    found = columns(
        backends=["minisat", "glucose"], configs=["paper"], vary={"windows": [True], "passes": [True, False]}
    )
    assert list(found) == [
        f"{name}/passes={on}" for name in ("minisat", "glucose", "paper") for on in ("true", "false")
    ]
    column = found["glucose/passes=false"]
    assert (column.backend, column.passes["on"]) == ("glucose", ["windows"])


@pytest.mark.parametrize(
    ("vary", "cause"),
    [
        ("windoes: [true]", "did you mean 'windows'"),
        ("timeout: [1, 2]", "unknown key to vary"),
        ("windows: true", "must be a list"),
        ("windows: [true, 3]", "must be true or false"),
        ("strategy.patiense: [1]", "did you mean 'patience'"),
    ],
)
def test_a_mistake_in_vary_has_its_line(tmp_path, vary, cause):
    config = write(tmp_path / "c.yaml", f"instances: {PROBLEM}\nvary:\n  {vary}\n")
    with pytest.raises(pqecheck.InputError, match=f"c.yaml:3: .*{cause}"):
        pqecheck.compare(config, tmp_path / "out")


class Labelled(Local):
    def __init__(self, label):
        pass


def test_any_column_has_a_label_and_a_plugin_keeps_its_option_of_that_name():
    strategies = [{"name": "auto", "patience": 2, "label": "A"}, {"name": Labelled, "label": "B"}, "greedy"]
    found = columns(
        strategies=strategies,
        configs={"c": {"label": "C", "windows": False}},
        commands={"d": {"run": "true", "label": "D"}},
    )
    assert [column.label for column in found.values()] == ["A", "B", "", "C", "D"]
    assert [column.config.strategy.options for column in list(found.values())[:2]] == [{"patience": 2}, {"label": "B"}]
    varied = columns(vary={"windows": [{"value": False, "label": "none"}, True]})
    assert {name: column.label for name, column in varied.items()} == {"windows=false": "none", "windows=true": ""}


def test_a_new_label_or_table_repeats_no_run(tmp_path):
    for family in ("one", "t_wo"):
        for source in (PROBLEM, SOLUTION):
            write(tmp_path / "p" / family / source.name, source.read_bytes())
    config = {"instances": tmp_path / "p", "configs": {"a": {"label": "old"}}}
    first = pqecheck.compare(config, out := tmp_path / "out").runs
    config |= {"configs": {"a": {"label": "new & better"}}, "table": ["par-2", "solved"], "reference": "new & better"}
    assert [x["seconds"] for x in pqecheck.compare(config, out).runs] == [x["seconds"] for x in first]
    for name, solved in (("summary", 2), ("summary-family-one", 1), ("summary-family-t-wo", 1)):
        _, _, header, _, line, *_ = (" ".join(x.split()) for x in (out / f"{name}.tex").read_text().splitlines())
        assert header == r"column & PAR-2 & solved \\" and line.startswith(r"new \& better & ")
        assert line.endswith(rf" & {solved} \\")
    assert "t_wo: 1 instance<" in (out / "report.html").read_text()
    assert run("report", out, "--table", "strategy s").returncode == 0
    assert r"column & strategy s \\" in " ".join((out / "summary.tex").read_text().split())
    assert "did you mean 'solved'" in run("report", out, "--table", "solvd").stderr


def test_cpu_time_ranks_on_request():
    rows = [row("waits", seconds=5.0, cpu_seconds=0.1), row("works", seconds=1.0, cpu_seconds=1.0)]
    wall, cpu = Summary(rows), Summary(rows, style=Style("cpu"))
    assert (list(wall.columns), list(cpu.columns)) == (["works", "waits"], ["waits", "works"])
    assert len(list(cautions(wall))) == 1 and not list(cautions(cpu))


def test_the_strategy_is_apart_from_the_engine_and_the_backend():
    parts = {"read_seconds": 1, "sat_seconds": 2}
    rows = [row("new", seconds=9.0, strategy_seconds=4, **parts), row("old", seconds=9.5, **parts)]
    assert tables.time_split(Summary(rows)).rows == [["new", 1, 2, 4, 2, 9], ["old", 1, 2, None, 6.5, 9.5]]


def test_eight_long_names_are_whole_and_inside_a_papers_column():
    names = [f"{n} windows=false,strategy.patience=8,backend=cadical(settings={{'elim': 0}})" for n in range(7)]
    names.append("W" * 100)
    summary = Summary([row(name, str(i), 1.0 + i) for name in names for i in range(3)])
    cactus, scatter = plots.cactus(summary), plots.scatter(summary, names[0], names[7])
    for figure, texts in (
        (cactus, cactus.legends[0].texts),
        (scatter, [scatter.axes[0].xaxis.label, scatter.axes[0].yaxis.label]),
    ):
        FigureCanvasAgg(figure).draw()
        plot = figure.axes[0].get_window_extent()
        assert figure.get_figwidth() == 3.3 and min(plot.width, plot.height) > 1.3 * figure.dpi
        for box in (text.get_window_extent() for text in texts):
            assert figure.bbox.contains(*box.min) and figure.bbox.contains(*box.max) and not box.overlaps(plot)
    shown = "".join("".join(text.get_text().split()) for text in cactus.legends[0].texts)
    assert all("".join(name.split()) in shown for name in names)


@pytest.mark.parametrize("name", ["results-v1.jsonl", "results-v1-0.3.jsonl", "results-v1-0.4.jsonl"])
def test_a_record_of_each_release_opens_and_loses_no_run_on_resuming(tmp_path, name):
    shutil.copy(STORED / name, tmp_path / "results.jsonl")
    old = record(tmp_path)
    for clock in ("wall", "cpu"):
        finished = run("report", tmp_path, "--rank-by", clock)
        assert (
            finished.returncode == 0 and "virtual best" in finished.stdout and "The passes were on" in finished.stdout
        )
    assert run("compare", PROBLEM, "--out", tmp_path).returncode == 0 and len(record(tmp_path)) == 1
    assert (tmp_path / "superseded.jsonl").read_text().count("\n") == len(old)
