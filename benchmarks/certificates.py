"""Certifies and audits each case, as whole processes: python benchmarks/certificates.py MANIFEST [SECONDS]"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from pqecheck.comparison.instances import read_instances
from pqecheck.limits import DEFAULT_LIMITS

UNKNOWN = 3
LIMIT = sys.argv[2] if len(sys.argv) > 2 else "10"


def seconds(statuses, *arguments):
    start = time.monotonic()
    finished = subprocess.run([sys.executable, "-m", "pqecheck", *arguments], capture_output=True, text=True)
    assert finished.returncode in statuses, finished
    return None if finished.returncode == UNKNOWN else time.monotonic() - start


def measure(instance, certificate):
    inputs = [instance.problem, instance.solution, *(["--take", instance.take] if instance.take else [])]
    if (plain := seconds((0, 1, UNKNOWN), instance.check, *inputs, "--timeout", LIMIT)) is None:
        return None
    certified = seconds((0, 1), instance.check, *inputs, "--certificate", certificate)
    audit = seconds((0,), "audit", *inputs, certificate)
    return {
        "certificate, kB": certificate.stat().st_size / 1000,
        "--certificate, s": certified,
        "--certificate / without": certified / plain,
        "audit, s": audit,
        "audit / the check": audit / plain,
    }


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        instances = read_instances(sys.argv[1:2], "", None, DEFAULT_LIMITS)
        certificate = Path(scratch, "certificate.json")
        rows = {instance.name: row for instance in instances if (row := measure(instance, certificate))}
    print(f"{len(rows)} certificates accepted, for the cases that are settled within {LIMIT} s")
    for figure in next(iter(rows.values())):
        values = sorted((row[figure], name) for name, row in rows.items())
        largest = ", ".join(f"{value:.2f} ({name})" for value, name in values[:-4:-1])
        print(f"{figure}: median {median(value for value, _ in values):.2f}, largest {largest}")
