"""Verify solutions to partial quantifier elimination.

The names in `__all__`, and `pqecheck.testing`, are the whole public API; see docs/python.md.
"""

from importlib import import_module

__version__ = "0.1.0"

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pqecheck.api import solve, verify
    from pqecheck.backend import Backend
    from pqecheck.comparison.harness import Comparison, compare
    from pqecheck.errors import Fault, InputError, InputWarning, LimitReached, PqeError
    from pqecheck.problem import Problem
    from pqecheck.result import Counterexample, Result
    from pqecheck.strategy import Boundary, Formula, Gate, Repair, Strategy

__all__ = [
    "Backend",
    "Boundary",
    "Comparison",
    "Counterexample",
    "Fault",
    "Formula",
    "Gate",
    "InputError",
    "InputWarning",
    "LimitReached",
    "PqeError",
    "Problem",
    "Repair",
    "Result",
    "Strategy",
    "compare",
    "solve",
    "verify",
]

# Names are imported on first use, so that `verify` loads no plotting library and `audit` no solver.
_HOMES = {
    "api": "solve verify",
    "backend": "Backend",
    "comparison.harness": "Comparison compare",
    "errors": "Fault InputError InputWarning LimitReached PqeError",
    "problem": "Problem",
    "result": "Counterexample Result",
    "strategy": "Boundary Formula Gate Repair Strategy",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for module, names in _HOMES.items():
            if name in names.split():
                return getattr(import_module(f"pqecheck.{module}"), name)
        raise AttributeError(f"module 'pqecheck' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
