"""Simplification: once `solve` has found a few clauses on a large formula, it starts again on a smaller one.

F implies those clauses, so they can join F∖G. The variables of X that G lacks are quantified in F∖G alone, so
eliminating some there changes neither side of the claim. A component that has no clause of G is the same factor on
both sides, and is left out. An H for what remains completes the one for F.

It is not done at first, since it takes as long as a few clauses do, and most G need none.
"""

from collections.abc import Sequence
from itertools import chain

from pqecheck.engine.context import Context
from pqecheck.engine.passes.unit_propagation import fix_failed
from pqecheck.engine.passes.variable_elimination import shrink
from pqecheck.engine.reduction import indexed, reduced
from pqecheck.engine.union_find import components
from pqecheck.problem import Claim, Clause, Problem, Renumbering, variables_in


def simplified(claim: Claim, found: Sequence[Clause], context: Context) -> tuple[Claim, Sequence[int]]:
    """With the old number of each variable. The gaps are closed, since a solver gives a value to each number."""
    (f, x, take), _, variables = claim
    g, taken, clauses = [f[position - 1] for position in take], {position - 1 for position in take}, [*f, *found]
    near = chain.from_iterable(component for component in components(clauses) if not taken.isdisjoint(component))
    rest = [clauses[index] for index in near if index not in taken]
    store = indexed(Claim(Problem(rest, x - variables_in(g), range(1, len(rest) + 1)), [], variables), context)
    fix_failed(store, context)
    shrink(store, context)
    numbers = Renumbering()
    left = list(map(numbers.of, [*g, *reduced(store, context).claim.problem.clauses]))
    problem = Problem(left, set(numbers.of(numbers.keys() & x)), range(1, len(g) + 1))
    return Claim(problem, [], len(numbers.names) - 1), numbers.names
