"""Verify solutions to partial quantifier elimination.

The names in `__all__`, and `pqecheck.testing`, are the whole public API; see docs/python.md.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "0.4.0"

# Names are imported on first use, so that `verify` loads no plotting library and `audit` no solver.
_HOMES = {
    "api": "equiv export read_problem solve verify write_problem",
    "backend": "Backend",
    "certificates.auditor": "Audit",
    "certificates.files": "audit",
    "comparison.harness": "Comparison compare",
    "errors": "Fault InputError InputWarning LimitReached PqeError",
    "fuzzing.fuzzer": "Finding fuzz",
    "generators.circuit": "generate_circuit",
    "generators.random": "generate_random",
    "problem": "Problem",
    "result": "Counterexample Difference Result",
    "strategy": "Boundary Formula Gate Repair Strategy",
}

if TYPE_CHECKING:
    from pqecheck.api import equiv as equiv
    from pqecheck.api import export as export
    from pqecheck.api import read_problem as read_problem
    from pqecheck.api import solve as solve
    from pqecheck.api import verify as verify
    from pqecheck.api import write_problem as write_problem
    from pqecheck.backend import Backend as Backend
    from pqecheck.certificates.auditor import Audit as Audit
    from pqecheck.certificates.files import audit as audit
    from pqecheck.comparison.harness import Comparison as Comparison
    from pqecheck.comparison.harness import compare as compare
    from pqecheck.errors import Fault as Fault
    from pqecheck.errors import InputError as InputError
    from pqecheck.errors import InputWarning as InputWarning
    from pqecheck.errors import LimitReached as LimitReached
    from pqecheck.errors import PqeError as PqeError
    from pqecheck.fuzzing.fuzzer import Finding as Finding
    from pqecheck.fuzzing.fuzzer import fuzz as fuzz
    from pqecheck.generators.circuit import generate_circuit as generate_circuit
    from pqecheck.generators.random import generate_random as generate_random
    from pqecheck.problem import Problem as Problem
    from pqecheck.result import Counterexample as Counterexample
    from pqecheck.result import Difference as Difference
    from pqecheck.result import Result as Result
    from pqecheck.strategy import Boundary as Boundary
    from pqecheck.strategy import Formula as Formula
    from pqecheck.strategy import Gate as Gate
    from pqecheck.strategy import Repair as Repair
    from pqecheck.strategy import Strategy as Strategy
else:
    __all__ = " ".join(_HOMES.values()).split()

    def __getattr__(name: str) -> object:
        for module, names in _HOMES.items():
            if name in names.split():
                return getattr(import_module(f"pqecheck.{module}"), name)
        raise AttributeError(f"module 'pqecheck' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
