"""Turns a point that some step has found into a counterexample in the user's terms, which is evaluated first.

The point may cover only one component, so the others get a model here. If one of them has none, the premise of that
half of the claim is false, and the half holds after all.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from pqecheck.engine.components import extension
from pqecheck.engine.context import Context
from pqecheck.errors import Fault
from pqecheck.problem import Assignment, Claim, Clause, variables_in
from pqecheck.result import Counterexample


class Invalid(NamedTuple):
    """Why H is no solution."""

    reason: str
    example: Counterexample


def quantified_variable(claim: Claim) -> Invalid | None:
    """Return the first clause of H that holds a variable of X, if there is one."""
    for position, clause in enumerate(claim.solution, 1):
        if not claim.problem.quantified.isdisjoint(map(abs, clause)):
            return Invalid("quantified-variable", Counterexample(position, [], list(clause)))
    return None


def too_strong(claim: Claim, index: int, point: Assignment, context: Context) -> Invalid | None:
    """Return a model of F that extends a point which falsifies this clause of H, or None if F has no model."""
    model = completed(point, claim.problem.clauses, _variables(claim), context)
    if model is None:
        return None
    return Invalid("not-implied", _falsified(claim.solution, [index + 1], model, context))


def too_weak(claim: Claim, point: Assignment, ask_again: bool, context: Context) -> Invalid | None:
    """Return a model of H ∧ F∖G that extends a removable point, or None if that formula has no model.

    With `ask_again`, the solver has to confirm that F has no model with the point's y.
    """
    f, quantified, take = claim.problem
    taken = set(take)
    premises = [*claim.solution, *(clause for position, clause in enumerate(f, 1) if position not in taken)]
    model = completed(point, premises, _variables(claim), context)
    if model is None:
        return None
    y = (literal for literal in model if abs(literal) not in quantified)
    if ask_again and extension(y, f, context) is not None:
        raise Fault(f"{context.backend} finds a model for a y that had none; it or the engine is at fault")
    return Invalid("not-redundant", _falsified(f, take, model, context))


def completed(
    point: Assignment, clauses: Sequence[Clause], variables: Iterable[int], context: Context
) -> set[int] | None:
    """Return the point as a model of the clauses, with a value for each of the variables, or None if they have none."""
    unsatisfied = list(filter(set(point).isdisjoint, clauses))
    model = extension(point, unsatisfied, context)
    # A wrong point has no extension either, so only the clauses alone can show that they have no model.
    if model is None and extension((), clauses, context) is None:
        return None
    if model is None or any(map(model.isdisjoint, unsatisfied)):
        raise Fault(f"{context.backend} gave a wrong model")
    model.update([-variable for variable in variables if variable not in model])
    return model


def _variables(claim: Claim) -> Iterable[int]:
    """Return the variables that a counterexample gives a value."""
    if claim.sparse:
        return variables_in([*claim.problem.clauses, *claim.solution])
    return range(1, claim.variables + 1)


def _falsified(
    clauses: Sequence[Clause], positions: Iterable[int], model: Assignment, context: Context
) -> Counterexample:
    """Return the first clause at these positions that the model falsifies, as a counterexample."""
    for position in positions:
        if model.isdisjoint(clauses[position - 1]):
            return Counterexample(position, sorted(model, key=abs), list(clauses[position - 1]))
    raise Fault(f"{context.backend} gave a wrong model")
