"""What `compare` itself costs, and how well it tells noise from speed.

python benchmarks/harness.py MANIFEST --out DIR [--only PART ...]
"""

import tempfile
import time
from pathlib import Path

from measuring import HERE, main

import pqecheck
from pqecheck.compare.report.conclusion import conclusion
from pqecheck.compare.report.summary import Summary

COMPARISONS, RUNS = 20, 300


def noise(manifest, instances, out):
    """Seven identical columns; then two of them, with the times of one multiplied by 1.5."""
    ties = slower = 0
    for _ in range(COMPARISONS):
        runs = _fresh({"instances": manifest, "configs": dict.fromkeys("abcdefg", "default")})
        ties += conclusion(Summary(runs))[1].startswith("It is a tie between")
        a, b = ([row for row in runs if row["column"] == column] for column in "ab")
        slowed = [row | {"seconds": 1.5 * row["seconds"]} for row in b]
        slower += conclusion(Summary(a + slowed))[-1].startswith("b is slower")
    yield f"of {COMPARISONS} comparisons, {ties} tie the identical columns, and {slower} call the slowed one slower"


def overhead(manifest, instances, out):
    """The time that is in no run's `seconds`, with the report."""
    from distributed import LocalCluster

    config = {"instances": HERE.parent / "examples" / "worked.qdimacs", "repeats": RUNS}

    def added(**options):
        start = time.monotonic()
        inside = sum(row["seconds"] for row in _fresh(config, **options))
        return (time.monotonic() - start - inside) / RUNS

    yield f"{added():.3f} s for a run on this machine"
    with LocalCluster(n_workers=1, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as cluster:
        yield f"{added(scheduler=cluster.scheduler_address):.3f} s for a run through Dask"


def _fresh(config, **options):
    with tempfile.TemporaryDirectory() as out:
        return pqecheck.compare(config, Path(out), **options).runs


if __name__ == "__main__":
    main(__doc__, noise, overhead)
