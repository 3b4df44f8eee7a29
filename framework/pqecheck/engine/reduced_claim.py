"""Takes out what the reduction leaves of a large G.

No repair can mend a clause with no variable of X, so those have to be implied, and are checked in bulk.
Plugs take out the others, part by part. A removable point of the reduced claim is carried back as its
values for the user's Y, since the reduction fails for the same y as the claim that it came from.
"""

from collections.abc import Iterator
from contextlib import closing
from functools import cache, partial
from itertools import repeat

from pqecheck.engine.context import Context
from pqecheck.engine.evidence import Evidence, Removable, TakenOut
from pqecheck.engine.passes.bulk_implication import not_implied
from pqecheck.engine.passes.independent_parts import parts
from pqecheck.engine.passes.known_gates import swept
from pqecheck.engine.verpqe import VerPQE
from pqecheck.problem import Assignment, Claim, variables_in


def take_out(reduced: Claim, original: Claim, context: Context, sweep: bool = False) -> Iterator[TakenOut | Removable]:
    """A goal or a part that fails gives a point, and stays. The others still leave. `sweep` is for known gates."""
    free, rest = split_off_free(reduced) if "bulk" in context.passes else ([], reduced)
    clauses = [*reduced.problem.clauses, *reduced.solution]
    premises = range(len(reduced.problem.take), len(clauses))
    stay, mentioned = set[int](), cache(partial(variables_in, clauses))
    asked = free
    if sweep:
        with context.progress.step("gates", lambda: {"goals": len(asked)}):
            settled = set(swept(reduced.solution, [clauses[position - 1] for position in free], context))
            asked = [position for index, position in enumerate(free) if index not in settled]
    for indices, point in (
        not_implied(clauses[premises.start :], [clauses[p - 1] for p in asked], context) if asked else ()
    ):
        yield from repeat(_carried_back(point, mentioned(), original), len(indices))
        stay.update(map(asked.__getitem__, indices))
    for part in parts(rest, context):
        with closing(VerPQE(part, context)) as engine:
            for outcome in engine.take_out():
                if isinstance(outcome, Removable):
                    yield _carried_back(outcome.point, variables_in(map(clauses.__getitem__, part.origins)), original)
                    break
                yield outcome
    if implied := [position - 1 for position in free if position not in stay]:  # last, since the parts have used them
        yield TakenOut(implied, Evidence(premises))


def split_off_free(claim: Claim) -> tuple[list[int], Claim]:
    """The positions of the clauses of G with no variable of X, and the claim in which they have stayed in F."""
    f, quantified, take = claim.problem
    free = [position for position in take if quantified.isdisjoint(map(abs, f[position - 1]))]
    return free, claim._replace(problem=claim.problem._replace(take=sorted(set(take).difference(free))))


def _carried_back(point: Assignment, mentioned: set[int], original: Claim) -> Removable:
    """Only the variables that its clauses mention count: a solver also gives values to others."""
    variables = mentioned - original.problem.quantified
    return Removable({x for x in point if abs(x) in variables and abs(x) <= original.variables})
