"""A PQE solver with a bug in it: python solver.py PROBLEM SOLUTION

It eliminates each variable of X by resolution, and keeps the clauses that descend from G.
"""

import sys


def read(path):
    """Return F, X and the positions of G."""
    clauses, quantified, take = [], [], []
    with open(path) as file:
        for line in file:
            words = line.split()
            if words[:2] == ["c", "take"]:
                take += map(int, words[2:-1])
            elif words[0] == "e":
                quantified += map(int, words[1:-1])
            elif words[0] not in ("c", "p"):
                clauses.append(frozenset(map(int, words[:-1])))
    return clauses, quantified, take


def is_tautology(clause):
    return any(-literal in clause for literal in clause)


def eliminate(rows, x):
    """Return the rows with x resolved away. A row is a clause, and whether it descends from G."""
    resolvents = {
        ((one - {x}) | (other - {-x}), one_from_g and other_from_g)
        for one, one_from_g in rows
        if x in one
        for other, other_from_g in rows
        if -x in other
    }
    return {
        (clause, from_g)
        for clause, from_g in rows | resolvents
        if x not in clause and -x not in clause and not is_tautology(clause)
    }


def solve(clauses, quantified, take):
    """Return H."""
    rows = {(clause, position in take) for position, clause in enumerate(clauses, 1) if not is_tautology(clause)}
    for x in quantified:
        rows = eliminate(rows, x)
    return [clause for clause, from_g in rows if from_g]


if __name__ == "__main__":
    with open(sys.argv[2], "w") as answer:
        h = solve(*read(sys.argv[1]))
        variables = max((abs(literal) for clause in h for literal in clause), default=0)
        print("p cnf", variables, len(h), file=answer)
        for clause in h:
            print(*sorted(clause, key=abs), 0, file=answer)
