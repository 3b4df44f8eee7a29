"""Large inputs and awkward shapes: python benchmarks/scale.py --out DIR [--circuit AIGER] [--model PROBLEM SOLUTION]

Times are multiples of what python-sat takes to read the two files. Memory is the sum over all processes.
"""

import argparse
import math
import subprocess
import sys
import time
from bisect import bisect_left
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from random import Random
from typing import NamedTuple

import psutil
import shapes
from measuring import HERE
from producers import dimacs
from pysat.formula import CNF

import pqecheck

LARGE_CASES = ["itself", "preprocessed", "renumbered", "copies"]
SHAPE_SIZES = (4000, 40_000)
HEAD_LINES = 3  # of a first file: its command, its Y and its header
UNKNOWN = 3
READ = """import sys, time
from pysat.formula import CNF
start = time.monotonic()
formulas = [CNF(from_file=path) for path in sys.argv[1:]]
print(time.monotonic() - start)"""


class Files(NamedTuple):
    """A case on disk."""

    check: str
    first: Path
    second: Path

    @property
    def inputs(self):
        """The words of its command that `audit` needs too."""
        return [self.first, self.second, "--take", "all"] if self.check == "verify" else [self.first, self.second]


class Cases:
    """Makes the cases. Their files are kept, so that the next run need not make them again."""

    def __init__(self, options):
        self._options = options

    def large(self, name):
        """Return the files of one of LARGE_CASES."""
        return self.written(name, getattr(self, f"_{name}"))

    def written(self, name, make):
        """Return the files of the case that the function `make` gives."""
        first = self._options.out / f"{name}.cnf"
        second = self._options.out / f"{name}-answer.cnf"
        if not second.exists():
            case = make()
            largest = max(abs(literal) for clause in [*case.first, case.y] for literal in clause)
            y = " ".join(map(str, case.y))
            first.write_text(f"c {case.check}\nc p show {y} 0\n{dimacs(case.first, top=largest)}")
            second.write_text(dimacs(case.second))
        with first.open() as file:
            _, check = file.readline().split()
        return Files(check, first, second)

    def _itself(self):
        problem = unrolled(self._options.circuit, self._options.clauses)
        y = list(range(1, min(problem.quantified)))
        return shapes.Case("equiv", problem.clauses, problem.clauses, y)

    def _preprocessed(self):
        clauses, y = self._circuit()
        script = HERE.parent / "examples" / "preprocessors" / "processor.py"
        result = self._options.out / "processor.cnf"
        subprocess.run([sys.executable, script, self.large("itself").first, result], check=True)
        return shapes.Case("equiv", clauses, CNF(from_file=result).clauses, y)

    def _renumbered(self):
        return shapes.renumbered(*self._circuit())

    def _copies(self):
        if self._options.model:
            problem_file, solution_file = self._options.model
            problem = pqecheck.read_problem(problem_file, take="all")
            solution = CNF(from_file=solution_file).clauses
        else:
            problem = feature_model()
            solution = pqecheck.solve(problem)

        variables = {abs(literal) for clause in [*problem.clauses, *solution] for literal in clause}
        case = shapes.Case("verify", [], [], [])
        for copy in range(math.ceil(self._options.clauses / len(problem.clauses))):
            offset = copy * max(variables)
            case.first.extend(shapes.shifted(problem.clauses, offset))
            case.second.extend(shapes.shifted(solution, offset))
            case.y.extend(variable + offset for variable in sorted(variables - problem.quantified))
        return case

    def _circuit(self):
        """Return the clauses and the Y of the unrolled circuit."""
        formula = CNF(from_file=self.large("itself").first)
        y = formula.comments[1].removeprefix("c p show").removesuffix("0")
        return formula.clauses, list(map(int, y.split()))


