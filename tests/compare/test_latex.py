"""The tables compile in a document with no package."""

import shutil
import subprocess

import pytest

from in_process import run
from pqecheck.compare.report import latex
from recorded import row, write_record
from support import require, write

LABELS = [
    "--flag",
    'say "hi"',
    "k ≤ 3",
    "α-β",
    "[a]",
    "*b",
    r"\x{y}%&#_$^~<>|",
    "?`!`''",
    "Gödel Łoś",
    "求解器 решатель",
    "ą 🙂",
]


def test_any_label_compiles(tmp_path):
    require(shutil.which("pdflatex"), "pdflatex")
    every_known = "".join([*latex._TEXT, *latex._SYMBOLS, *(f"a{accent}" for accent in latex._ACCENTS)])
    sizes = {"clauses": 4, "variables": 4, "y": 2, "h": 1}
    rows = [row(str(n), label, label=label, sizes=sizes) for n, label in enumerate([*LABELS, every_known])]
    rows.append(row("0", "late", 10, cpu_seconds=1, status="timeout", label=LABELS[0]))
    assert run("report", write_record(tmp_path, rows), "--rank-by", "cpu").returncode == 0
    assert r"$\geq$" in (tmp_path / "summary.tex").read_text()
    body = r"\input{summary}\par\input{instances}"
    write(tmp_path / "paper.tex", rf"\documentclass{{article}}\begin{{document}}{body}\end{{document}}")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "paper"]
    finished = subprocess.run(command, cwd=tmp_path, capture_output=True, errors="replace", timeout=300)
    assert finished.returncode == 0, finished.stdout
    assert "Missing character" not in (tmp_path / "paper.log").read_text(errors="replace")


@pytest.mark.parametrize(
    ("label", "expected"),
    [("a---b PAR-2", "a-{}-{}-b PAR-2"), ("α ≤ 1", r"$\alpha$ $\leq$ 1"), ('"', r"\texttt{\char34}"), ("ö", r"\"{o}")],
)
def test_a_label_prints_as_it_was_typed(label, expected):
    assert latex.escaped(label) == expected
