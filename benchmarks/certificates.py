"""Certifies and audits each case, as whole processes: python benchmarks/certificates.py MANIFEST [SECONDS]"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from tqdm import tqdm

from pqecheck.checks.base import as_flags
from pqecheck.compare.plan.discovery import read_instances
from pqecheck.limits import DEFAULT_LIMITS

VERDICTS = (0, 1)  # the exit statuses of VALID and INVALID
ACCEPTED = (0,)
UNKNOWN = 3
DEFAULT_LIMIT = 10  # seconds, for the check without a certificate
CERTIFY_AND_AUDIT_LIMIT = 60  # seconds, for both together


def seconds(statuses, limit, *arguments):
    """Run pqecheck, which must exit with one of these statuses. Return its time, or None if it reaches the limit."""
    command = [sys.executable, "-m", "pqecheck", *arguments, "--timeout", str(limit)]
    start = time.monotonic()
    finished = subprocess.run(command, capture_output=True, text=True)
    assert finished.returncode in (*statuses, UNKNOWN), finished
    return None if finished.returncode == UNKNOWN else time.monotonic() - start


def measure(instance, certificate, limit):
    """Return the figures of a case: none if it is not certified and audited in time, and None if it is not settled."""
    inputs = [instance.problem, instance.solution, *as_flags(instance.inputs().options)]
    plain = seconds(VERDICTS, limit, instance.check, *inputs)
    if plain is None:
        return None
    certified = seconds(VERDICTS, CERTIFY_AND_AUDIT_LIMIT, instance.check, *inputs, "--certificate", certificate)
    if certified is None or certified >= CERTIFY_AND_AUDIT_LIMIT:
        return {}
    audit = seconds(ACCEPTED, CERTIFY_AND_AUDIT_LIMIT - certified, "audit", *inputs, certificate)
    if audit is None:
        return {}
    return {
        "certificate, kB": certificate.stat().st_size / 1000,
        "--certificate, s": certified,
        "--certificate / without": certified / plain,
        "audit, s": audit,
        "audit / the check": audit / plain,
    }


def main(manifest, limit=DEFAULT_LIMIT):
    instances = list(read_instances([manifest], "", None, DEFAULT_LIMITS))
    rows = {}
    late = []
    with tempfile.TemporaryDirectory() as scratch:
        for instance in tqdm(instances, unit="case"):
            figures = measure(instance, Path(scratch, "certificate.json"), limit)
            if figures:
                rows[instance.name] = figures
            elif figures is not None:
                late.append(instance.name)
    print(f"{len(rows)} certificates accepted, of {len(rows) + len(late)} cases that are settled within {limit} s")
    if late:
        print(f"not certified and audited within {CERTIFY_AND_AUDIT_LIMIT} s: {', '.join(late)}")
    for figure in next(iter(rows.values()), ()):
        values = sorted(((row[figure], name) for name, row in rows.items()), reverse=True)
        largest = ", ".join(f"{value:.2f} ({name})" for value, name in values[:3])
        print(f"{figure}: median {median(value for value, _ in values):.2f}, largest {largest}")


if __name__ == "__main__":
    main(*sys.argv[1:])
