"""The tables of a comparison."""

import math
from collections import Counter
from collections.abc import Sequence
from statistics import mean, median, median_low
from typing import Any, NamedTuple

from pqecheck.compare.record import Row, contradicts, has_failed, is_cut_off, is_solved
from pqecheck.compare.report.ranking import ratios
from pqecheck.compare.report.summary import Summary, is_starved
from pqecheck.compare.style import SOLVER_FIGURES, TIME_FIGURES, VERIFIER_FIGURES
from pqecheck.formats.phrases import counted

Cell = str | float | None

_SIZES = {"clauses": "clauses", "variables": "variables", "y": "size of Y", "h": "size of H"}
_RUN_FIELDS = (
    *("instance", "family", "column", "backend", "strategy", "repeat", "status", "verdict", "reason", "expected"),
    *("seconds", "cpu_seconds", "peak_mb", "sat_calls", "plugs", "message", "read_seconds", "sat_seconds"),
    *("strategy_seconds", "label"),
)
_ANSWER_FIELDS = ("answer_clauses", "check_seconds", "answer")


class AtLeast(float):
    """A figure that includes a run that was cut off, and so may be too low."""


class Table(NamedTuple):
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    note: str = ""
    """What a reader has to know about the figures."""

    def numeric(self) -> list[bool]:
        """Return for each of its columns whether it holds a number."""
        return [any(isinstance(cell, int | float) for cell in cells) for cells in zip(*self.rows, strict=True)]


def figure(value: float, at_least: bool) -> float:
    return AtLeast(value) if at_least else float(value)


def cell_text(value: Cell) -> str:
    """Return a cell as it is shown. A time or a ratio has three significant digits."""
    if isinstance(value, AtLeast):
        return f"at least {cell_text(float(value))}"
    if isinstance(value, float):
        return f"{value:.{max(0, 2 - math.floor(math.log10(value)))}f}" if value > 0 else "0"
    return "" if value is None else str(value)


def overall(summary: Summary, prefix: str = "") -> Table:
    """Return the table with a row for each column, and one for the virtual best."""
    unique = Counter[str]()
    for instance in summary.instances:
        solvers = [row["column"] for row in summary.across(instance) if is_solved(row)]
        if len(solvers) == 1:
            unique[solvers[0]] += 1
    common = summary.solved_by_all()
    lines = []
    for column, cells in summary.columns.items():
        asked = len(summary.asked(column)) if summary.first_row(column).get("strategy") else None
        own: dict[str, Cell] = {"column": summary.titles[column], "unique": unique[column], "asked": asked}
        lines.append(_totals(summary, cells, common) | own)
    lines.append(_totals(summary, summary.best, common) | {"column": "virtual best"})

    header = SOLVER_FIGURES if summary.solvers else VERIFIER_FIGURES
    note = ""
    if len(common) < len(summary.instances):
        counts = "The clauses are the median" if summary.solvers else "The plugs are summed"
        note = f"{counts} over the {counted(len(common), 'instance')} that all columns solved."
    title = prefix + counted(len(summary.instances), "instance")
    return Table(title, header, [[line.get(name) for name in header] for line in lines], note)


def time_split(summary: Summary) -> Table:
    """Return where the time of pqecheck's own columns went. The parts are known only in wall time."""
    lines: list[list[Cell]] = []
    for column, cells in summary.columns.items():
        rows = [row for row in cells.values() if row.get("sat_seconds") is not None]
        if not rows:
            continue
        if summary.by_cpu:
            lines.append([summary.titles[column], _sum(rows, "cpu_seconds")])
            continue
        total, reading, sat = _sum(rows, "seconds"), _sum(rows, "read_seconds"), _sum(rows, "sat_seconds")
        strategy = _sum(rows, "strategy_seconds") if any("strategy_seconds" in row for row in rows) else None
        rest = max(total - reading - sat - (strategy or 0), 0.0)
        lines.append([summary.titles[column], reading, sat, strategy, rest, total])
    parts = [] if summary.by_cpu else ["reading", "SAT calls", "strategy", "rest"]
    return Table(f"{_unit(summary)} in all, runs that were cut off included", ["column", *parts, "total"], lines)


def complete(summary: Summary) -> Table:
    """Return the overall table and the split of the time as one."""
    counts, split = overall(summary), time_split(summary)
    times = {row[0]: {f"{name} s": cell for name, cell in zip(split.header, row, strict=True)} for row in split.rows}
    rows = [[*row, *(times.get(row[0], {}).get(name) for name in TIME_FIGURES)] for row in counts.rows]
    return Table("", [*counts.header, *TIME_FIGURES], rows)


def for_a_paper(summary: Summary) -> Table:
    """Return the figures that the user has asked for, or else all that any column has."""
    table = complete(summary)
    if summary.style.table:
        places = [table.header.index(name) for name in ["column", *summary.style.table]]
    else:
        places = [place for place in range(len(table.header)) if any(row[place] is not None for row in table.rows)]
    header = [table.header[place] for place in places]
    if summary.by_cpu:  # the table will stand alone, so it has to say so itself
        header = [f"{name} (CPU)" if name == "PAR-2" or name.endswith(" s") else name for name in header]
    return Table("", header, [[row[place] for place in places] for row in table.rows])


