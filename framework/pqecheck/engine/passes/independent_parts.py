"""Parts: clauses that share no variable of X are taken out apart, so that their plugs add up and do not multiply.

With y fixed, the parts have no variable in common. So F has a model with that y exactly if each part has,
and a repair of one part touches no clause of another. The clauses of H and F∖G outside a part still say
which y matter. They go along as its H, and their variables count as free there.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, compress, filterfalse
from operator import neg
from typing import NamedTuple

from pqecheck.engine import effort
from pqecheck.engine.context import Context
from pqecheck.problem import Claim, Clause, Problem, variables_in


class Part(NamedTuple):
    claim: Claim
    origins: Sequence[int]
    """For each clause of its F and then of its H, the index in the F and H that it came from."""


def whole(claim: Claim) -> Part:
    return Part(claim, range(len(claim.problem.clauses) + len(claim.solution)))


def parts(claim: Claim, context: Context) -> Iterator[Part]:
    if not claim.problem.take:
        return
    for part in context.stepwise("parts", _parts(claim)) if "parts" in context.passes else [whole(claim)]:
        context.progress.add("parts")
        yield part


def neighbourhoods(part: Part) -> Iterator[Part]:
    """If its H is large: the part with only those clauses of H that have its variables, and then with one ring more.

    Fewer premises make the claim stronger, and the near ones are mostly enough.
    """
    (f, _, _), h, _ = part.claim
    near: Iterable[Clause] = f
    for _ in range(2 if len(h) >= effort.BATCH + len(f) / effort.WINDOW_SHARE else 0):
        literals = {literal for variable in variables_in(near) for literal in (variable, -variable)}
        inside = list(map(literals.issuperset, h))
        if sum(inside) > effort.WINDOW_SHARE * len(h):
            return
        origins = [*part.origins[: len(f)], *compress(part.origins[len(f) :], inside)]
        yield Part(part.claim._replace(solution=list(compress(h, inside))), origins)
        near = chain(f, filterfalse(literals.isdisjoint, h))


def _parts(claim: Claim) -> Iterator[Part]:
    """Those that have a clause of G, the smallest first. The clauses with no variable of X make up one."""
    from pqecheck.engine.union_find import components

    (f, quantified, take), h, variables = claim
    clauses, taken = [*f, *h], {position - 1 for position in take}
    hidden = {*quantified, *map(neg, quantified)}
    blocks = list(map(hidden.intersection, f))
    surroundings = components(clauses)
    home = {index: number for number, component in enumerate(surroundings) for index in component}
    for own in sorted((c for c in components(blocks) if not taken.isdisjoint(c)), key=len):
        outside = {index for number in set(map(home.__getitem__, own)) for index in surroundings[number]}
        around = sorted(outside.difference(own) - taken)
        x = {abs(literal) for index in own for literal in blocks[index]}
        positions = [position for position, index in enumerate(own, 1) if index in taken]
        problem = Problem([clauses[index] for index in own], x, positions)
        yield Part(Claim(problem, [clauses[index] for index in around], variables), own + around)
