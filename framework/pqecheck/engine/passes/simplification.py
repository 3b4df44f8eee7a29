"""Simplification: work on a large formula that turns out long goes on with a smaller one.

A long search is a plain SAT question, so a copy of it can lose variables of Y too. The prover solves the original
again, and so needs no record of that.

`solve` also starts again after a few clauses or plugs; sooner would not pay, since most G need fewer. F implies the
clauses, so they can join F∖G. The variables of X that G lacks are quantified in F∖G alone, so eliminating some there
changes neither side of the claim. A component that has no clause of G is the same factor on both sides, and is left
out. An H for what remains completes the one for F.
"""

from collections.abc import Sequence, Set
from itertools import chain

from pqecheck.engine.components import extension
from pqecheck.engine.context import Context
from pqecheck.engine.guarded_backend import GuardedBackend
from pqecheck.engine.passes.sweeping import equivalences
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
    shrunk = _shrunk(_merged(rest, equivalences(rest, context)), x - variables_in(g), variables, context)
    numbers = Renumbering()
    left = list(map(numbers.of, [*g, *shrunk]))
    problem = Problem(left, set(numbers.of(numbers.keys() & x)), range(1, len(g) + 1))
    return Claim(problem, [], len(numbers.names) - 1), numbers.names


def solved_by_a_copy(sat: GuardedBackend, assumptions: Sequence[int], context: Context) -> bool:
    """Whether the solver, which keeps its clauses, has a model. If so, it has found one."""
    equal = equivalences(sat.clauses, context)
    clauses = [*_merged(sat.clauses, equal), *([literal] for literal in assumptions)]
    sat.add(equal)  # its later searches gain too
    model = extension((), _shrunk(clauses, variables_in(clauses), sat.variables, context), context)
    if model is None:
        sat.add([[-literal for literal in assumptions]])  # as if it had learnt that
    elif not sat.solve([*assumptions, *model]):
        raise sat.fault("gave a wrong model, or the engine is at fault: a model of a simplified copy does not extend")
    return model is not None


def _merged(clauses: Sequence[Clause], equal: Sequence[Clause]) -> list[Clause]:
    """With the same models. Of equivalent literals, only the first is still in the other clauses."""
    first = {-clause[0]: clause[1] for clause in equal if len(clause) == 2}.get
    return [*(tuple(map(first, clause, clause)) for clause in clauses), *equal]


def _shrunk(clauses: Sequence[Clause], x: Set[int], variables: int, context: Context) -> Sequence[Clause]:
    """With the same projection on the variables that are left, among which are all outside `x`."""
    claim = Claim(Problem(clauses, x, range(1, len(clauses) + 1)), [], variables)
    store = indexed(claim, context._replace(certifying=False))
    fix_failed(store, context)
    shrink(store, context)
    return reduced(store, context).claim.problem.clauses
