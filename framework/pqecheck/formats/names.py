"""The names that comments give to variables: `c 12 NAME` in feature models, `c latch 12 NAME` in circuits.

A file with none of those may have the name first.
"""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple
from unicodedata import normalize

from pqecheck.problem import Problem

# Not compiled here, which would take 3 ms of each start: most runs ask for no name.
_NAMING = r"(?i)c\s+(?:(?:latch|var|variable|kconfig_variable)\s+)?([1-9][0-9]{0,17})(\$?)(?:\s*(?::|=|-+>))?\s+(.+)"
_NAME_FIRST = r"c\s+([^\s\d-]\S*)((?:\s+(?:-?[1-9][0-9]{0,17}|TRUE|FALSE))+)"
_NO_NAME = r"(?i)[-+.\d\s]+$|(variables|vars|clauses|literals)\b"  # perhaps a clause, or a count
_CLAUSE = r"(-?\d+\s+)*0"
# Kconfig's types, and a default. Those that are also plain words count only after a name in capitals.
_TYPED = (
    r"""("[^"]*"|\S+) (?:(?:choice_|hidden_)?bool|tristate|(?:non|ghost_)bool(?: .*)?)"""
    r"""|("?[A-Z0-9]+_\w*"?) (?:int|hex|string|bool)(?: .*)?"""
)
_QUOTED = r"""(["'|`])(.+)\1|(“)(.+)”"""
_AUXILIARY = " (auxiliary)"
_GENERATED = r"(?i)[^\s!]+!\d+|_X\d+(_m)?|_*(aux|fresh|tse[iy]tin)_?\d+|@RESERVED_\w+|__VISIBILITY__.*|PREDICATE_.*"


class Naming(NamedTuple):
    variable: int
    written: str
    name: str
    """Without quotes, a type or a mark."""
    line: int
    marked: bool = False
    """As a variable that the encoding has added."""
    comment: str = ""
    sign: int = 1
    first: bool = False
    """Whether the name stands before the number, as prose may too."""

    @property
    def literal(self) -> int:
        return self.sign * self.variable

    @property
    def generated(self) -> bool:
        """Whether it is marked, or looks as if it should be."""
        return self.marked or looks_generated(self.name)


def looks_generated(name: str) -> bool:
    return bool(re.fullmatch(_GENERATED, name))


def plain(name: str) -> str:
    """The same however it was typed or saved."""
    return " ".join(normalize("NFC", name).split())


def namings_in(comments: Mapping[int, str], variables: int = 0, clauses: int = 0) -> list[Naming]:
    """From comments by line. A name that is missed here would go unchecked by `--by-name`.

    So one like `2007` or `Variables` counts too, unless it is one of these counts or its variable has a better one.
    """
    matches = ((line, re.fullmatch(_NAMING, text)) for line, text in comments.items())
    found = [_naming(line, match) for line, match in matches if match]
    if not (named := {x.variable for x in found if not re.match(_NO_NAME, x.written)}):
        found += (x for line, text in comments.items() for x in _bits(line, text))
    counts = {(variables, "variables"), (variables, "vars"), (clauses, "clauses")}
    return [
        x
        for x in found
        if not (
            re.match(_NO_NAME, x.written)
            and (x.variable in named or x[:2] in counts or re.fullmatch(_CLAUSE, x.written))
        )
    ]


def namings_of(problem: Problem) -> list[Naming]:
    return namings_in(dict(enumerate(map(str.strip, problem.comments))))


def believable(namings: Sequence[Naming]) -> Sequence[Naming]:
    """None, if each could as well be a count or a part of a clause."""
    return () if all(x.first or re.match(_NO_NAME, x.written) for x in namings) else namings


def names_of(namings: Sequence[Naming]) -> dict[int, str]:
    """To show to the user."""
    uses = Counter(x.name for x in namings)
    return {x.variable: "!" * (x.sign < 0) + (x.name if uses[x.name] == 1 else x.written) for x in namings}


def latch_names(namings: Sequence[Naming]) -> dict[int, str]:
    """As `names_of`, but a latch that drives several wires goes by the first, if that tells it from the others."""
    names, latches = names_of(namings), {x.variable for x in namings if x.comment.startswith("c latch ")}
    short = {v: name.partition(" ")[0] if v in latches else name for v, name in names.items()}
    return short if len(set(short.values())) == len(short) else names


def spelled(literals: Iterable[int], names: Mapping[int, str]) -> list[str]:
    return [("!" * (x < 0) + names.get(abs(x), str(abs(x)))).removeprefix("!!") for x in literals]


def _bits(line: int, comment: str) -> Iterator[Naming]:
    """CBMC's `c NAME LITERAL…`, from the lowest bit up. A constant bit is no variable."""
    if match := re.fullmatch(_NAME_FIRST, comment):
        for index, word in enumerate(words := match[2].split()):
            name = plain(match[1]) + f"[{index}]" * (len(words) > 1)
            if not word.isalpha():
                yield Naming(abs(int(word)), name, name, line, False, comment, -1 if word[0] == "-" else 1, True)


def _naming(line: int, match: re.Match[str]) -> Naming:
    written = plain(match[3])
    name = written.removesuffix(_AUXILIARY)
    marked = bool(match[2]) or name != written
    if typed := re.fullmatch(_TYPED, name):
        name = typed[1] or typed[2]
    if quoted := re.fullmatch(_QUOTED, name):
        name = quoted[2] or quoted[4]
    return Naming(
        int(match[1]), written, name.removeprefix("$").strip(), line, marked or name.startswith("$"), match[0]
    )
