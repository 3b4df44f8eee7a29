"""The benchmarks of large inputs and of `solve` run from a clone, here on small inputs."""

import re
import subprocess
import sys
from pathlib import Path

from support import EXAMPLES, ROOT


def benchmark(name, *arguments):
    return subprocess.check_output([sys.executable, ROOT / "benchmarks" / name, *map(str, arguments)], text=True)


def test_each_large_claim_gets_its_time_and_memory(tmp_path):
    names = ["itself", "preprocessed", "renumbered", "copies"]
    printed = benchmark("scale.py", "--out", tmp_path, "--clauses", 2000, "--only", *names)
    assert re.findall(r"(?m)^(\w+): [\d,]+ clauses, [\d.]+ s, [\d.]+×, [\d,]+ B each$", printed) == names


def test_solve_is_held_against_another_program(tmp_path):
    problem, other = EXAMPLES / "generated" / "counter.qdimacs", Path(sys.executable).with_name("pqecheck")
    printed = benchmark("solving.py", problem, "--out", tmp_path, "--count", 2, "--release", other)
    assert "2 of 2 are finished within 10 s, and 2 by the release" in printed
