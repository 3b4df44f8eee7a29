"""Which variable of the second file is which of the first. docs/pairing.md has the same rules, as a table."""

from collections.abc import Iterable, Sequence, Set
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from pqecheck.claims import name_rules
from pqecheck.claims.graph_source import GraphSource
from pqecheck.claims.map_rules import mapped
from pqecheck.claims.options import Options
from pqecheck.claims.projection import Projection
from pqecheck.claims.sources import CnfSource, Source
from pqecheck.errors import InputError
from pqecheck.formats.names import Naming, believable


class Pairing(NamedTuple):
    literals: dict[int, int] | None
    """For variables of the second file, a literal of the first. None if each is simply the one with its number."""
    rule: str
    """Words like `by name`."""

    def partner(self, variable: int) -> int:
        """Return the literal that a variable of the second file is paired with, or 0."""
        return variable if self.literals is None else self.literals.get(variable, 0)


SAME_NUMBERS = Pairing(None, "by number")


def pair(first: Source, second: Source, y: Projection, options: Options, own: Set[int] = frozenset()) -> Pairing:
    """Pair the variables by the first rule that applies, and refuse what could be meant in two ways.

    `y` are the variables of the first file that matter. The `own` variables of the second need no partner.
    """
    if options.by_name and options.by_number:
        raise InputError("give --by-name or --by-number, not both")
    if options.map is not None:
        return Pairing(mapped(options.map, first, second, options.limits), "by the map")
    if options.by_name and (isinstance(second, CnfSource) or name_rules.namesakes(first.namings, second.namings)):
        return _by_name(first, second, y, own)
    if not second.unnumbered:
        if not options.by_number:
            _refuse_contradicting_names(first, second, y)
        return SAME_NUMBERS

    assert isinstance(second, GraphSource)
    numbered = {variable: variable for variable in second.variables - second.unnumbered}  # only in PySAT's formulas
    pairing = _unnumbered(first, second, y, options, own)
    return Pairing(numbered | (pairing.literals or {}), pairing.rule)


def unpaired(second: Source, pairing: Pairing, own: Set[int] = frozenset()) -> list[int]:
    """Return the variables that the second file uses, and that have no partner though they are not its own."""
    if pairing.literals is None:
        return []
    return sorted(second.used - pairing.literals.keys() - own)


def generated(source: Source) -> set[int]:
    """Return the variables whose names show that a tool has added them."""
    return {naming.variable for naming in source.namings if naming.generated}


def refuse_respelling(first: Source, second: Source, ours: Sequence[Naming], theirs: Sequence[Naming]) -> None:
    """Refuse a name that only the first file has beside one that only the second has. They may be one variable."""
    ours = [naming for naming in ours if not naming.generated]
    theirs = [naming for naming in theirs if not naming.generated]
    if ours and theirs:
        one, other = name_rules.nearest_pair(ours, theirs)
        cause = f"each file has a name that the other lacks, such as {other.written!r} here and {one.written!r} in"
        way_out = "if they are one variable, mend the name or give --map, and if not, give --hide with it"
        raise second.error(other.variable, f"{cause} {first.name}; {way_out}")


def _by_name(first: Source, second: Source, y: Projection, own: Set[int]) -> Pairing:
    """Pair the variables that have the same name."""
    groups = name_rules.namesakes(first.namings, second.namings)
    if not groups and (first.namings or second.used):
        raise name_rules.no_common_name(first, second)
    literals = name_rules.partners(groups, first, second, y)
    paired = set(map(abs, literals.values()))
    ours = [naming for naming in first.namings if naming.variable in y and naming.variable not in paired]
    lacking = (second.used - literals.keys()) - own
    refuse_respelling(first, second, ours, [naming for naming in second.namings if naming.variable in lacking])
    return Pairing(literals, "by name")


def _unnumbered(first: Source, second: GraphSource, y: Projection, options: Options, own: Set[int]) -> Pairing:
    """Pair the ports of a circuit, a BDD or a term: by name, by the numbers in their names, or in order."""
    used = (second.used & second.unnumbered) - own
    if not second.namings:
        return _in_order(first, second, y, options) or _nothing(first, second, used)

    common = name_rules.partners(name_rules.namesakes(first.namings, second.namings), first, second, y)
    ports = [naming for naming in second.namings if naming.variable not in own]
    wanted = [naming for naming in ports if not naming.generated]
    if not wanted and not first.namings and not any(naming.name.endswith("!0") for naming in ports):
        wanted = ports  # Z3 calls the variables of a DIMACS file `k!1`, `k!2` and so on
    needed = used - generated(second).difference(naming.variable for naming in wanted)
    numbers = [] if first.unnumbered else name_rules.numbers_in(naming.name for naming in wanted)
    by_number = {naming.variable: number for naming, number in zip(wanted, numbers, strict=False)}
    disagree = [variable for variable in by_number if common.get(variable, by_number[variable]) != by_number[variable]]

    if options.by_number and by_number:
        return _by_numbers_in_names(first, second, wanted, by_number, y, options)
    # A comment like `c 3 5` may be no name at all, so it does not outweigh the name `5`.
    if common and needed <= common.keys() and not (disagree and not believable(first.namings)):
        return Pairing(common, "by name")
    if disagree:
        name = second.word_for(disagree[0])
        cause = (
            f"{name!r} is variable {abs(common[disagree[0]])} by its name, and {by_number[disagree[0]]} by its number"
        )
        raise second.error(disagree[0], f"{cause}; give --by-name, --by-number or --map")
    if by_number:
        return _by_numbers_in_names(first, second, wanted, by_number, y, options)
    if common:
        return _by_name(first, second, y, own)
    return _nothing(first, second, needed)


