"""The benchmark scripts run from a clone, here on small inputs."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

from support import EXAMPLES, ROOT, require, write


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


def test_the_certificates_of_valid_and_invalid_cases_are_audited():
    printed = benchmark("certificates.py", EXAMPLES / "manifest.csv", "--families", "worked", "--every", 2)
    assert "| `worked` | 2 of 2 | 2 | 2 |" in printed


def test_a_family_gets_its_row(tmp_path):
    printed = benchmark("families.py", EXAMPLES / "manifest.csv", "--out", tmp_path, "--families", "circuit")
    assert "| `circuit` | 1 | 1 |" in printed


def test_hard_pairs_of_circuits_are_given_to_abc_too(tmp_path):
    require(shutil.which("berkeley-abc") or shutil.which("abc"), "ABC")
    both = write(tmp_path / "both.aag", "aag 3 2 0 1 1\n2\n4\n6\n6 4 2\n")
    either = write(tmp_path / "either.aag", "aag 3 2 0 1 1\n2\n4\n7\n6 5 3\n")
    rows = ["name,family,check,problem,solution,expected"]
    rows += [f"same,pairs,equiv,{both.name},{both.name},valid", f"other,pairs,equiv,{both.name},{either.name},invalid"]
    printed = benchmark("hard.py", write(tmp_path / "manifest.csv", "\n".join(rows)), "--out", tmp_path)
    assert "pairs: pqecheck settles 2 of 2" in printed
    assert "pairs: &cec settles 2 of 2" in printed
