"""Problems: what the lines of a DIMACS file say about X and G."""

import re
from collections.abc import Iterable, Set
from typing import NamedTuple

from pqecheck.errors import InputError
from pqecheck.formats.dialects import PROJECTIONS, QUANTIFIERS, Listing
from pqecheck.formats.dimacs import Dimacs
from pqecheck.formats.header_counts import check_counts, drop_last_zeros, join_wrapped, lone_zero
from pqecheck.formats.solutions import SWAPPED, settle_emptiness
from pqecheck.formats.text import Path, counted
from pqecheck.limits import Limits
from pqecheck.problem import Problem

Take = str | Iterable[int]

RANGE = re.compile(r"([0-9]{1,18})(?:(?:-|\.\.)([0-9]{1,18}))?")
_UNDERSTOOD = (*QUANTIFIERS, *PROJECTIONS, "c take")


class _Named(NamedTuple):
    """The variables of all the lines of one kind, and the first of those."""

    line: int
    variables: set[int]


def words_of(text: str) -> list[str]:
    """Of a list in an argument, which may end as it does in a file."""
    words = text.replace(",", " ").split()
    while words[1:] and words[-1] == "0":
        words.pop()
    return words


def check_take(take: str, where: str) -> list[str]:
    """Its words, if it is well formed."""
    words = words_of(take)
    if words not in (["all"], ["none"]) and not (words and all(map(RANGE.fullmatch, words))):
        raise InputError(f"{where}: expected positions like 3,7-9, `all` or `none`, found {take[:40]!r}")
    return words


def parse_take(take: Take, count: int, where: str) -> list[int]:
    """Positions of G among `count` clauses, from `3,7-9`, `all`, `none` or numbers. Repeats are dropped."""
    if isinstance(take, str):
        words = check_take(take, where)
        if words == ["all"]:
            return list(range(1, count + 1))
        matches = filter(None, map(RANGE.fullmatch, words))
        spans = [(int(match[1]), int(match[2] or match[1])) for match in matches]
    else:
        spans = [(position, position) for position in take]
    for first, last in spans:
        if first > last:
            raise InputError(f"{where}: the range {first}-{last} runs backwards")
        if first < 1 or last > count:
            wrong = first if first < 1 else last
            raise InputError(
                f"{where}: no clause {wrong}; positions count from 1, and F has {counted(count, 'clause')}"
            )
    positions: list[int] = []
    for first, last in sorted(spans):
        positions += range(max(first, positions[-1] + 1 if positions else 1), last + 1)
    return positions


def read_problem(path: Path, take: Take | None, strict: bool, limits: Limits) -> tuple[Problem, Dimacs]:
    file = Dimacs(path, strict, limits)
    join_wrapped(file, file.lists)
    drop_last_zeros(file)
    quantified = quantified_in(file)
    check_problem(file, max(file.variables, max(quantified, default=0)))
    count = len(file.clauses)
    positions = _taken(file) if take is None else parse_take(take, count, f"{file.name}: --take")
    return Problem(file.clauses, quantified, positions), file


def check_problem(file: Dimacs, variables: int) -> None:
    if not file.header:
        file.doubt(1, f"there is no `p cnf` header{lone_zero(file)}")
    if not file.clauses and file.remarks:
        settle_emptiness(file)
    else:
        check_counts(file, variables)


def quantified_in(file: Dimacs) -> frozenset[int]:
    blocks, shown = _blocks(file), dict[str, _Named]()
    for listing in file.lists:
        if listing.keyword in PROJECTIONS:
            named = shown.setdefault(listing.keyword, _Named(listing.line, set()))
            named.variables.update(listed_variables(file, listing))
    if not shown and "e" not in blocks:
        raise file.error(
            file.header[0] if file.header else 1,
            "the file does not say what X is; add `e VARIABLES 0` after the header, "
            "or name Y with `c p show VARIABLES 0`" + f"; {SWAPPED}" * (not blocks),
        )
    quantified = _quantified(file, blocks, shown)
    _doubt_other_lists(file, shown, quantified)
    return quantified


def passed_over(file: Dimacs, quantified: Set[int]) -> list[Listing]:
    """The lists that may have been meant to say what X is. `c p exist` names some of it."""
    others = [x for x in file.lists if x.keyword not in _UNDERSTOOD]
    free = file.used - quantified if others else frozenset()
    return [x for x in others if x.keyword != "c p exist" or not free.isdisjoint(file.numbers(x.line, x.words))]


