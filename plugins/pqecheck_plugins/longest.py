"""The paper's simplest plug: x* works under this y, so exclude this y."""

from pqecheck import Boundary, Repair, Strategy


class Longest(Strategy):
    """The paper's longest plug, which excludes one y."""

    def repair(self, boundary: Boundary) -> Repair:
        quantified = boundary.formula.quantified
        free = boundary.formula.free
        return Repair(
            values=[literal for literal in boundary.model if abs(literal) in quantified],
            cube=[literal for literal in boundary.model if abs(literal) in free],
        )
