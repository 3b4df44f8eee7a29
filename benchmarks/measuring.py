"""What the benchmarks share: whole processes that take turns on each instance, and a command line."""

import argparse
from collections import defaultdict
from pathlib import Path
from statistics import median

import yaml

import pqecheck
from pqecheck.comparison.instances import read_instances
from pqecheck.comparison.summary import is_solved, seconds
from pqecheck.limits import DEFAULT_LIMITS

HERE = Path(__file__).resolve().parent


def measure(out, manifest, columns, more=None, **settings):
    """For each instance and column: median seconds, peak MB, and whether every repeat was solved."""
    commands = {}
    for file in ("baseline.yaml", "peers.yaml"):
        commands |= yaml.safe_load((HERE / file).read_text())["commands"]
    chosen = {name: commands[name] for name in columns} | (more or {})
    config = {"instances": str(manifest), "commands": chosen, **settings}
    out.mkdir(parents=True, exist_ok=True)
    (out / "comparison.yaml").write_text(yaml.safe_dump(config))
    comparison = pqecheck.compare(out / "comparison.yaml", out)
    assert not comparison.disagreements, comparison.disagreements
    table = defaultdict(lambda: defaultdict(list))
    for row in comparison.runs:
        table[row["instance"]][row["column"]].append(row)
    return {
        name: {
            column: (median(map(seconds, rows)), max(row["peak_mb"] for row in rows), all(map(is_solved, rows)))
            for column, rows in cells.items()
        }
        for name, cells in table.items()
    }


def of(instances, families):
    return [instance for instance in instances if instance.family in families]


def tally(table, column):
    times = [cells[column][0] for cells in table if cells[column][2]]
    return f"{column} solves {len(times)} of {len(table)}, the slowest in {max(times, default=0):.2f} s"


def growth_of(table):
    """For the instances that are named NAME*N and NAME*N0."""
    for name, cells in table.items():
        if larger := table.get(name + "0"):
            (time, memory, _), (time10, memory10, solved) = cells["pqecheck"], larger["pqecheck"]
            figures = f"time {time10 / time:.1f}× ({time10:.1f} s), memory {memory10 / memory:.1f}× ({memory10:.0f} MB)"
            yield f"{name} to {name}0: {figures}{'' if solved else ', NOT SOLVED'}"


def main(description, *functions):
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
