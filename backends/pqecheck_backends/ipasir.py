"""Any shared library with IPASIR, the SAT competition's interface for incremental solvers."""

import os
from collections import deque
from collections.abc import Iterable, Sequence
from ctypes import CDLL, c_void_p
from functools import cache
from itertools import chain, repeat

from pqecheck import Backend, Clause, InputError
from pqecheck_backends.host import hidden_environment

_FUNCTIONS = ("init", "release", "add", "assume", "solve", "val", "failed")
_ANSWERS = {10: True, 20: False}


class Ipasir(Backend):
    """Any IPASIR library: {name: ipasir, library: ./libsat.so}."""

    def __init__(self, library: str, *, config_folder: str = "") -> None:
        """A bare name that is no file goes to the system's search for libraries."""
        path = os.path.abspath(os.path.join(config_folder, os.path.expanduser(library)))
        with hidden_environment():
            self._library = _load(path if os.path.dirname(library) or os.path.exists(path) else library)
            self._solver = c_void_p(self._library.ipasir_init())
        self._variables = 0
        self._assumptions: Sequence[int] = ()
        self._assumed: Sequence[int] = ()

    def add_clauses(self, clauses: Sequence[Clause]) -> None:
        literals = list(chain.from_iterable(chain.from_iterable(zip(clauses, repeat([0])))))
        self._variables = max([self._variables, *map(abs, literals)])
        deque(map(self._library.ipasir_add, repeat(self._solver), literals), maxlen=0)

    def assume(self, literals: Sequence[int]) -> None:
        self._variables = max([self._variables, *map(abs, literals)])
        self._assumptions = literals

    def solve(self) -> bool:
        self._assumed, self._assumptions = self._assumptions, ()
        deque(map(self._library.ipasir_assume, repeat(self._solver), self._assumed), maxlen=0)
        if (status := self._library.ipasir_solve(self._solver)) not in _ANSWERS:
            raise RuntimeError(f"ipasir_solve returned {status}, and not 10 or 20")
        return _ANSWERS[status]

    def model(self) -> Iterable[int]:
        variables = range(1, self._variables + 1)
        values = map(self._library.ipasir_val, repeat(self._solver), variables)
        return [variable if value > 0 else -variable for variable, value in zip(variables, values, strict=True)]

    def core(self) -> Iterable[int]:
        return [literal for literal in self._assumed if self._library.ipasir_failed(self._solver, literal)]

    def close(self) -> None:
        self._library.ipasir_release(self._solver)


@cache
def _load(path: str) -> CDLL:
    try:
        library = CDLL(path)
    except OSError as error:
        hint = "; link the archive into a shared library first" * path.endswith(".a")
        raise InputError(f"cannot load the library: {error}{hint}") from None
    for name in _FUNCTIONS:
        if not hasattr(library, f"ipasir_{name}"):
            raise InputError(f"{path} has no function ipasir_{name}, so it is no IPASIR library")
    library.ipasir_init.restype = c_void_p
    return library
