"""pqecheck against QBF solvers on full eliminations, with families `full`, `full-wrong` and `qbf`.

python benchmarks/eliminations.py MANIFEST --out DIR [--only PART ...]
"""

from pathlib import Path
from statistics import median

import derived
from measuring import growth_of, in_families, main, measure, tally, time_ratios

LIMIT = 10
OURS = "as-published"


def full(manifest, instances, out):
    """Compare with DepQBF and CADET on the right answers."""
    table = measure(out, manifest, [OURS, "depqbf", "cadet"], families=["full"], timeout=LIMIT).values()
    yield from _ours(table)
    for peer in ("depqbf", "cadet"):
        ratio = median(min(row[peer].seconds, LIMIT) / row[OURS].seconds for row in table)
        yield f"{tally(table, peer)}; pqecheck is {ratio:.1f}× as fast in the median"


def tenth(manifest, instances, out):
    """Check the right answers again, with a random tenth of F as G."""
    cases = derived.manifest_of(derived.with_a_tenth(in_families(instances, ["full"])), out)
    command = "{python} -m pqecheck verify {problem} {solution}"
    table = measure(out, cases, [], {"tenth": command, "all": f"{command} --take all"}, timeout=LIMIT).values()
    ratios = time_ratios(table, "tenth", "all")
    yield f"{tally(table, 'tenth')}; {median(ratios):.2f}× the time of all in the median, at most {max(ratios):.2f}×"


def qbf(manifest, instances, out):
    """Compare with CADET on public 2QBFs."""
    table = measure(out, manifest, [OURS, "cadet-direct"], families=["qbf"], timeout=LIMIT)
    yield from _ours(table.values())
    yield tally(table.values(), "cadet-direct")
    unsolved = [name for name, row in table.items() if not row[OURS].solved]
    yield "only CADET: " + ", ".join(name for name in unsolved if table[name]["cadet-direct"].solved)
    yield "neither: " + ", ".join(name for name in unsolved if not table[name]["cadet-direct"].solved)


def growth(manifest, instances, out):
    """Measure the growth to ten copies, on the three largest problems for each verdict."""
    right = {instance.problem: instance for instance in in_families(instances, ["full"])}
    chosen = []
    for verdict in ("valid", "not-implied", "not-redundant"):
        cases = [
            instance for instance in in_families(instances, ["full", "full-wrong"]) if instance.expected == verdict
        ]
        cases.sort(key=lambda instance: Path(instance.problem).stat().st_size + Path(instance.solution).stat().st_size)
        chosen += [(case, case if verdict == "valid" else right[case.problem]) for case in cases[-3:]]
    cases = derived.manifest_of(derived.copied(chosen), out)
    yield from growth_of(measure(out, cases, ["pqecheck"], repeats=3, timeout=120))


def _ours(table):
    """Yield the line that sums up pqecheck's column."""
    times = [row[OURS].seconds for row in table if row[OURS].solved]
    peak = max(row[OURS].megabytes for row in table)
    yield f"{tally(table, OURS)}, the median in {median(times):.2f} s; at most {peak:.0f} MB"


if __name__ == "__main__":
    main(__doc__, full, tenth, qbf, growth)
