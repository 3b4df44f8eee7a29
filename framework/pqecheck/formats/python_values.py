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
    """Return the values as a list of `int`. NumPy's integers pass; text, floats and truth values do not."""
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
    """Return a checked copy of the clauses, and their largest variable. Messages call them `what`."""
    cnf = _unwrapped(cnf, what)
    if not isinstance(cnf, Iterable) or isinstance(cnf, _TEXT | Mapping | Problem):
        raise _wrong_type(cnf, what)
    clauses: list[Clause] = []
    for position, clause in enumerate(cnf, 1):
        where = f"{what}, clause {position}"
        if type(clause) is not list and isinstance(clause, Mapping):  # the first test is much the faster
            raise InputError(f"{where}: expected a list of integers: found a mapping")
        literals = integers(clause, where)
        if 0 in literals:
            raise InputError(f"{where}: 0 is not a literal; leave the closing 0 out")
        clauses.append(literals)
    is_plain_container = isinstance(cnf, Sequence | Set | Iterator | ValuesView) or _is(cnf, "numpy", "ndarray")
    if not clauses and not is_plain_container:
        raise _wrong_type(cnf, what)
    variables = largest_variable(clauses)
    limits.enforce("clauses", len(clauses), what)
    limits.enforce("variables", variables, what)
    return clauses, variables


def is_formula(value: object) -> bool:
    """Return whether the value is a `Formula` of PySAT other than a `CNF`."""
    return _is(value, "pysat.formula", "Formula") and not _is(value, "pysat.formula", "CNF")


def _unwrapped(cnf: Any, what: str) -> Any:
    """Return the clauses of PySAT's `CNF`, and any value from outside PySAT as it is.

    PySAT's other formulas are refused, since they do not mean what their `clauses` say.
    """
    if getattr(cnf, "atmosts", None):
        raise InputError(f"{what}: cardinality constraints are not supported; encode them as clauses")
    if _is(cnf, "pysat.formula", "CNF"):
        refuted = getattr(cnf, "status", None) is False  # by `Processor`, which need not leave an empty clause
        return [*cnf.clauses, []] if refuted and all(cnf.clauses) else cnf.clauses
    if is_formula(cnf):
        raise InputError(f"{what}: PySAT's {type(cnf).__name__} is no CNF; give its clauses, in the problem's numbers")
    return cnf


def _is(value: object, module: str, name: str) -> bool:
    """Return whether the value is of a class, without importing it. Whoever has such a value has imported it."""
    cls = getattr(sys.modules.get(module), name, None)
    return cls is not None and isinstance(value, cls)


def _wrong_type(value: object, what: str) -> InputError:
    message = f"{what}: expected a path or a list of clauses, found {type(value).__name__}"
    if hasattr(value, "clauses"):
        message += "; if its `clauses` are all that it means, give those"
    if hasattr(value, "sexpr"):  # a term of Z3
        message += "; write its `sexpr()` to a file, and give that"
    return InputError(message)
