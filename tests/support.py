"""What several test files share."""

import csv
import json
import os
import subprocess
import sys
import time
from pathlib import Path
from random import Random

import psutil
import pytest
import yaml

import pqecheck

ROOT = Path(__file__).parent.parent
EXAMPLES = ROOT / "examples"
STORED = ROOT / "tests" / "stored"
PROBLEM, SOLUTION = EXAMPLES / "worked.qdimacs", EXAMPLES / "worked.cnf"
WORKED = pqecheck.Problem([[-3, 4], [1, 3], [1, -4], [2, 4]], {3, 4}, [1])
BACKENDS = ["auto", "minisat", "glucose", "cadical", "picosat"]
STRATEGIES = ["longest", "greedy", "local", "cascade", "gates", "copies", "skolem", "auto"]
PLUGS_ONLY = dict.fromkeys(["bulk", "definitions", "resolution", "parts"], False)
SEEDS = int(os.environ.get("PQECHECK_SEEDS", 300))
"""For the tests of verdicts, and for Hypothesis. `--quick` lowers it, and `.ci/run --full` raises it."""
PQECHECK = [sys.executable, "-m", "pqecheck"]


def random_clause(random, variables, *lengths):
    return [v * random.choice((1, -1)) for v in random.sample(variables, random.choice(lengths))]


def some_backend(seed, test=""):
    """Return the backend for a seed. Another `test` shares the seeds out among the backends in another way.

    It is drawn, since a remainder would go in step with the other settings that tests derive from the seed.
    """
    return Random(f"backend {seed} {test}").choice(BACKENDS)


def marked(values, *some):
    """Parameters, of which some are marked `soundness`."""
    return [pytest.param(value, marks=[pytest.mark.soundness] * (value in some)) for value in values]


def require(found, what):
    if not found:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"needs {what}")
    return found


def run(*arguments, **options):
    """The real program in a real process. No test accepts a traceback."""
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True, "timeout": 300} | options
    finished = subprocess.run([*PQECHECK, *map(str, arguments)], **options)
    assert "Traceback" not in str(finished.stderr)
    return finished


def start(*arguments, **options):
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True} | options
    return subprocess.Popen([*PQECHECK, *map(str, arguments)], **options)


def write(path, content):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def wait_for(condition, seconds=60):
    """The limit only keeps a broken test from hanging."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.02)
    return value


def has_ended(process):
    try:
        return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def record(out):
    path = out / "results.jsonl"
    return [json.loads(line) for line in path.read_text().split("\n")[:-1]] if path.exists() else []


def comparison(folder, names, expected="", **settings):
    """Write `c.yaml` and its manifest, with a copy of the worked example under each name."""
    with open(folder / "m.csv", "w", newline="") as file:
        rows = csv.writer(file)
        rows.writerow(["name", "problem", "solution", "expected"])
        for name in names:
            files = [name.replace("/", "_") + source.suffix for source in (PROBLEM, SOLUTION)]
            for copy, source in zip(files, (PROBLEM, SOLUTION), strict=True):
                write(folder / copy, source.read_bytes())
            rows.writerow([name, *files, expected])
    return write(folder / "c.yaml", yaml.safe_dump({"instances": "m.csv", **settings}))


def shell(command, folder):
    """A command from the docs, with this Python's programs first on the PATH."""
    env = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    return subprocess.run(command, shell=True, cwd=folder, env=env, stdout=subprocess.PIPE, text=True, timeout=300)
