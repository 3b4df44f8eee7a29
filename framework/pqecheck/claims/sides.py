"""The two formulas of `equiv` as clauses, once Y is known and their variables are paired."""

from collections.abc import Mapping, Sequence, Set
from functools import cached_property
from itertools import chain, count
from typing import NamedTuple

from pqecheck.claims.counting import Count, count_models
from pqecheck.claims.encoding import encode
from pqecheck.claims.graph_source import Formula, GraphSource
from pqecheck.claims.pairing import Pairing
from pqecheck.claims.projection import Projection
from pqecheck.claims.sources import CnfSource
from pqecheck.problem import Pair, Side, renamed


class CountedPair(Pair):
    """The claim that the result is also decomposable and deterministic, so that its models can be counted."""

    source: GraphSource
    literals: Mapping[int, int]
    """Of the result's inputs, by edge."""
    unlisted: int
    """How many variables of Y the sides do not list, since neither uses them."""

    @cached_property
    def counted(self) -> Count:
        [root], side = self.source.roots, self.result
        found = count_models(self.source.graph, root, self.literals, set(side.shown), side.variables)
        return found._replace(total=found.total << self.unlisted)


class Sides(NamedTuple):
    pair: Pair
    visible: Sequence[Mapping[int, int] | None]
    """For each side, the user's literal for each variable that may be shown; None if the numbers are the user's."""
    hidden_inputs: int = 0
    """How many inputs of the result, if it is a graph, are outside Y."""


def sides_of(
    original: Formula,
    result: Formula,
    projection: Projection,
    pairing: Pairing,
    size: int | None,
) -> Sides:
    """Return both formulas over Y. With the `size` of Y, the pair is one to be counted."""
    y = _written_out(projection, original, result, pairing)
    if isinstance(original, CnfSource) and isinstance(result, CnfSource):
        if pairing.literals is None:
            return Sides(Pair(_as_it_is(original, y), _as_it_is(result, y)), (None, None))
        if pairing.rule == "by name":
            return in_own_numbers(original, result, y, pairing.literals)

    # Otherwise the result takes the original's numbers. Its variables with no partner come next, and then the gates.
    above = max([original.ceiling, *y])
    unused = count(max([above, *map(abs, (pairing.literals or {}).values())]) + 1)
    if isinstance(result, GraphSource):
        literals = {edge: pairing.partner(result.literals[edge]) or next(unused) for edge in result.used_edges}
        return _with_graph_as_result(original, result, y, literals, above, size)

    if pairing.literals is None:
        first, first_visible = _original_side(original, y, max(above, result.largest))
        return Sides(Pair(first, _as_it_is(result, y)), (first_visible, None))

    literals = dict(pairing.literals)
    for variable in sorted(result.used - pairing.literals.keys()):
        literals[variable] = next(unused)
    largest = max(map(abs, literals.values()), default=0)
    first, first_visible = _original_side(original, y, max(above, largest))
    second = Side(renamed(result.clauses, literals), y, max([largest, *y]))
    return Sides(Pair(first, second), (first_visible, _inverse(literals)))


def _written_out(projection: Projection, original: Formula, result: Formula, pairing: Pairing) -> list[int]:
    """Return Y in order. Of a huge range, it has only the variables that one of the formulas uses."""
    if not projection.ranges:
        return sorted(projection.listed)
    partners = (abs(pairing.partner(variable)) for variable in result.used)
    used = {variable for variable in chain(original.used, partners) if variable in projection}
    return sorted(projection.listed | used)


def _with_graph_as_result(
    original: Formula, result: GraphSource, y: Sequence[int], literals: Mapping[int, int], above: int, size: int | None
) -> Sides:
    """Return the sides for a result whose inputs, by edge, become these literals."""
    inputs = set(map(abs, literals.values()))
    above = max([above, *inputs])
    first, first_visible = _original_side(original, y, above)
    second, second_visible = _encoded(result, literals, y, max(above, first.variables))

    pair = Pair(first, second)
    if size is not None:
        pair = CountedPair(first, second)
        pair.source = result
        pair.literals = literals
        pair.unlisted = size - len(y)
    return Sides(pair, (first_visible, second_visible), hidden_inputs=len(inputs.difference(y)))


def _original_side(original: Formula, y: Sequence[int], above: int) -> tuple[Side, dict[int, int] | None]:
    """Return the original in its own numbers, with any gates after `above`, and its entry in `Sides.visible`."""
    if isinstance(original, GraphSource):
        return _encoded(original, original.literals, y, above)
    return _as_it_is(original, y), None


def in_own_numbers(original: CnfSource, result: CnfSource, y: Sequence[int], literals: Mapping[int, int]) -> Sides:
    """Return two CNFs that keep their numbers. A variable of Y with no partner gets an unused one."""
    partners = _inverse(literals)
    unused = count(result.ceiling + 1)
    theirs = [partners.get(variable) or next(unused) for variable in y]
    shown = list(map(abs, theirs))
    side = _as_it_is(result, shown)
    visible = None
    negated = {-literal for literal in theirs if literal < 0}
    if negated:  # a name stands for the negation of its variable, so the clauses have to be turned to match
        visible = {variable: -variable if variable in negated else variable for variable in result.used | negated}
        side = side._replace(clauses=renamed(result.clauses, visible))
    return Sides(Pair(_as_it_is(original, y), side), (None, visible))


def _as_it_is(source: CnfSource, shown: Sequence[int]) -> Side:
    return Side(source.clauses, shown, max(source.variables, max(shown, default=0)))


def _encoded(
    source: GraphSource, literals: Mapping[int, int], y: Sequence[int], above: int
) -> tuple[Side, dict[int, int]]:
    """Return a graph as clauses, with its gates after `above`, and its variables that may be shown."""
    free: Set[int] = set(y)
    hidden = [edge for edge, literal in literals.items() if abs(literal) not in free]
    definitions, [root], gates = encode(source.graph, source.roots, literals, above, hidden)
    visible = {variable: variable for variable in map(abs, literals.values()) if variable in free}
    return Side([*definitions, [root]], y, gates[-1], len(definitions)), visible


def _inverse(literals: Mapping[int, int]) -> dict[int, int]:
    return {abs(new): old if new > 0 else -old for old, new in literals.items()}
