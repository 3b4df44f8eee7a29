"""The names that comments give to variables: `c 12 NAME` in feature models, `c latch 12 NAME` in circuits.

A file with none of those may have the name first.
"""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple
from unicodedata import normalize

from pqecheck.problem import Problem

# These patterns are left to `re` to compile when they are used. That takes 3 ms, and most runs ask for no name.
_NUMBER_FIRST = (
    r"(?i)c\s+(?:(?:latch|var|variable|kconfig_variable)\s+)?"
    r"(?P<variable>[1-9][0-9]{0,17})(?P<mark>\$?)"
    r"(?:\s*(?::|=|-+>))?\s+(?P<name>.+)"
)
_NAME_FIRST = r"c\s+(?P<name>[^\s\d-]\S*)(?P<bits>(?:\s+(?:-?[1-9][0-9]{0,17}|TRUE|FALSE))+)"
# What follows the number in a clause that is commented out, or in a count like `c 12 variables`.
_DOUBTFUL = r"(?i)[-+.\d\s]+$|(variables|vars|clauses|literals)\b"
_REST_OF_A_CLAUSE = r"(-?\d+\s+)*0"
# A name, then one of Kconfig's types, and perhaps a default.
_TYPED = (
    r"""("[^"]*"|\S+) (?:(?:choice_|hidden_)?bool|tristate|(?:non|ghost_)bool(?: .*)?)"""
    # The types that are also plain words count only after a name in capitals.
    r"""|("?[A-Z0-9]+_\w*"?) (?:int|hex|string|bool)(?: .*)?"""
)
_QUOTED = r"""(["'|`])(?P<straight>.+)\1|“(?P<curly>.+)”"""
_AUXILIARY = " (auxiliary)"
# The names that encoders give to the variables that they add.
_GENERATED = r"(?i)[^\s!]+!\d+|_X\d+(_m)?|_*(aux|fresh|tse[iy]tin)_?\d+|@RESERVED_\w+|__VISIBILITY__.*|PREDICATE_.*"


class Naming(NamedTuple):
    """A name that one comment gives to one variable."""

    variable: int
    written: str
    """The name as the comment has it."""
    name: str
    """The name without quotes, a type or a mark."""
    line: int
    marked: bool = False
    """Whether the comment marks the variable as one that the encoding has added."""
    comment: str = ""
    sign: int = 1
    """This is -1 if the name stands for the negation of the variable."""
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
    """Return whether a name is like those that encoders make up, such as `k!12` or `aux_3`."""
    return bool(re.fullmatch(_GENERATED, name))


def plain(name: str) -> str:
    """Return a name in a form that is the same however it was typed or saved."""
    return " ".join(normalize("NFC", name).split())


def unquoted(text: str) -> str:
    """Return a text without the double quotes around it, which a spreadsheet may put around each cell."""
    match = re.fullmatch(r'"((?:[^"]|"")+)"', text)
    return match[1].replace('""', '"') if match else text


def namings_in(comments: Mapping[int, str], variables: int = 0, clauses: int = 0) -> list[Naming]:
    """Return the namings in a file's comments, which are given by line. The two numbers are the file's counts.

    A name that is missed here would go unchecked by `--by-name`. So a doubtful one like `2007` or `Variables` is kept,
    unless it is plainly a clause or one of those counts, or its variable has a better name.
    """
    found = []
    for line, text in comments.items():
        if match := re.fullmatch(_NUMBER_FIRST, text):
            found.append(_naming(line, match))
    well_named = {naming.variable for naming in found if not _is_doubtful(naming)}
    if not well_named:
        for line, text in comments.items():
            found += _bit_namings(line, text)

    counts = {(variables, "variables"), (variables, "vars"), (clauses, "clauses")}

    def is_no_name(naming: Naming) -> bool:
        return _is_doubtful(naming) and (
            naming.variable in well_named
            or (naming.variable, naming.written) in counts
            or bool(re.fullmatch(_REST_OF_A_CLAUSE, naming.written))
        )

    return [naming for naming in found if not is_no_name(naming)]


def namings_of(problem: Problem) -> list[Naming]:
    """Return the namings in the comments of a problem."""
    return namings_in({line: comment.strip() for line, comment in enumerate(problem.comments)})


def believable(namings: Sequence[Naming]) -> Sequence[Naming]:
    """Return the namings, or none of them if each could as well be prose, a count or a part of a clause."""
    if all(naming.first or _is_doubtful(naming) for naming in namings):
        return ()
    return namings


def names_of(namings: Sequence[Naming]) -> dict[int, str]:
    """Return the name to show for each variable. Names that would look alike are shown as they were written."""
    uses = Counter(naming.name for naming in namings)
    names = {}
    for naming in namings:
        name = naming.name if uses[naming.name] == 1 else naming.written
        names[naming.variable] = name if naming.sign > 0 else f"!{name}"
    return names


def latch_names(namings: Sequence[Naming]) -> dict[int, str]:
    """Return what `names_of` does, but with only the first wire of each latch, if the names then still differ."""
    names = names_of(namings)
    short = dict(names)
    for naming in namings:
        if naming.comment.startswith("c latch "):
            short[naming.variable] = names[naming.variable].partition(" ")[0]
    return short if len(set(short.values())) == len(short) else names


def spelled(literals: Iterable[int], names: Mapping[int, str]) -> list[str]:
    """Return each literal by name, or else by number, with `!` for a negation."""
    words = []
    for literal in literals:
        name = names.get(abs(literal), str(abs(literal)))
        word = name if literal > 0 else f"!{name}"
        words.append(word.removeprefix("!!"))  # the name may be a negation itself
    return words


def _is_doubtful(naming: Naming) -> bool:
    return bool(re.match(_DOUBTFUL, naming.written))


def _naming(line: int, match: re.Match[str]) -> Naming:
    """Return the naming of a comment that has the number first."""
    written = plain(match["name"])
    name = written.removesuffix(_AUXILIARY)
    if typed := re.fullmatch(_TYPED, name):
        name = typed[1] or typed[2]
    if quoted := re.fullmatch(_QUOTED, name):
        name = quoted["straight"] or quoted["curly"]
    marked = bool(match["mark"]) or written.endswith(_AUXILIARY) or name.startswith("$")
    return Naming(int(match["variable"]), written, name.removeprefix("$").strip(), line, marked, comment=match[0])


def _bit_namings(line: int, comment: str) -> Iterator[Naming]:
    """Yield the namings of CBMC's `c NAME LITERAL…`, which lists the bits of a word from the lowest up."""
    match = re.fullmatch(_NAME_FIRST, comment)
    if not match:
        return
    word = plain(match["name"])
    bits = match["bits"].split()
    for index, bit in enumerate(bits):
        if bit in ("TRUE", "FALSE"):
            continue
        name = f"{word}[{index}]" if len(bits) > 1 else word
        literal = int(bit)
        yield Naming(abs(literal), name, name, line, comment=comment, sign=1 if literal > 0 else -1, first=True)
