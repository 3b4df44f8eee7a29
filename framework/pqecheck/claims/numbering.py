"""Numbers for an ORIGINAL that is a circuit, a BDD or a term, and so has none of its own."""

from collections.abc import Set
from itertools import count

from pqecheck.claims import name_rules
from pqecheck.claims.graph_source import Formula, GraphSource
from pqecheck.claims.options import Options
from pqecheck.claims.pairing import pair, refuse_respelling
from pqecheck.claims.prefix import Prefix
from pqecheck.claims.projection import Projection, stated_by
from pqecheck.claims.sources import CnfSource
from pqecheck.formats.names import believable

_ANY = Projection(ranges=[range(1, 2**62)])


def with_numbers_of(
    result: Formula, original: GraphSource, hidden_ours: Set[int], hidden_theirs: Set[int], options: Options
) -> tuple[GraphSource, str]:
    """Return the original in the result's numbers, and the rule that paired them."""
    y = _ANY
    if not original.namings:
        y = _free_variables(result)
    own = original.quantified | hidden_ours
    pairing = pair(result, original, y.without(hidden_theirs), options, own)
    assert pairing.literals is not None

    owners: dict[int, int] = {}
    for variable, literal in pairing.literals.items():
        other = owners.setdefault(abs(literal), variable)
        if other != variable:
            both = f"{original.word_for(other)!r} and {original.word_for(variable)!r}"
            raise original.error(variable, f"the inputs {both} are one variable in {result.name}; give --map")

    # An input that the result lacks is free there, unless the result may have it under another name or with none.
    paired = set(map(abs, pairing.literals.values())) | hidden_theirs
    lacking = original.variables - pairing.literals.keys() - own
    ours = [naming for naming in original.namings if naming.variable in lacking]
    theirs = [naming for naming in believable(result.namings) if naming.variable not in paired]
    refuse_respelling(original, result, ours, theirs)
    nameless = (lacking & original.used).difference(naming.variable for naming in ours)
    if nameless:
        variable = min(nameless)
        raise original.error(variable, f"the input {original.word_for(variable)!r} has no name; add one, or give --map")

    fresh = count(max([result.ceiling, *(paired - hidden_theirs)]) + 1)
    literals = {variable: pairing.partner(variable) or next(fresh) for variable in original.literals.values()}
    return original.renumbered(literals, meaningful=True), pairing.rule


def _free_variables(result: Formula) -> Projection:
    """Return the Y that the result states, or else all its variables."""
    if isinstance(result, CnfSource) and result.file:
        stated = stated_by(Prefix(result.file, "mend the file"), result.largest)
        if stated is not None:
            return stated
    return Projection.of([range(1, result.largest + 1)])


def with_own_numbers(original: GraphSource) -> GraphSource:
    """Return the original with the numbers that its names end in, if it has names like `v12`."""
    ports = original.namings
    numbers = name_rules.numbers_in(naming.name for naming in ports)
    named_throughout = len(ports) + len(original.quantified) == original.width
    if not original.unnumbered or not numbers or 0 in numbers or not named_throughout:
        return original
    literals = {naming.variable: number for naming, number in zip(ports, numbers, strict=True)}
    literals |= zip(sorted(original.quantified), count(max(numbers) + 1), strict=False)
    return original.renumbered(literals, meaningful=not name_rules.counts_from_zero(ports[0].name))
