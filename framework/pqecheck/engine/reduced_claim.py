"""Takes out what the reduction leaves of a large G.

No repair can mend a clause with no variable of X, so those have to be implied, and are checked in bulk.
Plugs take out the others, part by part. A removable point of the reduced claim is carried back as its
values for the user's Y, since the reduction fails for the same y as the claim that it came from.
"""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from contextlib import closing
from functools import cache, partial
from itertools import repeat
from operator import neg

from pqecheck.engine.context import Context
from pqecheck.engine.evidence import Evidence, Reduction, Removable, TakenOut
from pqecheck.engine.passes.independent_parts import Part, neighbourhoods, parts
from pqecheck.engine.passes.known_gates import halves, swept
from pqecheck.engine.passes.simulation import simulated
from pqecheck.engine.passes.splitting import not_implied_by_gates
from pqecheck.engine.verpqe import VerPQE
from pqecheck.problem import Assignment, Claim, variables_in


def take_out(
    reduction: Reduction, original: Claim, context: Context, sweep: bool = False, definitions: int = 0
) -> Iterator[TakenOut | Removable]:
    """A goal or a part that fails gives a point, and stays. The others still leave.

    With `sweep` the first premises are known gates. `definitions` counts those of a goal's gates, which are the last.
    """
    rewrites, reduced = reduction
    free, rest = split_off_free(reduced) if "bulk" in context.passes else ([], reduced)
    clauses, asked = [*reduced.problem.clauses, *reduced.solution], [position - 1 for position in free]
    premises: Sequence[int] = range(len(reduced.problem.take), len(clauses))
    if sweep or definitions:
        with context.progress.step("gates", lambda: {"goals": len(asked), "premises": len(premises)}):
            goals = [clauses[index] for index in asked]
            premises = [index for index in halves(clauses, definitions, goals) if index in premises]
            settled = set(swept(reduced.solution, goals, context) if sweep else ())
            asked = [index for place, index in enumerate(asked) if place not in settled]
    if asked and "simulation" in context.passes:
        with context.progress.step("simulation", lambda: {"goals": len(asked)}):
            settled = simulated([clauses[index] for index in asked], rewrites, context)
            asked = [index for place, index in enumerate(asked) if place not in settled]
    stay, mentioned = set[int](), cache(partial(variables_in, clauses))
    given, goals = ([clauses[index] for index in indices] for indices in (premises, asked))
    halved = len(premises) - bisect_left(premises, len(clauses) - definitions)
    for places, point in not_implied_by_gates(given, halved, goals, context) if asked else ():
        yield from repeat(_carried_back(point, mentioned(), original), len(places))
        stay.update(asked[place] + 1 for place in places)
    for part in parts(rest, context):
        if nearby := _in_a_neighbourhood(part, context):
            yield nearby
            continue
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
    hidden = {*quantified, *map(neg, quantified)}
    free = [position for position in take if hidden.isdisjoint(f[position - 1])]
    return free, claim._replace(problem=claim.problem._replace(take=sorted(set(take).difference(free))))


def _in_a_neighbourhood(part: Part, context: Context) -> TakenOut | None:
    for window in neighbourhoods(part) if "windows" in context.passes else ():
        with closing(VerPQE(window, context)) as engine:
            if taken := engine.briefly():
                return taken
    return None


def _carried_back(point: Assignment, mentioned: set[int], original: Claim) -> Removable:
    """Only the variables that its clauses mention count: a solver also gives values to others."""
    variables = mentioned - original.problem.quantified
    return Removable({x for x in point if abs(x) in variables and abs(x) <= original.variables})
