"""The definition of PQE on truth tables. It imports nothing of pqecheck, so it shares no mistake with the engine.

The arguments have the paper's letters: the formula `f`, its quantified variables `x`, and the solution `h`. `take` has
the positions of G in F, from 1.
"""

from collections.abc import Collection, Iterable, Sequence

Clauses = Sequence[Sequence[int]]


class Tables:
    """Truth tables over some variables. A table is an integer with one bit for each assignment.

    Bit number n stands for the assignment in which the i-th variable has the value of the i-th binary digit of n.
    """

    def __init__(self, variables: Iterable[int]) -> None:
        self._distance = {variable: 2**index for index, variable in enumerate(sorted(set(variables)))}
        """For each variable, how far apart the bits of two assignments are that differ only in it."""
        assignments = 2 ** len(self._distance)
        self.true: int = 2**assignments - 1
        self._table_of: dict[int, int] = {}
        """The table of each literal."""
        for variable, distance in self._distance.items():
            # This quotient is `distance` ones, then as many zeros, over and over: 0b01010101, 0b00110011, …
            where_false = self.true // (2**distance + 1)
            self._table_of[-variable] = where_false
            self._table_of[variable] = self.true ^ where_false

    def cnf(self, clauses: Iterable[Iterable[int]]) -> int:
        """Return the table of a conjunction of clauses."""
        table = self.true
        for clause in clauses:
            clause_table = 0
            for literal in clause:
                clause_table |= self._table_of[literal]
            table &= clause_table
        return table

    def exists(self, variables: Iterable[int], table: int) -> int:
        """Return the table with these variables existentially quantified."""
        for variable in self._distance.keys() & variables:
            distance = self._distance[variable]
            if_false = table & self._table_of[-variable]
            if_true = (table & self._table_of[variable]) >> distance
            either = if_false | if_true
            table = either | (either << distance)
        return table


def tables_for(*formulas: Clauses) -> Tables:
    """Return the tables over all the variables of these formulas."""
    return Tables(_variables(*formulas))


def satisfiable(clauses: Clauses) -> bool:
    return tables_for(clauses).cnf(clauses) != 0


def judge(f: Clauses, x: Collection[int], take: Collection[int], h: Clauses) -> str:
    """Return `valid` if ∃X[F] ≡ H ∧ ∃X[F∖G], and otherwise the first reason why not."""
    if _variables(h).intersection(x):
        return "quantified-variable"
    tables = tables_for(f, h)
    left = tables.exists(x, tables.cnf(f))
    right = tables.cnf(h) & tables.exists(x, tables.cnf(_without(f, take)))
    if left == right:
        return "valid"
    return "not-implied" if left & ~right else "not-redundant"


def differences(original: Clauses, result: Clauses, y: Collection[int]) -> set[str]:
    """Return the reasons, if any, why ∃X[original] ≡ ∃X′[result] is false."""
    tables = tables_for(original, result)
    hidden = _variables(original, result).difference(y)
    left = tables.exists(hidden, tables.cnf(original))
    right = tables.exists(hidden, tables.cnf(result))
    reasons = set()
    if left & ~right:
        reasons.add("too-strong")
    if right & ~left:
        reasons.add("too-weak")
    return reasons


def refutes(
    f: Clauses,
    x: Collection[int],
    take: Collection[int],
    h: Clauses,
    reason: str,
    clause: int,
    assignment: Sequence[int],
) -> bool:
    """Return whether a counterexample shows what its reason says. `clause` is the position that it names."""
    true = set(assignment)
    if any(-literal in true for literal in true):
        return False
    if reason == "quantified-variable":
        return any(abs(literal) in x for literal in h[clause - 1])
    if reason == "not-implied":
        return _satisfies(true, f) and _falsifies(true, h[clause - 1])
    if clause not in take or not _falsifies(true, f[clause - 1]):
        return False
    free = _variables(f).difference(x)
    y_as_units = [[literal] for literal in true if abs(literal) in free]
    return _satisfies(true, [*_without(f, take), *h]) and not satisfiable([*f, *y_as_units])


def lacks(f: Clauses, x: Collection[int], clause: Sequence[int], assignment: Sequence[int]) -> bool:
    """Return whether the clause is over Y, false under the assignment, and implied by F."""
    if any(abs(literal) in x for literal in clause) or not _falsifies(assignment, clause):
        return False
    negation = [[-literal] for literal in clause]
    return not satisfiable([*f, *negation])


def solution(f: Clauses, x: Collection[int], take: Collection[int]) -> list[list[int]]:
    """Return a valid H: shortened clauses that F implies, against each y that F∖G allows and F does not."""
    tables = tables_for(f)
    free = sorted(_variables(f).difference(x))
    allowed = tables.exists(x, tables.cnf(f))
    to_exclude = tables.exists(x, tables.cnf(_without(f, take))) & ~allowed
    h = []
    while to_exclude:
        # Build a clause over all of Y that excludes one such y.
        clause: list[int] = []
        for variable in free:
            still_excludes_one = to_exclude & ~tables.cnf([[*clause, variable]])
            clause.append(variable if still_excludes_one else -variable)
        # Drop each literal without which F still implies the clause.
        for literal in list(clause):
            shorter = [other for other in clause if other != literal]
            if not allowed & ~tables.cnf([shorter]):
                clause = shorter
        h.append(clause)
        to_exclude &= tables.cnf([clause])
    return h


def _variables(*formulas: Clauses) -> set[int]:
    return {abs(literal) for clauses in formulas for clause in clauses for literal in clause}


def _without(f: Clauses, take: Collection[int]) -> Clauses:
    """Return F∖G."""
    return [clause for position, clause in enumerate(f, 1) if position not in take]


def _satisfies(assignment: set[int], clauses: Clauses) -> bool:
    return all(assignment.intersection(clause) for clause in clauses)


def _falsifies(assignment: Collection[int], clause: Sequence[int]) -> bool:
    return all(-literal in assignment for literal in clause)
