"""What a report says of a record. The times are drawn, so that no test depends on the clock."""

import os
import warnings
from random import Random

import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg

from pqecheck.compare.report import tables
from pqecheck.compare.report.conclusion import cautions, conclusion
from pqecheck.compare.report.latex import as_latex
from pqecheck.compare.report.plain_text import as_csv, as_terminal
from pqecheck.compare.report.plots import cactus, plots
from pqecheck.compare.report.summary import Summary
from pqecheck.compare.style import Style
from recorded import engine_row, row
from support import require


def noisy(seed, instances=10, **speeds):
    """Each time is off by about a tenth, and one in twenty is doubled."""
    random = Random(seed)
    return Summary(
        [
            row(column, n, size * slowness * random.lognormvariate(0, 0.1) * (1 + (random.random() < 0.05)))
            for n in range(instances)
            for size in [random.uniform(0.005, 0.05)]
            for column, slowness in speeds.items()
        ]
    )


def test_identical_columns_tie():
    said = [conclusion(noisy(seed, **dict.fromkeys("abcdefg", 1)))[1] for seed in range(100)]
    assert sum(sentence.startswith("It is a tie between") for sentence in said) >= 95


def test_a_column_that_is_slowed_by_half_is_slower():
    said = [conclusion(noisy(seed, 20, fast=1, slow=1.5)) for seed in range(200)]
    assert sum(lines[1] == "fast is first." and lines[2].startswith("slow is slower: 1.") for lines in said) >= 195


def test_who_is_first_and_by_how_much():
    rows = [row(f"{name}/auto", n, time) for n in range(30) for name, time in (("b", 0.2), ("a", 0.1), ("c", 0.101))]
    assert conclusion(Summary(rows)) == [
        "All verdicts agree, on 30 instances.",
        "It is a tie for first between a and c: the differences are within the noise.",
        "b is slower: 2.00× the time of a on a typical instance, 2.00× in total.",
    ]


def test_one_timeout_decides_among_equal_times():
    rows = [row(column, n, 0.1) for n in range(9) for column in "ab"]
    rows += [row("a", 9, 10, status="timeout"), row("b", 9, 0.1)]
    _, first, second = conclusion(Summary(rows))
    assert first == "b is first." and second.endswith("at least 10.90× in total, and solves 1 fewer.")
    assert "at least 1.58× the time of b" in second


def test_a_quick_wrong_verdict_does_not_win():
    rows = [row("right", 0, 1, expected="valid"), row("wrong", 0, 0.01, expected="valid", verdict="invalid")]
    assert conclusion(Summary(rows)) == [
        "The verdicts DISAGREE on 1 of 1 instance.",
        "right is first.",
        "Nothing is solved by wrong.",
    ]


def test_no_verdict_is_no_agreement():
    assert conclusion(Summary([row(column, 0, 10, status="timeout") for column in "ab"])) == ["No run gave a verdict."]


def test_failures_are_in_the_final_words():
    rows = [row("a", 0, 1), row("a", 1, 1), row("b", 0, 1, status="crash")]
    assert conclusion(Summary([*rows, row("b", 1, 1)]))[:2] == [
        "All verdicts agree, on 2 instances.",
        "b FAILED in 1 of 2 runs.",
    ]
    assert conclusion(Summary(rows))[:2] == [
        "The verdicts of the columns that did not fail agree, on 2 instances.",
        "b FAILED in 1 of 1 run.",
    ]


def test_cautions():
    quiet, busy = ([row("a", n, 0.1, cpu_seconds=cpu) for n in range(5)] for cpu in (0.09, 0.04))
    assert not list(cautions(Summary(quiet, planned=5)))
    times, resume, aside = cautions(Summary(busy, planned=8, set_aside=2))
    assert "too busy" in times and resume.startswith("3 runs still to do") and aside.startswith("2 earlier runs set")
    assert as_terminal(Summary(busy)).splitlines()[-2:] == [f"Warning: {times}", "All verdicts agree, on 5 instances."]


