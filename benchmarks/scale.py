"""Large inputs and awkward shapes: python benchmarks/scale.py --out DIR [--circuit AIGER] [--model PROBLEM SOLUTION]

Times are multiples of what python-sat takes to read the two files. Memory is the sum over all processes.
"""

import argparse
import subprocess
import sys
import time
from bisect import bisect_left
from contextlib import suppress
from functools import cache, partial
from itertools import count
from pathlib import Path
from random import Random

import psutil
import shapes
from measuring import HERE
from producers import dimacs
from pysat.formula import CNF

import pqecheck

READ = """import sys, time
from pysat.formula import CNF
start = time.monotonic()
formulas = [CNF(from_file=path) for path in sys.argv[1:]]
print(time.monotonic() - start)"""


def run(*arguments):
    """Its seconds, and the peak of its resident bytes. Pages that processes share count in each."""
    start, peak = time.monotonic(), 0
    process = psutil.Popen([*options.program.split(), *map(str, arguments)], stdout=subprocess.DEVNULL)
    while process.poll() is None:
        with suppress(psutil.Error):
            peak = max(peak, sum(p.memory_info().rss for p in [process, *process.children(recursive=True)]))
        time.sleep(0.02)
    assert process.returncode in (0, 3), f"exit {process.returncode} for {arguments}"
    return (float("inf") if process.returncode else time.monotonic() - start), peak


def written(name, make):
    """The words of its command. The files are kept for the next run."""
    first, second = options.out / f"{name}.cnf", options.out / f"{name}-answer.cnf"
    if not second.exists():
        case = make()
        largest = max(abs(x) for clause in [*case.first, case.y] for x in clause)
        first.write_text(f"c {case.check}\nc p show {' '.join(map(str, case.y))} 0\n{dimacs(case.first, top=largest)}")
        second.write_text(dimacs(case.second))
    with first.open() as file:
        check = file.readline().split()[1]
    return [check, first, second, *(["--take", "all"] if check == "verify" else [])]


def unrolled():
    """With the number of frames that comes nearest to the size."""
    made = cache(partial(pqecheck.generate_circuit, options.circuit, taken=0))

    def excess(frames):
        return len(made(frames).clauses) - options.clauses

    most = next(2**power for power in count() if excess(2**power) >= 0)
    frames = bisect_left(range(most), 0, most // 2 + 1, key=excess)
    problem = made(min(frames, max(frames - 1, 1), key=lambda frames: abs(excess(frames))))
    return shapes.Case("equiv", problem.clauses, problem.clauses, list(range(1, min(problem.quantified))))


def circuit():
    path = written("itself", unrolled)[1]
    formula = CNF(from_file=path)
    return formula.clauses, list(map(int, formula.comments[1].split()[3:-1]))


def preprocessed():
    (clauses, y), result = circuit(), options.out / "processor.cnf"
    script = HERE.parent / "examples" / "preprocessors" / "processor.py"
    subprocess.run([sys.executable, script, options.out / "itself.cnf", result], check=True)
    return shapes.Case("equiv", clauses, CNF(from_file=result).clauses, y)


def copies():
    if options.model:
        problem, h = (pqecheck.read_problem(options.model[0], take="all"), CNF(from_file=options.model[1]).clauses)
    else:
        problem = _feature_model()
        h = pqecheck.solve(problem)
    variables = {abs(x) for clause in [*problem.clauses, *h] for x in clause}
    offsets = [copy * max(variables) for copy in range(-(-options.clauses // len(problem.clauses)))]
    f, h = ([[x + by if x > 0 else x - by for x in c] for by in offsets for c in cnf] for cnf in (problem.clauses, h))
    return shapes.Case("verify", f, h, [v + by for by in offsets for v in sorted(variables - problem.quantified)])


def _feature_model(features=1000):
    """A random tree with constraints across it. Half of the features are sliced away."""
    random = Random(0)
    clauses = [[1], *([-child, random.randint(child // 4 + 1, child - 1)] for child in range(2, features + 1))]
    clauses += ([-child for child in random.sample(range(200, features), 2)] for _ in range(features // 10))
    clauses += ([-a, b, c] for a, b, c in (random.sample(range(200, features), 3) for _ in range(features // 5)))
    return pqecheck.Problem(clauses, set(random.sample(range(2, features), features // 2)), range(1, len(clauses) + 1))


def large():
    cases = {"itself": unrolled, "preprocessed": preprocessed, "renumbered": lambda: shapes.renumbered(*circuit())}
    for name, make in (cases | {"copies": copies}).items():
        if name in options.only:
            words = written(name, make)
            clauses = words[1].read_bytes().count(b"\n") - 3
            reading = float(subprocess.check_output([sys.executable, "-c", READ, *words[1:3]]))
            seconds, peak = run(*words, "--timeout", options.timeout)
            yield f"{name}: {clauses:,} clauses, {seconds:.1f} s, {seconds / reading:.1f}×, {peak // clauses:,} B each"


def growth():
    for shape in shapes.SHAPES if "shapes" in options.only else ():
        rows, certificate, limit = [], options.out / "certificate.json", ("--timeout", options.timeout)
        for n in (4000, 40_000):
            words = written(f"{shape.__name__}-{n}", lambda: shape(n))  # noqa: B023
            plain, certified = run(*words, *limit), run(*words, *limit, "--certificate", certificate)
            audit = run("audit", *words[1:], certificate, *limit) if certified[0] < float("inf") else certified
            rows.append([plain[0], certified[0], audit[0]])
        figures = (
            f"{a} {c:.1f} s, {c / b:.0f}×" for a, b, c in zip(("check", "certified", "audit"), *rows, strict=True)
        )
        yield f"{shape.__name__}, at 40,000 and against 4,000: {'; '.join(figures)}"


if __name__ == "__main__":
    parts = ["itself", "preprocessed", "renumbered", "copies", "shapes"]
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--out", type=Path, required=True, help="keeps the cases; take another for other inputs")
    parser.add_argument("--circuit", default=HERE.parent / "examples" / "counter.aag")
    parser.add_argument("--model", nargs=2, metavar=("PROBLEM", "SOLUTION"), help="a feature model and its slice")
    parser.add_argument("--clauses", type=int, default=1_000_000)
    parser.add_argument("--only", nargs="+", choices=parts, default=parts)
    parser.add_argument("--timeout", type=float, default=300)
    parser.add_argument("--program", default=f"{sys.executable} -m pqecheck", help="such as another release")
    options = parser.parse_args()
    options.out.mkdir(parents=True, exist_ok=True)
    for part in (large, growth):
        for line in part():
            print(line, flush=True)
