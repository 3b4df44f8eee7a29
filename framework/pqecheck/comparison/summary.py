"""What the record says: the typical run of each column on each instance, and disagreements."""

import os
import shlex
from collections import defaultdict
from collections.abc import Iterator, Sequence
from statistics import mean

from pqecheck.comparison.record import CHECK_FAILED, Row
from pqecheck.comparison.style import Style

_SHORTEST = 1e-4  # times are rounded to this, and ratios and log axes need them above 0


class Summary:
    def __init__(
        self, rows: Sequence[Row], planned: int = 0, set_aside: int = 0, style: Style | None = None, folder: str = ""
    ) -> None:
        """`folder` holds the record."""
        self.recorded, self.style, self._folder = rows, style or Style(), folder
        if self.style.rank_by == "cpu":
            rows = [row | {"seconds": row.get("cpu_seconds") or row["seconds"], "wall": row["seconds"]} for row in rows]
        self.rows, self.missing, self.set_aside = rows, max(planned - len(rows), 0), set_aside
        self.solvers = any(row.get("solver") for row in rows)
        """Whether the runs have made answers, and not verdicts."""
        self.instances = list(dict.fromkeys(row["instance"] for row in rows))
        self.repeats: dict[str, dict[str, list[Row]]] = defaultdict(lambda: defaultdict(list))
        for row in sorted(rows, key=lambda row: row.get("repeat") or 0):
            self.repeats[row["column"]][row["instance"]].append(row)
        typical = {
            column: {name: _typical(runs) for name, runs in cells.items()} for column, cells in self.repeats.items()
        }
        self.columns = dict(sorted(typical.items(), key=lambda item: mean(map(par2, item[1].values()))))
        """For each column, best first, the median run on each instance."""
        self.best = {name: min(self.across(name), key=par2) for name in self.instances}
        """The virtual best."""
        self.reference = next((row["column"] for row in rows if row.get("reference")), next(iter(self.columns)))
        self.disputed = dict(self._disagreements())
        self.titles = {row["column"]: str(row.get("label") or row["column"]) for row in rows}
        short = _labels(list(self.columns))
        self.labels = {name: short[name] if self.titles[name] == name else self.titles[name] for name in self.columns}
        """The names of the columns, without what all share; or the user's labels."""
        self.disagreements = [f"{instance}: {said}" for instance, said in self.disputed.items()]
        self.disagreements += (self._wrong(row) for row in rows if row["status"] == "wrong")

    def of_family(self, family: str) -> "Summary":
        return Summary([row for row in self.recorded if row["family"] == family], style=self.style)

    def _wrong(self, row: Row) -> str:
        """On a second line, the command that shows why."""
        files = [str(row.get("problem")), os.path.join(self._folder or os.curdir, str(row.get("answer")))]
        command = shlex.join(["pqecheck", str(row.get("check")), *files, *map(str, row.get("flags", ()))])
        return (
            f"{row['instance']}: the answer of {self.titles[row['column']]} is INVALID {row.get('reason')}\n{command}"
        )

    def warnings(self) -> list[str]:
        """What `verify` would have said about the files."""
        return list(dict.fromkeys(str(text) for row in self.rows for text in row.get("warnings") or ()))

    def across(self, instance: str) -> list[Row]:
        return [cells[instance] for cells in self.columns.values() if instance in cells]

    def _disagreements(self) -> Iterator[tuple[str, str]]:
        answers: dict[str, list[Row]] = defaultdict(list)
        for row in self.rows:
            if row["status"] == "solved":
                answers[row["instance"]].append(row)
        for instance, rows in answers.items():
            if len({row["verdict"] for row in rows}) > 1 or any(map(contradicts, rows)):
                voices: dict[str, set[str]] = defaultdict(set)
                for row in rows:
                    voices[row.get("reason") or row["verdict"]].add(row["column"])
                said = [f"{verdict} from {', '.join(sorted(columns))}" for verdict, columns in voices.items()]
                expected = [f"expected {rows[0]['expected']}"] if rows[0].get("expected") else []
                yield instance, "; ".join(expected + said)


def _typical(repeats: Sequence[Row]) -> Row:
    """The median, unless an answer was wrong."""
    return next((row for row in repeats if row["status"] == "wrong"), sorted(repeats, key=par2)[len(repeats) // 2])


def _labels(columns: Sequence[str]) -> dict[str, str]:
    words = [name.split("/") for name in columns]
    for end in (0, -1):
        # A slash inside a plugin's options is no separator.
        while len(columns) > 1 and all(len(w) > 1 and w[end] == words[0][end] for w in words) and _whole(words[0][end]):
            for parts in words:
                del parts[end]
    return dict(zip(columns, map("/".join, words), strict=True))


def _whole(word: str) -> bool:
    return word.count("(") == word.count(")") and word not in (".", "..")


def contradicts(row: Row) -> bool:
    expected = row.get("expected")
    if not expected or row["status"] != "solved":
        return False
    if (expected == "valid") != (row["verdict"] == "valid"):
        return True
    return expected != "invalid" and row.get("reason") not in (None, expected)


def is_solved(row: Row) -> bool:
    return row["status"] == "solved" and not contradicts(row)


def has_failed(row: Row) -> bool:
    return row["status"] in ("crash", "error")


def failures(rows: Sequence[Row]) -> list[str]:
    """Return a line for each run that crashed or was refused, or whose answer's check crashed."""
    failed = (row for row in rows if has_failed(row) or str(row.get("message")).startswith(CHECK_FAILED))
    return [f"{row['instance']} on {row['column']}: {row.get('message')}" for row in failed]


def seconds(row: Row) -> float:
    """A run that failed counts as the time limit. One that ended with no verdict keeps its time."""
    return float(max(row["seconds"], _SHORTEST) if is_solved(row) or row["status"] == "unknown" else row["timeout"])


def par2(row: Row) -> float:
    return seconds(row) if is_solved(row) else 2.0 * row["timeout"]
