import os
import signal

import pytest

from support import ROOT, write

# A shell starts background jobs with Ctrl-C ignored, and the programs under test would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)

_BACKENDS = [
    "Raises",
    "Aborts",
    "Exits",
    "Hangs",
    "Devours",
    "Lies",
    "Prints",
    "WrongModel",
    "IgnoresPlugs",
    "WrongCore",
    "NoAnswer",
    "Slow",
]
_STRATEGIES = ["Throws", "Crashes", "Idle", "ChangesY", "WideCube", "ForeignCube", "Twice", "BareClause", "BadGate"]


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    """Makes folders that hold a distribution with entry points, as pip would leave it."""

    def make(name, backends=(), strategies=(), **modules):
        folder = tmp_path_factory.mktemp(name)
        write(folder / f"{name}-1.dist-info" / "METADATA", f"Metadata-Version: 2.1\nName: {name}\nVersion: 1\n")
        lines = ["[pqecheck.backends]", *backends, "[pqecheck.strategies]", *strategies]
        write(folder / f"{name}-1.dist-info" / "entry_points.txt", "\n".join(lines))
        for module, code in modules.items():
            write(folder / f"{module}.py", code)
        return os.environ | {"PYTHONPATH": os.pathsep.join([str(folder), str(ROOT / "tests")])}

    return make


@pytest.fixture(scope="session")
def faulty(site):
    """An environment in which the plugins of `faulty_plugins` are installed, under their names in lower case."""
    return site("faulty", *([f"{n.lower()} = faulty_plugins:{n}" for n in ns] for ns in (_BACKENDS, _STRATEGIES)))


@pytest.fixture(scope="session")
def endless(tmp_path_factory):
    """A problem and a solution on which the first SAT call never ends: thirteen pigeons in twelve holes."""
    pigeons = [[12 * pigeon + hole for hole in range(1, 13)] for pigeon in range(13)]
    clashes = [[-a, -b] for i, p in enumerate(pigeons) for q in pigeons[:i] for a, b in zip(p, q, strict=True)]
    lines = [" ".join(map(str, [*clause, 0])) for clause in pigeons + clashes]
    folder = tmp_path_factory.mktemp("endless")
    problem = write(folder / "holes.qdimacs", "\n".join([f"p cnf 156 {len(lines)}", "c take 1 0", "e 1 0", *lines]))
    return problem, write(folder / "holes.cnf", "0\n")