def _quantified(file: Dimacs, blocks: dict[str, _Named], shown: dict[str, _Named]) -> frozenset[int]:
    if not shown:
        return frozenset(blocks["e"].variables)
    used = file.used
    if "e" not in blocks:
        _doubt_differences(file, shown | blocks, used, "Y is all that either names")
        return used.difference(*(variables for _, variables in (shown | blocks).values()))
    line, quantified = blocks["e"]
    for named in shown.values():
        if both := named.variables & quantified:
            raise file.error(named.line, f"variable {min(both)} is named as free, but is in the `e` block")
    _doubt_differences(file, {"e": _Named(line, set(used - quantified))} | shown, used, "X is the `e` block")
    return frozenset(quantified)


def _blocks(file: Dimacs) -> dict[str, _Named]:
    blocks: dict[str, _Named] = {}
    first_clause, _ = next(file.spans(), (float("inf"), 0))
    for listing in (listing for listing in file.lists if listing.keyword in QUANTIFIERS):
        line, kind, variables = listing.line, listing.keyword, listed_variables(file, listing)
        if line > first_clause:
            raise file.error(line, "a quantifier block must come before the clauses")
        if kind == "a" and variables and "e" in blocks and blocks["e"].variables:
            raise file.error(
                line,
                "an `a` block after the `e` block makes a deeper prefix than PQE has; "
                "put X in the `e` block, and Y before it or in no block",
            )
        if kind == "e" and "a" in blocks and (both := variables & blocks["a"].variables):
            raise file.error(line, f"variable {min(both)} is in both an `a` and an `e` block")
        blocks.setdefault(kind, _Named(line, set())).variables.update(variables)
    return blocks


def _doubt_differences(file: Dimacs, ways: dict[str, _Named], used: Set[int], reading: str) -> None:
    """Each of these ways to name Y is some tool's, and that tool ignores the others."""
    (keyword, first), *others = ways.items()
    for other, (line, variables) in others:
        if differing := (first.variables ^ variables) & used:
            both = f"`{other}` on line {line} and `{keyword}` on line {first.line}"
            file.doubt(line, f"{both} disagree on whether variable {min(differing)} is free; {reading}")


def _doubt_other_lists(file: Dimacs, shown: dict[str, _Named], quantified: Set[int]) -> None:
    beside = "".join(f"`{keyword}` on line {line}" for keyword, (line, _) in list(shown.items())[:1])
    others = {x.keyword: x.line for x in reversed(passed_over(file, quantified))}
    if file.unprojected and shown and quantified:
        others["c t"] = file.unprojected
    for keyword, line in others.items():
        file.doubt(line, f"`{keyword}` on line {line} is passed over; {beside or 'the `e` block'} says what is free")
    if file.header and shown and len(words := file.header[1]) > 4:
        count = len(set[int]().union(*(variables for _, variables in shown.values())))
        if count != int(words[4]):
            file.doubt(
                file.header[0], f"the header says {counted(int(words[4]), 'free variable')}, the file names {count}"
            )


def listed_variables(file: Dimacs, listing: Listing) -> set[int]:
    line, _, words = listing
    tidy = all(map(bytes.isdigit, words)) and max(map(len, words), default=0) < 19
    numbers = list(map(int, words)) if tidy else file.numbers(line, words)
    if numbers[-1:] == [0]:
        numbers.pop()
    else:
        file.doubt(line, "the list of variables has no closing 0")
    if min(numbers, default=1) < 1:
        raise file.error(line, f"expected a variable, found {min(numbers)}")
    return set(numbers)


def _taken(file: Dimacs) -> list[int]:
    lines = [(line, words) for line, keyword, words in file.lists if keyword == "c take"]
    if not lines:
        raise InputError(f"{file.name}: nothing says what G is; add `c take POSITIONS 0`, or give --take")
    positions: set[int] = set()
    for line, words in lines:
        if words[-1] == b"0":
            words = words[:-1]
        elif words != [b"all"]:
            file.doubt(line, "the list of positions has no closing 0")
        text = b" ".join(words).decode(errors="replace") or "none"
        positions.update(parse_take(text, len(file.clauses), f"{file.name}:{line}"))
    return sorted(positions)
