"""Instances made from those of a manifest, to show how cost grows and that it does not rest on one encoding.

A case is a tuple of a name, a family, a problem, a solution and the expected verdict. `manifest_of` writes them out.
"""

import csv
from pathlib import Path
from random import Random

from shapes import shifted

from pqecheck import LimitReached, Problem, solve
from pqecheck.claims.options import Options
from pqecheck.claims.verify import read_verify
from pqecheck.formats.writers import format_cnf, format_problem
from pqecheck.generate.shapes import shuffled

SHUFFLES = 3
LAST_CLAUSES = 3000  # in an unrolled circuit, those next to Y


def scrambled(instances):
    """Yield each instance several times, renumbered and in another order."""
    for instance in instances:
        problem, solution, _ = _claim(instance)
        for seed in range(SHUFFLES):
            new_problem, new_solution = shuffled(problem, solution, Random(seed))
            yield f"{instance.name}~{seed}", "shuffled", new_problem, new_solution, "valid"


def padded(instances):
    """Yield each instance as it is, and with nine renumbered copies of its formula beside it."""
    for instance in instances:
        (clauses, quantified, take), solution, variables = _claim(instance)
        for copies in (1, 10):
            offsets = range(0, copies * variables, variables)
            larger = [clause for by in offsets for clause in shifted(clauses, by)]
            problem = Problem(larger, {x + by for by in offsets for x in quantified}, take)
            yield f"{instance.name}*{copies}", "padded", problem, solution, instance.expected


def copied(instances):
    """Yield each full elimination as it is, and as ten renumbered copies.

    Each instance comes paired with one that has the right answer to its problem, which the first nine copies get.
    """
    for instance, right in instances:
        (clauses, quantified, _), solution, variables = _claim(instance)
        right_solution = _claim(right).solution
        for copies in (1, 10):
            offsets = range(0, copies * variables, variables)
            f = [clause for by in offsets for clause in shifted(clauses, by)]
            h = [clause for by in offsets[:-1] for clause in shifted(right_solution, by)]
            h += shifted(solution, offsets[-1])
            problem = Problem(f, {x + by for by in offsets for x in quantified}, range(1, len(f) + 1))
            yield f"{instance.name}*{copies}", "copied", problem, h, instance.expected


def with_a_tenth(instances):
    """Yield each instance with a random tenth of its G."""
    for instance in instances:
        problem, solution, _ = _claim(instance)
        take = sorted(Random(0).sample(problem.take, len(problem.take) // 10 + 1))
        yield instance.name, "tenth", problem._replace(take=take), solution, instance.expected


def with_larger_g(instances):
    """Yield cases with a G of 300, 30 and 3 clauses, on the first circuit for which `solve` ends in time."""
    for instance in instances:
        problem = _claim(instance).problem
        positions = range(1, len(problem.clauses) + 1)[-LAST_CLAUSES:]
        problems = [problem._replace(take=sorted(Random(0).sample(positions, count))) for count in (300, 30, 3)]
        try:
            solutions = [solve(each, timeout=30) for each in problems]
        except LimitReached:
            continue
        for each, solution in zip(problems, solutions, strict=True):
            yield f"{instance.name}*{len(each.take)}", "larger G", each, solution, "valid"
        return


def manifest_of(cases, folder: Path) -> Path:
    """Write the cases and their manifest, unless an earlier run has, and return the path of the manifest."""
    manifest = folder / "manifest.csv"
    if not manifest.exists():
        folder.mkdir(parents=True, exist_ok=True)
        rows = [["name", "family", "problem", "solution", "expected"]]
        for number, (name, family, problem, solution, expected) in enumerate(cases):
            (folder / f"{number}.qdimacs").write_text(format_problem(problem))
            (folder / f"{number}.cnf").write_text(format_cnf(solution))
            rows.append([name, family, f"{number}.qdimacs", f"{number}.cnf", expected])
        with manifest.open("w", newline="") as file:
            csv.writer(file).writerows(rows)
    return manifest


def _claim(instance):
    return read_verify(instance.problem, instance.solution, Options(take=instance.take)).claim
