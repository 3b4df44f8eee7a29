"""A reference PQE solver: the verifier's steps, which grow H where the verifier would reject it."""

import sys
from collections.abc import Generator, Iterator
from contextlib import closing
from functools import cache, partial
from itertools import islice

from pqecheck.engine import effort
from pqecheck.engine.context import Context
from pqecheck.engine.cores import short_core
from pqecheck.engine.evidence import Removable
from pqecheck.engine.passes.independent_parts import Part, parts, whole
from pqecheck.engine.passes.simplification import simplified
from pqecheck.engine.passes.thrift import Thrift
from pqecheck.engine.reduced_claim import split_off_free
from pqecheck.engine.reduction import reduce
from pqecheck.engine.schedule import is_large
from pqecheck.engine.verpqe import VerPQE
from pqecheck.errors import Fault
from pqecheck.problem import Assignment, Claim, Clause, rename, variables_in


def solve(claim: Claim, context: Context) -> Iterator[list[int]]:
    """F implies each clause, so they are of use even if the rest never come."""
    for clause in _clauses(claim, context):
        context.progress.add("solution_clauses")
        context.progress.add("implied")
        yield sorted(clause, key=abs)
    context.progress.set("redundant", len(claim.problem.take))


def _clauses(claim: Claim, context: Context) -> Iterator[Clause]:
    if not is_large(claim, context):
        yield from _for_small_g(claim, context)
        return
    # A defined variable would count as free, but H cannot mention it.
    reduced = reduce(claim, context.without("definitions")._replace(effort=effort.SOLVING_EFFORT)).claim
    free, rest = split_off_free(reduced)
    yield from (reduced.problem.clauses[position - 1] for position in free)
    for part in parts(rest, context):
        yield from _by_plugs(part, context, counted=False)


def _for_small_g(claim: Claim, context: Context) -> Iterator[Clause]:
    found: list[Clause] = []
    restart = "simplification" in context.passes and len(claim.problem.clauses) >= effort.THRIFTY_COUNT
    with closing(_by_plugs(whole(claim), context, counted=True)) as clauses:
        for clause in islice(clauses, effort.FIRST_CLAUSES if restart else None):
            found.append(clause)
            yield clause
    if restart and len(found) == effort.FIRST_CLAUSES:
        claim, names = context.step("simplification", simplified, claim, found)
        context.progress.set("redundant", 0)
        yield from (rename(clause, names) for clause in _by_plugs(whole(claim), context, counted=True))


def _by_plugs(part: Part, context: Context, counted: bool) -> Generator[Clause]:
    """Against each removable point, a short clause that F implies and the point's y falsifies."""
    endless = part._replace(origins=range(sys.maxsize))  # nobody asks where a clause came from, and H grows
    with closing(VerPQE(endless, context)) as engine:
        search, names = engine.search, engine.search.formula.names
        # Not yet those of the clauses around a part, which may be in another's X.
        free = sorted(variables_in(search.formula.all_clauses) - search.formula.quantified)
        large = "thrift" in context.passes and len(search.formula.all_clauses) >= effort.THRIFTY_COUNT
        thrifty = large and {"assumptions", "cores"} <= context.backend.cls.capabilities()
        thrift = cache(partial(Thrift, search, free))

        def cores(point: Assignment) -> Iterator[list[int]]:
            y = [v if names[v] in point else -v for v in (thrift().free if thrifty else free)]
            if not search.refutes(y):
                raise Fault(f"{context.backend} finds a model for a y that had none")
            yield from thrift().cores(y) if thrifty else [short_core(search, y[::-1])]

        for outcome in engine.take_out():
            if isinstance(outcome, Removable):
                for core in context.stepwise("shortening", cores(outcome.point)):
                    search.add(clause := [-literal for literal in core])
                    yield rename(clause, names)
            elif counted:
                context.progress.add("redundant", len(outcome.taken))
