"""What Y is for `equiv`. Unlike a problem's, it is a closed list: any other variable is its own file's."""

import re
from collections.abc import Iterable, Iterator, Sequence, Set
from fnmatch import fnmatchcase
from itertools import chain

from pqecheck.errors import InputError, doubt
from pqecheck.formats import dialects
from pqecheck.formats.dialects import PROJECTIONS, QUANTIFIERS
from pqecheck.formats.dimacs import Dimacs
from pqecheck.formats.names import Naming
from pqecheck.formats.pqe import RANGE, listed_variables, passed_over, quantified_in, words_of
from pqecheck.formats.python_values import integers
from pqecheck.formats.text import as_string, read_text
from pqecheck.limits import Limits
from pqecheck.problem import Clause, variables_in

Show = str | Iterable[int]
Hide = str | Iterable[str]
Formulas = Iterable[Sequence[Clause]]

MOST = 2**20  # numbers in a range; of more, only those count that some clause has


def all_of(last: int, formulas: Formulas, first: int = 1) -> set[int]:
    span = range(first, last + 1)
    return set(span if len(span) <= MOST else filter(span.__contains__, variables_in(chain(*formulas))))


def listed(
    show: Show, largest: int, formulas: Formulas, namings: Sequence[Naming], strict: bool, limits: Limits
) -> set[int]:
    """From `1-20,31`, names, `@FILE`, `none` or numbers."""
    if not isinstance(show, str):
        spans = [("show", variable, variable) for variable in integers(show, "show")]
    elif show.startswith("@") and (path := show[1:]):
        spans = [(where, *span) for where, text in _lines(path, limits) for span in _spans(text, namings, where)]
        if not spans:
            doubt(f"{path}: it lists no variable, so Y is empty; `--show none` says that on purpose", strict)
    else:
        spans = [("--show", *span) for span in _spans(show, namings, "--show")]
    y = set[int]()
    for where, first, last in spans:
        if not 0 < first <= last:
            cause = f"the range {first}-{last} runs backwards" if first > 0 else f"{first} is no variable"
            raise InputError(f"{where}: {cause}")
        y |= all_of(last, formulas, first)
    if isinstance(show, str) and (last := max((last for _, _, last in spans), default=0)) > largest:
        doubt(f"--show: neither file has a variable {last}", strict)
    return y


def hidden(hide: Hide, namings: Sequence[Naming], strict: bool, others: Sequence[Naming] = ()) -> set[int]:
    """The variables that have one of these names, or fit one of these patterns. `others` are the result's names."""
    variables = set[int]()
    for text in [hide] if isinstance(hide, str) else hide:
        if not isinstance(text, str):
            raise InputError(f"hide: expected names or patterns, found {type(text).__name__}")
        for name, found in _lookups(text, namings):
            if not found and not any(found for _, found in _lookups(name, others)):
                doubt(f"--hide: the files have no variable named {name!r}", strict)
            variables |= found
    return variables


def stated(file: Dimacs, everything: Set[int]) -> set[int] | None:
    """What the file says is free, as a problem file does. `everything` are its variables, used or not."""
    keywords = {listing.keyword for listing in file.lists}
    if keywords.isdisjoint(("e", *PROJECTIONS)):
        return None
    known = everything if keywords.isdisjoint(PROJECTIONS) else file.used
    return _named(file, ("a", *PROJECTIONS)).union(known) - quantified_in(file)


def doubt_everything(file: Dimacs) -> None:
    """The file states no Y, but may have been meant to."""
    for line, keyword, _ in passed_over(file, frozenset()) + [x for x in file.lists if x.keyword == "a"]:
        file.doubt(line, f"`{keyword}` on line {line} is passed over; with nothing quantified, Y is every variable")
    if file.projected:
        cause = "this line asks for a projection, but no list follows, so Y is every variable"
        file.doubt(file.projected, f"{cause}; add `c p show VARIABLES 0`, or give --show")


def doubt_another(file: Dimacs, y: Set[int]) -> bool:
    """A result need not name Y, but should not name another. Returns whether it names this one."""
    lines = [listing.line for listing in file.lists if listing.keyword in (*QUANTIFIERS, *PROJECTIONS)]
    if any(listing.keyword in PROJECTIONS for listing in file.lists):
        differing = _named(file, ("a", *PROJECTIONS)) ^ y
    else:
        used = file.used if lines else frozenset()
        differing = (used - _named(file, ["e"])) ^ (used & y)
    if differing:
        cause = f"the result and the original disagree on whether variable {min(differing)} is free"
        file.doubt(lines[0], f"{cause}; the original counts, unless --show is given")
    return bool(lines) and not differing


def _named(file: Dimacs, keywords: Sequence[str]) -> set[int]:
    return set[int]().union(*(listed_variables(file, listing) for listing in file.lists if listing.keyword in keywords))


def _lines(path: str, limits: Limits) -> Iterator[tuple[str, str]]:
    """Each with its place. A whitelist of Coprocessor may have comments, zeros, and literals for variables."""
    for line, data in enumerate(read_text(path, limits).split(b"\n"), 1):
        text, listing = as_string(data), dialects.listing(line, data.strip())
        if listing and listing.keyword in PROJECTIONS:
            text = b" ".join(listing.words).decode(errors="replace")
        if not re.fullmatch(r"(c(\s.*)?|#.*|[0\s]*)", text):
            yield f"{path}:{line}", re.sub(r"(?<![^\s,])-(?=\d)", "", text)


def _spans(text: str, namings: Sequence[Naming], where: str) -> Iterator[tuple[int, int]]:
    words = words_of(text)
    if words == ["none"]:
        return
    for name, found in [(word, set[int]()) for word in words] if _numeric(words) else _lookups(text, namings):
        if match := RANGE.fullmatch(name):
            yield int(match[1]), int(match[2] or match[1])
        elif not found:
            raise InputError(f"{where}: expected variables like 1-20,31, their names or `none`, found {name[:40]!r}")
        else:
            yield from zip(found, found, strict=True)


def _numeric(words: Sequence[str]) -> bool:
    return bool(words) and all(map(RANGE.fullmatch, words))


def _lookups(text: str, namings: Sequence[Naming]) -> Iterator[tuple[str, set[int]]]:
    """A name may hold commas and spaces, so the text is split at those only where it is no name."""
    pattern = (text := text.strip()).replace("[", "[[]")
    found = {x.variable for x in namings if text in (x.written, x.name)}
    found = found or {x.variable for x in namings if "*" in text and fnmatchcase(x.name, pattern)}
    pieces = list(filter(str.strip, text.split("," if "," in text else None)))
    if found or pieces in ([], [text]):
        yield text, found
    else:
        for piece in pieces:
            yield from _lookups(piece, namings)
