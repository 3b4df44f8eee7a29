"""What names say about which variable is which: that they are the same, or by the numbers in them."""

import difflib
import re
from collections import defaultdict
from collections.abc import Container, Iterable, Iterator, Sequence

from pqecheck.claims.sources import Source
from pqecheck.errors import InputError
from pqecheck.formats.names import Naming, believable

Namesakes = tuple[list[Naming], list[Naming]]
"""The namings that one name has in the first file, and in the second."""

_NUMBERED = re.compile(r"(.*?)([0-9]{1,18})")
# ABC's and Yosys's ports, Z3's vectors and fresh names, and the parameters of a model's functions.
_FROM_ZERO = re.compile(r"p?[io]|l[io]|.*__|[^!]+!")
_POSITIONAL = re.compile(r"\$x|_arg_|x!")
_MOST_COMPARED = 200  # names on each side, when looking for the two that are most alike


def namesakes(first: Sequence[Naming], second: Sequence[Naming]) -> list[Namesakes]:
    """Return the names that both files have.

    Names that are written alike come first, since `Type` and `Type bool` may be two features.
    """
    alike = written_alike(first, second)
    ours = {naming.variable for group, _ in alike for naming in group}
    theirs = {naming.variable for _, group in alike for naming in group}
    our_rest = [naming for naming in first if naming.variable not in ours]
    their_rest = [naming for naming in second if naming.variable not in theirs]
    return alike + _grouped(our_rest, their_rest, "name")


def written_alike(first: Sequence[Naming], second: Sequence[Naming]) -> list[Namesakes]:
    return _grouped(first, second, "written")


def partners(groups: Iterable[Namesakes], first: Source, second: Source, y: Container[int]) -> dict[int, int]:
    """Return, for variables of the second file, the literal of the first that has the same name.

    A name that stands for two variables is refused if one of them is in Y, and otherwise passed over.
    """
    literals: dict[int, int] = {}
    owners: dict[int, int] = {}
    for ours, theirs in groups:
        literal = ours[0].literal * theirs[0].sign
        variable = theirs[0].variable
        error = _twice(ours, first) or _twice(theirs, second)
        # Two inputs of a circuit may well read one variable under two of its names.
        shared = owners.get(abs(literal), variable) != variable and variable not in second.unnumbered
        if not error and (shared or literals.get(variable, literal) != literal):
            cause = f"{theirs[0].written!r} and another name are one variable in one file, and two in the other"
            error = second.error(variable, f"{cause}; mend the names, or give --map")
        if not error:
            literals[variable], owners[abs(literal)] = literal, variable
        elif any(naming.variable in y for naming in ours):
            raise error
    return literals


def clashes(first: Sequence[Naming], second: Sequence[Naming]) -> Iterator[tuple[Naming, Naming]]:
    """Yield the namings that contradict equal numbers: one variable with two names, or one name with two numbers."""
    first, second = believable(first), believable(second)
    agreed = {(x.literal, x.name) for x in first} & {(x.literal, x.name) for x in second}
    settled = {abs(literal) for literal, _ in agreed}
    by_variable = {naming.variable: naming for naming in first}
    by_name = {naming.name: naming for naming in first if naming.variable not in settled}
    for naming in second:
        if naming.variable not in settled:
            if naming.variable in by_variable:
                yield by_variable[naming.variable], naming
            if naming.name in by_name:
                yield by_name[naming.name], naming


def prefix_of(name: str | None) -> str | None:
    """Return what stands before the number with which a name ends, or None if it ends with none."""
    match = _NUMBERED.fullmatch(name or "")
    return match[1] if match else None


def numbers_in(names: Iterable[str]) -> list[int]:
    """Return the numbers of names like `v1` and `v12`, if they all differ and have one prefix; otherwise none."""
    matches = [_NUMBERED.fullmatch(name) for name in names]
    numbers = [int(match[2]) for match in matches if match]
    prefixes = {match[1] for match in matches if match}
    return numbers if len(prefixes) == 1 and len(set(numbers)) == len(matches) else []


def counts_from_zero(name: str) -> bool:
    """Return whether the tools that write names like this one start at 0."""
    return bool(_FROM_ZERO.fullmatch(prefix_of(name) or ""))


def is_positional(name: str) -> bool:
    """Return whether it is the name that an SMT solver gives to a function's parameter, after its place."""
    return bool(_POSITIONAL.fullmatch(prefix_of(name) or ""))


def nearest_pair(first: Sequence[Naming], second: Sequence[Naming]) -> tuple[Naming, Naming]:
    """Return a naming of each file, such that the two are spelled most alike."""

    def likeness(pair: tuple[Naming, Naming]) -> float:
        return difflib.SequenceMatcher(None, pair[0].name[:60].lower(), pair[1].name[:60].lower()).quick_ratio()

    return max(((ours, theirs) for theirs in second[:_MOST_COMPARED] for ours in first[:_MOST_COMPARED]), key=likeness)


def no_common_name(first: Source, second: Source) -> InputError:
    """Return the error for `--by-name` on files that have no name to pair."""
    samples = []
    for source in (first, second):
        sample = repr(source.namings[0].written) if source.namings else "none"
        samples.append(f"{source.name} has {sample}")
    cause = f"{first.name} and {second.name} have no name in common that could be in Y"
    return InputError(f"{cause}; --by-name needs lines like `c 12 NAME`, of which {' and '.join(samples)}")


def _grouped(first: Iterable[Naming], second: Iterable[Naming], field: str) -> list[Namesakes]:
    """Return the namings of both files, grouped by the value of this field where both files have that value."""
    groups: dict[str, Namesakes] = defaultdict(lambda: ([], []))
    for side, namings in enumerate((first, second)):
        for naming in namings:
            groups[getattr(naming, field)][side].append(naming)
    return [group for group in groups.values() if all(group)]


def _twice(group: Sequence[Naming], source: Source) -> InputError | None:
    """Return an error if the namings of one name are of several variables."""
    for other in group:
        if other.variable != group[0].variable:
            cause = f"variables {group[0].variable} and {other.variable} are both named {other.name!r}"
            return InputError(f"{source.name}:{other.line}: {cause}; mend the names, or give --map")
    return None
