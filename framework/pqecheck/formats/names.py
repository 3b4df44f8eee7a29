"""The names that comments give to variables: `c 12 NAME` in feature models, `c latch 12 NAME` in circuits."""

import re
from collections.abc import Iterable
from unicodedata import normalize

from pqecheck.errors import InputError
from pqecheck.formats.dimacs import Dimacs

_NAMING = re.compile(r"c\s+(?:(?:latch|var|variable)\s+)?([1-9][0-9]{0,17})\$?(?:\s*(?::|=|-+>))?\s+(.+)", re.I)
# A clause that is commented out, or a count.
_NO_NAME = re.compile(r"[-+.\d\s]+$|(variables|vars|clauses|literals)\b", re.I)
_CLAUSE = re.compile(r"(-?\d+\s+)*0")


def names_in(comments: Iterable[bytes]) -> dict[int, str]:
    found = (_NAMING.fullmatch(_decoded(comment)) for comment in comments)
    return {int(match[1]): match[2] for match in found if match and not _NO_NAME.match(match[2])}


def common_names(one: Dimacs, other: Dimacs) -> dict[int, int]:
    """For each variable of the one file, in order, that of the other with the same name."""
    ours, theirs = _namings(one), _namings(other)
    forth, back = dict[int, int](), dict[int, int]()
    for name in filter(theirs.__contains__, ours):
        for file, namings in ((one, ours[name]), (other, theirs[name])):
            if len(namings) > 1:
                (first, _), (second, line), *_ = namings.items()
                raise file.error(line, f"variables {first} and {second} are both named {name!r}")
        ((a, line),), ((b, other_line),) = ours[name].items(), theirs[name].items()
        for file, at, variable, partner, known in ((one, line, a, b, forth), (other, other_line, b, a, back)):
            if known.setdefault(variable, partner) != partner:
                raise file.error(at, f"variable {variable} has two names, which are two variables in the other file")
    if not forth:
        raise InputError(f"{one.name} and {other.name} have no name in common; --by-name needs lines like `c 12 NAME`")
    return dict(sorted(forth.items()))


def _namings(file: Dimacs) -> dict[str, dict[int, int]]:
    """For each name, its variables and their lines. A name that is missed here would go unchecked.

    So one like `2007` or `Variables` counts too, unless it is a header's count or its variable has a better one.
    """
    plain, namings = names_in(file.comments.values()), dict[str, dict[int, int]]()
    counts = {(file.declared, "variables"), (file.declared, "vars"), (len(file.clauses), "clauses")}
    for line, comment in file.comments.items():
        if match := _NAMING.fullmatch(_decoded(comment)):
            variable, name = int(match[1]), match[2]
            unlikely = variable in plain or (variable, name) in counts or _CLAUSE.fullmatch(name)
            if not (unlikely and _NO_NAME.match(name)):
                namings.setdefault(" ".join(normalize("NFC", name).split()), {}).setdefault(variable, line)
    return namings


def _decoded(comment: bytes) -> str:
    try:
        return comment.decode().strip()
    except UnicodeDecodeError:
        return comment.decode("cp1252", errors="replace").strip()
