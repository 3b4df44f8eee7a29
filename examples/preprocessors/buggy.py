"""Eliminates each variable outside `c p show` by resolution, with one bug: python buggy.py ORIGINAL RESULT"""

import sys


def read(path):
    with open(path) as file:
        lines = [line.split() for line in file]
    shown = {int(word) for words in lines if words[:3] == ["c", "p", "show"] for word in words[3:-1]}
    clauses = {frozenset(map(int, words[:-1])) for words in lines if words[0] not in ("c", "p")}
    return {clause for clause in clauses if not tautology(clause)}, shown


def tautology(clause):
    return any(-literal in clause for literal in clause)


def eliminate(clauses, variable):
    positive, negative = ({clause for clause in clauses if x in clause} for x in (variable, -variable))
    resolvents = {(one | other) - {variable, -variable} for one in positive for other in negative}
    # A unit would go to the queue of unit propagation, which nobody has written.
    return (clauses - positive - negative) | {r for r in resolvents if len(r) != 1 and not tautology(r)}


clauses, shown = read(sys.argv[1])
for variable in sorted({abs(literal) for clause in clauses for literal in clause} - shown):
    clauses = eliminate(clauses, variable)
with open(sys.argv[2], "w") as file:
    print("p cnf", max(shown), len(clauses), file=file)
    for clause in sorted(map(sorted, clauses)):
        print(*clause, 0, file=file)
