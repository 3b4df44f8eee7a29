"""Which variable of a result is which of the original, by their names."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence, Set
from itertools import chain, count

from pqecheck.errors import InputError
from pqecheck.formats.dimacs import Dimacs
from pqecheck.formats.names import Naming, clash, some

Group = tuple[list[Naming], list[Naming]]
"""Of one name, in the original and in the result."""


class CommonNames:
    """Its methods give, for each variable of Y in the original, the literal of the result."""

    def __init__(self, original: Dimacs, result: Dimacs) -> None:
        self._files = original, result
        # Names that are written alike come first, since `Type` and `Type bool` may be two features.
        self._alike = _groups(original.namings, result.namings, "written")
        self._groups = self._alike + _groups(*self._own(self._alike), "name")

    def counts(self) -> str:
        ours, theirs = (len({x.variable for x in own}) for own in self._own(self._groups))
        return f"names: {len(self._groups)} in common, {ours} only in ORIGINAL, {theirs} only in RESULT"

    def written_alike(self) -> dict[int, int]:
        return self._numbers([group for group in self._alike if not group[0][0].first])

    def unmarked(self, hidden: Set[int]) -> dict[int, int]:
        """Y is the common names, less those that either file marks as generated."""
        original, result = self._files
        groups = [g for g in self._groups if not any(x.marked for x in chain(*g)) and _some_outside(g[0], hidden)]
        if not groups:
            raise self._nothing_in_common()
        if generated := [ours[0] for ours, _ in groups if ours[0].generated]:
            pattern = re.sub(r"[0-9]+.*", "*", generated[0].name)
            way_out = f"--hide {pattern!r} leaves such out, and --show keeps them, if they are inputs"
            original.doubt(generated[0].line, f"names that look generated are in Y: {some(generated)}; {way_out}")
        if new := [x for x in self._own(self._groups)[1] if not x.generated]:
            way_out = "mend any that the tool has changed, or list Y with --show"
            result.doubt(new[0].line, f"only RESULT has these names, so they are not in Y: {some(new)}; {way_out}")
        return self._numbers(groups)

    def listed(self, y: Set[int]) -> dict[int, int]:
        """A variable of the list that has no partner gets one that the result does not use."""
        original, result = self._files
        if not self._groups:
            raise self._nothing_in_common()
        numbers = self._numbers([group for group in self._groups if any(x.variable in y for x in group[0])])
        if lacking := y - numbers.keys():
            named = [x for x in original.namings if x.variable in lacking]
            cause = f"RESULT lacks {some(named)}" if named else f"variable {min(lacking)} has no name"
            way_out = "mend the names, or give another Y with --show or --hide"
            original.doubt(
                named[0].line if named else 1, f"{cause}; it stays in Y, and RESULT leaves it free; {way_out}"
            )
        unused = count(max([result.variables, result.declared, *(x.variable for x in result.namings)]) + 1)
        return numbers | dict(zip(sorted(lacking), unused, strict=False))

    def _own(self, groups: Sequence[Group]) -> tuple[list[Naming], list[Naming]]:
        """The namings of the variables that are in no group."""
        grouped = [{x.variable for group in groups for x in group[side]} for side in (0, 1)]
        ours, theirs = ([x for x in self._files[i].namings if x.variable not in grouped[i]] for i in (0, 1))
        return ours, theirs

    def _numbers(self, groups: Sequence[Group]) -> dict[int, int]:
        partners = dict[int, int](), dict[int, int]()
        for group in groups:
            for side, file in enumerate(self._files):
                first, partner = group[side][0], group[1 - side][0].literal * group[side][0].sign
                for other in (x for x in group[side] if x.variable != first.variable):
                    cause = f"variables {first.variable} and {other.variable} are both named {first.name!r}"
                    raise file.error(other.line, f"{cause}; --hide leaves a name out of Y")
                if partners[side].setdefault(first.variable, partner) != partner:
                    cause = f"variable {first.variable} has two names, which are two variables in the other file"
                    raise file.error(first.line, cause)
        return partners[0]

    def _nothing_in_common(self) -> InputError:
        samples = " and ".join(f"{file.name} has {some(file.namings[:1]) or 'none'}" for file in self._files)
        cause = f"{self._files[0].name} and {self._files[1].name} have no name in common that could be in Y"
        return InputError(f"{cause}; --by-name needs lines like `c 12 NAME`, of which {samples}")


def doubt_names(ours: Sequence[Naming], file: Dimacs, in_y: Callable[[int], bool], way_out: str) -> bool:
    """Warn, and say so, if a file that is read by number has other names for Y."""
    for one, other in clash(ours, file.namings):
        if in_y(one.variable) or in_y(other.variable):
            if one.variable == other.variable:
                cause = f"name variable {one.variable} differently, {some([one])} and {some([other])}"
            else:
                cause = f"number {some([one])} differently, {one.variable} and {other.variable}"
            file.doubt(other.line, f"the files {cause}, and the numbers count; try {way_out}")
            return True
    return False


def _some_outside(namings: Iterable[Naming], variables: Set[int]) -> bool:
    return any(x.variable not in variables for x in namings)


def _groups(ours: Iterable[Naming], theirs: Iterable[Naming], field: str) -> list[Group]:
    groups = defaultdict[str, Group](lambda: ([], []))
    for side, namings in enumerate((ours, theirs)):
        for naming in namings:
            groups[getattr(naming, field)][side].append(naming)
    return list(filter(all, groups.values()))
