"""What a report says of a record. The times are drawn, so that no test depends on the clock."""

import os
import warnings
from random import Random

import pytest
from pqecheck.compare.text import as_csv, as_latex, as_terminal

from pqecheck.compare import tables
from pqecheck.compare.report.conclusion import cautions, conclusion
from pqecheck.compare.report.plots import _cactus, plots
from pqecheck.compare.report.summary import Summary
from support import require


def row(column, instance, seconds, **others):
    fixed = {"family": "", "status": "solved", "verdict": "valid", "timeout": 10, "cpu_seconds": seconds}
    return fixed | {"column": column, "instance": str(instance), "seconds": seconds} | others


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
    said = [conclusion(noisy(seed, **dict.fromkeys("abcdefg", 1)))[1] for seed in range(200)]
    assert sum(sentence.startswith("It is a tie between") for sentence in said) >= 190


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
    assert first == "b is first." and second.endswith("10.90× in total, and solves 1 fewer.")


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
    assert r"=a\_1\&\textbackslash{}input\{x\}\% & 1 & 1.00" in as_latex(table)
    assert as_csv(table).splitlines()[1].startswith("'=a_1")


def test_the_time_limit_is_drawn_and_ends_the_axis():
    (axes,) = _cactus(noisy(0, a=1, b=2)).axes
    assert axes.get_ylim()[1] == 10 and [10, 10] in [list(line.get_ydata()) for line in axes.lines]


def test_names_in_any_script_show():
    require(os.path.exists("/usr/share/fonts/opentype/noto/NotoSansCJK-Regular.ttc"), "fonts-noto-cjk")
    with warnings.catch_warnings(action="error", category=UserWarning):
        cactus, scatter = plots(noisy(0, **{"求解器": 1, "решатель": 2}))
    assert scatter.name == "scatter-решатель-vs-求解器" and b"CJK" in cactus.files["pdf"]


def test_a_letter_in_no_font_is_left_to_the_viewer():
    with pytest.warns(UserWarning, match="missing from"):
        (cactus,) = plots(noisy(0, **{"\U00018b00": 1}))
    assert "\U00018b00" in cactus.files["svg"].decode()
