"""The one place where a clausal proof is handed to a checker."""

import contextlib
from collections.abc import Iterable, Sequence

import dratify

from pqecheck.problem import Clause

with contextlib.suppress(ImportError):  # dratify's checker in Rust, on the platforms that have a wheel
    import cdclkit_native

    dratify.register_native(cdclkit_native)


def refuted(clauses: Iterable[Clause], proof: Sequence[str]) -> bool:
    """Whether the proof derives the empty clause by unit propagation steps alone.

    RAT steps are refused. dratify keeps a literal that it has propagated when its reason is deleted,
    and a RAT step on the negation of that literal would then refute a satisfiable formula.
    """
    formula = dratify.CNF()
    for clause in clauses:
        formula.add_dimacs(clause)
    try:
        return dratify.check_proof(formula, "\n".join([*proof, "0"]), check_rat=False, engine="auto").ok
    except ValueError:
        return False
