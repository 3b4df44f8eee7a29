"""Like `local`, but each literal is set only at points where a clause calls for it.

`local` sets all its literals everywhere, and so fails where one that was not needed breaks a clause. Here
the repair is a small program: "if one of these clauses is false by now, make this literal true". It
goes on with steps that this point does not need but its neighbours may. The plugs are larger,
and on random formulas ten to fifty times fewer.
"""

from pqecheck import Boundary, Gate, Repair, Strategy
from pqecheck_plugins.local import needed_literals


class Cascade(Strategy):
    """Like local, but flips each variable only where a clause calls for it."""

    near = True

    def __init__(self, lookahead: int = 2, steps: int = 100) -> None:
        """After the steps that the point needs, add up to `lookahead` rounds, while there are fewer than `steps`."""
        self._lookahead = lookahead
        self._steps = steps

    def repair(self, boundary: Boundary) -> Repair:
        clauses = boundary.formula.clauses
        occurrences = boundary.formula.occurrences
        quantified = boundary.formula.quantified
        first, *later = needed_literals(boundary)
        used = {abs(literal) for literal in [first, *later]}
        # The indices of the clauses that may be false after the steps so far, at this point or at another.
        at_risk = {*boundary.broken, *occurrences[-first]}.difference(occurrences[first])
        gates = []

        def flip_if_needed(literal: int) -> None:
            """Add a step that leaves the literal false only if it was, and the clauses at risk hold without it."""
            conditions: list[tuple[int, ...]] = [(-literal,)]
            for index in occurrences[literal]:
                if index in at_risk:
                    conditions.append(tuple(other for other in clauses[index] if other != literal))
            gates.append(Gate(-literal, tuple(conditions)))
            at_risk.difference_update(occurrences[literal])
            at_risk.update(occurrences[-literal])

        for literal in later:
            flip_if_needed(literal)
        for _ in range(self._lookahead):
            for index in sorted(at_risk):
                if index not in at_risk or len(gates) >= self._steps:
                    continue
                spare = [x for x in clauses[index] if abs(x) in quantified and abs(x) not in used]
                if spare:
                    literal = min(spare, key=lambda literal: len(occurrences[-literal]))
                    used.add(abs(literal))
                    flip_if_needed(literal)
        return Repair(values=[first], gates=gates)
