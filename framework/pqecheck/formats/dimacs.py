"""The syntax of DIMACS: clauses in bulk, and the few other lines one by one."""

import io
import json
import re
from collections.abc import Collection, Iterable, Iterator
from functools import cached_property
from typing import NamedTuple

from pqecheck.errors import InputError, warn
from pqecheck.formats import dialects
from pqecheck.formats.numbers import MOST_DIGITS
from pqecheck.formats.phrases import quote
from pqecheck.limits import Limits
from pqecheck.problem import Clause, largest_variable, variables_in

_PLAIN = b"0123456789- \t\n"
# Turns every other byte into `x`, so that `find` can skip to the next line that needs a closer look.
_MARK_OTHERS = bytes(ord("0" if byte in _PLAIN else "x") for byte in range(256))
_COMMAS = bytes.maketrans(b" \t\n", b",,,")
_LITERAL = re.compile(rb"0+|[-+]?0*[1-9][0-9]{0,17}")
_TRAILING_COMMENT = re.compile(rb"\sc\b")
# A word that only happens to begin with `c`, such as `Cannot`.
_WORD = re.compile(rb"c\S*[a-z\x80-\xff]", re.IGNORECASE)
# The kind of task in the model counting competition, where `p` stands for projected.
_COUNT_TYPE = re.compile(rb"c\s+t\s+(p?w?p?)mc", re.IGNORECASE)

Line = tuple[int, list[bytes]]
"""A line's number and its words."""


class Header(NamedTuple):
    """The line `p cnf VARIABLES CLAUSES`. A count that it lacks is None."""

    line: int
    words: list[bytes]
    variables: int | None = None
    clauses: int | None = None
    free: int | None = None
    """The third count of `p pcnf`."""


