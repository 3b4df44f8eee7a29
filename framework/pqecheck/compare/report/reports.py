"""All the files that derive from the record."""

import os

from pqecheck.compare.report import tables
from pqecheck.compare.report.latex import as_latex
from pqecheck.compare.report.page import page
from pqecheck.compare.report.plain_text import as_csv
from pqecheck.compare.report.plots import plots
from pqecheck.compare.report.summary import Summary
from pqecheck.formats.file_names import slugs


def report_files(summary: Summary) -> dict[str, str | bytes]:
    """Return the content of each report, by its path in the comparison's folder."""
    instances = tables.instances(summary)
    files: dict[str, str | bytes] = {
        "results.csv": as_csv(tables.runs(summary, tables.run_fields(summary))),
        "instances.csv": as_csv(instances),
        "instances.tex": as_latex(instances),
    }
    families = tables.by_family(summary)
    parts = {"summary": summary}
    for slug, part in zip(slugs(families), families.values(), strict=True):
        parts[f"summary-family-{slug}"] = part
    for name, part in parts.items():
        files[f"{name}.csv"] = as_csv(tables.complete(part))
        files[f"{name}.tex"] = as_latex(tables.for_a_paper(part))
    figures = plots(summary)
    for plot in figures:
        for extension, content in plot.files.items():
            files[os.path.join("plots", f"{plot.name}.{extension}")] = content
    files["report.html"] = page(summary, figures)
    return files
