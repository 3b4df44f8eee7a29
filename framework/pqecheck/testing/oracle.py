"""The definition of PQE on truth tables. It imports nothing, so it shares no mistake with the engine."""

from collections.abc import Collection, Iterable, Sequence

Clauses = Sequence[Sequence[int]]


class Tables:
    """A truth table is an integer with one bit for each assignment to some variables."""

    def __init__(self, variables: Iterable[int]) -> None:
        self._shift = {variable: 2**index for index, variable in enumerate(sorted(set(variables)))}
        self.true: int = 2**2 ** len(self._shift) - 1
        self._column = {v: (self.true // (2**shift + 1)) << shift for v, shift in self._shift.items()}

    def cnf(self, clauses: Iterable[Iterable[int]]) -> int:
        table = self.true
        for clause in clauses:
            some = 0
            for literal in clause:
                some |= self._column[literal] if literal > 0 else self.true ^ self._column[-literal]
            table &= some
        return table

    def exists(self, variables: Iterable[int], table: int) -> int:
        for variable in self._shift.keys() & variables:
            either = ((table & self._column[variable]) >> self._shift[variable]) | (table & ~self._column[variable])
            table = either | (either << self._shift[variable])
        return table


def tables_for(*formulas: Clauses) -> Tables:
    return Tables(abs(literal) for clauses in formulas for clause in clauses for literal in clause)


def satisfiable(clauses: Clauses) -> bool:
    return bool(tables_for(clauses).cnf(clauses))


def judge(f: Clauses, x: Collection[int], take: Collection[int], h: Clauses) -> str:
    """`valid` if ∃X[F] ≡ H ∧ ∃X[F∖G], and otherwise the first reason why not."""
    if any(abs(literal) in x for clause in h for literal in clause):
        return "quantified-variable"
    tables = tables_for(f, h)
    rest = [clause for position, clause in enumerate(f, 1) if position not in take]
    left, right = tables.exists(x, tables.cnf(f)), tables.cnf(h) & tables.exists(x, tables.cnf(rest))
    if left == right:
        return "valid"
    return "not-implied" if left & ~right else "not-redundant"


def differences(original: Clauses, result: Clauses, y: Collection[int]) -> set[str]:
    """The reasons, if any, why ∃X[original] ≡ ∃X′[result] is false."""
    tables = tables_for(original, result)
    hidden = {abs(literal) for clause in [*original, *result] for literal in clause}.difference(y)
    left, right = (tables.exists(hidden, tables.cnf(side)) for side in (original, result))
    return {reason for reason, lost in (("too-strong", left & ~right), ("too-weak", right & ~left)) if lost}


def refutes(
    f: Clauses,
    x: Collection[int],
    take: Collection[int],
    h: Clauses,
    reason: str,
    clause: int,
    assignment: Sequence[int],
) -> bool:
    """Whether a counterexample shows what its reason says."""
    true = set(assignment)
    if any(-literal in true for literal in true):
        return False
    if reason == "quantified-variable":
        return any(abs(literal) in x for literal in h[clause - 1])
    if reason == "not-implied":
        return all(true.intersection(c) for c in f) and all(-literal in true for literal in h[clause - 1])
    rest = [c for position, c in enumerate(f, 1) if position not in take]
    free = {abs(literal) for c in f for literal in c}.difference(x)
    y = [[literal] for literal in true if abs(literal) in free]
    falsified = clause in take and all(-literal in true for literal in f[clause - 1])
    return falsified and all(true.intersection(c) for c in [*rest, *h]) and not satisfiable([*f, *y])


def lacks(f: Clauses, x: Collection[int], clause: Sequence[int], assignment: Sequence[int]) -> bool:
    """Whether the clause is over Y, false under the assignment, and implied by F."""
    falsified = all(-literal in assignment and abs(literal) not in x for literal in clause)
    return falsified and not satisfiable([*f, *([-literal] for literal in clause)])


def solution(f: Clauses, x: Collection[int], take: Collection[int]) -> list[list[int]]:
    """A valid H: shortened clauses that F implies, for each y that F∖G allows and F does not."""
    tables = tables_for(f)
    allowed = tables.exists(x, tables.cnf(f))
    wanting = tables.exists(x, tables.cnf(c for position, c in enumerate(f, 1) if position not in take)) & ~allowed
    h = []
    while wanting:
        clause: list[int] = []
        for variable in sorted({abs(literal) for c in f for literal in c}.difference(x)):
            clause.append(variable if wanting & ~tables.cnf([[*clause, variable]]) else -variable)
        for literal in list(clause):
            shorter = [other for other in clause if other != literal]
            if not allowed & ~tables.cnf([shorter]):
                clause = shorter
        h.append(clause)
        wanting &= tables.cnf([clause])
    return h
