"""A reference PQE solver: the verifier's steps, which grow H where the verifier would reject it."""

import sys
from collections.abc import Generator, Iterator
from contextlib import closing
from functools import cache, partial
from math import inf

from pqecheck.engine import effort
from pqecheck.engine.context import Context
from pqecheck.engine.cores import short_core
from pqecheck.engine.evidence import Removable, TakenOut
from pqecheck.engine.passes.independent_parts import Part, parts, whole
from pqecheck.engine.passes.simplification import simplified
from pqecheck.engine.passes.thrift import Thrift
from pqecheck.engine.reduced_claim import split_off_free
from pqecheck.engine.reduction import reduce
from pqecheck.engine.schedule import is_large
from pqecheck.engine.verpqe import VerPQE
from pqecheck.errors import Fault
from pqecheck.problem import Claim, Clause, rename, variables_in

ClauseOrPause = Clause | None
"""A clause of H, or None once plugs have gone on for a while."""


def solve(claim: Claim, context: Context) -> Iterator[list[int]]:
    """F implies each clause, so they are of use even if the rest never come."""
    for clause in (_for_large_g if is_large(claim, context) else _for_small_g)(claim, context):
        if clause is not None:
            context.progress.add("solution_clauses")
            context.progress.add("implied")
            yield sorted(clause, key=abs)
    context.progress.set("redundant", len(claim.problem.take))


def _for_large_g(claim: Claim, context: Context) -> Iterator[ClauseOrPause]:
    # A defined variable would count as free, but H cannot mention it.
    reduced = reduce(claim, context.without("definitions")._replace(effort=effort.SOLVING_EFFORT)).claim
    free, rest = split_off_free(reduced)
    yield from (reduced.problem.clauses[position - 1] for position in free)
    for part in parts(rest, context):
        yield from _by_plugs(part, context, counted=False)


def _for_small_g(claim: Claim, context: Context) -> Iterator[ClauseOrPause]:
    found, plugs, size = list[Clause](), 0, len(claim.problem.clauses)
    restart = "simplification" in context.passes and size >= effort.LARGE_F
    with closing(_by_plugs(whole(claim), context, counted=True)) as clauses:
        for clause in clauses:
            if clause is None:
                plugs += effort.PAUSE_PLUGS
            else:
                found.append(clause)
                yield clause
            if restart and (len(found) >= effort.FIRST_CLAUSES or plugs * size >= effort.FIRST_PLUGGING_WORK):
                break
        else:
            return
    claim, names = context.step("simplification", simplified, claim, found)
    context.progress.set("redundant", 0)
    yield from (clause and rename(clause, names) for clause in _by_plugs(whole(claim), context, counted=True))


def _by_plugs(part: Part, context: Context, counted: bool) -> Generator[ClauseOrPause]:
    """Against each removable point, a short clause that F implies and the point's y falsifies."""
    endless = part._replace(origins=range(sys.maxsize))  # nobody asks where a clause came from, and H grows
    with closing(VerPQE(endless, context)) as engine:
        search, names = engine.search, engine.search.formula.names
        # Not yet those of the clauses around a part, which may be in another's X.
        free = sorted(variables_in(search.formula.all_clauses) - search.formula.quantified)
        large = "thrift" in context.passes and len(search.formula.all_clauses) >= effort.LARGE_F
        thrifty = large and {"assumptions", "cores"} <= context.backend.cls.capabilities()
        thrift = cache(partial(Thrift, search, free))

        def cores(removable: Removable | None) -> Iterator[list[int]]:
            if removable is None:
                yield from thrift().cores_between_plugs()
                return
            y = [v if names[v] in removable.point else -v for v in (thrift().free if thrifty else free)]
            if not search.refutes(y):
                raise Fault(f"{context.backend} finds a model for a y that had none")
            yield from thrift().cores(y) if thrifty else [short_core(search, y[::-1])]

        for outcome in engine.take_out_with_pauses(effort.PAUSE_PLUGS if thrifty else inf):
            if isinstance(outcome, TakenOut):
                context.progress.add("redundant", counted * len(outcome.taken))
                continue
            if outcome is None:
                yield None
            for core in context.stepwise("shortening", cores(outcome)):
                search.add(clause := [-literal for literal in core])
                yield rename(clause, names)
