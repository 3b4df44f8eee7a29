"""Answers as their tools wrote them, against `pqecheck-release` on the same answers converted to CNF beforehand.

python benchmarks/forms.py MANIFEST --out DIR [--only PART ...]
"""

from statistics import median

from measuring import in_families, main, measure, median_seconds, tally, time_ratios

LIMIT = 10
OURS = "{python} -m pqecheck {check} {problem} {solution} {options}"
CONVERTED = {"run": "pqecheck-release equiv {problem} {solution}", "plain": True}
FORMS = ("nnf", "circuit", "bdd", "term", "cubes")


def forms(manifest, instances, out):
    """Time the right and the wrong answers of each form, beside the same answers as CNF."""
    families = [name + end for name in FORMS for end in ("", "-wrong")]
    table = measure(out, manifest, [], {"ours": OURS, "converted": CONVERTED}, families=families, timeout=LIMIT)
    for name in FORMS:
        rows = [table[instance.name] for instance in in_families(instances, [name, f"{name}-wrong"])]
        ratio = median(time_ratios(rows, "ours", "converted"))
        yield f"{name}: {_ours(rows)}; {tally(rows, 'converted')}; {ratio:.2f}× its time in the median"


def skolem(manifest, instances, out):
    """Time the right and the wrong Skolem functions."""
    table = measure(out, manifest, [], {"ours": OURS}, families=["skolem", "skolem-wrong"], timeout=LIMIT)
    yield _ours(table.values())


def _ours(rows):
    """Return the words that sum up pqecheck's column."""
    return f"{tally(rows, 'ours')}, the median in {median_seconds(rows, 'ours'):.2f} s"


if __name__ == "__main__":
    main(__doc__, forms, skolem)
