"""What Y is: as a file states it, or as `--show` and `--hide` do."""

import heapq
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence, Set
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from itertools import filterfalse, groupby

from pqecheck.claims.options import Options
from pqecheck.claims.prefix import Prefix
from pqecheck.claims.problems import ProblemReading
from pqecheck.errors import InputError, unknown, warn
from pqecheck.formats.lists import span_of, words_of
from pqecheck.formats.names import Naming, plain, unquoted
from pqecheck.formats.python_values import integers
from pqecheck.formats.show_file import show_lines

LONGEST_LIST = 2**20
"""A longer range of variables is never written out, so that a large header costs nothing."""


@dataclass(frozen=True)
class Projection:
    """A set of variables. Those in `ranges` are written out only where a formula uses them."""

    listed: Set[int] = frozenset()
    ranges: Sequence[range] = ()
    excluded: Set[int] = frozenset()
    """What the ranges lack."""
    order: Sequence[int] = ()
    """The order in which a file or a flag gives its variables, as far as one does."""
    elastic: bool = False
    """Whether a tool may leave out its variables that are in no clause, as it may for a problem."""

    @classmethod
    def of(cls, spans: Iterable[range], order: Sequence[int] = ()) -> "Projection":
        """Return the union of the ranges, with the short ones written out."""
        listed: set[int] = set()
        ranges = []
        for span in spans:
            if len(span) <= LONGEST_LIST:
                listed.update(span)
            else:
                ranges.append(span)
        return cls(listed, ranges, order=order)

    def __contains__(self, variable: object) -> bool:
        return variable in self.listed or (self._in_ranges(variable) and variable not in self.excluded)

    def __iter__(self) -> Iterator[int]:
        """Yield the variables in order, however many they are."""
        spans = [filterfalse(self.excluded.__contains__, span) for span in self.ranges]
        if len(spans) == 1 and not self.listed:
            return spans[0]
        return (variable for variable, _ in groupby(heapq.merge(sorted(self.listed), *spans)))

    def without(self, variables: Set[int]) -> "Projection":
        return replace(self, listed=self.listed - variables, excluded=self.excluded | variables)

    def size(self) -> int:
        """Return the number of its variables. The ranges may overlap each other, and the listed variables."""
        covered = end = 0
        for span in sorted(self.ranges, key=lambda span: span.start):
            covered += len(range(max(span.start, end), span.stop))
            end = max(end, span.stop)
        if covered:
            covered -= sum(map(self._in_ranges, self.listed | self.excluded))
        return covered + len(self.listed)

    def _in_ranges(self, variable: object) -> bool:
        return any(variable in span for span in self.ranges)


def stated_by(prefix: Prefix, largest: int) -> Projection | None:
    """Return Y as a closed set, or None if the file does not state it. No variable is larger than `largest`."""
    if prefix.has_list:
        return Projection(set(prefix.free), order=prefix.free)
    if prefix.has_block:
        everything = Projection.of([range(1, largest + 1)], prefix.free)
        return replace(everything, listed=everything.listed | set(prefix.free)).without(prefix.quantified)
    return None


def y_of(reading: ProblemReading) -> Projection:
    """Return the variables outside X that a problem has."""
    everything = range(1, reading.source.largest + 1)
    return Projection(ranges=[everything], excluded=reading.problem.quantified, order=reading.free, elastic=True)


def shown(namings: Sequence[Naming], largest: int, options: Options) -> Projection:
    """Return the variables that `--show` lists. The files have none above `largest`."""
    show = options.show
    names = _NameIndex(namings)
    if not isinstance(show, str):
        variables = integers(sorted(show) if isinstance(show, Set) else show, "show")
        spans = [("show", variable, variable) for variable in variables]
    elif show.startswith("@") and (path := show[1:]):
        spans = _spans_in_file(path, names, options)
    else:
        spans = list(_spans(show, names, "--show"))
    for where, first, last in spans:
        if first < 1:
            raise InputError(f"{where}: {first} is no variable")
        if first > last:
            raise InputError(f"{where}: the range {first}-{last} runs backwards")
    highest = max((last for _, _, last in spans), default=0)
    if isinstance(show, str) and highest > largest:
        warn(f"--show: neither file has a variable {highest}", options.strict)
    ends = [end for _, first, last in spans for end in (first, last)]
    return Projection.of((range(first, last + 1) for _, first, last in spans), list(dict.fromkeys(ends)))


