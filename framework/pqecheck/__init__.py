"""Verify solutions to partial quantifier elimination.

The names in `__all__`, and `pqecheck.testing`, are the whole public API; see docs/python.md.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "0.5.0"

# Names are imported on first use, so that `verify` loads no plotting library and `audit` no solver.
# Each module is listed with the public names that it defines.
_HOMES = {
    "api": "equiv export read_problem skolem solve verify write_problem",
    "certificates.audit.replay": "Audit",
    "backend": "Backend",
    "certificates.auditing": "audit",
    "comparison.harness": "Comparison compare",
    "errors": "Fault InputError InputWarning LimitReached PqeError",
    "fuzzing.fuzzer": "Finding fuzz",
    "generators.circuit": "generate_circuit",
    "generators.random": "generate_random",
    "problem": "Assignment Clause Problem",
    "result": "Counterexample Difference Flaw Result",
    "runtime.commands": "Command",
    "strategy": "Boundary Formula Gate Repair Strategy",
}

if TYPE_CHECKING:
    from pqecheck.api import *  # noqa: F403
    from pqecheck.backend import *  # noqa: F403
    from pqecheck.certificates.audit.replay import *  # noqa: F403
    from pqecheck.certificates.auditing import *  # noqa: F403
    from pqecheck.comparison.harness import *  # noqa: F403
    from pqecheck.errors import *  # noqa: F403
    from pqecheck.fuzzing.fuzzer import *  # noqa: F403
    from pqecheck.generators.circuit import *  # noqa: F403
    from pqecheck.generators.random import *  # noqa: F403
    from pqecheck.problem import *  # noqa: F403
    from pqecheck.result import *  # noqa: F403
    from pqecheck.runtime.commands import *  # noqa: F403
    from pqecheck.strategy import *  # noqa: F403
else:
    __all__ = " ".join(_HOMES.values()).split()

    def __getattr__(name: str) -> object:
        for module, names in _HOMES.items():
            if name in names.split():
                return getattr(import_module(f"pqecheck.{module}"), name)
        raise AttributeError(f"module 'pqecheck' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
