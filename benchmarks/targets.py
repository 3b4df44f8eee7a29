"""Start-up, growth and the cost of explanations, for `verify` with a few clauses in G.

python benchmarks/targets.py MANIFEST --out DIR [--only PART ...]
"""

from pathlib import Path
from statistics import median

import derived
from measuring import HERE, growth_of, in_families, main, measure, median_seconds, tally, time_ratios

import pqecheck

STALLING = ["unremovable", "hard"]  # the families on which the baseline needs many plugs


def startup(manifest, instances, out):
    """Time the paper's example, on which nearly all the time is start-up."""
    shipped = HERE.parent / "examples" / "manifest.csv"
    cells = measure(out, shipped, ["pqecheck", "imports", "release"], families=["worked"], repeats=21)["worked"]
    yield ", ".join(f"{column} {cell.seconds:.3f} s" for column, cell in cells.items())


def quick(manifest, instances, out):
    """Compare with the baseline on the instances that are easy for both."""
    rows = measure(out, manifest, ["pqecheck", "baseline"], families=["removable"], repeats=5).values()
    time = median(time_ratios(rows, "pqecheck", "baseline"))
    memory = median(row["pqecheck"].megabytes / row["baseline"].megabytes for row in rows)
    yield f"{time:.1f}× the baseline's time, and {memory:.1f}× its memory, in the median"


def growth(manifest, instances, out):
    """Measure how time and memory grow when F, or G, is ten times as large."""
    by_size = sorted(instances, key=lambda instance: Path(instance.problem).stat().st_size)
    removable = in_families(by_size, ["removable"])
    smallest_hard = in_families(by_size, ["hard"])[0]
    larger_f = derived.padded([smallest_hard, removable[-1], by_size[-1]])
    larger_g = derived.with_larger_g(removable)
    for kind, cases in (("F", larger_f), ("G", larger_g)):
        table = measure(out / kind, derived.manifest_of(cases, out / kind), ["pqecheck"], repeats=3, timeout=120)
        yield from (f"{kind} of {line}" for line in growth_of(table))


def shuffled(manifest, instances, out):
    """Solve the hard instances again, renumbered and in another order."""
    cases = derived.manifest_of(derived.scrambled(in_families(instances, STALLING)), out)
    yield tally(measure(out, cases, ["pqecheck"], timeout=30).values(), "pqecheck")


def missing(manifest, instances, out):
    """Measure what finding the clause that H lacks adds to a verdict.

    Start-up is left out, since it would only flatter the ratio.
    """
    ratios = []
    lengths = []
    for instance in instances:
        if instance.expected != "not-redundant":
            continue
        result = pqecheck.verify(instance.problem, instance.solution, take=instance.take)
        steps = [step for step in result.statistics["steps"] if step["name"] == "explaining"]
        explaining = sum(step["seconds"] + step["backend_seconds"] for step in steps)
        ratios.append(result.statistics["seconds"] / (result.statistics["seconds"] - explaining))
        lengths.append(len(result.counterexample.missing))
    yield f"{len(ratios)} cases take {median(ratios):.2f}× as long in the median, and at most {max(ratios):.2f}×"
    yield f"{median(lengths)} literals in the median, and at most {max(lengths)}"


def release(manifest, instances, out):
    """Compare with the release that is installed as `pqecheck-release`."""
    table = measure(out, manifest, ["as-published", "release"], repeats=3, timeout=10)
    for family in sorted({instance.family for instance in instances}):
        rows = [table[instance.name] for instance in in_families(instances, [family])]
        ours = median_seconds(rows, "as-published")
        theirs = median_seconds(rows, "release")
        yield f"{family}: median {ours:.2f} s, {ours / theirs:.2f}× the other's; {tally(rows, 'as-published')}"


if __name__ == "__main__":
    main(__doc__, startup, quick, growth, shuffled, missing, release)
