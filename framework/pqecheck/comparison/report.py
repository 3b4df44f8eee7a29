"""The files that derive from the record: `results.csv`, `report.html` and the plots."""

import base64
import csv
import glob
import io
import os
from collections.abc import Iterable, Sequence
from html import escape
from importlib import resources
from string import Template

from pqecheck.comparison.plots import Plot, plots
from pqecheck.comparison.summary import Summary, Table, cell_text
from pqecheck.formats.output import make_folder, write_file
from pqecheck.formats.text import Path, file_errors

_FIELDS = [
    "instance",
    "family",
    "column",
    "backend",
    "strategy",
    "repeat",
    "status",
    "verdict",
    "reason",
    "expected",
    "seconds",
    "cpu_seconds",
    "peak_mb",
    "sat_calls",
    "plugs",
    "message",
]
_NOT_ON_PAGE = ("backend", "strategy")


def write_report(summary: Summary, folder: Path) -> None:
    write_file(os.path.join(folder, "results.csv"), _csv(summary))
    figures, plot_folder = plots(summary), os.path.join(folder, "plots")
    make_folder(plot_folder)
    with file_errors("write", plot_folder):
        for old in glob.glob("scatter-[0-9]*.*", root_dir=plot_folder):
            os.unlink(os.path.join(plot_folder, old))
    for plot in figures:
        for extension, content in plot.files.items():
            write_file(os.path.join(plot_folder, f"{plot.name}.{extension}"), content)
    write_file(os.path.join(folder, "report.html"), _page(summary, figures))


def _csv(summary: Summary) -> str:
    text = io.StringIO()
    csv.writer(text).writerows([_FIELDS, *([_inert(row.get(key)) for key in _FIELDS] for row in summary.rows)])
    return text.getvalue()


def _inert(value: object) -> object:
    """A spreadsheet runs a cell that starts like a formula, unless an apostrophe comes first."""
    risky = isinstance(value, str) and (value.lstrip().startswith(tuple("=+-@")) or value[:1] in tuple("\t\r\n"))
    return f"'{value}" if risky else value


def _page(summary: Summary, figures: Sequence[Plot]) -> str:
    fields = [field for field in _FIELDS if field not in _NOT_ON_PAGE]
    header = [field.replace("_", " ") for field in fields]
    runs = Table("Runs", header, [[row.get(field) for field in fields] for row in summary.rows])
    machines = (
        "{processor}, {cores} cores, {system}, pqecheck {pqecheck}".format_map(row["machine"])
        for row in summary.rows
        if "machine" in row
    )
    versions = (f"{row['backend']}: {row['version']}" for row in summary.rows if row.get("version"))
    limits = (
        f"limits: {row['timeout']:g} s" + (f", {row['memory']:g} MB" if row.get("memory") else "")
        for row in summary.rows
    )
    disagreements = f'<section id="disagreements"><h2>Disagreements</h2>{_list(summary.disagreements)}</section>'
    overall, *families = summary.tables()
    template = Template(resources.files("pqecheck.comparison").joinpath("report.html").read_text("utf-8"))
    return template.substitute(
        disagreements=disagreements if summary.disagreements else "",
        overall=_table(overall),
        families="".join(map(_table, families)),
        cactus=_figure(figures[0]),
        scatters="\n".join(map(_figure, figures[1:])) or "<p>There is only one column.</p>",
        runs=_table(runs),
        setting=_list(dict.fromkeys([*limits, *machines, *versions])),
    )


def _list(items: Iterable[str]) -> str:
    return "<ul>" + "".join(f"<li>{escape(item)}</li>" for item in items) + "</ul>"


def _figure(plot: Plot) -> str:
    data, caption = base64.b64encode(plot.files["svg"]).decode(), escape(plot.caption)
    image = f'<img alt="{caption}" src="data:image/svg+xml;base64,{data}">'
    return f"<figure>{image}<figcaption>{caption} (plots/{plot.name}.pdf)</figcaption></figure>"


def _table(table: Table) -> str:
    numeric = [any(isinstance(cell, int | float) for cell in cells) for cells in zip(*table.rows, strict=True)]
    head = "".join(
        f"<th{' class=number' * number}><button>{escape(name)}</button></th>"
        for name, number in zip(table.header, numeric, strict=True)
    )
    body = "\n".join(f"<tr>{''.join(map(_cell, row))}</tr>" for row in table.rows)
    markup = f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"
    return f'<h2>{escape(table.title)}</h2><div class="scroll">{markup}</div>'


def _cell(value: object) -> str:
    number = f' class=number data-value="{value}"' if isinstance(value, int | float) else ""
    return f"<td{number}>{escape(cell_text(value))}</td>"
