"""Rewrite tests/stored/corpus.tsv, which has the verdict and the claim's digest of every case of the corpora.

python benchmarks/corpus_record.py CORPUS

Every case is read again. One that is in the record keeps its columns `verdict` and `slow`, since a time limit
would make them depend on the machine. Delete its line to have them worked out again.
"""

import argparse
import csv
from pathlib import Path
from typing import NamedTuple

import pqecheck

RECORD = Path(__file__).parent.parent / "tests" / "stored" / "corpus.tsv"
MANIFESTS = ["manifest.csv", "outside/eliminations.csv", "outside/pairs.csv", "forms/manifest.csv", "hard/manifest.csv"]
OPEN_LIMIT = 10  # seconds for a case that has no label
QUICK_LIMIT = 2  # seconds within which a hard case has to settle, or else it is marked slow


class Case(NamedTuple):
    """A row of a manifest. `options` are the keyword arguments that its check and `audit` need."""

    manifest: str
    name: str
    family: str
    producer: str
    check: str
    problem: Path
    solution: Path
    options: dict[str, str]
    label: str


class Entry(NamedTuple):
    """A line of the record. docs/testing.md explains the columns."""

    manifest: str
    name: str
    check: str
    verdict: str
    slow: str
    variables: str
    digest: str


def read_cases(corpus):
    """Return the cases of all manifests in the folder `corpus`."""
    cases = []
    for manifest in MANIFESTS:
        folder = (corpus / manifest).parent
        for row in csv.DictReader((corpus / manifest).read_text().splitlines()):
            case = Case(
                manifest=manifest,
                name=row["name"],
                family=row["family"],
                producer=row.get("producer", ""),
                check=row.get("check", "verify"),
                problem=folder / row["problem"],
                solution=folder / row["solution"],
                options={key: row[key] for key in ("take", "show") if row.get(key)},
                label=row["expected"],
            )
            cases.append(case)
    return cases


def read_record():
    """Return the entries of the record, by manifest and name."""
    rows = csv.DictReader(RECORD.read_text().splitlines(), delimiter="\t")
    return {(row["manifest"], row["name"]): Entry(**row) for row in rows}


def fingerprint(case):
    """Read a case without deciding it, and return its columns `variables` and `digest`.

    This is the only function of the script and its tests that uses private names of pqecheck.
    """
    from pqecheck.certificates.audit import directions, verify
    from pqecheck.checks.inputs import Inputs
    from pqecheck.limits import DEFAULT_LIMITS

    claim = Inputs.of(case.check, case.problem, case.solution, **case.options).read(DEFAULT_LIMITS).claim
    if case.check == "verify":
        return "-", verify.digest(claim)
    # A certificate numbers new variables from these counts, and the digest does not cover them.
    return ",".join(str(side.variables) for side in claim), directions.digest(claim)


def decide(case, **settings):
    """Run the case's check, and return its result."""
    return getattr(pqecheck, case.check)(case.problem, case.solution, **case.options, **settings)


def first_verdict(case):
    """Return the columns `verdict` and `slow` for a case that is new to the record."""
    if case.label == "open":
        verdict = str(decide(case, timeout=OPEN_LIMIT).verdict)
        return verdict, "check" if verdict == "unknown" else "-"
    verdict = "valid" if case.label == "valid" else "invalid"
    is_hard = case.manifest == "hard/manifest.csv" or case.family.startswith("constraint")
    if is_hard and decide(case, timeout=QUICK_LIMIT).verdict == "unknown":
        return verdict, "check"
    return verdict, "-"


def new_entry(case, old):
    """Return the entry for a case, given its entry in the old record or None."""
    try:
        variables, digest = fingerprint(case)
    except pqecheck.InputError:
        return Entry(case.manifest, case.name, case.check, "refused", "-", "-", "-")
    if old and old.verdict != "refused":
        verdict, slow = old.verdict, old.slow
    else:
        verdict, slow = first_verdict(case)
    return Entry(case.manifest, case.name, case.check, verdict, slow, variables, digest)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("corpus", type=Path, metavar="CORPUS", help="the folder that holds the first manifest")
    cases = read_cases(parser.parse_args().corpus)
    old = read_record()
    entries = [new_entry(case, old.get((case.manifest, case.name))) for case in cases]
    RECORD.write_text("".join("\t".join(line) + "\n" for line in [Entry._fields, *entries]))


if __name__ == "__main__":
    main()
