"""The syntax of DIMACS: clauses in bulk, and the few other lines one by one."""

import io
import json
import re
from collections.abc import Collection, Iterable, Iterator
from functools import cached_property

from pqecheck.errors import InputError, doubt
from pqecheck.formats import dialects
from pqecheck.formats.names import Naming, namings_in
from pqecheck.formats.text import Path, as_text, name_of, read_text
from pqecheck.limits import Limits
from pqecheck.problem import Clause, largest_variable, variables_in

_PLAIN = b"0123456789- \t\n"
_MARK_OTHERS = bytes(ord("0" if byte in _PLAIN else "x") for byte in range(256))
_COMMAS = bytes.maketrans(b" \t\n", b",,,")
_LITERAL = re.compile(rb"0+|[-+]?0*[1-9][0-9]{0,17}")
_TRAILING_COMMENT = re.compile(rb"\sc\b")
_WORD = re.compile(rb"c\S*[a-z\x80-\xff]", re.IGNORECASE)
_COUNT_TYPE = re.compile(rb"c\s+t\s+(p?w?p?)mc", re.IGNORECASE)
_NO_BREAK_SPACE = re.compile(rb"\xc2?\xa0")

Line = tuple[int, list[bytes]]
"""A line's number and its words."""


class Dimacs:
    """One file, parsed. What its lists and remarks mean is for the caller to say."""

    def __init__(self, path: Path, strict: bool, limits: Limits, content: bytes | None = None) -> None:
        """`content` is that of the file, if it has been read already."""
        self.name, self._strict, self._limits = name_of(path), strict, limits
        self.header: Line | None = None
        self.lists: list[dialects.Listing] = []
        self.remarks: list[Line] = []
        """`s` lines, and comments that may be a message, such as `Cannot open`."""
        self.comments: dict[int, bytes] = {}
        """By line."""
        self.projected = self.unprojected = 0
        """The line that asks a model counter for some variables, or for all."""
        self._weighted = False
        self._dropped: set[int] = set()
        self._end = 0  # the line of SATLIB's closing `%`
        data = read_text(path, limits) if content is None else as_text(content, self.name)
        self.empty = not data
        self._runs = list(self._runs_of_literals(data))
        self._drop_closing_zero()
        self._check_header_kind()
        self.clauses = self._parse_clauses()
        self.variables = largest_variable(self.clauses)
        if self.variables > limits.variables:
            line = next(n for n, words in self._lines() if self.variables in map(abs, map(int, words)))
            limits.enforce("variables", self.variables, f"{self.name}:{line}: variable {self.variables}")

    def error(self, line: int, cause: str) -> InputError:
        return InputError(f"{self.name}:{line}: {cause}")

    def doubt(self, line: int, cause: str) -> None:
        doubt(f"{self.name}:{line}: {cause}", self._strict)

    def numbers(self, line: int, words: Iterable[bytes]) -> list[int]:
        numbers = []
        for word in words:
            if not _LITERAL.fullmatch(word):
                if word.lstrip(b"-").isdigit() and len(word) > 18:
                    self._limits.enforce("variables", 10**18, f"{self.name}:{line}: {quote(word)}")
                raise self.error(line, f"expected a literal, found {quote(word)}")
            numbers.append(int(word.lstrip(b"+-0") or 0) * (-1 if word[0] == ord("-") else 1))
        return numbers

    @cached_property
    def used(self) -> frozenset[int]:
        """The variables of its clauses."""
        return frozenset(variables_in(self.clauses))

    @cached_property
    def namings(self) -> list[Naming]:
        return namings_in(self.comments, self.declared, len(self.clauses))

    @property
    def declared(self) -> int:
        """The header's count of variables."""
        return int(self.header[1][2]) if self.header and len(self.header[1]) > 2 else 0

    def surplus(self) -> int | None:
        """The clauses beyond the header's count, if it has one."""
        return len(self.clauses) - int(self.header[1][3]) if self.header and len(self.header[1]) > 3 else None

    def spans(self) -> Iterator[tuple[int, int]]:
        """The first and the last line of each clause. This is slow."""
        return (span for index, span in enumerate(self._all_spans()) if index not in self._dropped)

    def drop(self, indices: Collection[int]) -> None:
        """These have turned out to be no clauses."""
        present = [index for index in range(len(self.clauses) + len(self._dropped)) if index not in self._dropped]
        self._dropped.update(map(present.__getitem__, indices))
        self.clauses = [clause for index, clause in enumerate(self.clauses) if index not in indices]
        vars(self).pop("used", None)
        self.variables = largest_variable(self.clauses)

    def _runs_of_literals(self, data: bytes) -> Iterator[tuple[int, bytes]]:
        """The stretches of text that hold clauses, each with the number of its first line."""
        marks = data.translate(_MARK_OTHERS)
        position, line = 0, 1
        while position < len(data):
            other = marks.find(b"x", position)
            start = len(data) if other < 0 else max(position, data.rfind(b"\n", position, other) + 1)
            if start > position:
                end, run = start, data[position:start]
                count = run.count(b"\n") if other >= 0 else 0
            else:
                end, count = data.find(b"\n", other) + 1 or len(data), 1
                run = self._other_line(line, data[start:end])
            if run and not run.isspace():
                yield line, run
            position, line = end, line + count

    def _other_line(self, line: int, written: bytes) -> bytes:
        """File away a line that is not plainly literals, and return any literals that it has."""
        text = (written if written.isascii() else _NO_BREAK_SPACE.sub(b" ", written)).strip()
        if listing := dialects.listing(line, text):
            self.lists.append(listing)
        elif text[:1] in (b"c", b"C"):
            if _WORD.match(text):
                self.remarks.append((line, text.split()))
            elif kind := _COUNT_TYPE.fullmatch(text):
                setattr(self, "projected" if b"p" in kind[1].lower() else "unprojected", line)
            else:
                self.comments[line] = written  # the byte of a no-break space is also a part of many letters in UTF-8
        elif text:
            return self._statement(line, _TRAILING_COMMENT.split(text, maxsplit=1)[0] if b"c" in text else text)
        return b""

    def _statement(self, line: int, text: bytes) -> bytes:
        words = text.split()
        kind = words[0].lower().decode(errors="replace")
        if kind == "p":
            self._set_header(line, words)
        elif kind in dialects.QUANTIFIERS:
            self.lists.append(dialects.Listing(line, kind, words[1:]))
        elif kind == "s":
            self.remarks.append((line, words))
        elif words == [b"%"]:
            self._end = self._end or line
        elif dialects.is_weight(text):
            self._weighted = True
        elif not all(map(_LITERAL.fullmatch, words)) and (foreign := dialects.foreign_line(text)):
            raise self.error(line, f"{quote(text)} is {foreign}")
        elif kind[0] not in "+-0123456789":
            raise self.error(line, f"expected a literal, found {quote(text)}")
        else:
            return " ".join(map(str, self.numbers(line, words))).encode() + b"\n"
        return b""

    def _set_header(self, line: int, words: list[bytes]) -> None:
        if not dialects.is_header(words):
            raise self._foreign_header(line, words)
        if self.header and list(map(bytes.lower, words)) != list(map(bytes.lower, self.header[1])):
            raise self.error(line, f"a second header, unlike the one on line {self.header[0]}")
        self.header = self.header or (line, words)

    def _check_header_kind(self) -> None:
        """`p wcnf` is MaxSAT's too, and a third count may be the start of a clause. Other lines tell."""
        if self.header:
            words, projected = self.header[1], any(x.keyword in dialects.PROJECTIONS for x in self.lists)
            kind = words[1].lower()
            if kind.startswith(b"p"):
                self.projected = self.header[0]
            if (b"w" in kind and not self._weighted) or (kind == b"cnf" and len(words) > 4 and not projected):
                raise self._foreign_header(*self.header)

    def _foreign_header(self, line: int, words: list[bytes]) -> InputError:
        foreign = dialects.foreign_header(words)
        found = quote(b" ".join(words)) + (f": this is {foreign}" if foreign else "")
        return self.error(line, f"expected `p cnf VARIABLES CLAUSES`, found {found}")

    def _drop_closing_zero(self) -> None:
        if not self._end:
            return
        after = [(line, run) for line, run in self._runs if line > self._end]
        if b" ".join(run for _, run in after).split() not in ([], [b"0"]):
            raise self.error(self._end, "`%` ends the file, but clauses follow it")
        del self._runs[len(self._runs) - len(after) :]

    def _lines(self) -> Iterator[Line]:
        for first, run in self._runs:
            for line, text in enumerate(io.BytesIO(run), first):
                if words := text.split():
                    yield line, words

    def _all_spans(self) -> Iterator[tuple[int, int]]:
        first = line = 0
        for line, words in self._lines():
            for word in words:
                first = first or line
                if not word.strip(b"0"):
                    yield first, line
                    first = 0
        if first:
            yield first, line

    def _parse_clauses(self) -> list[Clause]:
        """Rewrite the text as JSON, whose parser builds lists of integers three times as fast as `int`."""
        text = b"".join(run for _, run in self._runs).translate(_COMMAS)
        while b",," in text:
            text = text.replace(b",,", b",")
        text = text.strip(b",").replace(b",0,", b"],[")
        self._limits.enforce("clauses", text.count(b"[") + 1, self.name)
        # Empty clauses, odd spellings and mistakes take the slow way.
        if text.endswith(b",0") and not (text.startswith(b"0") or b"[0" in text or b"-0" in text):
            try:
                clauses: list[Clause] = json.loads(b"[[%b]]" % text[:-2])
                return clauses
            except ValueError:
                pass
        return self._parse_slowly()

    def _parse_slowly(self) -> list[Clause]:
        clauses: list[Clause] = []
        clause, line = [], 0
        for line, words in self._lines():
            for literal in self.numbers(line, words):
                if literal:
                    clause.append(literal)
                else:
                    clauses.append(clause)
                    clause = []
            self._limits.enforce("clauses", len(clauses), self.name)
        if clause:
            self.doubt(line, "the last clause has no closing 0")
            clauses.append(clause)
        return clauses


def quote(word: bytes) -> str:
    """A bit of a file, made safe for a message."""
    return repr(word[:60].decode(errors="replace")) + "…" * (len(word) > 60)
