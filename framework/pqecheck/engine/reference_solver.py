"""A reference PQE solver: the verifier's steps, which grow H where the verifier would reject it."""

import sys
from collections.abc import Iterator
from contextlib import closing
from functools import cache

from pqecheck.engine import effort
from pqecheck.engine.context import Context
from pqecheck.engine.cores import Thrifty, nearest_first, short_core
from pqecheck.engine.evidence import Removable
from pqecheck.engine.passes.independent_parts import Part, parts, whole
from pqecheck.engine.reduced_claim import split_off_free
from pqecheck.engine.reduction import reduce
from pqecheck.engine.schedule import is_large
from pqecheck.engine.search import Search
from pqecheck.engine.verpqe import VerPQE
from pqecheck.errors import Fault
from pqecheck.problem import Claim, Clause, rename, variables_in


def solve(claim: Claim, context: Context) -> Iterator[list[int]]:
    """F implies each clause, so they are of use even if the rest never come."""
    for clause in _clauses(claim, context):
        context.progress.add("solution_clauses")
        context.progress.add("implied")
        yield sorted(clause, key=abs)
    context.progress.set("redundant", len(claim.problem.take))


def _clauses(claim: Claim, context: Context) -> Iterator[Clause]:
    if not is_large(claim, context):
        yield from _by_plugs(whole(claim), context, counted=True)
        return
    # A defined variable would count as free, but H cannot mention it.
    reduced = reduce(claim, context.without("definitions")._replace(effort=effort.SOLVING_EFFORT)).claim
    free, rest = split_off_free(reduced)
    yield from (reduced.problem.clauses[position - 1] for position in free)
    for part in parts(rest, context):
        yield from _by_plugs(part, context, counted=False)


def _by_plugs(part: Part, context: Context, counted: bool) -> Iterator[Clause]:
    """Against each removable point, a short clause that F implies and the point's y falsifies."""
    endless = part._replace(origins=range(sys.maxsize))  # nobody asks where a clause came from, and H grows
    with closing(VerPQE(endless, context)) as engine:
        search, names = engine.search, engine.search.formula.names
        large = "thrift" in context.passes and len(search.formula.all_clauses) >= effort.THRIFTY_COUNT
        thrifty = Thrifty(search) if large and {"assumptions", "cores"} <= context.backend.cls.capabilities() else None
        # Not yet those of the clauses around a part, which may be in another's X.
        own = sorted(variables_in(search.formula.all_clauses) - search.formula.quantified)
        ordered = cache(lambda: nearest_first(own, search) if thrifty else own)
        for outcome in engine.take_out():
            if isinstance(outcome, Removable):
                y = [v if names[v] in outcome.point else -v for v in ordered()]
                for clause in context.stepwise("shortening", _clauses_from(y, search, thrifty)):
                    yield rename(clause, names)
            elif counted:
                context.progress.add("redundant", len(outcome.taken))


def _clauses_from(y: list[int], search: Search, thrifty: Thrifty | None) -> Iterator[Clause]:
    """The clause against this y. Removable points come in runs, so a large formula gets those for the next ones too."""
    if not search.refutes(y):
        raise Fault(f"{search.context.backend} finds a model for a y that had none")
    while True:
        search.add(clause := [-literal for literal in short_core(thrifty or search, y)])
        yield clause
        if not thrifty or not search.has_boundary_point():
            return
        thrifty.credit += effort.SHORTENING_WAGE
        y = search.values(list(map(abs, y)))
        if set(clause).isdisjoint(y) or not (search.propagates(y) or search.refutes(y, effort.SHORTENING_CONFLICTS)):
            return
