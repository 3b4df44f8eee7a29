"""What the record says: the typical run of each column on each instance, and the disagreements."""

import os
import shlex
from collections import defaultdict
from collections.abc import Sequence
from statistics import mean

from pqecheck.compare.record import Row, contradicts, is_cut_off, is_solved, was_asked
from pqecheck.compare.report.column_names import short_names, titles_of, with_distinct_columns
from pqecheck.compare.style import Style

_SHORTEST = 1e-4  # times are rounded to this, and ratios and log axes need them above 0
_BUSY = 1.5  # wall time, as a ratio to CPU time


def seconds(row: Row, by_cpu: bool = False) -> float:
    """Return the time that a run counts as.

    A run that failed counts as the time limit. So does one that ran into that limit, but not in CPU time, of which
    it may have had far less.
    """
    measured = row["seconds"]
    if by_cpu:
        measured = row.get("cpu_seconds", measured)
    elif row["status"] == "timeout":
        measured = row["timeout"]
    return float(max(measured, _SHORTEST) if is_solved(row) or is_cut_off(row) else row["timeout"])


def is_starved(row: Row) -> bool:
    """Return whether a run had far less CPU time than wall time."""
    return "cpu_seconds" in row and row["seconds"] > _BUSY * row["cpu_seconds"] + 0.003


class Summary:
    def __init__(
        self, rows: Sequence[Row], planned: int = 0, set_aside: int = 0, style: Style | None = None, folder: str = ""
    ) -> None:
        """Summarise the runs in `folder`. `planned` counts all the runs of a comparison that is unfinished."""
        self.rows = with_distinct_columns(rows)
        self.style = style or Style()
        self.by_cpu = self.style.rank_by == "cpu"
        self.missing = max(planned - len(rows), 0)
        self.set_aside = set_aside
        self._folder = folder
        self.solvers = any(row.get("solver") for row in rows)
        """Whether the runs have made answers, and not verdicts."""
        self.instances = list(dict.fromkeys(row["instance"] for row in rows))

        self.repeats: dict[str, dict[str, list[Row]]] = {}
        """For each column and instance, all the runs."""
        for row in sorted(self.rows, key=lambda row: row.get("repeat") or 0):
            self.repeats.setdefault(row["column"], {}).setdefault(row["instance"], []).append(row)
        typical = {
            column: {instance: self._typical(runs) for instance, runs in cells.items()}
            for column, cells in self.repeats.items()
        }
        order = sorted(typical, key=lambda column: self.standing(list(typical[column].values())))
        self.columns = {column: typical[column] for column in order}
        """For each column, the best first, the median run on each instance."""
        self.best = {instance: min(self.across(instance), key=self._merit) for instance in self.instances}
        """The virtual best."""
        self.reference = next((row["column"] for row in self.rows if row.get("reference")), order[0])

        self.titles = titles_of(self.rows)
        """What the tables call each column."""
        self.labels = short_names([self.first_row(column) for column in order], self.titles)
        """What sentences and plots call it: the same, without what all columns share."""
        self.disputed = self._disputed()
        self.disagreements = [f"{instance}: {said}" for instance, said in self.disputed.items()]
        self.disagreements += (self._wrong_answer(row) for row in self.rows if row["status"] == "wrong")

    def seconds(self, row: Row) -> float:
        return seconds(row, self.by_cpu)

    def par2(self, row: Row) -> float:
        """Return a run's time, or if it did not solve its instance, twice the time that it was allowed."""
        if is_solved(row):
            return self.seconds(row)
        if self.by_cpu and row["status"] == "timeout":
            return 2 * self.seconds(row)
        return 2.0 * row["timeout"]

    def standing(self, rows: Sequence[Row]) -> tuple[int, float]:
        """Return a key by which the better of two columns sorts first.

        In CPU time, a run that only waited until it was cut off has a small score. So there the number solved is first.
        """
        unsolved = sum(not is_solved(row) for row in rows) if self.by_cpu else 0
        return unsolved, mean(map(self.par2, rows))

    def first_row(self, column: str) -> Row:
        """Return one run of a column, for the fields that all its runs share."""
        return next(iter(self.columns[column].values()))

    def across(self, instance: str) -> list[Row]:
        """Return the typical run of each column on an instance."""
        return [cells[instance] for cells in self.columns.values() if instance in cells]

    def solved_by_all(self) -> list[str]:
        return [name for name in self.instances if sum(map(is_solved, self.across(name))) == len(self.columns)]

    def asked(self, column: str) -> set[str]:
        """Return the instances on which a column's strategy was asked for a repair."""
        return {instance for instance, runs in self.repeats[column].items() if any(map(was_asked, runs))}

    def families(self) -> list[str]:
        return list(dict.fromkeys(row["family"] for row in self.rows))

    def of_family(self, family: str) -> "Summary":
        return Summary([row for row in self.rows if row["family"] == family], style=self.style)

    def warnings(self) -> list[str]:
        """Return what `verify` would have said about the files."""
        return list(dict.fromkeys(str(text) for row in self.rows for text in row.get("warnings") or ()))

    def _merit(self, row: Row) -> tuple[bool, float]:
        return not is_solved(row), self.par2(row)

    def _typical(self, repeats: Sequence[Row]) -> Row:
        """Return the median run, unless an answer was wrong."""
        wrong = [row for row in repeats if row["status"] == "wrong"]
        return wrong[0] if wrong else sorted(repeats, key=self._merit)[len(repeats) // 2]

    def _disputed(self) -> dict[str, str]:
        """Return who says what, for each instance on which verdicts differ or contradict the manifest."""
        verdicts = defaultdict(list)
        for row in self.rows:
            if row["status"] == "solved":
                verdicts[row["instance"]].append(row)
        disputed = {}
        for instance, rows in verdicts.items():
            if len({row["verdict"] for row in rows}) == 1 and not any(map(contradicts, rows)):
                continue
            voices = defaultdict(set)
            for row in rows:
                voices[row.get("reason") or row["verdict"]].add(row["column"])
            said = [f"{verdict} from {', '.join(sorted(columns))}" for verdict, columns in voices.items()]
            if rows[0].get("expected"):
                said.insert(0, f"expected {rows[0]['expected']}")
            disputed[instance] = "; ".join(said)
        return disputed

    def _wrong_answer(self, row: Row) -> str:
        """Return a line that says which answer is wrong, and a second with the command that shows why."""
        files = [str(row.get("problem")), os.path.join(self._folder or os.curdir, str(row.get("answer")))]
        command = shlex.join(["pqecheck", str(row.get("check")), *files, *map(str, row.get("flags", ()))])
        solver = self.titles[row["column"]]
        return f"{row['instance']}: the answer of {solver} is INVALID {row.get('reason')}\n{command}"
