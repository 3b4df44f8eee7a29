"""Makes one answer for rebuild.py, in a process that can be cut off: python producers.py HOW PROBLEM [RIGHT] ANSWER

None of these uses pqecheck's engine, so their answers can show it to be wrong.
"""

import sys
from collections import Counter, defaultdict
from itertools import islice
from pathlib import Path
from random import Random

from pysat.formula import CNF
from pysat.process import Processor
from pysat.solvers import Solver

import pqecheck

MOST_CLAUSES = 400_000


def cadical(problem):
    """Return the clauses that are left when CaDiCaL eliminates all of X, with its bounds on resolution lifted."""
    with Processor(bootstrap_with=problem.clauses) as processor:
        processor.cadical.configure({"elimboundmin": 1000, "elimboundmax": 100_000, "elimocclim": 100_000})
        result = processor.process(rounds=10, freeze=free_variables(problem))
    clauses = result.clauses if result.status else [[]]
    if any(abs(literal) in problem.quantified for clause in clauses for literal in clause):
        sys.exit("variables of X remain")
    return clauses


def cudd(problem):
    """Yield the clauses that are left after bucket elimination of X with CUDD, the rarest variable first."""
    from dd.cudd import BDD

    counts = Counter(abs(literal) for clause in problem.clauses for literal in clause)
    bdd = BDD()
    bdd.configure(reordering=False)  # sifting thousands of variables would use up the time
    bdd.declare(*map(str, sorted(counts)))
    order = [str(x) for x in sorted(counts, key=counts.get) if x in problem.quantified]
    ranks = {x: rank for rank, x in enumerate(order)}
    buckets = defaultdict(list)

    def place(function):
        """Put a function in the bucket of its first variable of X, or under None if it has no such variable."""
        quantified = [x for x in function.support if x in ranks]
        buckets[min(quantified, key=ranks.get, default=None)].append(function)

    for clause in problem.clauses:
        function = bdd.false
        for literal in clause:
            function |= bdd.var(str(literal)) if literal > 0 else ~bdd.var(str(-literal))
        place(function)
    for x in order:
        function = bdd.true
        for factor in buckets.pop(x, ()):
            function &= factor
        place(bdd.exist([x], function))
    yield from _clauses_of(bdd, buckets.pop(None, ()))


def _clauses_of(bdd, functions):
    """Yield a clause for each path to false in these BDDs."""
    paths = [(function, []) for function in functions]
    while paths:
        function, clause = paths.pop()
        if function == bdd.false:
            yield clause
        elif function != bdd.true:
            for child, literal in ((function.low, int(function.var)), (function.high, -int(function.var))):
                paths.append((~child if function.negated else child, [*clause, literal]))


def damaged(problem, right):
    """Return the right answer with one clause shortened, so that it loses a y under which F has a model."""
    clauses = CNF(from_file=right).clauses
    free = set(free_variables(problem))
    with Solver(bootstrap_with=problem.clauses) as original:
        for position in Random(0).sample(range(len(clauses)), len(clauses)):
            shorter = clauses[position][1:]
            if original.solve([-literal for literal in shorter]):
                wrong = [*clauses[:position], shorter, *clauses[position + 1 :]]
                with Solver(bootstrap_with=wrong) as answer:
                    if not answer.solve([literal for literal in original.get_model() if abs(literal) in free]):
                        return wrong
    sys.exit("no shorter clause makes it wrong")


def free_variables(problem):
    return sorted({abs(literal) for clause in problem.clauses for literal in clause} - set(problem.quantified))


def dimacs(clauses, *lines, top=0):
    """Return DIMACS whose header counts at least `top` variables.

    The `lines` follow the header. Each is a keyword and its variables.
    """
    largest = max(top, max((abs(literal) for clause in clauses for literal in clause), default=0))
    body = (" ".join(map(str, [*line, 0])) for line in [*lines, *clauses])
    return "\n".join([f"p cnf {largest} {len(clauses)}", *body, ""])


if __name__ == "__main__":
    how, source, *more, target = sys.argv[1:]
    producer = {"cadical": cadical, "cudd": cudd, "damaged": damaged}[how]
    made = list(islice(producer(pqecheck.read_problem(source, take="all"), *more), MOST_CLAUSES + 1))
    if len(made) > MOST_CLAUSES:
        sys.exit(f"over {MOST_CLAUSES:,} clauses")
    Path(target).write_text(dimacs(made))
