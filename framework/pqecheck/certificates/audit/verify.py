"""What has to hold for a verdict of `verify`."""

from collections.abc import Iterable, Iterator
from itertools import chain

from pqecheck.certificates.audit.format import Certificate, Removal, digest_of, needed
from pqecheck.certificates.audit.obligations import FormulaBuilder, Obligation
from pqecheck.certificates.audit.rejection import Budget, require
from pqecheck.certificates.audit.rewriting import reduced
from pqecheck.claims.options import Options, ProblemSource, SolutionSource
from pqecheck.claims.verify import VerifyReading, read_verify
from pqecheck.problem import Claim


def read(problem: ProblemSource, solution: SolutionSource, options: Options, _: Certificate) -> VerifyReading:
    return read_verify(problem, solution, options)


def digest(claim: Claim) -> str:
    problem = claim.problem
    return digest_of([problem.clauses, sorted(problem.quantified), sorted(problem.take), claim.solution])


def obligations(claim: Claim, certificate: Certificate, budget: Budget) -> Iterator[Obligation]:
    """Yield the proofs on which the verdict rests, and raise Rejected for whatever else is wrong."""
    require(certificate.digest == digest(claim), "the certificate is for another F, X, G or H")
    if certificate.reason is None:
        return _valid(claim, certificate, budget)
    return _invalid(claim, certificate)


def _valid(claim: Claim, certificate: Certificate, budget: Budget) -> Iterator[Obligation]:
    """H is over Y, F implies it, and under it the steps take all of G out, one after the other."""
    require(not _quantified_clauses(claim), "H holds a variable of X")
    if certificate.old_formulas:
        from pqecheck.certificates.audit import version1  # no other certificate has to trust it

        yield from version1.obligations(claim, certificate, budget)
        return
    implied = needed(certificate.implied, "implied")
    yield Obligation("implied", FormulaBuilder(claim).implied(implied.window), implied.proof)
    if certificate.all_of_f:  # more goals only make the claim stronger
        claim = claim._replace(problem=claim.problem._replace(take=range(1, len(claim.problem.clauses) + 1)))
    removal = needed(certificate.removal, "steps")
    if removal.reduction is not None:
        claim = reduced(claim, removal.reduction, budget)
    yield from taken_out(claim, removal, "step", budget)


def taken_out(claim: Claim, removal: Removal, name: str, budget: Budget) -> Iterator[Obligation]:
    """Yield the proofs that the steps take G out of F."""
    require(sorted(chain(*removal.steps)) == sorted(claim.problem.take), "the steps do not take out exactly G")
    groups = [sorted(part.steps) for part in removal.redundant]
    every_step = list(range(1, len(removal.steps) + 1))
    require(all(groups) and sorted(chain(*groups)) == every_step, "a step has no proof, or two")
    builder = FormulaBuilder(claim, removal.steps, budget)
    for numbers, part in zip(groups, removal.redundant, strict=True):
        yield Obligation(f"{name}-{numbers[0]}", builder.redundant(numbers, part.window, part.repairs), part.proof)


def consistent(literals: Iterable[int], name: str) -> set[int]:
    """Return the literals as a set, and reject the certificate if one is the negation of another."""
    true = set(literals)
    require(not any(-literal in true for literal in true), f"the {name} contradicts itself")
    return true


def _invalid(claim: Claim, certificate: Certificate) -> Iterator[Obligation]:
    """The counterexample satisfies and falsifies what its reason says."""
    witness = needed(certificate.counterexample, "counterexample")
    position = needed(witness.clause, "clause")
    if certificate.reason == "quantified-variable":
        require(position in _quantified_clauses(claim), "the named clause of H holds no variable of X")
        return
    require(not _quantified_clauses(claim), "H holds a variable of X, which is another reason")
    f, h, g = claim.problem.clauses, claim.solution, set(claim.problem.take)
    if certificate.reason == "not-implied":
        require(1 <= position <= len(h), "H has no such clause")
        falsified = h[position - 1]
        satisfied = f
    else:
        require(certificate.reason == "not-redundant", "the reason is unknown")
        require(position in g, "G has no such clause")
        falsified = f[position - 1]
        satisfied = [*h, *(clause for place, clause in enumerate(f, 1) if place not in g)]
    true = consistent(witness.assignment, "assignment")
    require(all(-literal in true for literal in falsified), "the assignment does not falsify the named clause")
    require(not any(map(true.isdisjoint, satisfied)), "the assignment fails a clause that it must satisfy")
    if certificate.reason == "not-redundant":
        part = needed(certificate.unsatisfiable, "unsatisfiable")
        formula = FormulaBuilder(claim).unsatisfiable(part.window, witness.assignment)
        yield Obligation("unsatisfiable", formula, part.proof)


def _quantified_clauses(claim: Claim) -> list[int]:
    """Return the positions of the clauses of H that hold a variable of X."""
    x = claim.problem.quantified
    return [position for position, clause in enumerate(claim.solution, 1) if not x.isdisjoint(map(abs, clause))]
