"""The report as text, for a terminal and for a spreadsheet. A user's names stay text in both."""

import csv
import io
from collections.abc import Sequence

from tabulate import tabulate

from pqecheck.compare.record import failures
from pqecheck.compare.report import tables
from pqecheck.compare.report.conclusion import cautions, conclusion
from pqecheck.compare.report.summary import Summary
from pqecheck.compare.report.tables import Cell, Table, cell_text
from pqecheck.formats.phrases import counted, printable

# A larger table of details is only in the page.
_SCREEN_ROWS = 40
_SCREEN_WIDTH = 160
_EXAMPLES = 5


def as_terminal(summary: Summary) -> str:
    """Return what `compare` prints: the disagreements, the tables, and last the result in words."""
    blocks = [_disagreements(summary), aligned(tables.overall(summary)), aligned(tables.time_split(summary))]
    blocks += [_if_it_fits(tables.family_ratios(summary)), _if_it_fits(tables.instances(summary))]
    failed, warnings = failures(summary.rows), summary.warnings()
    blocks.append(_examples(f"{counted(len(failed), 'run')} failed", failed))
    blocks.append(_examples(f"{counted(len(warnings), 'warning')} about the files", warnings))
    blocks.append([*(f"Warning: {caution}" for caution in cautions(summary)), *conclusion(summary)])
    return "\n\n".join("\n".join(map(printable, block)) for block in blocks if block) + "\n"


def aligned(table: Table) -> list[str]:
    """Return the lines of a table for a terminal, or none if it has no row."""
    if not table.rows:
        return []
    text = tabulate(
        [[printable(cell_text(cell)) for cell in row] for row in table.rows],
        [printable(name) for name in table.header],
        tablefmt="plain",
        disable_numparse=True,
        colalign=["right" if numeric else "left" for numeric in table.numeric()],
    )
    return [line for line in [table.title, *text.split("\n"), table.note] if line]


def as_csv(table: Table) -> str:
    text = io.StringIO()
    csv.writer(text).writerows([_inert(cell) for cell in row] for row in [table.header, *table.rows])
    return text.getvalue()


def _disagreements(summary: Summary) -> list[str]:
    if not summary.solvers:
        return [f"DISAGREEMENT on {text}" for text in summary.disagreements]
    return [line for text in summary.disagreements for line in f"WRONG on {text}".rsplit("\n", 1)]


def _if_it_fits(table: Table) -> list[str]:
    if len(table.rows) <= _SCREEN_ROWS:
        lines = aligned(table)
        if all(len(line) <= _SCREEN_WIDTH for line in lines):
            return lines
    return [f"{table.title}: see the page."]


def _examples(heading: str, lines: Sequence[str]) -> list[str]:
    if not lines:
        return []
    return [f"{heading}, among them:" if len(lines) > _EXAMPLES else f"{heading}:", *lines[:_EXAMPLES]]


def _inert(value: Cell) -> Cell:
    """Return a cell for a spreadsheet, which runs text that starts like a formula unless an apostrophe is first."""
    if isinstance(value, float):
        return round(value, 4)
    if isinstance(value, str) and (
        value.lstrip().startswith(("=", "+", "-", "@")) or value.startswith(("\t", "\r", "\n"))
    ):
        return f"'{value}"
    return value
