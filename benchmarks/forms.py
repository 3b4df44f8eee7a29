"""Answers as their tools wrote them, against `pqecheck-release` on the same answers converted to CNF beforehand.

python benchmarks/forms.py MANIFEST --out DIR [--only PART ...]
"""

from statistics import median

from measuring import main, measure, of, tally

LIMIT = 10
OURS = "{python} -m pqecheck {check} {problem} {solution} {options}"
CONVERTED = {"run": "pqecheck-release equiv {problem} {solution}", "plain": True}
FORMS = ("nnf", "circuit", "bdd", "term", "cubes")


def forms(manifest, instances, out):
    families = [name + end for name in FORMS for end in ("", "-wrong")]
    table = measure(out, manifest, [], {"ours": OURS, "converted": CONVERTED}, families=families, timeout=LIMIT)
    for name in FORMS:
        cells = [table[instance.name] for instance in of(instances, [name, f"{name}-wrong"])]
        ratio = median(c["ours"][0] / c["converted"][0] for c in cells)
        yield f"{name}: {_ours(cells)}; {tally(cells, 'converted')}; {ratio:.2f}× its time in the median"


def skolem(manifest, instances, out):
    yield _ours(measure(out, manifest, [], {"ours": OURS}, families=["skolem", "skolem-wrong"], timeout=LIMIT).values())


def _ours(cells):
    return f"{tally(cells, 'ours')}, the median in {median(c['ours'][0] for c in cells):.2f} s"


if __name__ == "__main__":
    main(__doc__, forms, skolem)
