"""The lines of other tools' DIMACS that are no clauses. docs/formats.md says what becomes of each."""

import re
from typing import NamedTuple

QUANTIFIERS = ("e", "a")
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
_FOR_COUNTERS = ("c p weight", "c p gweight", "c p optshow", "c p no-touch", "c p cnf")


class Listing(NamedTuple):
    """A line that gives variables or positions after a keyword."""

    line: int
    keyword: str
    words: list[bytes]

    @property
    def closed(self) -> bool:
        return self.words[-1:] in ([b"0"], [b"all"])


def listing(line: int, text: bytes) -> Listing | None:
    """The list on this line, unless it is prose that happens to begin with a keyword, or changes no meaning."""
    if not (match := _KEYWORD.fullmatch(text)):
        return None
    keyword = b" ".join([b"c", *match[1].split()] if match[1] else [match[2]]).lower().decode()
    words = match[3].split()
    numeric = next((i for i, word in enumerate(words) if not _NUMERIC.fullmatch(word)), len(words))
    if words[numeric - 1 : numeric] == [b"0"]:
        words = words[:numeric]  # any words after the 0 are a remark
        while words[-2:] == [b"0", b"0"]:  # a script has added its own
            words.pop()
    elif keyword not in (*PROJECTIONS, "c take"):
        return None
    elif words in ([b"all"], [b"all", b"0"]):
        if keyword in ("c show", "c project"):
            return None
    elif not numeric or (numeric < len(words) and words[-1] != b"0" and keyword in _PLAIN_WORDS):
        return None
    elif keyword == "c project":  # clasp ends this list with the line
        words.append(b"0")
    return None if keyword in _FOR_COUNTERS else Listing(line, keyword, words)


def is_header(words: list[bytes]) -> bool:
    return bool(_HEADER.fullmatch(b" ".join(words)))


def is_weight(text: bytes) -> bool:
    return bool(_WEIGHT.fullmatch(text) or _WEIGHT_COMMENT.fullmatch(text))


def foreign_line(text: bytes) -> str | None:
    """What a line is that has a meaning which clauses lack, and the way out."""
    return next((name for pattern, name in _FOREIGN_LINES.items() if re.match(pattern, text.lower())), None)


def foreign_header(words: list[bytes]) -> str | None:
    kind = b"".join(words[1:2]).lower()
    return next((name for pattern, name in _FOREIGN_HEADERS.items() if re.fullmatch(pattern, kind)), None)
