"""Measures what docs/performance.md reports: pqecheck against the C++ baseline, on a manifest.

python benchmarks/targets.py MANIFEST --out DIR [--only PART ...]
"""

from pathlib import Path
from statistics import median

import derived
from measuring import HERE, growth_of, main, measure, of, tally

import pqecheck

STALLING = ["unremovable", "hard"]


def startup(manifest, instances, out):
    shipped = HERE.parent / "examples" / "manifest.csv"
    cells = measure(out, shipped, ["pqecheck", "imports", "release"], families=["worked"], repeats=21)["worked"]
    yield ", ".join(f"{column} {seconds:.3f} s" for column, (seconds, _, _) in cells.items())


def quick(manifest, instances, out):
    table = measure(out, manifest, ["pqecheck", "baseline"], families=["removable"], repeats=5).values()
    time, memory = (median(c["pqecheck"][figure] / c["baseline"][figure] for c in table) for figure in (0, 1))
    yield f"{time:.1f}× the baseline's time, and {memory:.1f}× its memory, in the median"


def growth(manifest, instances, out):
    circuits = sorted(of(instances, ["removable", *STALLING]), key=lambda i: Path(i.problem).stat().st_size)
    largest = max(instances, key=lambda instance: Path(instance.problem).stat().st_size)
    chosen = [of(circuits, ["hard"])[0], of(circuits, ["removable"])[-1], largest]
    for kind, cases in (("F", derived.padded(chosen)), ("G", derived.with_larger_g(of(circuits, ["removable"])))):
        table = measure(out / kind, derived.manifest_of(cases, out / kind), ["pqecheck"], repeats=3, timeout=120)
        yield from (f"{kind} of {line}" for line in growth_of(table))


def shuffled(manifest, instances, out):
    cases = derived.manifest_of(derived.scrambled(of(instances, STALLING)), out)
    yield tally(measure(out, cases, ["pqecheck"], timeout=30).values(), "pqecheck")


def solved(manifest, instances, out):
    table = measure(out, manifest, ["pqecheck", "baseline"], timeout=10, reference="baseline")
    for family in sorted({instance.family for instance in instances}):
        cells = [table[instance.name] for instance in of(instances, [family])]
        ours = median(c["pqecheck"][0] for c in cells)
        ratio = median(c["baseline"][0] / c["pqecheck"][0] for c in cells)
        yield f"{family}: {tally(cells, 'pqecheck')}; {tally(cells, 'baseline')}"
        yield f"{family}: median {ours:.2f} s, {ratio:.2f}× as fast"


def missing(manifest, instances, out):
    """What the clause that H lacks adds to a verdict. Start-up is left out, which would only flatter the ratio."""
    ratios, lengths = [], []
    for instance in (instance for instance in instances if instance.expected == "not-redundant"):
        result = pqecheck.verify(instance.problem, instance.solution, take=instance.take)
        steps = [step for step in result.statistics["steps"] if step["name"] == "explaining"]
        explaining = sum(step["seconds"] + step["backend_seconds"] for step in steps)
        ratios.append(result.statistics["seconds"] / (result.statistics["seconds"] - explaining))
        lengths.append(len(result.counterexample.missing))
    yield f"{len(ratios)} cases take {median(ratios):.2f}× as long in the median, and at most {max(ratios):.2f}×"
    yield f"{median(lengths)} literals in the median, and at most {max(lengths)}"


def release(manifest, instances, out):
    table = measure(out, manifest, ["as-published", "release"], repeats=3, timeout=10)
    for family in sorted({instance.family for instance in instances}):
        cells = [table[instance.name] for instance in of(instances, [family])]
        ours, theirs = (median(c[column][0] for c in cells) for column in ("as-published", "release"))
        yield f"{family}: median {ours:.2f} s, {ours / theirs:.2f}× the other's; {tally(cells, 'as-published')}"


if __name__ == "__main__":
    main(__doc__, startup, quick, growth, shuffled, solved, missing, release)
