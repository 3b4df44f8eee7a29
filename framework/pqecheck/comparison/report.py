"""The files that derive from the record: the tables, `report.html` and the plots."""

import base64
import os
from collections.abc import Iterable, Mapping, Sequence
from html import escape
from importlib import resources
from string import Template

from pqecheck.comparison import tables
from pqecheck.comparison.conclusion import cautions, conclusion
from pqecheck.comparison.outputs import remove_reports, spare_foreign
from pqecheck.comparison.plots import Plot, plots
from pqecheck.comparison.summary import Summary
from pqecheck.comparison.tables import Table, cell_text
from pqecheck.comparison.text import as_csv, as_latex
from pqecheck.formats.text import Path, slugs
from pqecheck.runtime.output import make_folder, write_file

_FIELDS = (
    *("instance", "family", "column", "backend", "strategy", "repeat", "status", "verdict", "reason", "expected"),
    *("seconds", "cpu_seconds", "peak_mb", "sat_calls", "plugs", "message", "read_seconds", "sat_seconds"),
    *("strategy_seconds", "label"),
)
_ANSWER_FIELDS = ("answer_clauses", "check_seconds", "answer")
_NOT_ON_PAGE = ("backend", "strategy", "label")
_VERIFIERS = "A column is a backend with a strategy, or an outside program. Plugs are summed over solved instances."
_SOLVERS = (
    "A column is a solver, and it has solved an instance if its answer was found valid. The clauses are the median "
    "over its valid answers. The checks' seconds are summed, and are no part of any other time."
)


def write_report(summary: Summary, folder: Path, modes: Mapping[str, int]) -> None:
    """Replace the folder's reports. `modes` are those of reports that have been removed already."""
    files: dict[str, str | bytes] = {
        "results.csv": as_csv(_runs(summary, _fields(summary))),
        "instances.csv": as_csv(tables.matrix(summary)),
    }
    families = tables.by_family(summary)
    for name, part in zip(
        ["summary", *(f"summary-family-{x}" for x in slugs(families))], [summary, *families.values()], strict=True
    ):
        files |= {f"{name}.csv": as_csv(tables.complete(part)), f"{name}.tex": as_latex(tables.chosen(part))}
    figures = plots(summary)
    for plot in figures:
        for extension, content in plot.files.items():
            files[os.path.join("plots", f"{plot.name}.{extension}")] = content
    files["report.html"] = _page(summary, figures)
    for name in files:
        spare_foreign(os.path.join(folder, name))
    modes = {**modes, **remove_reports(folder)}
    make_folder(os.path.join(folder, "plots"))
    for name, report in files.items():
        write_file(os.path.join(folder, name), report, modes.get(name))


def _fields(summary: Summary) -> list[str]:
    return [*_FIELDS, *_ANSWER_FIELDS * summary.solvers]


def _runs(summary: Summary, fields: Sequence[str]) -> Table:
    return Table("Runs", fields, [[row.get(field) for field in fields] for row in summary.recorded])


def _page(summary: Summary, figures: Sequence[Plot]) -> str:
    runs = _runs(summary, [field for field in _fields(summary) if field not in _NOT_ON_PAGE])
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
    title = "Wrong answers" if summary.solvers else "Disagreements"
    disagreements = f'<section id="disagreements"><h2>{title}</h2>{_list(summary.disagreements)}</section>'
    families = (tables.overall(part, f"{name}: ") for name, part in tables.by_family(summary).items())
    template = Template(resources.files("pqecheck.comparison").joinpath("report.html").read_text("utf-8"))
    return template.substitute(
        disagreements=disagreements if summary.disagreements else "",
        conclusion=_list(conclusion(summary)),
        cautions=f'<section id="cautions"><h2>Warnings</h2>{_list(doubts)}</section>' if doubts else "",
        overall=_table(tables.overall(summary)),
        split=_table(tables.split(summary)),
        families="\n".join(map(_table, [*families, tables.families(summary)])),
        terms=_SOLVERS if summary.solvers else _VERIFIERS,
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
