"""`equiv` against the time that preprocessing takes, with families `reduced`, `reduced-wrong`, `encoded` and `renamed`.

python benchmarks/pairs.py MANIFEST --out DIR [--only PART ...]
"""

from statistics import median

from measuring import HERE, main, measure, time_ratios

LIMIT = 60
QUICK = 10
PROCESSOR = {
    "run": ["{python}", str(HERE.parent / "examples" / "preprocessors" / "processor.py"), "{problem}", "/dev/null"],
    "exit": {0: "unknown"},
    "plain": True,
}


def reduced(manifest, instances, out):
    """Compare the time of checking a result with the time of making it."""
    table = measure(out, manifest, ["equiv"], {"processor": PROCESSOR}, families=["reduced"], timeout=LIMIT)
    yield from _ours(table)
    ratios = time_ratios(table.values(), "equiv", "processor")
    yield f"{median(ratios):.1f}× the time of Processor in the median, from {min(ratios):.1f}× to {max(ratios):.1f}×"


def others(manifest, instances, out):
    """Time the other families."""
    for family in ("reduced-wrong", "encoded", "renamed"):
        table = measure(out / family, manifest, ["equiv"], families=[family], timeout=LIMIT)
        yield from (f"{family}: {line}" for line in _ours(table))


def _ours(table):
    """Yield the lines that sum up pqecheck's column, and name its slow instances."""
    cells = {name: columns["equiv"] for name, columns in table.items()}
    times = [cell.seconds for cell in cells.values() if cell.solved]
    yield f"{sum(time <= QUICK for time in times)} of {len(cells)} within {QUICK} s, {len(times)} within {LIMIT} s"
    peak = max(cell.megabytes for cell in cells.values())
    yield f"median {median(times):.2f} s, slowest {max(times):.2f} s; at most {peak:.0f} MB"
    for name, cell in cells.items():
        if cell.seconds > QUICK:
            yield f"{name}: {cell.seconds:.1f} s"


if __name__ == "__main__":
    main(__doc__, reduced, others)