def hidden(namings: Sequence[Sequence[Naming]], options: Options) -> list[set[int]]:
    """Return, for each file's names, the variables that `--hide` names."""
    indices = list(map(_NameIndex, namings))
    found: list[set[int]] = [set() for _ in indices]
    texts = [options.hide] if isinstance(options.hide, str) else options.hide or ()
    everyone = _NameIndex([naming for file in namings for naming in file])
    for text in texts:
        if not isinstance(text, str):
            raise InputError(f"hide: expected names or patterns, found {type(text).__name__}")
        for word, variables in everyone.split(text):
            if not variables and "*" not in word:
                raise InputError(f"--hide: {unknown('name', word, everyone.variables, most=10)}")
            if not variables:
                warn(f"--hide: no name of the files fits {word!r}", options.strict)
            for index, file_variables in zip(indices, found, strict=True):
                file_variables.update(index.find(word))
    return found


def _spans_in_file(path: str, names: "_NameIndex", options: Options) -> list[tuple[str, int, int]]:
    """Return what `_spans` yields for the lines of `--show @FILE` that are no comments."""
    lines = []
    for line in show_lines(path, options.limits):
        if not line.comment:
            lines.append(line)
        elif all(variables or span_of(word) for word, variables in names.split(line.text)):
            # To pass over a variable that is named `c` would take it out of Y, and could make a wrong result VALID.
            raise InputError(
                f"{line.where}: {line.text[:40]!r} may be a comment or list a name; "
                "put the name in double quotes, or delete the comment"
            )
    if not lines:
        raise InputError(f"{path}: it lists no variable; `--show none` makes Y empty on purpose")
    return [span for line in lines for span in _spans(line.text, names, line.where)]


def _spans(text: str, names: "_NameIndex", where: str) -> Iterator[tuple[str, int, int]]:
    """Yield the first and the last variable of each item of a list, after the place of the list."""
    words = words_of(text)
    if words == ["none"]:
        return
    items: Iterable[tuple[str, set[int]]]
    if words and all(map(span_of, words)):
        items = [(word, set()) for word in words]
    else:
        items = names.split(text)
    for word, variables in items:
        if span := span_of(word):
            yield where, *span
        elif variables:
            yield from ((where, variable, variable) for variable in sorted(variables))
        else:
            raise InputError(f"{where}: expected variables like 1-20,31, their names or `none`, found {word[:40]!r}")


class _NameIndex:
    """Finds variables by a name or a pattern."""

    def __init__(self, namings: Sequence[Naming]) -> None:
        self._namings = namings
        self.variables: dict[str, set[int]] = defaultdict(set)
        for naming in namings:
            self.variables[naming.written].add(naming.variable)
            self.variables[naming.name].add(naming.variable)

    def find(self, word: str) -> set[int]:
        """Return the variables that have this name, or else fit it as a pattern."""
        word = plain(word)
        if word in self.variables or "*" not in word:
            return self.variables.get(word, set())
        pattern = word.replace("[", "[[]")
        return {naming.variable for naming in self._namings if fnmatchcase(naming.name, pattern)}

    def split(self, text: str) -> Iterator[tuple[str, set[int]]]:
        """Yield each word of a list with its variables. A name may hold commas and spaces, and is then not split."""
        text = text.strip()
        if text not in self.variables:
            text = unquoted(text)
        variables = self.find(text)
        pieces = [piece for piece in text.split("," if "," in text else None) if piece.strip()]
        if variables or pieces in ([], [text]):
            yield text, variables
        else:
            for piece in pieces:
                yield from self.split(piece)