def unrolled(circuit, clauses):
    """Return the circuit, unrolled for the number of frames that comes nearest to so many clauses."""
    with_frames = cache(partial(pqecheck.generate_circuit, circuit, taken=0))

    def excess(frames):
        return len(with_frames(frames).clauses) - clauses

    enough = 1
    while excess(enough) < 0:
        enough *= 2
    fewest_enough = bisect_left(range(enough), 0, enough // 2 + 1, key=excess)
    candidates = [fewest_enough, max(fewest_enough - 1, 1)]
    return with_frames(min(candidates, key=lambda frames: abs(excess(frames))))


def feature_model(features=1000):
    """Return a random tree of features with constraints across it. Half of the features are to be sliced away."""
    random = Random(0)
    leaves = range(features // 5, features)
    clauses = [[1]]
    for child in range(2, features + 1):
        clauses.append([-child, random.randint(child // 4 + 1, child - 1)])
    for _ in range(features // 10):
        a, b = random.sample(leaves, 2)
        clauses.append([-a, -b])
    for _ in range(features // 5):
        a, b, c = random.sample(leaves, 3)
        clauses.append([-a, b, c])
    sliced = set(random.sample(range(2, features), features // 2))
    return pqecheck.Problem(clauses, sliced, range(1, len(clauses) + 1))


def run(options, *arguments):
    """Run pqecheck, and return its seconds and the peak of its resident bytes. At the limit, the time is infinite.

    Pages that processes share count in each of them.
    """
    command = [*options.program.split(), *map(str, arguments), "--timeout", str(options.timeout)]
    start = time.monotonic()
    process = psutil.Popen(command, stdout=subprocess.DEVNULL)
    peak = 0
    while process.poll() is None:
        with suppress(psutil.Error):
            family = [process, *process.children(recursive=True)]
            peak = max(peak, sum(member.memory_info().rss for member in family))
        time.sleep(0.02)
    seconds = time.monotonic() - start
    assert process.returncode in (0, UNKNOWN), f"exit {process.returncode} for {command}"
    return (math.inf if process.returncode == UNKNOWN else seconds), peak


def large_line(name, cases, options):
    """Return the time and the memory for one of LARGE_CASES."""
    files = cases.large(name)
    clauses = files.first.read_bytes().count(b"\n") - HEAD_LINES
    reading = float(subprocess.check_output([sys.executable, "-c", READ, files.first, files.second]))
    seconds, peak = run(options, files.check, *files.inputs)
    return f"{name}: {clauses:,} clauses, {seconds:.1f} s, {seconds / reading:.1f}×, {peak // clauses:,} B each"


def shape_line(shape, cases, options):
    """Return how the times of checking, certifying and auditing a shape grow with its size."""
    certificate = options.out / "certificate.json"
    times = {"check": [], "certified": [], "audit": []}
    for size in SHAPE_SIZES:
        files = cases.written(f"{shape.__name__}-{size}", partial(shape, size))
        check, _ = run(options, files.check, *files.inputs)
        certified, _ = run(options, files.check, *files.inputs, "--certificate", certificate)
        audit = math.inf
        if certified < math.inf:
            audit, _ = run(options, "audit", *files.inputs, certificate)
        times["check"].append(check)
        times["certified"].append(certified)
        times["audit"].append(audit)

    figures = [f"{step} {large:.1f} s, {large / small:.0f}×" for step, (small, large) in times.items()]
    return f"{shape.__name__}, at {SHAPE_SIZES[1]:,} and against {SHAPE_SIZES[0]:,}: {'; '.join(figures)}"


def main():
    parts = [*LARGE_CASES, "shapes"]
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--out", type=Path, required=True, help="keeps the cases; take another for other inputs")
    parser.add_argument("--circuit", default=HERE.parent / "examples" / "counter.aag")
    parser.add_argument("--model", nargs=2, metavar=("PROBLEM", "SOLUTION"), help="a feature model and its slice")
    parser.add_argument("--clauses", type=int, default=1_000_000)
    parser.add_argument("--only", nargs="+", choices=parts, default=parts)
    parser.add_argument("--timeout", type=float, default=300)
    parser.add_argument("--program", default=f"{sys.executable} -m pqecheck", help="such as another release")
    options = parser.parse_args()
    options.out.mkdir(parents=True, exist_ok=True)

    cases = Cases(options)
    for name in LARGE_CASES:
        if name in options.only:
            print(large_line(name, cases, options), flush=True)
    if "shapes" in options.only:
        for shape in shapes.SHAPES:
            print(shape_line(shape, cases, options), flush=True)


if __name__ == "__main__":
    main()
