"""The tutorial's solver, mended, with one new bug: python planted_solver.py BUG PROBLEM SOLUTION"""

import os
import sys
import time

with open(os.path.join(os.path.dirname(__file__), "..", "examples", "tutorial", "solver.py")) as source:
    tutorial = {"__name__": "tutorial"}
    exec(source.read().replace("one_from_g and other_from_g", "one_from_g or other_from_g"), tutorial)


def solve(bug, problem):
    clauses, quantified, take = [frozenset(clause) for clause in problem[0]], sorted(problem[1]), problem[2]
    if bug == "crashes-on-an-empty-clause" and not all(clauses):
        raise IndexError("no first literal")
    if bug == "hangs" and len(take) > 1:
        time.sleep(600)
    h = sorted(map(sorted, tutorial["solve"](clauses, quantified, take[:1] if bug == "takes-one-clause" else take)))
    if bug == "drops-a-clause":
        h = h[1:]
    if h and h[-1]:
        h[-1] = {
            "drops-a-literal": h[-1][1:],
            "flips-a-literal": [-h[-1][0], *h[-1][1:]],
            "leaks-a-variable": h[-1] + quantified[:1],
            "babbles": [*h[-1], "oops"],
        }.get(bug, h[-1])
    return h


if __name__ == "__main__":
    bug, problem, answer = sys.argv[1:]
    lines = [" ".join(map(str, [*clause, 0])) + "\n" for clause in solve(bug, tutorial["read"](problem))]
    with open(answer, "w") as file:
        file.writelines([f"p cnf 99 {len(lines)}\n", *lines])
