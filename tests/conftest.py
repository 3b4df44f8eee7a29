import os
import signal
import tempfile

import pytest
from hypothesis import HealthCheck, Phase, settings
from hypothesis.configuration import set_hypothesis_home_dir
from hypothesis.internal.conjecture import providers

import support
from support import ROOT, write

# A shell starts background jobs with Ctrl-C ignored, `nohup` ignores SIGHUP, and the programs under test would
# inherit both.
signal.signal(signal.SIGINT, signal.default_int_handler)
signal.signal(signal.SIGHUP, signal.SIG_DFL)

# Hypothesis keeps caches even with no database.
set_hypothesis_home_dir(os.path.join(tempfile.gettempdir(), f"pqecheck-hypothesis-{os.getuid()}"))
# It would also draw the constants of whatever source is loaded, so that a test alone got other examples than in the
# suite. There is no setting for that.
providers._get_local_constants = lambda: providers._local_constants


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="only the tests marked soundness or quick, on fewer seeds")


@pytest.hookimpl(tryfirst=True)
def pytest_configure(config):
    if config.getoption("quick", False):
        config.option.markexpr = "soundness or quick"
        support.SEEDS = int(os.environ.get("PQECHECK_SEEDS", 80))
    seeded = {"derandomize": True, "database": None, "deadline": None, "max_examples": support.SEEDS}
    settings.register_profile("seeded", **seeded, suppress_health_check=[HealthCheck.too_slow])
    # Nobody reads the example that kills a mutant, so it is not shrunk.
    settings.register_profile("mutation", settings.get_profile("seeded"), phases=[Phase.explicit, Phase.generate])
    settings.load_profile("seeded")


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
