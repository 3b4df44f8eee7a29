"""From a point that some step has found to a counterexample in the user's terms, evaluated before anyone sees it.

The point may cover only one component, so the others get a model here. If one of them has none, the premise
of that half of the claim is false, and the half holds after all.
"""

from collections.abc import Iterable, Sequence
from itertools import chain

from pqecheck.engine.components import extension
from pqecheck.engine.context import Context
from pqecheck.errors import Fault
from pqecheck.problem import Assignment, Claim, Clause
from pqecheck.result import Counterexample

Invalid = tuple[str, Counterexample]


def quantified_variable(claim: Claim) -> Invalid | None:
    for position, clause in enumerate(claim.solution, 1):
        if not claim.problem.quantified.isdisjoint(map(abs, clause)):
            return "quantified-variable", Counterexample(position, [], list(clause))
    return None


def too_strong(claim: Claim, index: int, point: Assignment, context: Context) -> Invalid | None:
    """For a point that falsifies this clause of H. None if F has no model."""
    true = _model(claim, claim.problem.clauses, point, context)
    return None if true is None else ("not-implied", _falsified(claim.solution, [index + 1], true, context))


def too_weak(claim: Claim, point: Assignment, confirm: bool, context: Context) -> Invalid | None:
    """For a point under which F has no model, which `confirm` asks the solver again. None if H ∧ F∖G has none."""
    f, quantified, take = claim.problem
    taken = set(take)
    premises = [*claim.solution, *(clause for position, clause in enumerate(f, 1) if position not in taken)]
    if (true := _model(claim, premises, point, context)) is None:
        return None
    if confirm and extension((x for x in true if abs(x) not in quantified), f, context) is not None:
        raise Fault(f"{context.backend} finds a model for a y that had none; it or the engine is at fault")
    return "not-redundant", _falsified(f, take, true, context)


def completed(
    point: Assignment, clauses: Sequence[Clause], variables: Iterable[int], context: Context
) -> set[int] | None:
    """The point as a model of the clauses, with a value for each of the variables. None if they have no model."""
    unsatisfied = list(filter(set(point).isdisjoint, clauses))
    true = extension(point, unsatisfied, context)
    # A wrong point has no extension either, so only the clauses alone can show that they have no model.
    if true is None and extension((), clauses, context) is None:
        return None
    if true is None or any(map(true.isdisjoint, unsatisfied)):
        raise Fault(f"{context.backend} gave a wrong model")
    true.update([-variable for variable in variables if variable not in true])
    return true


def _model(claim: Claim, clauses: Sequence[Clause], point: Assignment, context: Context) -> set[int] | None:
    mentioned = map(abs, chain(*claim.problem.clauses, *claim.solution)) if claim.sparse else None
    return completed(point, clauses, mentioned or range(1, claim.variables + 1), context)


def _falsified(
    clauses: Sequence[Clause], positions: Iterable[int], true: Assignment, context: Context
) -> Counterexample:
    for position in positions:
        if true.isdisjoint(clauses[position - 1]):
            return Counterexample(position, sorted(true, key=abs), list(clauses[position - 1]))
    raise Fault(f"{context.backend} gave a wrong model")
