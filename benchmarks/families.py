"""A table of whole-process times by family: python benchmarks/families.py MANIFEST --out DIR [--peers NAME ...]

A peer is a command of baseline.yaml or peers.yaml, or `processor`, which is python-sat's preprocessor at work on the
first file. The peers take turns with pqecheck on each case. A family and its `-wrong` twin share a row.
"""

import argparse
from collections import defaultdict
from pathlib import Path
from statistics import median

from measuring import HERE, measure, median_seconds, time_ratios

from pqecheck.compare.plan.discovery import read_instances
from pqecheck.limits import DEFAULT_LIMITS

LIMIT = 10
OURS = "{python} -m pqecheck {check} {problem} {solution} {options}"
PROCESSOR = {
    "run": ["{python}", str(HERE.parent / "examples" / "preprocessors" / "processor.py"), "{problem}", "/dev/null"],
    "exit": {0: "unknown"},
    "plain": True,
}


def line_for(family, rows, peers):
    """Return the row of the table for the cells of a family's cases."""
    settled = [row["ours"].seconds for row in rows if row["ours"].solved]
    peak = max(row["ours"].megabytes for row in rows)
    cells = [f"`{family}`", len(rows), len(settled), f"{median_seconds(rows, 'ours'):.2f} s"]
    cells += [f"{max(settled, default=0):.1f} s", f"{peak:.0f} MB"]
    for peer in peers:
        cells += [sum(row[peer].solved for row in rows), f"{median(time_ratios(rows, 'ours', peer)):.2g}×"]
    return f"| {' | '.join(map(str, cells))} |"


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("manifest", type=Path)
    parser.add_argument("--out", type=Path, required=True)
    parser.add_argument("--peers", nargs="+", default=[])
    parser.add_argument("--families", nargs="+", help="by default, all")
    options = parser.parse_args()
    manifest = options.manifest.resolve()
    instances = list(read_instances([str(manifest)], "", None, DEFAULT_LIMITS))
    families = options.families or sorted({instance.family for instance in instances})

    commands = {"ours": OURS}
    if "processor" in options.peers:
        commands["processor"] = PROCESSOR
    known = [peer for peer in options.peers if peer != "processor"]
    table = measure(options.out.resolve(), manifest, known, commands, families=families, timeout=LIMIT)

    rows = defaultdict(list)
    for instance in instances:
        if instance.family in families:
            rows[instance.family.removesuffix("-wrong")].append(table[instance.name])
    header = ["family", "cases", "settled", "median", "slowest", "memory"]
    for peer in options.peers:
        header += [f"{peer} settles", "ratio"]
    print(f"| {' | '.join(header)} |\n{'|---' * len(header)}|")
    for family, cells in rows.items():
        print(line_for(family, cells, options.peers))


if __name__ == "__main__":
    main()
