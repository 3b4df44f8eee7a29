"""Verify solutions to partial quantifier elimination.

The names in `__all__`, and `pqecheck.testing`, are the whole public API; see docs/python.md.
"""

import sys
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING

__version__ = "0.5.0"

# Names are imported on first use, so that `verify` loads no plotting library and `audit` no solver.
# Each module is listed with the public names that it defines.
_HOMES = {
    "api": "equiv export read_problem skolem solve verify write_problem",
    "certificates.audit.replay": "Audit",
    "backend": "Backend",
    "certificates.auditing": "audit",
    "compare.harness": "Comparison compare",
    "errors": "Fault InputError InputWarning LimitReached PqeError",
    "fuzz.fuzzer": "Finding fuzz",
    "generate.unrolling": "generate_circuit",
    "generate.random_cnf": "generate_random",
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
    from pqecheck.compare.harness import *  # noqa: F403
    from pqecheck.errors import *  # noqa: F403
    from pqecheck.fuzz.fuzzer import *  # noqa: F403
    from pqecheck.generate.random_cnf import *  # noqa: F403
    from pqecheck.generate.unrolling import *  # noqa: F403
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

    class _Package(ModuleType):
        """Keeps `pqecheck.compare` and `pqecheck.fuzz` the public functions, though two subpackages have those names.

        Python binds a subpackage on its parent when it first imports it. Here that is skipped for a public name.
        `from pqecheck.compare.plan import …` still works, since it looks in `sys.modules`.
        """

        def __setattr__(self, name: str, value: object) -> None:
            if not (name in __all__ and isinstance(value, ModuleType)):
                super().__setattr__(name, value)

        def __reduce__(self) -> tuple[object, ...]:
            """Pickle by name, as cloudpickle does a plain module. A plugin from a notebook refers to this one."""
            return import_module, (self.__name__,)

    sys.modules[__name__].__class__ = _Package
