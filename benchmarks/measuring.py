"""What the benchmarks share: whole processes that take turns on each instance, and a command line."""

import argparse
from collections import defaultdict
from pathlib import Path
from statistics import median
from typing import NamedTuple

import yaml

import pqecheck
from pqecheck.compare.plan.discovery import read_instances
from pqecheck.compare.record import is_solved
from pqecheck.compare.report.summary import seconds
from pqecheck.limits import DEFAULT_LIMITS

HERE = Path(__file__).resolve().parent


class Cell(NamedTuple):
    """How one column did on one instance, over all the repeats."""

    seconds: float
    """The median."""
    megabytes: float
    """The peak."""
    solved: bool
    """Whether every repeat was solved."""


def measure(out, manifest, columns, more=None, **settings):
    """Run a comparison, and return its cells by instance and then by column.

    `columns` names commands of the two YAML files in this folder, and `more` maps further names to commands.
    """
    commands = {}
    for file in ("baseline.yaml", "peers.yaml"):
        commands |= yaml.safe_load((HERE / file).read_text())["commands"]
    chosen = {name: commands[name] for name in columns} | (more or {})
    config = {"instances": str(manifest), "commands": chosen, **settings}
    out.mkdir(parents=True, exist_ok=True)
    (out / "comparison.yaml").write_text(yaml.safe_dump(config))
    comparison = pqecheck.compare(out / "comparison.yaml", out)
    assert not comparison.disagreements, comparison.disagreements
    repeats = defaultdict(list)
    for row in comparison.runs:
        repeats[row["instance"], row["column"]].append(row)
    table = {}
    for (instance, column), rows in repeats.items():
        cell = Cell(median(map(seconds, rows)), max(row["peak_mb"] for row in rows), all(map(is_solved, rows)))
        table.setdefault(instance, {})[column] = cell
    return table


def in_families(instances, families):
    return [instance for instance in instances if instance.family in families]


def median_seconds(rows, column):
    """Return the median time of a column. Here and below, a row has the cells of one instance, by column."""
    return median(row[column].seconds for row in rows)


def time_ratios(rows, column, other):
    """Return, for each row, how many times as long the column took as the other."""
    return [row[column].seconds / row[other].seconds for row in rows]


def tally(rows, column):
    """Return a sentence that says how many instances the column solves."""
    times = [row[column].seconds for row in rows if row[column].solved]
    return f"{column} solves {len(times)} of {len(rows)}, the slowest in {max(times, default=0):.2f} s"


def growth_of(table):
    """Yield a line for each instance NAME*N that compares it with NAME*N0, which is ten times as large."""
    for name in table:
        if f"{name}0" not in table:
            continue
        small = table[name]["pqecheck"]
        large = table[f"{name}0"]["pqecheck"]
        time = f"time {large.seconds / small.seconds:.1f}× ({large.seconds:.1f} s)"
        memory = f"memory {large.megabytes / small.megabytes:.1f}× ({large.megabytes:.0f} MB)"
        warning = "" if large.solved else ", NOT SOLVED"
        yield f"{name} to {name}0: {time}, {memory}{warning}"


def main(description, *functions):
    """Run the parts of a benchmark that the command line chooses, and print their lines.

    Each part is a function that takes the manifest, its instances and a folder, and yields lines.
    """
    parts = {part.__name__: part for part in functions}
    parser = argparse.ArgumentParser(description=description.splitlines()[0])
    parser.add_argument("manifest", type=Path)
    parser.add_argument("--out", type=Path, required=True)
    parser.add_argument("--only", nargs="+", choices=parts, default=parts)
    options = parser.parse_args()
    manifest = options.manifest.resolve()
    instances = list(read_instances([str(manifest)], "", None, DEFAULT_LIMITS))
    for name in options.only:
        for line in parts[name](manifest, instances, options.out.resolve() / name):
            print(f"{name}: {line}", flush=True)