def _by_numbers_in_names(
    first: Source, second: Source, ports: Sequence[Naming], numbers: dict[int, int], y: Projection, options: Options
) -> Pairing:
    """Pair each port with the variable whose number its name ends in, unless such names may mean something else."""
    port = ports[0].variable
    name = ports[0].name
    rule = f"by number, as in {name!r}"
    for variable, number in numbers.items():
        if number == 0:
            zero = second.word_for(variable)
            cause = f"the name {zero!r} suggests counting from 0, and variables start at 1"
            raise second.error(variable, f"{cause}; pair them with --map, in lines like `{zero} 1`")
    if options.by_number:
        return Pairing(numbers, rule)

    def exists(number: int) -> bool:
        return first.has(number) or number in y

    if name_rules.is_positional(name):
        cause = f"{name!r} is the place of a parameter, and not a variable"
        raise second.error(port, f"{cause}; pair them with --map, in lines like `{name} 12`")
    if name_rules.counts_from_zero(name) and all(exists(number + 1) for number in numbers.values()):
        cause = (
            f"tools number names like {name!r} from 0, so this may be variable {numbers[port]} or {numbers[port] + 1}"
        )
        way_out = (
            f"give --by-number for the first, or --map with lines like `{name} {numbers[port] + 1}` for the second"
        )
        raise second.error(port, f"{cause}; {way_out}")
    known = {variable: number for variable, number in numbers.items() if exists(number) or variable not in second.used}
    return Pairing(known, rule)


def _in_order(first: Source, second: GraphSource, y: Projection, options: Options) -> Pairing | None:
    """Pair ports with no names with the variables of Y in ascending order, if they are as many."""
    if y.elastic and y.size() != second.width:
        y = replace(y, listed={variable for variable in first.used if variable in y}, ranges=())
    if y.size() != second.width:
        return None
    listed = [variable for variable in y.order if variable in y]
    if listed != sorted(listed) and not options.by_number:
        cause = f"the ports have no names, and {first.name} does not list its variables in the order of their numbers"
        raise InputError(f"{second.name}:1: {cause}; give --by-number for that order, or --map")
    literals = {}
    variables = iter(y)
    place = 0  # of the next of those variables
    for entry in second.inputs:  # of a huge header's inputs, most are left out
        literals[second.literals[entry.edge]] = next(islice(variables, entry.place - place, None))
        place = entry.place + 1
    return Pairing(literals, "in order")


def _nothing(first: Source, second: GraphSource, needed: Set[int]) -> Pairing:
    """Return the empty pairing, for ports to which no rule applies. Refuse them if one of them needs a partner."""
    if not needed:
        return Pairing({}, "with nothing, as none is needed")
    port = second.word_for(min(needed))
    ours = repr(port) if second.namings else f"{second.width} with no name"
    theirs = repr(first.namings[0].name) if first.namings else "no `c 12 NAME` lines"
    cause = f"which variable is which? It has {ours}, and the other file {theirs}"
    raise second.error(min(needed), f"{cause}; give --map FILE, with a line like `{port} 1` for each")


def _refuse_contradicting_names(first: Source, second: Source, y: Projection) -> None:
    """Refuse to pair by number where the second file's names say that it has numbers of its own."""
    theirs = believable(second.namings)
    if not theirs:
        return
    for one, other in name_rules.clashes(first.namings, theirs):
        if one.variable in y or other.variable in y:
            if one.variable == other.variable:
                cause = f"name variable {one.variable} differently, {one.written!r} and {other.written!r}"
            else:
                cause = f"number {one.written!r} differently, {one.variable} and {other.variable}"
            way_out = "give --by-name or --by-number to say which counts"
            raise InputError(f"{second.name}:{other.line}: the files {cause}; {way_out}")
    known = {naming.name for naming in first.namings}
    for naming, number in _renumbered([naming for naming in theirs if naming.name not in known]):
        # Z3 names every variable that it writes. A tool that names only those that it adds keeps the others' numbers.
        if naming.variable in y or (number in y and second.used <= {other.variable for other in theirs}):
            cause = f"variable {naming.variable} is named {naming.written!r}, as if it stood for variable {number}"
            way_out = f"give --by-number if not, or else --map with lines like `{naming.written} {number}`"
            raise InputError(f"{second.name}:{naming.line}: {cause}; {way_out}")


def _renumbered(namings: Sequence[Naming]) -> Iterable[tuple[Naming, int]]:
    """Return the namings like `c 1 v2`, each with the number in its name."""
    wanted = [naming for naming in namings if not naming.generated] or namings
    numbers = name_rules.numbers_in(naming.name for naming in wanted)
    pairs = list(zip(wanted, numbers, strict=False))
    if 0 in numbers and all(number + 1 == naming.variable for naming, number in pairs):
        return []
    return [(naming, number) for naming, number in pairs if number != naming.variable]
