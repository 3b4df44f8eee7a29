"""Certifies and audits each case, as whole processes: python benchmarks/certificates.py MANIFEST [SECONDS]"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from tqdm import tqdm

from pqecheck.checks.base import as_flags
from pqecheck.comparison.instances import read_instances
from pqecheck.limits import DEFAULT_LIMITS

UNKNOWN = 3
LIMIT = sys.argv[2] if len(sys.argv) > 2 else "10"
BOTH = 60


def seconds(statuses, limit, *arguments):
    """None at the limit."""
    start, command = time.monotonic(), [sys.executable, "-m", "pqecheck", *arguments, "--timeout", str(limit)]
    finished = subprocess.run(command, capture_output=True, text=True)
    assert finished.returncode in (*statuses, UNKNOWN), finished
    return None if finished.returncode == UNKNOWN else time.monotonic() - start


def measure(instance, certificate):
    """None if the case is not settled, and no figures if it is not certified and audited in time."""
    inputs = [instance.problem, instance.solution, *as_flags(instance.inputs().options)]
    if not (plain := seconds((0, 1), LIMIT, instance.check, *inputs)):
        return None
    certified = seconds((0, 1), BOTH, instance.check, *inputs, "--certificate", certificate) or BOTH
    if certified >= BOTH or not (audit := seconds((0,), BOTH - certified, "audit", *inputs, certificate)):
        return {}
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
        tried = {i.name: measure(i, Path(scratch, "certificate.json")) for i in tqdm(list(instances), unit="case")}
    rows, late = {name: row for name, row in tried.items() if row}, [name for name in tried if tried[name] == {}]
    print(f"{len(rows)} certificates accepted, of {len(rows) + len(late)} cases that are settled within {LIMIT} s")
    if late:
        print(f"not certified and audited within {BOTH} s: {', '.join(late)}")
    for figure in next(iter(rows.values())):
        values = sorted((row[figure], name) for name, row in rows.items())
        largest = ", ".join(f"{value:.2f} ({name})" for value, name in values[:-4:-1])
        print(f"{figure}: median {median(value for value, _ in values):.2f}, largest {largest}")
