"""The files that derive from the record: the tables, `report.html` and the plots."""

import base64
import os
from collections.abc import Iterable, Sequence
from html import escape
from importlib import resources
from string import Template

from pqecheck.comparison import tables
from pqecheck.comparison.conclusion import cautions, conclusion
from pqecheck.comparison.outputs import remove_reports
from pqecheck.comparison.plots import Plot, plots
from pqecheck.comparison.summary import Summary
from pqecheck.comparison.tables import Table, cell_text
from pqecheck.comparison.text import as_csv, as_latex
from pqecheck.formats.output import make_folder, write_file
from pqecheck.formats.text import Path

_FIELDS = (
    *("instance", "family", "column", "backend", "strategy", "repeat", "status", "verdict", "reason", "expected"),
    *("seconds", "cpu_seconds", "peak_mb", "sat_calls", "plugs", "message", "read_seconds", "sat_seconds"),
)
_NOT_ON_PAGE = ("backend", "strategy")


def write_report(summary: Summary, folder: Path) -> None:
    remove_reports(folder, {digest for row in summary.rows for digest in row.get("hashes", {}).values()})
    overall, split = tables.overall(summary), tables.split(summary)
    times = {column: figures for column, *figures in split.rows}
    both = Table(
        "",
        [*overall.header, *(f"{name} s" for name in split.header[1:])],
        [[*row, *times.get(row[0], [None] * 4)] for row in overall.rows],
    )
    files = {
        "results.csv": as_csv(_runs(summary, _FIELDS)),
        "instances.csv": as_csv(tables.matrix(summary)),
        "summary.csv": as_csv(both),
        "summary.tex": as_latex(both),
    }
    for name, text in files.items():
        write_file(os.path.join(folder, name), text)
    figures, plot_folder = plots(summary), os.path.join(folder, "plots")
    make_folder(plot_folder)
    for plot in figures:
        for extension, content in plot.files.items():
            write_file(os.path.join(plot_folder, f"{plot.name}.{extension}"), content)
    write_file(os.path.join(folder, "report.html"), _page(summary, figures))


def _runs(summary: Summary, fields: Sequence[str]) -> Table:
    return Table("Runs", fields, [[row.get(field) for field in fields] for row in summary.rows])


def _page(summary: Summary, figures: Sequence[Plot]) -> str:
    runs = _runs(summary, [field for field in _FIELDS if field not in _NOT_ON_PAGE])
    runs = runs._replace(header=[field.replace("_", " ") for field in runs.header])
    doubts = [*cautions(summary), *summary.warnings()]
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
    template = Template(resources.files("pqecheck.comparison").joinpath("report.html").read_text("utf-8"))
    return template.substitute(
        disagreements=disagreements if summary.disagreements else "",
        conclusion=_list(conclusion(summary)),
        cautions=f'<section id="cautions"><h2>Warnings</h2>{_list(doubts)}</section>' if doubts else "",
        overall=_table(tables.overall(summary)),
        split=_table(tables.split(summary)),
        families=_table(tables.families(summary)),
        matrix=_table(tables.matrix(summary)),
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
    return f"<figure>{image}<figcaption>{caption} (plots/{escape(plot.name)}.pdf)</figcaption></figure>"


def _table(table: Table) -> str:
    if not table.rows:
        return ""
    numeric = table.numeric()
    head = "".join(
        f"<th{' class=number' * number}><button>{escape(name)}</button></th>"
        for name, number in zip(table.header, numeric, strict=True)
    )
    body = "\n".join(f"<tr>{''.join(map(_cell, row, numeric))}</tr>" for row in table.rows)
    markup = f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"
    return f'<h2>{escape(table.title)}</h2><div class="scroll">{markup}</div>'


def _cell(value: object, numeric: bool) -> str:
    exact = f' data-value="{value}"' if isinstance(value, int | float) else ""
    return f"<td{' class=number' * numeric}{exact}>{escape(cell_text(value))}</td>"
