"""The one place where a clausal proof is handed to a checker."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import chain

import dratify

from pqecheck.errors import Fault
from pqecheck.problem import Clause, largest_variable

try:
    import cdclkit_native as native  # dratify's checker in Rust, on the platforms that have a wheel
except ModuleNotFoundError:
    native = None

PINNED = {"dratify": "0.1.10", "cdclkit_native": "0.1.7"}


def proves(clauses: Iterable[Clause], proof: Sequence[str], targets: Sequence[Clause] = ((),)) -> bool:
    """Return whether the proof's lines, and then the targets, follow by unit propagation steps alone.

    RAT steps are refused. dratify keeps a literal that it has propagated when its reason is deleted,
    and a RAT step on the negation of that literal would then refute a satisfiable formula.
    """
    for module in (dratify, native):
        if module and getattr(module, "__version__", None) != PINNED[module.__name__]:
            pinned = PINNED[module.__name__]
            raise Fault(f"{module.__file__} is not version {pinned} of the proof checker, the only one that is trusted")
    formula = dratify.CNF()
    for clause in clauses:
        formula.add_dimacs(clause)
    formula.nvars = max(formula.nvars, largest_variable(targets))
    try:
        steps = dratify.parse_proof("\n".join(proof))
    except ValueError:
        return False

    # The checker knows only refutations, so the empty clause comes last. If it gets that far, all else has passed.
    steps += [("a", tuple(map(dratify.from_dimacs, target))) for target in _quick_to_check(targets)]
    steps.append(("a", ()))
    lemmas = [lemma for _, lemma in steps if lemma]
    largest = max(map(max, lemmas), default=0) // 2  # dratify has two codes for each variable
    if largest > formula.nvars + sum(map(len, lemmas)):
        return False  # the checker would make room for every variable up to that one
    if native:  # not through `dratify.check_proof`, which prefers any module called `dratify_native`
        flagged = [(kind == "d", lemma) for kind, lemma in steps]
        refuted, *_, failed_step, _ = native.check_proof(formula.nvars, formula.clauses, flagged, False, True)
    else:
        result = dratify.DRATChecker(formula, check_rat=False).check(steps)
        refuted, failed_step = result.ok, result.failed_step
    return refuted is True or failed_step == len(steps)


def _quick_to_check(targets: Sequence[Clause]) -> list[list[int]]:
    """Return each target once, with its rarest literals first.

    The checker propagates literals in their order. A copy of a target, or a literal that many share, would make it
    visit all the earlier ones.
    """
    occurrences = Counter(chain.from_iterable(targets))
    distinct = {frozenset(target): target for target in targets}
    return [sorted(target, key=occurrences.__getitem__) for target in distinct.values()]
