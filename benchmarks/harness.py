"""What `compare` itself costs, and how well it tells noise from speed.

python benchmarks/harness.py MANIFEST --out DIR [--only PART ...]

The part `against` needs PQECHECK_PEER, the Python of an environment with another version of pqecheck.
"""

import json
import os
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from measuring import HERE, main

import pqecheck
from pqecheck.compare.report.conclusion import conclusion
from pqecheck.compare.report.summary import Summary

COMPARISONS, RUNS = 20, 300
WORKED = HERE.parent / "examples" / "worked.qdimacs"


def noise(manifest, instances, out):
    """Seven identical columns; then two of them, with the times of one multiplied by 1.5."""
    ties = slower = 0
    for _ in range(COMPARISONS):
        runs = _fresh({"instances": manifest, "configs": dict.fromkeys("abcdefg", "default")})
        ties += any(line.startswith("It is a tie between") for line in conclusion(Summary(runs)))
        a, b = ([row for row in runs if row["column"] == column] for column in "ab")
        slowed = [row | {"seconds": 1.5 * row["seconds"]} for row in b]
        slower += conclusion(Summary(a + slowed))[-1].startswith("b is slower")
    yield f"of {COMPARISONS} comparisons, {ties} tie the identical columns, and {slower} call the slowed one slower"


def overhead(manifest, instances, out):
    """The time that is in no run's `seconds`, with the report."""
    from distributed import LocalCluster

    config = {"instances": WORKED, "repeats": RUNS}

    def added(**options):
        start = time.monotonic()
        inside = sum(row["seconds"] for row in _fresh(config, **options))
        return (time.monotonic() - start - inside) / RUNS

    yield f"{added():.3f} s for a run on this machine"
    with LocalCluster(n_workers=1, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as cluster:
        yield f"{added(scheduler=cluster.scheduler_address):.3f} s for a run through Dask"


def against(manifest, instances, out):
    """The CPU time that one more run costs, as a ratio to that of another version. The two take turns."""
    peer = os.environ.get("PQECHECK_PEER")
    if not peer:
        yield "left out, since PQECHECK_PEER is not set"
        return
    costs = {sys.executable: [], peer: []}
    for _ in range(3):
        for python, found in costs.items():
            few, many = (_cpu_seconds(python, runs) for runs in (1, 1 + RUNS))
            found.append([(more - less) / RUNS for less, more in zip(few, many, strict=True)])
    for place, what in enumerate(("in all", "outside the run's own process")):
        ours, theirs = (median(cost[place] for cost in found) for found in costs.values())
        yield f"{what}: {1000 * ours:.1f} ms of CPU for a run, {ours / theirs:.2f}× the peer's {1000 * theirs:.1f} ms"


def _cpu_seconds(python, runs):
    """Return the CPU time of a whole `compare` command with so many runs, and the part that is in no run's record."""
    with tempfile.TemporaryDirectory() as out:
        command = [python, "-m", "pqecheck", "compare", WORKED, "--repeats", str(runs), "--out", out]
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
        inside = sum(json.loads(line)["cpu_seconds"] for line in Path(out, "results.jsonl").read_text().splitlines())
    total = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    return total, total - inside


def _fresh(config, **options):
    with tempfile.TemporaryDirectory() as out:
        return pqecheck.compare(config, Path(out), **options).runs


if __name__ == "__main__":
    main(__doc__, noise, overhead, against)
