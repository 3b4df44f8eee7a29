"""Clauses that a Python caller hands over. No object may pass for the empty formula just by yielding nothing."""

import io
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set, ValuesView
from operator import index
from typing import Any

from pqecheck.errors import InputError
from pqecheck.limits import Limits
from pqecheck.problem import Clause, Problem, largest_variable

_TEXT = str | bytes | bytearray | io.IOBase


def integers(values: Any, what: str) -> list[int]:
    try:
        if isinstance(values, _TEXT):
            raise TypeError(f"found {type(values).__name__}")
        values = list(values)
        if bool in map(type, values):
            raise TypeError("True and False are not numbers here")
        return list(map(index, values))
    except TypeError as error:
        raise InputError(f"{what}: expected a list of integers: {error}") from None


def clauses_of(cnf: Any, what: str, limits: Limits) -> tuple[list[Clause], int]:
    """A copy of the clauses, and their largest variable."""
    cnf, clauses = _unwrapped(cnf, what), list[Clause]()
    if not isinstance(cnf, Iterable) or isinstance(cnf, _TEXT | Mapping | Problem):
        raise _wrong_type(cnf, what)
    for position, clause in enumerate(cnf, 1):
        if type(clause) is not list and isinstance(clause, Mapping):
            raise InputError(f"{what}, clause {position}: expected a list of integers: found a mapping")
        clauses.append(integers(clause, f"{what}, clause {position}"))
        if 0 in clauses[-1]:
            raise InputError(f"{what}, clause {position}: 0 is not a literal; leave the closing 0 out")
    if not clauses and not (isinstance(cnf, Sequence | Set | Iterator | ValuesView) or _is(cnf, "numpy", "ndarray")):
        raise _wrong_type(cnf, what)
    variables = largest_variable(clauses)
    limits.enforce("clauses", len(clauses), what)
    limits.enforce("variables", variables, what)
    return clauses, variables


def is_formula(value: object) -> bool:
    """One of PySAT's, but no CNF."""
    return _is(value, "pysat.formula", "Formula") and not _is(value, "pysat.formula", "CNF")


def _unwrapped(cnf: Any, what: str) -> Any:
    """Of PySAT's formulas, only a `CNF` means what its `clauses` say."""
    if getattr(cnf, "atmosts", None):
        raise InputError(f"{what}: cardinality constraints are not supported; encode them as clauses")
    if _is(cnf, "pysat.formula", "CNF"):
        refuted = getattr(cnf, "status", None) is False  # by `Processor`, which need not leave an empty clause
        return [*cnf.clauses, []] if refuted and all(cnf.clauses) else cnf.clauses
    if is_formula(cnf):
        raise InputError(f"{what}: PySAT's {type(cnf).__name__} is no CNF; give its clauses, in the problem's numbers")
    return cnf


def _is(value: object, module: str, name: str) -> bool:
    """With no import: whoever has such a value has imported its module."""
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def _wrong_type(value: object, what: str) -> InputError:
    hint = "; if its `clauses` are all that it means, give those" * hasattr(value, "clauses")
    hint += "; write its `sexpr()` to a file, and give that" * hasattr(value, "sexpr")
    return InputError(f"{what}: expected a path or a list of clauses, found {type(value).__name__}{hint}")
