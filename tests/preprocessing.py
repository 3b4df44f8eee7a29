"""What preprocessors do to a formula, written plainly. Each function keeps ∃X[F], unless its name says otherwise."""

from collections import defaultdict


def variables_of(clauses):
    return sorted({abs(literal) for clause in clauses for literal in clause})


def tidy(clauses):
    """With no tautology and no repeat."""
    sets = dict.fromkeys(map(frozenset, clauses))
    return [sorted(clause, key=abs) for clause in sets if not any(-literal in clause for literal in clause)]


def eliminate(clauses, variable):
    clauses = tidy(clauses)
    positive, negative = ([set(c) - {x} for c in clauses if x in c] for x in (variable, -variable))
    rest = [c for c in clauses if variable not in c and -variable not in c]
    return tidy([*rest, *(one | other for one in positive for other in negative)])


def without_blocked(clauses, variables):
    """Those that are blocked on one of the variables go, for as long as there are any."""
    present, occurrences = dict(enumerate(tidy(clauses))), defaultdict(set)
    for index, clause in present.items():
        for literal in clause:
            occurrences[literal].add(index)
    pending = [literal for literal in occurrences if abs(literal) in variables]
    while pending:
        pivot = pending.pop()
        for index in sorted(occurrences[pivot]):
            clashing = {-literal for literal in present[index] if literal != pivot}
            if not any(clashing.isdisjoint(present[other]) for other in occurrences[-pivot]):
                for literal in present.pop(index):
                    occurrences[literal].remove(index)
                    pending += [-literal] * (abs(literal) in variables)
    return list(present.values())


def renamed(clauses, image):
    image = image | {-old: -new for old, new in image.items()}
    return [[image.get(literal, literal) for literal in clause] for clause in clauses]


def without_equivalent(clauses, variables):
    """One of the variables gives way to a literal that two binary clauses make it equal to."""
    binary = [clause for clause in tidy(clauses) if len(clause) == 2]
    for a, b in [*binary, *(clause[::-1] for clause in binary)]:
        if abs(a) in variables and sorted([-a, -b], key=abs) in binary:
            return tidy(renamed(clauses, {a: -b}))
    return clauses


def with_new_variable(clauses, variable, random):
    """It splits a clause, and is then defined by one half, or only implies it."""
    if not clauses:
        return clauses
    clauses = list(clauses)
    clause = clauses.pop(random.randrange(len(clauses)))
    cut = random.randint(0, len(clause))
    backwards = [[variable, -literal] for literal in clause[cut:]] * random.randint(0, 1)
    return [*clauses, [*clause[:cut], variable], [-variable, *clause[cut:]], *backwards]


def with_pure_fixed(clauses, variables):
    """A clause is added that is not implied, so that the two formulas differ in both directions."""
    literals = {literal for clause in clauses for literal in clause}
    return [*clauses, *([x] for x in sorted(literals) if abs(x) in variables and -x not in literals)]
