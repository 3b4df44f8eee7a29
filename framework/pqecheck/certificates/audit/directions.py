"""What has to hold for one direction of a pair: wherever the premise side has a model, the goal side has one."""

from collections.abc import Iterable, Iterator, Sequence, Set

from pqecheck.certificates.audit.format import Certificate, Window, digest_of, needed
from pqecheck.certificates.audit.obligations import FormulaBuilder, Obligation
from pqecheck.certificates.audit.rejection import Budget, require
from pqecheck.certificates.audit.rewriting import reduced
from pqecheck.certificates.audit.tseitin import Encoding
from pqecheck.certificates.audit.verify import consistent, taken_out
from pqecheck.problem import Claim, Pair, Problem, Side, renamed, variables_in


def digest(pair: Pair) -> str:
    return digest_of([[side.clauses, side.shown] for side in pair])


def holds(premise: Side, goal: Side, certificate: Certificate, key: str, budget: Budget) -> Iterator[Obligation]:
    """Yield the proofs that take the goal side out of the conjunction of both, with all but Y quantified."""
    removal = needed(certificate.directions.get(key), key)
    y = set(premise.shown)
    claim = as_claim(premise, goal, needed(removal.matching, "matching"))
    if removal.reduction is not None:
        claim = reduced(claim, removal.reduction, budget, y)
    yield from taken_out(quantified_outside(y, claim), removal, f"{key}-step", budget)


def fails(premise: Side, goal: Side, y: Sequence[int], certificate: Certificate) -> Iterator[Obligation]:
    """Check that the premise side has a model under the assignment, and yield the proof that the goal side has none.

    `y` has the numbers that the assignment uses for the variables that the sides show.
    """
    witness = needed(certificate.counterexample, "counterexample")
    assignment = set(witness.assignment)
    model = consistent(needed(witness.model, "model"), "model")
    require(not any(map(model.isdisjoint, premise.clauses)), "the model fails a clause that it must satisfy")
    of_premise = []
    of_goal = []
    for variable, premise_variable, goal_variable in zip(y, premise.shown, goal.shown, strict=True):
        for sign in (1, -1):
            if sign * variable in assignment:
                of_premise.append(sign * premise_variable)
                of_goal.append(sign * goal_variable)
    require(len(of_goal) == len(assignment), "the assignment has a variable outside Y")
    require(model.issuperset(of_premise), "the model has another y")
    part = needed(certificate.unsatisfiable, "unsatisfiable")
    yield Obligation("unsatisfiable", no_model(goal, part.window, of_goal), part.proof)


def as_claim(premise: Side, goal: Side, matching: Iterable[Sequence[int]]) -> Claim:
    """Return the claim whose G is the goal side, with the matching put in, and whose H is the premise side.

    Whatever is put in for hidden variables, a model of G gives one of the goal side with the same y. So the matching
    needs no check, provided that it cannot change Y.
    """
    image = {variable: premise.variables + variable for variable in variables_in(goal.clauses)}
    for variable, literal in matching:
        image[variable] = literal
    image.update(zip(goal.shown, premise.shown, strict=True))
    g = renamed(goal.clauses, image)
    x = {variable for variable in variables_in(g) if variable > premise.variables}
    return Claim(Problem(g, x, range(1, len(g) + 1)), premise.clauses, 0)


def quantified_outside(y: Set[int], claim: Claim) -> Claim:
    """Return the claim with every variable outside Y in X, and so with H as a part of F."""
    f = [*claim.problem.clauses, *claim.solution]
    x = variables_in(f).union(claim.problem.quantified) - y
    return Claim(Problem(f, x, claim.problem.take), [], 0)


def no_model(side: Side, window: Window, literals: Iterable[int]) -> Encoding:
    """Return the formula for: the side has no model with these literals."""
    claim = Claim(Problem(side.clauses, set(), []), [], 0)
    return FormulaBuilder(claim).unsatisfiable(window, literals)
