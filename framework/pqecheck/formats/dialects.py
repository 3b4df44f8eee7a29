"""The lines of other tools' DIMACS that are no clauses. docs/formats.md says what becomes of each."""

import re
from itertools import takewhile
from typing import NamedTuple

QUANTIFIERS = ("e", "a")
# The keywords of the lines that give Y.
PROJECTIONS = ("c p show", "c ind", "c show", "c project", "vp", "cr")

_AS_CLAUSES = "encode it as clauses, and put any new variables in X"
_ONE_BLOCK = "PQE has one `e` block"
_MAXSAT = "MaxSAT, whose clauses begin with a weight; keep the hard ones, without it, under `p cnf`"
_AIGER = "an AIGER circuit; `pqecheck generate circuit` makes a problem of one"
_FOREIGN_LINES = {
    rb"x\s*[-+]?\d": f"an XOR constraint; {_AS_CLAUSES}",
    rb"b\s*[-+]?\d": f"a BNN constraint; {_AS_CLAUSES}",
    rb"k\s+\d|[-+*\d\sw]+[<>]=\s*-?\d": f"a cardinality constraint; {_AS_CLAUSES}",
    rb"h\s+-?\d": _MAXSAT,
    rb"d\s+\d": f"a dependency of DQDIMACS, or a deletion in a proof; {_ONE_BLOCK}, and clauses only add up",
    rb"r\s+[.\d]": f"a random quantifier of SDIMACS; {_ONE_BLOCK}",
    rb"v\s+-?\d|o\s+\d": "part of a solver's model or cost, and not a clause",
    rb"z$": "d4's end mark; delete it and what follows",
    rb"#\s*qcir": "QCIR; convert it to QDIMACS",
    rb"a[ai]g2?\s": _AIGER,
}
_FOREIGN_HEADERS = {
    rb"p?wcnf\+?": _MAXSAT,
    rb"inccnf": "incremental CNF, whose `a` lines are assumptions; keep one formula, under `p cnf`",
    rb"knf|cnf\+": "CNF with cardinality constraints; encode them as clauses, under `p cnf`",
    rb"gcnf": "CNF in groups; delete the {numbers}, and name G with `c take`",
    rb"dnf|sat[ex]*": "a formula that is not in CNF; convert it",
}
_HEADER = re.compile(rb"p (cnf( \d{1,18}){0,3}|wcnf( \d{1,18}){2}|pw?cnf( \d{1,18}){2,3})", re.IGNORECASE)
_WEIGHT = re.compile(rb"w\s*-?\d+\s+[-+.\d][-+./\d\sei]*", re.IGNORECASE)
_WEIGHT_COMMENT = re.compile(rb"c\s+p\s+weight\s+-?\d.*", re.IGNORECASE)
_KEYWORD = re.compile(rb"(?:c\s*(p\s+[-a-z]+|ind|show|project|max|take)|(cr|vp))\s+(.+)", re.IGNORECASE)
_NUMERIC = re.compile(rb"[-+,0-9]*[0-9][-+,0-9]*")
_PLAIN_WORDS = ("c take", "c ind", "c show", "c project", "cr")  # prose can begin with these
# These matter only to model counters.
_FOR_COUNTERS = ("c p weight", "c p gweight", "c p optshow", "c p no-touch", "c p cnf")


class Listing(NamedTuple):
    """A line that gives variables or positions after a keyword."""

    line: int
    keyword: str
    words: list[bytes]

    @property
    def closed(self) -> bool:
        """Whether the list is complete on its line."""
        return self.words[-1:] in ([b"0"], [b"all"])


def listing(line: int, text: bytes) -> Listing | None:
    """Return the list on a line, or None if the line has none that bears on the meaning of the file."""
    match = _KEYWORD.fullmatch(text)
    if not match:
        return None
    after_c, bare, rest = match.groups()
    keyword = (bare or b" ".join([b"c", *after_c.split()])).lower().decode()
    if keyword in _FOR_COUNTERS:
        return None
    words = _listed_words(keyword, rest.split())
    return None if words is None else Listing(line, keyword, words)


def _listed_words(keyword: str, words: list[bytes]) -> list[bytes] | None:
    """Return the words of the list after a keyword, or None if they are prose that happens to follow it."""
    numbers = list(takewhile(_NUMERIC.fullmatch, words))
    if numbers[-1:] == [b"0"]:  # any words after the 0 are a remark
        while numbers[-2:] == [b"0", b"0"]:  # a script has added its own
            numbers.pop()
        return numbers

    # What is not plainly a list counts only after a keyword that gives Y or G.
    if keyword not in (*PROJECTIONS, "c take"):
        return None
    if words in ([b"all"], [b"all", b"0"]):
        return None if keyword in ("c show", "c project") else words
    if not numbers:
        return None
    ends_in_prose = len(numbers) < len(words) and words[-1] != b"0"
    if ends_in_prose and keyword in _PLAIN_WORDS:
        return None
    if keyword == "c project":  # clasp ends this list with the line
        return [*words, b"0"]
    return words


def is_header(words: list[bytes]) -> bool:
    """Return whether a `p` line is of a kind that can be read."""
    return bool(_HEADER.fullmatch(b" ".join(words)))


def is_weight(text: bytes) -> bool:
    """Return whether a line gives the weight of a literal, for a weighted model counter."""
    return bool(_WEIGHT.fullmatch(text) or _WEIGHT_COMMENT.fullmatch(text))


def foreign_line(text: bytes) -> str | None:
    """Return what a line of a dialect that is not read means, and the way out. Return None for any other line."""
    for pattern, explanation in _FOREIGN_LINES.items():
        if re.match(pattern, text.lower()):
            return explanation
    return None


def foreign_header(words: list[bytes]) -> str | None:
    """Return what the `p` line of a dialect that is not read means, and the way out. Return None for any other."""
    kind = words[1].lower() if len(words) > 1 else b""
    for pattern, explanation in _FOREIGN_HEADERS.items():
        if re.fullmatch(pattern, kind):
            return explanation
    return None
