"""Why an answer that is INVALID may be the right one to another question."""

from collections.abc import Iterator, Sequence
from itertools import chain

from pqecheck.claims.equiv import EquivReading
from pqecheck.claims.sources import CnfSource
from pqecheck.formats.phrases import counted, some
from pqecheck.problem import Claim, Clause, variables_in
from pqecheck.result import Counterexample

_KEEP_NUMBERS = "If so, pair the variables with --map, or name them in `c 12 NAME` lines for --by-name."


def verify_hints(claim: Claim, reason: str, example: Counterexample) -> Iterator[str]:
    """Yield what else a solution in CNF may have been meant as."""
    f, x, take = claim.problem
    h = claim.solution
    is_full_elimination = len(take) == len(f)
    if not is_full_elimination and reason != "not-implied":
        return
    known = variables_in(f).union(x)

    if reason == "not-implied":
        new = (variables_in([example.literals]) - known) or (variables_in(h) - known)
        if new:
            yield f"Variable {min(new)} is not in the problem, so it is free. If it is H's own, try `equiv`."
    if not is_full_elimination:
        return
    if reason == "quantified-variable":
        yield "If H is a preprocessor's result, which may keep variables of X, try `equiv`."
    if not variables_in(h) <= known - x:
        sign = _renumbering(f, max(known, default=0), h)
        if sign:
            yield f"H may be renumbered: {sign}. {_KEEP_NUMBERS}"


def equiv_hints(reading: EquivReading) -> Iterator[str]:
    """Yield what else a pair may have been meant as."""
    original, result = reading.original, reading.result
    y = set(reading.claim.original.shown)
    if generated := [naming.written for naming in original.namings if naming.generated and naming.variable in y]:
        yield f"Y has variables that look generated, {some(generated)}; --hide leaves them out."
    if reading.unconfirmed and isinstance(result, CnfSource) and result.file and result.clauses:
        last = max(y, default=0)
        if 0 < result.declared < last:
            sign = f"its header counts {counted(result.declared, 'variable')}, and Y has a variable {last}"
        else:
            sign = _renumbering(reading.claim.original.clauses, original.largest, result.clauses)
        if sign:
            yield f"RESULT may be renumbered: {sign}. {_KEEP_NUMBERS}"


def _renumbering(original: Sequence[Clause], variables: int, result: Sequence[Clause]) -> str:
    """Return why the result seems to have numbers of its own, if it does. The original has so many variables."""
    order = _first_uses(result)
    has_no_gap = len(order) == max(order, default=0)
    if len(order) < 2 or not has_no_gap:
        return ""
    if len(order) != variables:
        return f"it uses the numbers 1 to {len(order)} with no gap, in place of {variables}"
    if order == sorted(order) and order != _first_uses(original):
        return "its variables are numbered in the order of their first use"
    return ""


def _first_uses(clauses: Sequence[Clause]) -> list[int]:
    return list(dict.fromkeys(map(abs, chain.from_iterable(clauses))))
