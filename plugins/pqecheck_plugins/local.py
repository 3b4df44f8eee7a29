"""Take from x* only the literals that are needed.

Mending the broken clause with a literal of the model may break others, which are mended in turn. The
model satisfies them all, so this ends; it has the point's y, so only variables of X change. A repair
of a few literals cares about a few clauses, and its plug excludes every point where those hold.
"""

from pqecheck import Boundary, Repair, Strategy


class Local(Strategy):
    """Changes only the few variables that have to change."""

    near = True

    def repair(self, boundary: Boundary) -> Repair:
        return Repair(values=needed_literals(boundary))


def needed_literals(boundary: Boundary) -> list[int]:
    """ω: literals of the model that make the point a model too, in the order they were needed."""
    clauses, occurrences = boundary.formula.clauses, boundary.formula.occurrences
    current, omega = set(boundary.point), []
    pending = list(boundary.broken)
    for index in pending:
        if current.isdisjoint(clauses[index]):
            literal = min(
                (literal for literal in clauses[index] if literal in boundary.model),
                key=lambda literal: len(occurrences[-literal]),
            )
            omega.append(literal)
            current.remove(-literal)
            current.add(literal)
            pending += occurrences[-literal]
    return omega