@pytest.mark.parametrize(
    ("columns", "labels"),
    [
        ("minisat/auto cadical/auto", "minisat cadical"),
        ("minisat/auto minisat/greedy", "auto greedy"),
        ("minisat/auto paper", "minisat/auto paper"),
        ("minisat/auto", "minisat/auto"),
        ("x(run=./a)/auto x(run=./b)/auto", "x(run=./a) x(run=./b)"),
    ],
)
def test_labels_drop_what_all_columns_share(columns, labels):
    assert list(Summary([row(column, 0, 1) for column in columns.split()]).labels.values()) == labels.split()


def test_names_stay_text_in_latex_and_csv():
    table = tables.overall(Summary([row(r"=a_1&\input{x}%", 0, 1)]))
    assert r"=a\_1\&\textbackslash{}input\{x\}\% & 1 & 1.00" in " ".join(as_latex(table).split())
    assert as_csv(table).splitlines()[1].startswith("'=a_1")


def test_the_time_limit_is_drawn_and_ends_the_axis():
    (axes,) = cactus(noisy(0, a=1, b=2)).axes
    assert axes.get_ylim()[1] == 10 and [10, 10] in [list(line.get_ydata()) for line in axes.lines]


def test_names_in_any_script_show():
    require(os.path.exists("/usr/share/fonts/opentype/noto/NotoSansCJK-Regular.ttc"), "fonts-noto-cjk")
    with warnings.catch_warnings(action="error", category=UserWarning):
        first, scatter = plots(noisy(0, **{"求解器": 1, "решатель": 2}))
    assert scatter.name == "scatter-решатель-vs-求解器" and b"CJK" in first.files["pdf"]


def test_a_letter_in_no_font_is_left_to_the_viewer():
    with pytest.warns(UserWarning, match="missing from"):
        (first,) = plots(noisy(0, **{"\U00018b00": 1}))
    assert "\U00018b00" in first.files["svg"].decode()


def words(rows, **options):
    return " ".join(conclusion(Summary(rows, **options)))


def cells(table):
    return {line[0]: dict(zip(table.header, line, strict=True)) for line in table.rows}


def test_a_few_runs_are_no_tie():
    said = words([row(column, n, time) for n in range(3) for column, time in (("a", 0.01), ("b", 0.05))])
    assert "too few runs to tell a and b apart" in said and "tie" not in said


def test_a_column_that_solves_less_never_ties():
    rows = [row(column, n, 0.1, timeout=0.11) for n in range(12) for column in "ab"]
    rows[0]["status"] = "crash"
    assert "b is first. a is not clearly slower" in words(rows) and "solves 1 fewer" in words(rows)


@pytest.mark.parametrize("backends", [["x"], ["x", "y"]])
def test_strategies_that_were_never_asked_are_not_ranked(backends):
    times = {"quick": 0.1, "slow": 5}
    said = words([engine_row(b, s, n, times[s]) for b in backends for s in times for n in range(30)])
    assert "No strategy was asked" in said and "--only unremovable" in said
    assert not any(word in said for word in ("first", "tie", "slower"))


def test_strategies_are_ranked_only_where_one_was_asked():
    rows = [engine_row("x", s, n, 0.1) for s in ("good", "bad") for n in range(100)]
    rows += [engine_row("x", s, f"asks{n}", t, plugs=3) for s, t in (("good", 0.1), ("bad", 0.2)) for n in range(8)]
    said = words(rows)
    assert "Each strategy was asked on 8 of 108 instances." in said
    assert "good is first. bad is slower: 2.00× the time of good on a typical instance, 2.00× in total." in said


