"""Eliminates each variable outside `c p show` by resolution, with one bug: python buggy.py ORIGINAL RESULT"""

import sys


def read(path):
    """Return the clauses of a DIMACS file, without its tautologies, and the variables of `c p show`."""
    clauses = set()
    shown = set()
    with open(path) as file:
        for line in file:
            words = line.split()
            if words[:3] == ["c", "p", "show"]:
                shown.update(int(word) for word in words[3:-1])
            elif words and words[0] not in ("c", "p"):
                clauses.add(frozenset(int(word) for word in words[:-1]))
    return {clause for clause in clauses if not is_tautology(clause)}, shown


def is_tautology(clause):
    return any(-literal in clause for literal in clause)


def eliminate(clauses, variable):
    """Return the clauses with those of this variable replaced by their resolvents."""
    positive = {clause for clause in clauses if variable in clause}
    negative = {clause for clause in clauses if -variable in clause}
    resolvents = {(one | other) - {variable, -variable} for one in positive for other in negative}
    # A unit would go to the queue of unit propagation, which nobody has written.
    kept = {clause for clause in resolvents if len(clause) != 1 and not is_tautology(clause)}
    return (clauses - positive - negative) | kept


def main(original, result):
    clauses, shown = read(original)
    variables = {abs(literal) for clause in clauses for literal in clause}
    for variable in sorted(variables - shown):
        clauses = eliminate(clauses, variable)
    with open(result, "w") as file:
        print("p cnf", max(shown), len(clauses), file=file)
        for clause in sorted(sorted(clause) for clause in clauses):
            print(*clause, 0, file=file)


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2])
