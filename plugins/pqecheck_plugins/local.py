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
    """Return literals of the model that make the point a model too, in the order in which they were needed."""
    clauses = boundary.formula.clauses
    occurrences = boundary.formula.occurrences
    current = set(boundary.point)
    needed = []
    pending = list(boundary.broken)
    for index in pending:  # the list grows as it is read
        if current.isdisjoint(clauses[index]):
            # Take the literal that puts the fewest other clauses at risk.
            candidates = [literal for literal in clauses[index] if literal in boundary.model]
            literal = min(candidates, key=lambda literal: len(occurrences[-literal]))
            needed.append(literal)
            current.remove(-literal)
            current.add(literal)
            pending += occurrences[-literal]
    return needed
