"""What Y is for `equiv`. Unlike a problem's, it is a closed list: any other variable is its own file's."""

import warnings
from collections.abc import Iterable, Sequence, Set
from itertools import chain

from pqecheck.errors import InputError, InputWarning
from pqecheck.formats.dialects import PROJECTIONS, QUANTIFIERS
from pqecheck.formats.dimacs import Dimacs
from pqecheck.formats.objects import integers
from pqecheck.formats.pqe import RANGE, listed_variables, quantified_in
from pqecheck.problem import Clause, variables_in

Show = str | Iterable[int]
Formulas = Iterable[Sequence[Clause]]

_MOST = 2**20  # numbers in a range; of more, only those count that some clause has


def all_of(last: int, formulas: Formulas, first: int = 1) -> set[int]:
    span = range(first, last + 1)
    return set(span if len(span) <= _MOST else filter(span.__contains__, variables_in(chain(*formulas))))


def listed(show: Show, largest: int, formulas: Formulas, strict: bool) -> list[int]:
    """From `1-20,31`, `none` or numbers."""
    if not isinstance(show, str):
        spans = [(variable, variable) for variable in integers(show, "show")]
    elif (words := show.replace(",", " ").split()) == ["none"]:
        spans = []
    else:
        spans = [(int(match[1]), int(match[2] or match[1])) for match in map(RANGE.fullmatch, words) if match]
        if not words or len(spans) < len(words):
            raise InputError(f"--show: expected variables like 1-20,31 or `none`, found {show[:40]!r}")
    y = set[int]()
    for first, last in spans:
        if not 0 < first <= last:
            cause = f"the range {first}-{last} runs backwards" if first > 0 else f"{first} is no variable"
            raise InputError(f"--show: {cause}")
        y |= all_of(last, formulas, first)
    if isinstance(show, str) and (last := max((last for _, last in spans), default=0)) > largest:
        if strict:
            raise InputError(f"--show: neither file has a variable {last} (refused by --strict)")
        warnings.warn(f"--show: neither file has a variable {last}", InputWarning, stacklevel=2)
    return sorted(y)


def stated(file: Dimacs, everything: Set[int]) -> set[int] | None:
    """What the file says is free, as a problem file does. `everything` are its variables, used or not."""
    keywords = {listing.keyword for listing in file.lists}
    if keywords.isdisjoint(("e", *PROJECTIONS)):
        for line, keyword, _ in (listing for listing in file.lists if listing.keyword != "c take"):
            file.doubt(line, f"`{keyword}` on line {line} is passed over; with nothing quantified, Y is every variable")
        return None
    known = everything if keywords.isdisjoint(PROJECTIONS) else variables_in(file.clauses)
    return _named(file, ("a", *PROJECTIONS)).union(known) - quantified_in(file)


def doubt_another(file: Dimacs, y: Set[int]) -> None:
    """A result need not name Y, but should not name another."""
    lines = [listing.line for listing in file.lists if listing.keyword in (*QUANTIFIERS, *PROJECTIONS)]
    if any(listing.keyword in PROJECTIONS for listing in file.lists):
        differing = _named(file, ("a", *PROJECTIONS)) ^ y
    else:
        used = variables_in(file.clauses) if lines else set()
        differing = (used - _named(file, ["e"])) ^ (used & y)
    if differing:
        cause = f"the result and the original disagree on whether variable {min(differing)} is free"
        file.doubt(lines[0], f"{cause}; the original counts")


def _named(file: Dimacs, keywords: Sequence[str]) -> set[int]:
    return set[int]().union(*(listed_variables(file, listing) for listing in file.lists if listing.keyword in keywords))