class Dimacs:
    """One file, parsed. What its lists and remarks mean is for the caller to say."""

    def __init__(self, text: bytes, name: str, strict: bool, limits: Limits) -> None:
        self.name = name
        self.header: Header | None = None
        self.lists: list[dialects.Listing] = []
        self.remarks: list[Line] = []
        """`s` lines, and comments that may be a message, such as `Cannot open`."""
        self.comments: dict[int, str] = {}
        """The other comments, by line."""
        self.projected = 0
        """The line, if any, that asks a model counter to count over some variables."""
        self.unprojected = 0
        """The line, if any, that asks it to count over all."""
        self.weighted = False
        self._strict = strict
        self._limits = limits
        self._dropped: set[int] = set()
        self._end = 0  # the line of SATLIB's closing `%`
        self._open_line = 0  # the last line, if it stops at a digit with no line end
        if text[-1:].isdigit():
            self._open_line = text.count(b"\n") + 1

        self._runs = list(self._runs_of_literals(text))
        self._drop_satlib_ending()
        self._check_header_kind()
        self.clauses = self._parse_clauses()
        self.variables = largest_variable(self.clauses)
        """The largest variable of its clauses."""
        if self.variables > limits.variables:
            line = next(line for line, words in self._lines() if self.variables in map(abs, map(int, words)))
            limits.enforce("variables", self.variables, f"{self.name}:{line}: variable {self.variables}")

    def error(self, line: int, cause: str) -> InputError:
        """Return the error for a line of this file."""
        return InputError(f"{self.name}:{line}: {cause}")

    def warn(self, line: int, cause: str) -> None:
        """Warn of an oddity on a line, or refuse it under `--strict`."""
        warn(f"{self.name}:{line}: {cause}", self._strict)

    def lacks_zero(self, line: int, what: str) -> None:
        """Deal with a clause or a list that has no closing 0. That is harmless if its line has an end."""
        if line == self._open_line:
            cause = f"{what} has neither a closing 0 nor a line end, so the file looks cut off"
            raise self.error(line, f"{cause}; if it is whole, add the 0")
        self.warn(line, f"{what} has no closing 0")

    def numbers(self, line: int, words: Iterable[bytes]) -> list[int]:
        """Return the integers that these words of a line spell."""
        numbers = []
        for word in words:
            if not _LITERAL.fullmatch(word):
                if word.lstrip(b"-").isdigit() and len(word) > MOST_DIGITS:
                    self._limits.enforce("variables", 10**MOST_DIGITS, f"{self.name}:{line}: {quote(word)}")
                raise self.error(line, f"expected a literal, found {quote(word)}")
            size = int(word.lstrip(b"+-0") or 0)
            numbers.append(-size if word.startswith(b"-") else size)
        return numbers

    def variables_of(self, listing: dialects.Listing) -> list[int]:
        """Return the variables of a list, in its order."""
        line, _, words = listing
        tidy = all(map(bytes.isdigit, words)) and max(map(len, words), default=0) <= MOST_DIGITS
        numbers = list(map(int, words)) if tidy else self.numbers(line, words)
        if numbers[-1:] == [0]:
            numbers.pop()
        else:
            self.lacks_zero(line, "the list of variables")
        if min(numbers, default=1) < 1:
            raise self.error(line, f"expected a variable, found {min(numbers)}")
        return numbers

    @cached_property
    def used(self) -> frozenset[int]:
        """The variables of its clauses."""
        return frozenset(variables_in(self.clauses))

    @property
    def declared(self) -> int:
        """The header's count of variables, or 0."""
        return (self.header.variables or 0) if self.header else 0

    def surplus(self) -> int | None:
        """Return how many more clauses there are than the header counts, if it has a count."""
        if self.header is None or self.header.clauses is None:
            return None
        return len(self.clauses) - self.header.clauses

    def spans(self) -> Iterator[tuple[int, int]]:
        """Yield the first and the last line of each clause. This is slow."""
        return (span for index, span in enumerate(self._all_spans()) if index not in self._dropped)

    def drop(self, indices: Collection[int]) -> None:
        """Remove what has turned out to be no clause."""
        present = [index for index in range(len(self.clauses) + len(self._dropped)) if index not in self._dropped]
        self._dropped.update(present[index] for index in indices)
        self.clauses = [clause for index, clause in enumerate(self.clauses) if index not in indices]
        vars(self).pop("used", None)  # forget the cached value
        self.variables = largest_variable(self.clauses)

    def _runs_of_literals(self, text: bytes) -> Iterator[tuple[int, bytes]]:
        """Yield the stretches of text that hold clauses, each with the number of its first line."""
        marks = text.translate(_MARK_OTHERS)
        position = 0
        line = 1
        while position < len(text):
            other = marks.find(b"x", position)
            start_of_its_line = text.rfind(b"\n", position, max(other, 0)) + 1
            if other < 0:
                end = len(text)
                run = text[position:]
                next_line = line  # none follows, so the lines need not be counted
            elif start_of_its_line > position:
                end = start_of_its_line
                run = text[position:end]
                next_line = line + run.count(b"\n")
            else:
                end = text.find(b"\n", other) + 1 or len(text)
                run = self._other_line(line, text[position:end].strip())
                next_line = line + 1
            if run and not run.isspace():
                yield line, run
            position = end
            line = next_line

    def _other_line(self, line: int, text: bytes) -> bytes:
        """File away a line that is not plainly literals, and return any literals that it has."""
        if listing := dialects.listing(line, text):
            self.lists.append(listing)
        elif text[:1] in (b"c", b"C"):
            self._comment(line, text)
        elif text:
            return self._statement(line, _TRAILING_COMMENT.split(text, maxsplit=1)[0])
        return b""

    def _comment(self, line: int, text: bytes) -> None:
        """File away a line that begins with `c` and has no list."""
        if _WORD.match(text):
            self.remarks.append((line, text.split()))
        elif dialects.is_weight(text):
            self.weighted = True
        elif count_type := _COUNT_TYPE.fullmatch(text):
            if b"p" in count_type[1].lower():
                self.projected = line
            else:
                self.unprojected = line
        else:
            self.comments[line] = text.decode().strip()

    def _statement(self, line: int, text: bytes) -> bytes:
        """File away a line that is no comment, and return any literals that it has."""
        words = text.split()
        kind = words[0].lower().decode()
        if kind == "p":
            self._set_header(line, words)
        elif kind in dialects.QUANTIFIERS:
            self.lists.append(dialects.Listing(line, kind, words[1:]))
        elif kind == "s":
            self.remarks.append((line, words))
        elif words == [b"%"]:
            self._end = self._end or line
        elif dialects.is_weight(text):
            self.weighted = True
        else:
            return self._respelled(line, text)
        return b""

    def _respelled(self, line: int, text: bytes) -> bytes:
        """Return a line of literals in the plain spelling, with `+3` as `3` for example. Refuse any other line."""
        words = text.split()
        if not all(map(_LITERAL.fullmatch, words)):
            if foreign := dialects.foreign_line(text):
                raise self.error(line, f"{quote(text)} is {foreign}")
            if text[0] not in b"+-0123456789":
                raise self.error(line, f"expected a literal, found {quote(text)}")
        return " ".join(map(str, self.numbers(line, words))).encode() + b"\n"

    def _set_header(self, line: int, words: list[bytes]) -> None:
        if not dialects.is_header(words):
            raise self._foreign_header(line, words)
        if self.header is None:
            self.header = Header(line, words, *map(int, words[2:]))
        elif b" ".join(words).lower() != b" ".join(self.header.words).lower():
            raise self.error(line, f"a second header, unlike the one on line {self.header.line}")

    def _check_header_kind(self) -> None:
        """Refuse a header that the other lines do not bear out.

        `p wcnf` without weight lines is MaxSAT. A third count without a list of Y may be the start of a clause.
        """
        if self.header is None:
            return
        kind = self.header.words[1].lower()
        if kind.startswith(b"p"):
            self.projected = self.header.line
        has_projection = any(listing.keyword in dialects.PROJECTIONS for listing in self.lists)
        is_maxsat = b"w" in kind and not self.weighted
        if is_maxsat or (kind == b"cnf" and self.header.free is not None and not has_projection):
            raise self._foreign_header(self.header.line, self.header.words)

    def _foreign_header(self, line: int, words: list[bytes]) -> InputError:
        """Return the error for a header that is not read."""
        cause = f"expected `p cnf VARIABLES CLAUSES`, found {quote(b' '.join(words))}"
        foreign = dialects.foreign_header(words)
        return self.error(line, f"{cause}: this is {foreign}" if foreign else cause)

    def _drop_satlib_ending(self) -> None:
        """Drop the line `0` after the line `%` with which SATLIB's files end. It is no clause."""
        if not self._end:
            return
        after = [run for line, run in self._runs if line > self._end]
        if b" ".join(after).split() not in ([], [b"0"]):
            raise self.error(self._end, "`%` ends the file, but clauses follow it")
        del self._runs[len(self._runs) - len(after) :]

    def _lines(self) -> Iterator[Line]:
        """Yield the lines that hold literals."""
        for first, run in self._runs:
            for line, text in enumerate(io.BytesIO(run), first):
                if words := text.split():
                    yield line, words

    def _all_spans(self) -> Iterator[tuple[int, int]]:
        """Yield the first and the last line of each clause, including those that were dropped."""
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
        """Return the clauses.

        The text is rewritten as JSON, whose parser builds lists of integers three times as fast as `int`. So
        `1 -2 0 3 0` becomes `[[1,-2],[3]]`.
        """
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
        """Return the clauses, read word by word so that a mistake gets its line."""
        clauses: list[Clause] = []
        clause: list[int] = []
        line = 0
        for line, words in self._lines():
            for literal in self.numbers(line, words):
                if literal:
                    clause.append(literal)
                else:
                    clauses.append(clause)
                    clause = []
            self._limits.enforce("clauses", len(clauses), self.name)
        if clause:
            self.lacks_zero(line, "the last clause")
            clauses.append(clause)
        return clauses
