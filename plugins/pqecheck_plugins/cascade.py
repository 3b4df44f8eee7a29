"""Like `local`, but each literal is set only at points where a clause calls for it.

`local` sets all of ω everywhere, and so fails where a literal that was not needed breaks a clause. Here
the repair is a small program: "if one of these clauses is false by now, make this literal true". It
goes on past ω, with steps that this point does not need but its neighbours may. The plugs are larger,
and on random formulas ten to fifty times fewer.
"""

from pqecheck import Boundary, Gate, Repair, Strategy
from pqecheck_plugins.local import needed_literals


class Cascade(Strategy):
    """Like local, but flips each variable only where a clause calls for it."""

    near = True

    def __init__(self, lookahead: int = 2, steps: int = 100) -> None:
        """Past ω, add up to `lookahead` rounds of steps, while there are fewer than `steps`."""
        self._lookahead, self._steps = lookahead, steps

    def repair(self, boundary: Boundary) -> Repair:
        clauses, occurrences = boundary.formula.clauses, boundary.formula.occurrences
        first, *omega = needed_literals(boundary)
        used = {abs(first), *map(abs, omega)}
        at_risk = {*boundary.broken, *occurrences[-first]}.difference(occurrences[first])
        gates = []

        def flip_if_needed(literal: int) -> None:
            # The literal stays false if it was false and the clauses at risk hold without it.
            callers = (clauses[index] for index in occurrences[literal] if index in at_risk)
            rests = (tuple(other for other in clause if other != literal) for clause in callers)
            gates.append(Gate(-literal, ((-literal,), *rests)))
            at_risk.difference_update(occurrences[literal])
            at_risk.update(occurrences[-literal])

        for literal in omega:
            flip_if_needed(literal)
        for _ in range(self._lookahead):
            for index in sorted(at_risk):
                spare = [x for x in clauses[index] if abs(x) in boundary.formula.quantified and abs(x) not in used]
                if spare and index in at_risk and len(gates) < self._steps:
                    literal = min(spare, key=lambda literal: len(occurrences[-literal]))
                    used.add(abs(literal))
                    flip_if_needed(literal)
        return Repair(values=[first], gates=gates)
