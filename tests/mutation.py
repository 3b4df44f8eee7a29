"""Mutation testing with mutmut, on a copy of the source in DIR. It resumes, and ends with the survivors."""

import argparse
import functools
import json
import os
import resource
import shutil
import signal
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PACKAGE = ROOT / "framework" / "pqecheck"
TARGETS = ["engine", "certificates/audit", "formats/forms", "checks/equiv.py"]
# mutmut wants the packages under `src`. All are copied, so that no edit in the checkout reaches a run.
COPIES = {"framework": "src", "backends": "src", "plugins": "src", "configs": "src/pqecheck_presets"}
SETTINGS = """
[tool.mutmut]
source_paths = ["src"]
only_mutate = {patterns}
do_not_mutate = ["src/pqecheck/certificates/prover.py"]
disable_mutation_types = ["string.lower", "string.upper"]  # one change to a string says as much as three
also_copy = ["examples", "docs", "benchmarks"]
pytest_add_cli_args = ["-p", "no:xdist", "-p", "mutation", "-m", "soundness", "--hypothesis-profile=mutation"]
"""
CPU_SECONDS, BYTES = 6, 2**32
UNKILLED = {0: "survived", 5: "no test", 33: "no test"}  # by exit status


def pytest_sessionstart():
    import pqecheck

    if not Path(pqecheck.__file__).is_relative_to(ROOT):
        raise SystemExit(f"the tests import {pqecheck.__file__}, and not the copy in {ROOT}")


@functools.cache
def unmutated_seconds():
    return json.loads((ROOT / "mutmut-stats.json").read_text())["duration_by_test"]


def pytest_runtest_setup(item):
    """Ends a mutant that loops. mutmut's own limit is in wall time, and has to be far longer."""
    if "__mutmut_" in os.environ.get("MUTANT_UNDER_TEST", ""):
        seconds = max(CPU_SECONDS, 3 * unmutated_seconds()[item.nodeid])  # or a slow machine would kill them all
        signal.setitimer(signal.ITIMER_PROF, seconds * max(1, int(os.environ["PQECHECK_SEEDS"]) / 120))
        resource.setrlimit(resource.RLIMIT_AS, (BYTES, BYTES))


def copy(out, targets):
    for source, target in (COPIES | {name: name for name in ("tests", "examples", "docs", "benchmarks")}).items():
        ignore = shutil.ignore_patterns("__pycache__", "*.egg-info", "build", "*.so")
        shutil.copytree(ROOT / source, out / target, ignore=ignore, dirs_exist_ok=True)
    patterns = [f"src/pqecheck/{path.as_posix()}" + "/*" * (PACKAGE / path).is_dir() for path in targets]
    settings = SETTINGS.format(patterns=json.dumps(patterns))
    (out / "pyproject.toml").write_text((ROOT / "pyproject.toml").read_text() + settings)


def summarise(out, targets):
    """A mutant that crashes or meets a limit counts as killed."""
    total = killed = 0
    for path in sorted((package := out / "mutants" / "src" / "pqecheck").rglob("*.py.meta")):
        if any(map(path.relative_to(package).with_suffix("").is_relative_to, targets)):
            for name, status in json.loads(path.read_text())["exit_code_by_key"].items():
                total += 1
                if status is None or status in UNKILLED:
                    print(f"{name}: {UNKILLED.get(status, 'not run')}")
                else:
                    killed += 1
    print(f"The tests kill {killed} of {total} mutants. `mutmut show NAME` in {out} shows one.")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("out", metavar="DIR", type=Path)
    parser.add_argument("targets", metavar="PATH", type=Path, nargs="*", help=f"in the package; by default {TARGETS}")
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    parser.add_argument("--again", metavar="MUTANT", nargs="+", default=[], help="run only these names or patterns")
    arguments = parser.parse_args()
    out, targets = arguments.out.resolve(), arguments.targets or list(map(Path, TARGETS))
    for path in arguments.targets:
        if not (PACKAGE / path).exists():
            parser.error(f"{PACKAGE} has no {path}")
    copy(out, targets)
    for folder in (folders := [out / "mutants" / "src", out / "mutants" / "tests"]):
        folder.mkdir(parents=True, exist_ok=True)  # Python passes over a folder that is missing when it starts
    environment = {"PQECHECK_SEEDS": "120"} | dict(os.environ) | {"PYTHONPATH": os.pathsep.join(map(str, folders))}
    command = [sys.executable, "-m", "mutmut", "run", f"--max-children={arguments.jobs}", *arguments.again]
    if status := subprocess.run(command, cwd=out, env=environment).returncode:
        sys.exit(status)
    summarise(out, targets)


if __name__ == "__main__":
    main()