def by_family(summary: Summary) -> dict[str, Summary]:
    """Return a summary of each family, unless there is only one."""
    families = summary.families()
    return {family or "none": summary.of_family(family) for family in families} if len(families) > 1 else {}


def family_ratios(summary: Summary) -> Table:
    """Return each column's times in each family. There is no row where it would only repeat the overall table."""
    families = summary.families()
    if len(families) == 1 and not any(row.get("reference") for row in summary.rows):
        families = []
    lines: list[list[Cell]] = []
    for family in families:
        for column, cells in summary.columns.items():
            rows = [row for row in cells.values() if row["family"] == family]
            if not rows:
                continue
            timed = [row for row in rows if is_solved(row) or is_cut_off(row)]
            time = figure(median(map(summary.seconds, timed)), any(map(is_cut_off, timed))) if timed else None
            found = ratios(summary, column, summary.reference, [row["instance"] for row in rows])
            ratio = figure(median(found.each), found.at_least) if found else None
            peak = round(max(row.get("peak_mb") or 0 for row in rows))
            lines.append([family, summary.titles[column], sum(map(is_solved, rows)), len(rows), time, ratio, peak])
    header = ["family", "column", "solved", "of", "median s", "median ratio", "peak MB"]
    title = f"By family, with time as a ratio to {summary.titles[summary.reference]}, where that solved the instance"
    return Table(title, header, lines)


def instances(summary: Summary) -> Table:
    """Return the table with a row for each instance: its sizes, as in the paper, and the time of each column."""
    sizes: dict[str, Any] = {row["instance"]: row["sizes"] for row in summary.rows if "sizes" in row}
    known = [key for key in _SIZES if any(size[key] is not None for size in sizes.values())]
    header = ["instance"] if summary.solvers else ["instance", "verdict"]
    header += (_SIZES[key] for key in known)
    for label in summary.labels.values():
        header += [label, f"{label} clauses"] if summary.solvers else [label]
    lines = []
    for name in summary.instances:
        line: list[Cell] = [name] if summary.solvers else [name, _verdict(summary, name)]
        line += (sizes.get(name, {}).get(key) for key in known)
        for cells in summary.columns.values():
            row = cells.get(name)
            line.append(_time(summary, row) if row else None)
            if summary.solvers:
                line.append(row.get("answer_clauses") if row else None)
        lines.append(line)
    also = ", and the clauses of the answer," if summary.solvers else ""
    return Table(f"{_unit(summary)}{also} for each instance", header, lines)


def run_fields(summary: Summary) -> list[str]:
    """Return the fields of the record that `results.csv` has."""
    return [*_RUN_FIELDS, *_ANSWER_FIELDS] if summary.solvers else list(_RUN_FIELDS)


def runs(summary: Summary, fields: Sequence[str]) -> Table:
    """Return the table with a row for each run."""
    rows: list[Any] = summary.rows
    return Table("Runs", fields, [[row.get(field) for field in fields] for row in rows])


def _totals(summary: Summary, cells: dict[str, Row], common: Sequence[str]) -> dict[str, Cell]:
    """Return the figures of one column. Its counts are over the `common` instances, or it would gain by failing."""
    rows = list(cells.values())
    statuses = Counter(row["status"] for row in rows)
    plugs = _values([cells[name] for name in common], "plugs")
    sizes = _values([cells[name] for name in common], "answer_clauses")
    checks = _values(rows, "check_cpu_seconds" if summary.by_cpu else "check_seconds")
    short_of_cpu = summary.by_cpu and any(row["status"] == "timeout" and is_starved(row) for row in rows)
    return {
        "solved": sum(map(is_solved, rows)),
        "PAR-2": figure(mean(map(summary.par2, rows)), short_of_cpu),
        "plugs": sum(plugs) if plugs else None,
        "clauses": median_low(sizes) if sizes else None,
        "failed": sum(has_failed(row) or contradicts(row) for row in rows),
        "check s": float(sum(checks)) if checks else None,
        "timeout": statuses["timeout"],
        "memory": statuses["memory"],
        "wrong": statuses["wrong"],
        "unchecked": statuses["unchecked"],
    }


def _values(rows: Sequence[Any], field: str) -> list[float]:
    return [row[field] for row in rows if row.get(field) is not None]


def _sum(rows: Sequence[Row], field: str) -> float:
    return float(sum(_values(rows, field)))


def _verdict(summary: Summary, instance: str) -> str:
    """Return the verdict on an instance, with its reason if any column has given that."""
    if instance in summary.disputed:
        return "DISAGREE"
    said = [row.get("reason") or row["verdict"] for row in summary.across(instance) if row["status"] == "solved"]
    return max(sorted(said), key=len, default=summary.best[instance]["verdict"])


def _time(summary: Summary, row: Row) -> Cell:
    if is_solved(row):
        return summary.seconds(row)
    return "wrong" if contradicts(row) else row["status"]


def _unit(summary: Summary) -> str:
    return "CPU seconds" if summary.by_cpu else "Seconds"
