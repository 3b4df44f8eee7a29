"""What a certificate of version 1 has to refute for VALID: one formula for H, and one for each step."""

from collections.abc import Iterator
from typing import Any

from pqecheck.certificates.audit.encoding import Budget, Encoding, literals, require
from pqecheck.certificates.audit.obligations import Obligations
from pqecheck.problem import Claim


def duties(claim: Claim, certificate: Any, budget: Budget) -> Iterator[tuple[str, Encoding, Any]]:
    obligations, removed = Obligations(claim, (), budget), set[int]()
    (f, x, g), h, _ = claim
    cnf = obligations.start(certificate["implied"]["window"], len(f))
    cnf.clauses.append([cnf.false(clause, {}) for clause in h])
    yield "implied", cnf, certificate["implied"]["proof"]
    waiting = set(g)
    for number, step in enumerate(certificate["steps"], 1):
        take = literals(step["take"])
        require(waiting.issuperset(take), f"step {number} takes a wrong clause")
        gone = set(filter(removed.__contains__, window := literals(step["window"]))) | set(window).intersection(take)
        require(not gone, f"clause {min(gone, default=0)} may not be in this window")
        cnf = obligations.start(step["window"], len(f) + len(h))
        cnf.clauses.append([cnf.false(f[position - 1], {}) for position in take])
        for repair in step["repairs"]:
            image = cnf.image(repair, x)
            positions = sorted(obligations.touched(image).union(take) - removed)
            obligations.afford(cnf, positions)
            cnf.premise(sorted({cnf.false(f[position - 1], image) for position in positions}))
        yield f"step-{number}", cnf, step["proof"]
        removed.update(take)
        waiting.difference_update(take)
    require(not waiting, "the steps do not take out all of G")
