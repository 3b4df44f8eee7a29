"""`report.html`: one page that stands alone, with the tables and the plots."""

import base64
from collections.abc import Sequence

import jinja2

from pqecheck.compare.report import tables
from pqecheck.compare.report.conclusion import cautions, conclusion
from pqecheck.compare.report.plots import Plot
from pqecheck.compare.report.ranking import METHOD
from pqecheck.compare.report.summary import Summary
from pqecheck.compare.report.tables import Table

_NOT_ON_PAGE = ("backend", "strategy", "label")
_WALL_TIMES = ("seconds", "read_seconds", "sat_seconds", "strategy_seconds", "check_seconds")


def page(summary: Summary, plots: Sequence[Plot]) -> str:
    """Return the page. The first of the plots is the cactus plot."""
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("pqecheck.compare.report", ""),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters["cell_text"] = tables.cell_text
    environment.filters["base64"] = lambda content: base64.b64encode(content).decode()
    families = [tables.overall(part, f"{name}: ") for name, part in tables.by_family(summary).items()]
    return environment.get_template("page.html").render(
        summary=summary,
        conclusion=conclusion(summary),
        warnings=[*cautions(summary), *summary.warnings()],
        method=METHOD,
        overall=tables.overall(summary),
        time_split=tables.time_split(summary),
        families=[*families, tables.family_ratios(summary)],
        instances=tables.instances(summary),
        cactus=plots[0],
        scatters=plots[1:],
        runs=_runs(summary),
        setting=_setting(summary),
    )


def _runs(summary: Summary) -> Table:
    left_out = (*_NOT_ON_PAGE, *_WALL_TIMES) if summary.by_cpu else _NOT_ON_PAGE
    fields = [field for field in tables.run_fields(summary) if field not in left_out]
    return tables.runs(summary, fields)._replace(header=[field.replace("_", " ") for field in fields])


def _setting(summary: Summary) -> list[str]:
    """Return the limits, the machines and the versions with which the runs were made."""
    limits, machines, versions = [], [], []
    for row in summary.rows:
        memory = f", {row['memory']:g} MB" if row.get("memory") else ""
        limits.append(f"limits: {row['timeout']:g} s of wall time{memory}")
        if "machine" in row:
            machines.append("{processor}, {cores} cores, {system}, pqecheck {pqecheck}".format_map(row["machine"]))
        if row.get("version"):
            versions.append(f"{row['backend']}: {row['version']}")
    return list(dict.fromkeys([*limits, *machines, *versions]))