def test_strategies_that_the_passes_keep_idle_do_not_tie_beside_others_that_are_asked():
    rows = [engine_row("x", s, n, 0.01, column=f"on/{s}") for s in "ab" for n in range(12)]
    rows += [
        engine_row("x", s, n, t, False, column=f"off/{s}", plugs=1) for s, t in (("a", 1), ("b", 3)) for n in range(12)
    ]
    said = words(rows)
    assert "No strategy was asked in on/a and on/b" in said and "off/a is first." in said and "tie" not in said
    assert "The passes were on in on/a and on/b; off in off/a and off/b." in said


def test_backends_are_ranked_though_their_strategy_is_not_asked():
    rows = [engine_row(backend, "s", n, time) for backend, time in (("x", 0.1), ("y", 0.2)) for n in range(10)]
    assert "x is first. y is slower" in words(rows)


def test_a_strategy_gets_no_fewer_plugs_for_solving_less():
    rows = [engine_row("x", "good", 0, plugs=2), engine_row("x", "good", 1, plugs=50)]
    rows += [engine_row("x", "bad", 0, plugs=9), engine_row("x", "bad", 1, plugs=900, status="timeout")]
    table = tables.overall(Summary(rows))
    assert [cells(table)[name]["plugs"] for name in ("x/good", "x/bad")] == [2, 9]
    assert "the 1 instance that all columns solved" in table.note


def test_a_ratio_in_a_table_says_at_least_too():
    rows = [row("a", 0, 1, reference=True), row("b", 0, 10.05, status="timeout"), row("c", 0, 4)]
    table = tables.family_ratios(Summary(rows))
    assert [tables.cell_text(line[5]) for line in table.rows] == ["1.00", "4.00", "at least 10.0"]


def test_a_run_that_was_cut_off_is_charged_only_the_cpu_time_that_it_had():
    rows = [row(column, 0, 3, cpu_seconds=1, sat_seconds=2.5) for column in ("works", "waits")]
    rows += [row("works", 1, 3, cpu_seconds=1), row("waits", 1, 10, cpu_seconds=0.25, status="timeout")]
    summary = Summary(rows, style=Style("cpu"))
    assert list(summary.columns) == ["works", "waits"] and summary.best["1"]["column"] == "works"
    assert tables.cell_text(cells(tables.overall(summary))["waits"]["PAR-2"]) == "at least 0.750"
    assert tables.time_split(summary).rows == [["works", 1], ["waits", 1]]
    said = " ".join(conclusion(summary))
    assert "works is first" in said and "at least 0.62× in total, and solves 1 fewer" in said


def test_columns_of_one_name_and_different_settings_stay_apart():
    rows = [engine_row("x", "s", 0, 1, windows=True), engine_row("x", "s", 0, 2, windows=False)]
    assert list(Summary(rows).titles.values()) == ["x/s", "x/s #2"]
    clash = [engine_row("x", "a", 0, label="b"), engine_row("x", "b", 0, 2)]
    assert list(Summary(clash).labels.values()) == ["b", "x/b"]


def test_labels_with_commas_are_quoted_in_sentences():
    rows = [row(column, n, 0.1, label=f"{column}, no windows") for column in "ab" for n in range(20)]
    assert "It is a tie between “a, no windows” and “b, no windows”:" in words(rows)


@pytest.mark.parametrize("backends", [1, 3])
def test_a_column_that_solved_one_instance_is_drawn(backends):
    def pixels(solved):
        rows = [engine_row(str(b), s, n, 0.001) for b in range(backends) for s in "abc" for n in range(4)]
        rows += [engine_row("0", "one", n, 1, status="solved" if n < solved else "timeout") for n in range(4)]
        figure = cactus(Summary(rows))
        canvas = FigureCanvasAgg(figure)
        canvas.draw()
        x, y = map(round, figure.axes[0].transData.transform((1, 1)))
        return bytes(canvas.buffer_rgba().tolist()[canvas.get_width_height()[1] - y][x][:3])

    assert min(pixels(0)) > 200 > min(pixels(1))
