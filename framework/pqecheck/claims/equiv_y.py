"""What Y is for `equiv`. Unlike a problem's, it is a closed set: any other variable is its own file's."""

import re
from collections.abc import Set
from dataclasses import replace

from pqecheck.claims import name_rules
from pqecheck.claims.graph_source import Formula, GraphSource
from pqecheck.claims.options import Options
from pqecheck.claims.pairing import Pairing, refuse_respelling
from pqecheck.claims.prefix import Prefix
from pqecheck.claims.projection import Projection, shown, stated_by
from pqecheck.claims.sources import CnfSource
from pqecheck.errors import InputError
from pqecheck.formats import dialects
from pqecheck.formats.phrases import some
from pqecheck.formats.python_values import integers
from pqecheck.problem import Problem

_GIVE_SHOW = "mend the file, or say what Y is with --show"


def stated_y(given: object, original: Formula, result: Formula, options: Options) -> tuple[Projection | None, str]:
    """Return the Y that the user or the original states, if one does, and words that say which."""
    if options.show is not None:
        largest = original.largest if options.by_name or result.unnumbered else max(original.largest, result.largest)
        return shown(original.namings, largest, options), "listed"
    if isinstance(given, Problem):
        x = set(integers(given.quantified, "quantified"))
        return Projection.of([range(1, original.largest + 1)]).without(x), "outside X"
    if isinstance(original, CnfSource) and original.file:
        return stated_by(Prefix(original.file, _GIVE_SHOW), original.largest), "that ORIGINAL names as free"
    # PySAT keeps a file's comments, and whoever hands those over expects them to count.
    for comment in getattr(given, "comments", ()):
        listing = dialects.listing(0, str(comment).strip().encode(errors="replace"))
        if listing and listing.keyword in dialects.PROJECTIONS:
            raise InputError(f"the original: `{listing.keyword}` is read only in a file; give its path, or `show`")
    return None, ""


def common_y(
    original: Formula, result: Formula, hidden_ours: Set[int], hidden_theirs: Set[int]
) -> tuple[Projection, str]:
    """Return the variables whose names both files have, but for those that either marks as generated."""
    groups = name_rules.namesakes(original.namings, result.namings)
    ours = {naming.variable for group, _ in groups for naming in group} | hidden_ours
    theirs = {naming.variable for _, group in groups for naming in group} | hidden_theirs
    unmarked = [group for group, other in groups if not any(naming.marked for naming in group + other)]
    common = [naming for group in unmarked for naming in group if naming.variable not in hidden_ours]
    if not common:
        raise name_rules.no_common_name(original, result)
    refuse_respelling(
        original,
        result,
        [naming for naming in original.namings if naming.variable not in ours],
        [naming for naming in result.namings if naming.variable not in theirs],
    )
    # After bit-blasting, such a name can be an input. Otherwise each file has its own variable under it.
    if doubtful := [naming for naming in common if naming.generated]:
        pattern = re.sub(r"[0-9].*", "*", doubtful[0].name)
        cause = f"both files have names that look generated: {some(naming.written for naming in doubtful)}"
        way_out = f"give --hide {pattern!r} if they are, or list Y with --show if they are inputs"
        raise original.error(doubtful[0].variable, f"{cause}; {way_out}")
    why = "that both files name"
    if len(unmarked) < len(groups):
        why += ", but for those marked as generated"
    return Projection({naming.variable for naming in common}), why


def whole_y(original: Formula) -> tuple[Projection, str]:
    """Return every free variable of the original, and words that say which those are."""
    if isinstance(original, CnfSource):
        y = Projection.of([range(1, original.largest + 1)])
        return y, "of ORIGINAL: all that it has, since it names none as free"
    if original.unnumbered and original.width > len(original.inputs):  # a huge header, of which little is in use
        return Projection(ranges=[range(1, original.width + 1)]), "that are the inputs of ORIGINAL"
    if original.labels is not None:
        order = list(map(abs, original.literals.values()))
        return Projection(original.variables - original.quantified, order=order), "that are the inputs of ORIGINAL"
    y = Projection.of([range(1, original.largest + 1)])
    if original.graph.declared is None:
        return y, "of ORIGINAL: all up to its largest"
    unused = range(original.largest + 1, original.graph.declared + 1)
    return replace(y, ranges=[*y.ranges, unused]), "of ORIGINAL: all that its header counts"


def inputs_left_out(original: Formula, y_is_chosen: bool) -> int:
    """Return how many variables of Y a huge header declares that have got no number, since nothing uses them."""
    if y_is_chosen or not isinstance(original, GraphSource) or original.unnumbered:
        return 0
    return original.width - len(original.inputs)


def refuse_larger_variables(original: Formula, result: Formula, pairing: Pairing, options: Options) -> None:
    """Refuse a result with larger variables than an original that does not say how many it is about.

    That is so for an NNF of d4 and a list of models, and the larger variables may or may not be in Y.
    """
    if not isinstance(original, GraphSource) or original.labels is not None or original.graph.declared is not None:
        return
    partners = [abs(pairing.partner(variable)) for variable in result.used]
    if options.count and isinstance(result, GraphSource):
        partners.append(result.graph.declared or 0)
    if max(partners, default=0) > original.largest:
        cause = f"its largest variable is {original.largest}, and nothing says whether RESULT's {max(partners)} is in Y"
        raise InputError(f"{original.name}: {cause}; say what Y is with --show")


def check_results_y(result: Formula, original: Formula, y: Projection, pairing: Pairing) -> bool:
    """Return whether the result states this Y. It need not state any, and is refused if it states another."""
    if not isinstance(result, CnfSource) or result.file is None:
        return False
    keywords = (*dialects.QUANTIFIERS, *dialects.PROJECTIONS)
    lists = [listing for listing in result.file.lists if listing.keyword in keywords]
    if not lists:
        return False
    bound: set[int] = set()
    free: set[int] = set()
    for listing in lists:
        if listing.keyword == "e":
            bound.update(result.file.variables_of(listing))
        else:
            free.update(result.file.variables_of(listing))
    has_list = any(listing.keyword in dialects.PROJECTIONS for listing in lists)
    if not has_list:
        free |= result.used - bound
    # A variable that neither file uses may be free or not.
    partners = {abs(pairing.partner(variable)) for variable in free}
    differing = {v for v in result.used if (v in free) != (abs(pairing.partner(v)) in y)}
    differing |= {v for v in original.used if (v in partners) != (v in y) and (has_list or v in partners)}
    if differing:
        cause = f"the result and the original disagree on whether variable {min(differing)} is free"
        raise result.file.error(lists[0].line, f"{cause}; say what Y is with --show")
    return True
