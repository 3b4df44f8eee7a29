"""`solve` on unrolled circuits, against another release: python benchmarks/solving.py PROBLEM… --out DIR

G is one clause with variables of both X and Y, drawn by the seed. Each answer is then verified.
"""

import argparse
import re
import subprocess
import sys
import time
from pathlib import Path
from random import Random
from statistics import median

import pqecheck

LIMIT = 10
OURS = [sys.executable, "-m", "pqecheck"]


def drawn(path, count, seed):
    f, x, _ = pqecheck.read_problem(path, take="none")
    mixed = [position for position, clause in enumerate(f, 1) if 0 < sum(abs(v) in x for v in clause) < len(clause)]
    return Random(seed).sample(mixed, min(count, len(mixed)))


def run(program, limit, *arguments):
    """Its seconds if it finished, and the clauses of H that it got to."""
    start, words = time.monotonic(), [*program, *map(str, arguments), "--timeout", str(limit)]
    finished = subprocess.run(words, capture_output=True, text=True)
    assert finished.returncode in (0, 3), finished
    clauses = int(re.search(r"(\d+) of \d+ clauses? of H", finished.stdout)[1])
    return None if finished.returncode else time.monotonic() - start, clauses


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("problems", nargs="+", type=Path)
    parser.add_argument("--out", type=Path, required=True)
    parser.add_argument("--count", type=int, default=4, help="of G for each problem")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--release", default="pqecheck-release")
    options = parser.parse_args()
    options.out.mkdir(parents=True, exist_ok=True)
    rows = []
    for path in options.problems:
        for take in drawn(path, options.count, options.seed):
            answer = options.out / f"{path.name.partition('.')[0]}-{take}.cnf"
            theirs, ours = (
                run(program, LIMIT, "solve", path, "--take", take, "-o", answer)
                for program in ([options.release], OURS)
            )
            rows.append((ours, theirs))
            if not ours[0]:
                print(f"{answer.stem}: unfinished, with {ours[1]} clauses; the release has {theirs[1]}", flush=True)
                continue
            check = run(OURS, 6 * LIMIT, "verify", path, answer, "--take", take)[0] or 6 * LIMIT
            if check > ours[0] + 0.1:
                print(f"{answer.stem}: solve takes {ours[0]:.1f} s, and verify {check:.1f} s", flush=True)
    finished = [sum(bool(row[side][0]) for row in rows) for side in (0, 1)]
    print(f"{finished[0]} of {len(rows)} are finished within {LIMIT} s, and {finished[1]} by the release")
    if rest := [(ours[1], max(theirs[1], 1)) for ours, theirs in rows if not ours[0]]:
        ratios, (found, released) = [ours / theirs for ours, theirs in rest], map(sum, zip(*rest, strict=True))
        span = f"{median(ratios):.1f}× in the median, from {min(ratios):.1f}× to {max(ratios):.1f}×"
        print(f"on the rest, {found / released:.1f}× its clauses in all, and {span}")
