"""A problem as the user gives it: F, X and G."""

import os
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from pqecheck.claims.options import Options, ProblemSource
from pqecheck.claims.prefix import Prefix
from pqecheck.claims.sources import CnfSource, Source, load
from pqecheck.errors import InputError
from pqecheck.formats.dimacs import Dimacs
from pqecheck.formats.lists import parse_take
from pqecheck.formats.names import believable
from pqecheck.problem import Problem

SWAPPED = "are PROBLEM and SOLUTION swapped?"


class ProblemReading(NamedTuple):
    problem: Problem
    source: CnfSource
    free: Sequence[int] = ()
    """The variables that its file lists as free, in their order."""
    bound: Sequence[int] = ()
    """Its `e` block, in its order."""

    def above(self) -> int:
        """Return a number that no variable of the problem exceeds."""
        return max(self.source.ceiling, max(self.problem.quantified, default=0))

    def named_problem(self) -> Problem:
        """Return the problem with the comments that name its variables."""
        comments = self.problem.comments or [naming.comment for naming in believable(self.source.namings)]
        return self.problem.commented(comments)


def read_problem(given: ProblemSource, options: Options) -> ProblemReading:
    """Read a problem from a file, from a `Problem`, or from clauses with `quantified` and `take`."""
    # The readers of Python values are imported only for those, so that an audit of files need not trust them.
    if not isinstance(options.take, str | None):
        from pqecheck.formats.python_values import integers

        options = replace(options, take=integers(options.take, "take"))
    if isinstance(given, str | os.PathLike):
        return _from_file(given, options)
    from pqecheck.claims.values import problem_of

    return ProblemReading(*problem_of(given, options))


def names_g(given: object, source: Source) -> bool:
    """Return whether the first file of a claim, or the `Problem` in its place, says what G is."""
    if isinstance(source, CnfSource) and source.file:
        return any(listing.keyword == "c take" for listing in source.file.lists)
    return isinstance(given, Problem) and bool(given.take)


def _from_file(path: str | os.PathLike[str], options: Options) -> ProblemReading:
    if options.quantified is not None:
        raise InputError("a problem file says what X is; give `quantified` only with clauses")
    source = load(path, "the problem", "cnf", options)
    assert isinstance(source, CnfSource) and source.file
    file = source.file
    if file.header is None:
        file.warn(1, "there is no `p cnf` header")
    prefix = Prefix(file, "mend the file so that it says one thing")
    if not (prefix.has_block or prefix.has_list):
        cause = (
            "the file does not say what X is; add `e VARIABLES 0` after the header, "
            "or name Y with `c p show VARIABLES 0`"
        )
        raise file.error(file.header.line if file.header else 1, cause if prefix.free else f"{cause}; {SWAPPED}")
    if options.take is None:
        take = _taken(file)
    else:
        take = parse_take(options.take, len(file.clauses), f"{file.name}: --take")
    return ProblemReading(Problem(file.clauses, prefix.quantified, take), source, prefix.free, prefix.bound)


def _taken(file: Dimacs) -> list[int]:
    """Return the positions that the file's `c take` lines give."""
    lines = [(line, words) for line, keyword, words in file.lists if keyword == "c take"]
    if not lines:
        raise InputError(f"{file.name}: nothing says what G is; add `c take POSITIONS 0`, or give --take")
    positions: set[int] = set()
    for line, words in lines:
        if words[-1] == b"0":
            words = words[:-1]
        elif words != [b"all"]:
            file.lacks_zero(line, "the list of positions")
        text = b" ".join(words).decode() or "none"
        positions.update(parse_take(text, len(file.clauses), f"{file.name}:{line}"))
    return sorted(positions)
