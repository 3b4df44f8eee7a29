"""What certificates cost, by family: python benchmarks/certificates.py MANIFEST [--families NAME ...] [--every N]

Each case is decided, decided again with a certificate, and audited, as whole processes. A family and its `-wrong` twin
share a row. The ratios are medians, and are to the time of the check without a certificate.
"""

import argparse
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from pathlib import Path
from statistics import median
from typing import NamedTuple

from pqecheck.checks.base import as_flags
from pqecheck.compare.plan.discovery import read_instances
from pqecheck.limits import DEFAULT_LIMITS

LIMIT = 10  # seconds for the check alone
CERTIFYING_LIMIT = 60  # seconds for the check with a certificate, and again for the audit
VERDICTS = {0: "valid", 1: "invalid"}  # by exit status
UNKNOWN = 3
HEADER = ["family", "settled", "certified", "audited", "median size", "largest", "certifying", "auditing"]


class Cost(NamedTuple):
    """The figures of a case that was settled. They are None from the first step that reached its limit."""

    check_seconds: float
    certifying_seconds: float | None = None
    kilobytes: float | None = None
    audit_seconds: float | None = None


def run(arguments, limit, allowed):
    """Run pqecheck, and return its exit status and its time. The status must be UNKNOWN or one of those allowed."""
    command = [sys.executable, "-m", "pqecheck", *map(str, arguments), "--timeout", str(limit)]
    start = time.monotonic()
    finished = subprocess.run(command, capture_output=True, text=True)
    if finished.returncode != UNKNOWN and finished.returncode not in allowed:
        sys.exit(f"{' '.join(command)} exited with {finished.returncode}:\n{finished.stdout}{finished.stderr}")
    return finished.returncode, time.monotonic() - start


def measure(instance, certificate):
    """Return the cost of a case, or None if it is not settled in time."""
    inputs = [instance.problem, instance.solution, *as_flags(instance.inputs().options)]
    verdict, check_seconds = run([instance.check, *inputs], LIMIT, allowed=VERDICTS)
    if verdict == UNKNOWN:
        return None

    status, seconds = run([instance.check, *inputs, "--certificate", certificate], CERTIFYING_LIMIT, allowed=[verdict])
    if status == UNKNOWN:
        return Cost(check_seconds)
    cost = Cost(check_seconds, seconds, certificate.stat().st_size / 1000)

    expectation = ["--check", instance.check, "--expect", VERDICTS[verdict]]
    status, seconds = run(["audit", *inputs, certificate, *expectation], CERTIFYING_LIMIT, allowed=[0])
    return cost if status == UNKNOWN else cost._replace(audit_seconds=seconds)


def cells_for(family, cases, costs):
    """Return the row of a family of so many cases, given the costs of those that were settled."""
    certified = [cost for cost in costs if cost.certifying_seconds]
    audited = [cost for cost in costs if cost.audit_seconds]
    cells = [f"`{family}`", f"{len(costs)} of {cases}", str(len(certified)), str(len(audited))]
    if audited:
        sizes = [cost.kilobytes for cost in certified]
        cells += [f"{median(sizes):,.0f} kB", f"{max(sizes):,.0f} kB"]
        cells.append(f"{median(cost.certifying_seconds / cost.check_seconds for cost in certified):.1f}×")
        cells.append(f"{median(cost.audit_seconds / cost.check_seconds for cost in audited):.1f}×")
    return cells


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("manifest")
    parser.add_argument("--families", nargs="+", help="by default, all")
    parser.add_argument("--every", type=int, default=1, metavar="N", help="take every Nth case of each family")
    options = parser.parse_args()

    families = defaultdict(list)
    for instance in read_instances([options.manifest], "", None, DEFAULT_LIMITS):
        if options.families is None or instance.family in options.families:
            families[instance.family.removesuffix("-wrong")].append(instance)

    print(f"| {' | '.join(HEADER)} |\n{'|---' * len(HEADER)}|")
    with tempfile.TemporaryDirectory() as scratch:
        for family, instances in families.items():
            chosen = instances[:: options.every]
            costs = [measure(instance, Path(scratch, "certificate.json")) for instance in chosen]
            cells = cells_for(family, len(chosen), [cost for cost in costs if cost])
            print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
