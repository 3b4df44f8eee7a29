"""What several test files share."""

import subprocess
import sys
import time
from pathlib import Path

import pqecheck

ROOT = Path(__file__).parent.parent
EXAMPLES = ROOT / "examples"
CORPUS = ROOT.parent / "shared" / "corpus"
PROBLEM, SOLUTION = EXAMPLES / "worked.qdimacs", EXAMPLES / "worked.cnf"
WORKED = pqecheck.Problem([[-3, 4], [1, 3], [1, -4], [2, 4]], {3, 4}, [1])
BACKENDS = ["minisat", "glucose", "cadical", "picosat"]
STRATEGIES = ["longest", "greedy", "local", "cascade", "gates", "copies", "auto"]
PQECHECK = [sys.executable, "-m", "pqecheck"]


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
