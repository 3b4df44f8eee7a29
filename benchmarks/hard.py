"""Claims whose work is a few hard SAT calls: python benchmarks/hard.py MANIFEST --out DIR

The family `rewritten` holds pairs of ASCII AIGER circuits, on which ABC's `&cec` is the peer, and `equal` holds
equivalence checking by PQE. Times are those of whole processes, which take turns on each case.
"""

import argparse
import csv
import lzma
import shutil
import subprocess
import sys
import time
from collections import defaultdict
from pathlib import Path

LIMIT = 10
PQECHECK = [sys.executable, "-m", "pqecheck"]


def timed(command, limit):
    """Return the seconds and the output of a command. One that is cut off counts as its limit, with no output."""
    start = time.monotonic()
    try:
        output = subprocess.run(list(map(str, command)), capture_output=True, text=True, timeout=limit + 1).stdout
    except subprocess.TimeoutExpired:
        return limit, ""
    return min(time.monotonic() - start, limit), output


def is_settled(row, output):
    """Return whether pqecheck gave a verdict, which has to be the expected one."""
    verdicts = [line.split()[1].lower() for line in output.splitlines() if line.startswith("s ")]
    assert verdicts in ([], ["unknown"], [row["expected"]]), (row["name"], output)
    return verdicts == [row["expected"]]


def as_binary_aiger(source, target):
    """Convert a combinational circuit whose gates are numbered in order, since ABC reads no ASCII AIGER."""
    with lzma.open(source, "rt") if source.suffix == ".xz" else source.open() as file:
        lines = file.read().splitlines()
    _, inputs, _, outputs, gates = map(int, lines[0].split()[1:6])
    first_gate = 1 + inputs + outputs
    data = bytearray("\n".join(["aig" + lines[0][3:], *lines[1 + inputs : first_gate], ""]).encode())
    for place, line in enumerate(lines[first_gate : first_gate + gates]):
        gate, *operands = map(int, line.split())
        assert gate == 2 * (inputs + place + 1), f"{source} is not numbered in order"
        for difference in (gate - max(operands), max(operands) - min(operands)):
            while difference >= 128:
                data.append(difference % 128 + 128)
                difference //= 128
            data.append(difference)
    target.write_bytes(data)
    return target


def verdicts(rows, out):
    """Yield a line for each family, with ABC's figures where it has a part."""
    abc = shutil.which("berkeley-abc") or shutil.which("abc")
    runs = defaultdict(list)
    for row in rows:
        seconds, output = timed([*PQECHECK, row["check"], *row["files"], "--timeout", LIMIT], LIMIT)
        runs[row["family"], "pqecheck"].append((seconds, is_settled(row, output)))
        if abc and row["check"] == "equiv":
            first, second = (as_binary_aiger(file, out / f"{side}.aig") for side, file in enumerate(row["files"]))
            seconds, output = timed([abc, "-c", f"&cec {first} {second}"], LIMIT)
            runs[row["family"], "&cec"].append((seconds, "Networks are" in output and "UNDECIDED" not in output))
    for (family, program), results in runs.items():
        seconds = sum(seconds for seconds, _ in results)
        settled = sum(has_verdict for _, has_verdict in results)
        yield f"{family}: {program} settles {settled} of {len(results)}, in {seconds:.1f} s"


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("manifest", type=Path)
    parser.add_argument("--out", type=Path, required=True)
    options = parser.parse_args()
    options.out.mkdir(parents=True, exist_ok=True)
    rows = list(csv.DictReader(options.manifest.read_text().splitlines()))
    for row in rows:
        row["files"] = [options.manifest.parent / row[column] for column in ("problem", "solution")]
    for line in verdicts(rows, options.out):
        print(line)


if __name__ == "__main__":
    main()
