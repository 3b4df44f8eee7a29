"""What has to hold for a verdict of `equiv`."""

from collections.abc import Iterable, Iterator, Set
from typing import Any

from pqecheck.certificates.audit.encoding import Budget, Encoding, literals, require
from pqecheck.certificates.audit.obligations import Obligations
from pqecheck.certificates.audit.replay import Duty, digest_of
from pqecheck.certificates.audit.rewriting import reduced
from pqecheck.certificates.audit.verify import taken_out
from pqecheck.claims.sides import CountedPair
from pqecheck.problem import Claim, Pair, Problem, Side, variables_in

VERSION, COUNTING_VERSION = 3, 4
FAULTS = ("too-strong", "too-weak")


def digest(pair: Pair) -> str:
    return digest_of([[side.clauses, side.shown] for side in pair])


def duties(pair: Pair, certificate: Any, budget: Budget) -> Iterator[Duty]:
    """VALID takes each side out of the conjunction of both, in which all variables outside Y are quantified."""
    version, reason = certificate["version"], certificate["reason"]
    require(
        version in (VERSION, COUNTING_VERSION), f"this pqecheck reads those of `equiv` up to version {COUNTING_VERSION}"
    )
    require(certificate["digest"] == digest(pair), "the certificate is for another ORIGINAL, RESULT or Y")
    if reason in FAULTS:
        yield from lost(pair, reason, certificate)
        return
    if isinstance(pair, CountedPair):
        from pqecheck.certificates.audit import counts

        require(reason in (None, *counts.FLAWS), "the reason is unknown")
        yield from counts.duties(pair.counted, certificate)
    else:
        require(reason is None, "the reason is unknown, or needs --count")
    for fault in FAULTS if reason is None else ():
        yield from kept(pair, fault, certificate[f"not-{fault}"], budget, f"not-{fault}")


def kept(pair: Pair, fault: str, part: Any, budget: Budget, name: str) -> Iterator[Duty]:
    premise, goal = sides(pair, fault)
    claim, y = instance(premise, goal, part["matching"]), set(premise.shown)
    if part["reduction"] is not None:
        claim = reduced(claim, part["reduction"], budget, y)
    return taken_out(quantified(claim, y), part, f"{name}-step", budget)


def sides(pair: Pair, fault: str) -> tuple[Side, Side]:
    """The one that has a model where there is this fault, and the one that has none."""
    return pair if fault == "too-strong" else pair[::-1]


def instance(premise: Side, goal: Side, matching: Iterable[Any]) -> Claim:
    """The goal side, with the matching put in, as G; and the premise side as H.

    Whatever is put in for hidden variables, a model of G gives one of the goal side with the same y.
    """
    image = {variable: premise.variables + variable for variable in variables_in(goal.clauses)}
    image |= {variable: literals([literal])[0] for variable, literal in matching}
    image |= dict(zip(goal.shown, premise.shown, strict=True))
    g = [[image[x] if x > 0 else -image[-x] for x in clause] for clause in goal.clauses]
    x = {variable for variable in variables_in(g) if variable > premise.variables}
    return Claim(Problem(g, x, range(1, len(g) + 1)), premise.clauses, 0)


def quantified(claim: Claim, y: Set[int]) -> Claim:
    """With every variable outside Y in X, and so with H in F."""
    f = [*claim.problem.clauses, *claim.solution]
    return Claim(Problem(f, variables_in(f).union(claim.problem.quantified) - y, claim.problem.take), [], 0)


def unsatisfiable(goal: Side, window: Any, y: Iterable[int]) -> Encoding:
    return Obligations(Claim(Problem(goal.clauses, set(), []), [], 0)).unsatisfiable(window, y)


def lost(pair: Pair, fault: str, certificate: Any) -> Iterator[Duty]:
    """The model is one of its side and has the assignment's y. The formula says that the other side has one too."""
    (premise, goal), example = sides(pair, fault), certificate["counterexample"]
    y, true = set(literals(example["assignment"])), set(literals(example["model"]))
    require(not any(-literal in true for literal in true), "the model contradicts itself")
    require(not any(map(true.isdisjoint, premise.clauses)), "the model fails a clause that it must satisfy")
    columns = zip(pair.original.shown, premise.shown, goal.shown, strict=True)
    given = [(sign * ours, sign * theirs) for v, ours, theirs in columns for sign in (1, -1) if sign * v in y]
    require(len(given) == len(y), "the assignment has a variable outside Y")
    require(all(literal in true for literal, _ in given), "the model has another y")
    part = certificate["unsatisfiable"]
    yield "unsatisfiable", unsatisfiable(goal, part["window"], [literal for _, literal in given]), part["proof"]
