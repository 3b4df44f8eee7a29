"""The formulas that a VALID of version 1 refutes: one for H, and one for each step.

A proof fits only the formula that it was found for, so these cannot be upgraded to today's.
"""

from collections.abc import Iterator

from pqecheck.certificates.audit.format import Certificate, needed
from pqecheck.certificates.audit.obligations import FormulaBuilder, Obligation
from pqecheck.certificates.audit.rejection import Budget, require
from pqecheck.problem import Claim


def obligations(claim: Claim, certificate: Certificate, budget: Budget) -> Iterator[Obligation]:
    """Yield the refutations, and raise Rejected unless the steps take out exactly G."""
    builder = FormulaBuilder(claim, budget=budget)
    f, h = claim.problem.clauses, claim.solution
    implied = needed(certificate.implied, "implied")
    cnf = builder.start(implied.window, len(f))
    cnf.clauses.append([cnf.falsified(clause, {}) for clause in h])
    yield Obligation("implied", cnf, implied.proof)

    removal = needed(certificate.removal, "steps")
    waiting = set(claim.problem.take)
    removed: set[int] = set()
    for number, (take, part) in enumerate(zip(removal.steps, removal.redundant, strict=True), 1):
        require(waiting.issuperset(take), f"step {number} takes a wrong clause")
        forbidden = removed.intersection(part.window) | set(take).intersection(part.window)
        require(not forbidden, f"clause {min(forbidden, default=0)} may not be in this window")
        cnf = builder.start(part.window, len(f) + len(h))
        cnf.clauses.append([cnf.falsified(f[position - 1], {}) for position in take])
        for repair in part.repairs:
            image = cnf.image(repair, claim.problem.quantified)
            suspects = sorted(builder.touched(image).union(take) - removed)
            builder.pay_for_plug(cnf, suspects)
            cnf.add_premise(sorted({cnf.falsified(f[position - 1], image) for position in suspects}))
        yield Obligation(f"step-{number}", cnf, part.proof)
        removed.update(take)
        waiting.difference_update(take)
    require(not waiting, "the steps do not take out all of G")
