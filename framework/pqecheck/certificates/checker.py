"""The one place where a clausal proof is handed to a checker."""

import contextlib
import os
from collections.abc import Iterable, Sequence
from itertools import pairwise

import dratify

from pqecheck.problem import Clause, largest_variable

with contextlib.suppress(ImportError):  # dratify's checker in Rust, on the platforms that have a wheel
    import cdclkit_native

    dratify.register_native(cdclkit_native)

Steps = list[tuple[str, tuple[int, ...]]]

_LONG = 50_000  # with so many more steps than clauses, it pays to load the formula for each slice
_SLICES = 4  # for two threads, since the cost of a step varies along a proof


def proves(clauses: Iterable[Clause], proof: Sequence[str], targets: Sequence[Clause] = ((),)) -> bool:
    """Whether the proof's lines, and then the targets, follow by unit propagation steps alone.

    RAT steps are refused. dratify keeps a literal that it has propagated when its reason is deleted,
    and a RAT step on the negation of that literal would then refute a satisfiable formula.
    """
    formula = dratify.CNF()
    for clause in clauses:
        formula.add_dimacs(clause)
    formula.nvars = max(formula.nvars, largest_variable(targets))
    try:
        steps = dratify.parse_proof("\n".join(proof))
        steps += [("a", tuple(map(dratify.from_dimacs, target))) for target in targets]
        # Slices may refuse a good proof: one that deletes a clause before it has it.
        return (_worth_slicing(formula, steps) and _follow_in_slices(formula, steps)) or _follow(formula, steps)
    except ValueError:
        return False


def _follow(formula: dratify.CNF, steps: Steps) -> bool:
    # The checker knows only refutations. If it gets as far as this last step, all before it has passed.
    result = dratify.check_proof(formula, [*steps, ("a", ())], check_rat=False, engine="auto")
    return result.ok or result.failed_step == len(steps) + 1


def _worth_slicing(formula: dratify.CNF, steps: Steps) -> bool:
    return (
        len(steps) > _LONG + len(formula)
        and (os.cpu_count() or 1) > 1
        and dratify.native_available()  # the Python build holds the interpreter's lock
        # dratify bounds the variables that a proof brings in, but would allocate for any that a slice assumes.
        and max(max(clause, default=0) for _, clause in steps) < 2 * formula.nvars
    )


def _follow_in_slices(formula: dratify.CNF, steps: Steps) -> bool:
    """Each slice assumes the lemmas of those before it. So if all pass, every lemma follows from the formula."""
    from concurrent.futures import ThreadPoolExecutor

    deletions: Steps = []
    checks = []
    with contextlib.suppress(RuntimeError), ThreadPoolExecutor(2) as threads:  # the system may give us no thread
        for start, end in pairwise(len(steps) * number // _SLICES for number in range(_SLICES + 1)):
            checks.append(threads.submit(_follow, formula, deletions + steps[start:end]))
            deletions += (step for step in steps[start:end] if step[0] == "d")
            formula = formula.copy()
            formula.extend(lemma for kind, lemma in steps[start:end] if kind == "a")
        return all(check.result() for check in checks)
    return False
