"""The Y that `equiv --by-name` took in pqecheck 0.3, on which that release's certificates rest."""

from pqecheck.claims import name_rules
from pqecheck.claims.equiv import EquivReading
from pqecheck.claims.sides import in_own_numbers
from pqecheck.claims.sources import CnfSource
from pqecheck.formats.phrases import counted


def earlier_reading(reading: EquivReading) -> EquivReading | None:
    """Return two CNFs as a pair over all the names that they write alike, generated ones included."""
    original, result = reading.original, reading.result
    if not (isinstance(original, CnfSource) and isinstance(result, CnfSource)):
        return None
    groups = [group for group in name_rules.written_alike(original.namings, result.namings) if not group[0][0].first]
    literals = name_rules.partners(groups, original, result, y=())
    y = sorted(map(abs, literals.values()))
    why = f"Y is the {counted(len(y), 'variable')} that both files name alike, as pqecheck 0.3 took it"
    return reading._replace(claim=in_own_numbers(original, result, y, literals).pair, why=why)
