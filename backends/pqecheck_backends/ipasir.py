"""Any shared library with IPASIR, the SAT competition's interface for incremental solvers."""

import os
from collections.abc import Iterable, Sequence
from ctypes import CDLL, c_void_p
from functools import cache

from pqecheck import Backend, Clause, InputError
from pqecheck_backends.host import hidden_environment

_FUNCTIONS = ("init", "release", "add", "assume", "solve", "val", "failed")
_ANSWERS = {10: True, 20: False}


class Ipasir(Backend):
    """Any IPASIR library: {name: ipasir, library: ./libsat.so}."""

    def __init__(self, library: str, *, config_folder: str = "") -> None:
        """Load the library. A bare name that is no file is left to the system's search for libraries."""
        path = os.path.abspath(os.path.join(config_folder, os.path.expanduser(library)))
        is_path = bool(os.path.dirname(library)) or os.path.exists(path)
        with hidden_environment():
            self._library = _load(path if is_path else library)
            self._solver = c_void_p(self._library.ipasir_init())
        self._variables = 0
        self._assumptions: Sequence[int] = ()  # for the next call
        self._assumed: Sequence[int] = ()  # in the last call

    def add_clauses(self, clauses: Sequence[Clause]) -> None:
        literals: list[int] = []
        for clause in clauses:
            literals += clause
            literals.append(0)
        self._variables = max([self._variables, *map(abs, literals)])
        add = self._library.ipasir_add
        for literal in literals:
            add(self._solver, literal)

    def assume(self, literals: Sequence[int]) -> None:
        self._variables = max([self._variables, *map(abs, literals)])
        self._assumptions = literals

    def solve(self) -> bool:
        self._assumed = self._assumptions
        self._assumptions = ()
        for literal in self._assumed:
            self._library.ipasir_assume(self._solver, literal)
        status = self._library.ipasir_solve(self._solver)
        if status not in _ANSWERS:
            raise RuntimeError(f"ipasir_solve returned {status}, and not 10 or 20")
        return _ANSWERS[status]

    def model(self) -> Iterable[int]:
        value = self._library.ipasir_val
        variables = range(1, self._variables + 1)
        return [variable if value(self._solver, variable) > 0 else -variable for variable in variables]

    def core(self) -> Iterable[int]:
        return [literal for literal in self._assumed if self._library.ipasir_failed(self._solver, literal)]

    def close(self) -> None:
        self._library.ipasir_release(self._solver)


@cache
def _load(path: str) -> CDLL:
    """Load a shared library, and check that it has the functions of IPASIR."""
    try:
        library = CDLL(path)
    except OSError as error:
        hint = "; link the archive into a shared library first" if path.endswith(".a") else ""
        raise InputError(f"cannot load the library: {error}{hint}") from None
    for name in _FUNCTIONS:
        if not hasattr(library, f"ipasir_{name}"):
            raise InputError(f"{path} has no function ipasir_{name}, so it is no IPASIR library")
    library.ipasir_init.restype = c_void_p
    return library
