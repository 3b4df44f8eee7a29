"""The tables of a comparison."""

import math
from collections import Counter
from collections.abc import Sequence
from statistics import mean, median, median_low
from typing import NamedTuple

from pqecheck.comparison.record import Row
from pqecheck.comparison.style import SOLVER_FIGURES, TIME_FIGURES, VERIFIER_FIGURES
from pqecheck.comparison.summary import Summary, contradicts, is_solved, par2, seconds
from pqecheck.formats.text import counted

Cell = str | float | None


class Table(NamedTuple):
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]

    def numeric(self) -> list[bool]:
        """For each of its columns."""
        return [any(isinstance(cell, int | float) for cell in cells) for cells in zip(*self.rows, strict=True)]


def cell_text(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.{max(0, 2 - math.floor(math.log10(value)))}f}" if value > 0 else "0"
    return "" if value is None else str(value)


def overall(summary: Summary, title: str = "") -> Table:
    solvers = ([row for row in summary.across(name) if is_solved(row)] for name in summary.instances)
    unique = Counter(rows[0]["column"] for rows in solvers if len(rows) == 1)
    lines = [_totals(summary.titles[x], list(cells.values()), unique[x]) for x, cells in summary.columns.items()]
    lines.append(_totals("virtual best", list(summary.best.values()), None))
    header = SOLVER_FIGURES if summary.solvers else VERIFIER_FIGURES
    title += counted(len(summary.instances), "instance")
    return Table(title, header, [[line[name] for name in header] for line in lines])


def split(summary: Summary) -> Table:
    """Of wall time. The rest is the engine's own. Outside programs have no row."""
    lines: list[list[Cell]] = []
    for column, cells in summary.columns.items():
        if rows := [{"wall": row["seconds"], **row} for row in cells.values() if row.get("sat_seconds") is not None]:
            total, reading, sat, strategy = (
                float(sum(row.get(key) or 0 for row in rows))
                for key in ("wall", "read_seconds", "sat_seconds", "strategy_seconds")
            )
            known = strategy if any("strategy_seconds" in row for row in rows) else None
            lines.append(
                [summary.titles[column], reading, sat, known, max(total - reading - sat - strategy, 0.0), total]
            )
    header = ["column", "reading", "SAT calls", "strategy", "rest", "total"]
    return Table("Seconds in all, runs that were cut off included", header, lines)


def complete(summary: Summary) -> Table:
    """The two tables above in one."""
    first, second = overall(summary), split(summary)
    times = {row[0]: dict(zip((f"{name} s" for name in second.header), row, strict=True)) for row in second.rows}
    rows = [[*row, *map(times.get(row[0], {}).get, TIME_FIGURES)] for row in first.rows]
    return Table("", [*first.header, *TIME_FIGURES], rows)


def chosen(summary: Summary) -> Table:
    """For a paper: the figures that the user has asked for, or else all that any column has."""
    table = complete(summary)
    filled = [name for name, *cells in zip(table.header, *table.rows, strict=True) if any(x is not None for x in cells)]
    header = ["column", *summary.style.table] if summary.style.table else filled if summary.solvers else table.header
    return Table("", header, [[row[table.header.index(str(name))] for name in header] for row in table.rows])


def by_family(summary: Summary) -> dict[str, Summary]:
    """None, if there is only one."""
    names = dict.fromkeys(row["family"] for row in summary.rows)
    return {family or "none": summary.of_family(family) for family in names} if len(names) > 1 else {}


def families(summary: Summary) -> Table:
    """It has no row where it would only repeat the overall table."""
    reference, lines = summary.columns[summary.reference], list[list[Cell]]()
    names = dict.fromkeys(row["family"] for row in summary.rows)
    for family in names if len(names) > 1 or any(row.get("reference") for row in summary.rows) else ():
        for column, cells in summary.columns.items():
            if rows := [row for row in cells.values() if row["family"] == family]:
                ratios = [seconds(r) / seconds(reference[r["instance"]]) for r in rows if r["instance"] in reference]
                times = [median(map(seconds, rows)), median(ratios) if ratios else None]
                peak = max(row.get("peak_mb") or 0 for row in rows)
                lines.append(
                    [family, summary.titles[column], sum(map(is_solved, rows)), len(rows), *times, round(peak)]
                )
    header = ["family", "column", "solved", "of", "median s", "median ratio", "peak MB"]
    return Table(f"By family, with time as a ratio to {summary.titles[summary.reference]}", header, lines)


def matrix(summary: Summary) -> Table:
    if summary.solvers:
        return _with_sizes(summary)
    lines: list[list[Cell]] = []
    for name, best in summary.best.items():
        verdicts = {row.get("reason") or row["verdict"] for row in summary.across(name) if row["status"] == "solved"}
        verdict = "DISAGREE" if name in summary.disputed else max(verdicts, key=len, default=best["verdict"])
        lines.append([name, verdict, *(_time(cells.get(name)) for cells in summary.columns.values())])
    return Table("Seconds for each instance", ["instance", "verdict", *summary.labels.values()], lines)


def _with_sizes(summary: Summary) -> Table:
    lines: list[list[Cell]] = [[name] for name in summary.instances]
    for line, name in zip(lines, summary.instances, strict=True):
        for cells in summary.columns.values():
            line += [_time(cells.get(name)), cells.get(name, {}).get("answer_clauses")]
    header = [f"{label}{end}" for label in summary.labels.values() for end in ("", " clauses")]
    return Table("Seconds, and the clauses of the answer, for each instance", ["instance", *header], lines)


def _time(row: Row | None) -> Cell:
    if row is None:
        return None
    return seconds(row) if is_solved(row) else "wrong" if contradicts(row) else str(row["status"])


def _totals(name: str, rows: Sequence[Row], unique: int | None) -> dict[str, Cell]:
    solved, statuses = list(filter(is_solved, rows)), Counter(row["status"] for row in rows)
    plugs, sizes = ([row[key] for row in solved if row.get(key) is not None] for key in ("plugs", "answer_clauses"))
    return {
        "column": name,
        "solved": len(solved),
        "PAR-2": mean(map(par2, rows)),
        "plugs": sum(plugs) if plugs else None,
        "unique": unique,
        "failed": statuses["crash"] + statuses["error"] + sum(map(contradicts, rows)),
        "clauses": median_low(sizes) if sizes else None,
        "check s": float(sum(row.get("check_seconds") or 0 for row in rows)),
        **{status: statuses[status] for status in ("timeout", "memory", "wrong", "unchecked")},
    }
