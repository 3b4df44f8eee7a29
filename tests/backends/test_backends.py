"""Every shipped backend keeps the contract: those of python-sat, a real IPASIR library and a real program."""

import json
import os
import re
import shutil
import signal
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import psutil
import pysat.solvers
import pytest

import pqecheck
from certified import proved
from large_cases import large_case
from pqecheck import testing
from pqecheck.certificates.audit.proof_checker import proves
from pqecheck.configuration.listing import entries
from pqecheck.configuration.registry import BACKENDS
from pqecheck_backends import pysat as table
from support import EXAMPLES, PROBLEM, ROOT, SOLUTION, has_ended, require, run, start, wait_for, write

CLASSES = [cls for cls in vars(table).values() if isinstance(cls, type)]
PROVERS = [cls for cls in CLASSES if "proofs" in cls.capabilities()]
TUNABLE = [table.CaDiCaL153, table.CaDiCaL, table.CaDiCaL300]


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    archive = require(next(Path("/usr/lib").glob("*/libcadical.a"), None), "libcadical-dev")
    path = tmp_path_factory.mktemp("ipasir") / "libsat.so"
    linker = require(shutil.which("c++"), "a C++ compiler")
    subprocess.run(
        [linker, "-shared", "-o", path, "-Wl,--whole-archive", archive, "-Wl,--no-whole-archive"], check=True
    )
    return path


class TestPySat(testing.BackendContract):
    @pytest.fixture(autouse=True, params=CLASSES, ids=lambda cls: cls.__name__)
    def each(self, request):
        type(self).plugin = request.param


class TestCaDiCaLWithSettings(testing.BackendContract):
    plugin = {"name": "cadical", "settings": {"elim": 0}}


class TestPicoSAT(testing.BackendContract):
    plugin = "picosat"


class TestIpasir(testing.BackendContract):
    @pytest.fixture(autouse=True)
    def linked(self, library):
        type(self).plugin = {"name": "ipasir", "library": str(library)}


class TestProgram(testing.BackendContract):
    """Each call starts a process, so there are few cases."""

    plugin = {"name": "program", "run": "cadical -q {cnf}"}
    cases = 12

    @pytest.fixture(autouse=True)
    def installed(self):
        require(shutil.which("cadical"), "cadical")

    def test_the_formula_can_come_on_standard_input(self):
        backend = {"name": "program", "run": "cadical"}
        assert pqecheck.verify(PROBLEM, SOLUTION, backend=backend)
        assert pqecheck.verify(PROBLEM, EXAMPLES / "worked-weak.cnf", backend=backend).reason == "not-redundant"


@pytest.mark.parametrize("cls", PROVERS, ids=lambda cls: cls.__name__)
def test_a_backend_with_proofs_can_be_the_prover(cls, tmp_path):
    for c in map(large_case, range(60)):
        config = {"backend": cls, "prover": cls, "isolate": False}
        c.check(pqecheck.verify(c.problem, c.solution, config=config, certificate=tmp_path / "c"))
        verdict, reason = proved(c.problem, c.solution, tmp_path / "c")
        assert (reason or verdict) == c.label, c


@pytest.mark.parametrize("cls", PROVERS, ids=lambda cls: cls.__name__)
def test_a_proof_holds_with_its_deletions_after_a_second_call(cls):
    clauses = [[1, 2], [-2, 3], [-3, 4]]
    with closing(cls()) as solver:
        solver.trace()
        solver.add_clauses(clauses)
        assert solver.solve()
        solver.assume([-1, -4])
        assert solver.solve() is False
        assert proves(clauses, list(solver.proof()), [[1, 4]])


def test_the_contract_refuses_a_proof_that_forgets_earlier_calls():
    class Forgetful(table.Glucose):
        def solve(self):
            self.earlier = len(super().proof())
            return super().solve()

        def proof(self):
            return super().proof()[self.earlier :]

    class Contract(testing.BackendContract):
        plugin = Forgetful

    Contract().test_a_proof_passes_the_auditors_checker()
    with pytest.raises(AssertionError, match="do not give"):
        Contract().test_a_proof_covers_every_call()


@pytest.mark.parametrize(
    "name", [*(f"{table.__name__}:{cls.__name__}" for cls in CLASSES), "picosat", "ipasir", "program"]
)
def test_a_repeated_literal_crashes_no_backend(name, request, tmp_path):
    """A Minisat opens a level for each assumption, and some index arrays by level that have a place per variable."""
    backend = {"name": name}
    if name == "ipasir":
        backend["library"] = str(request.getfixturevalue("library"))
    if name == "program":
        backend["run"] = require(shutil.which("cadical"), "cadical")
    problem = write(tmp_path / "p", "c take 0\np cnf 3 4\ne 2 3 0\n2 3 0\n2 -3 0\n-2 3 0\n-2 -3 1 0\n")
    for repeats in 5, 100_000:  # a few only damage the heap, which may pass unseen
        finished = run(
            "verify", problem, write(tmp_path / "h", "1 " * repeats + "0\n"), "--backend", json.dumps(backend)
        )
        assert finished.returncode == 0 and "s VALID" in finished.stdout, finished.stderr


@pytest.mark.parametrize(
    ("name", "setting", "value"),
    [
        ("cadical300", "factor", 1),
        ("cadical300", "factor", 2**32),
        *((name, "checkfrozen", 1) for name in ("cadical153", "cadical", "cadical300")),
    ],
)
@pytest.mark.parametrize("role", ["backend", "prover"])
def test_a_setting_that_aborts_is_refused(role, name, setting, value, tmp_path):
    config = write(tmp_path / "c.yaml", json.dumps({role: {"name": name, "settings": {setting: value}}}))
    finished = run("verify", PROBLEM, SOLUTION, "--config", config, "--certificate", tmp_path / "proof")
    assert (finished.returncode, finished.stdout) == (2, "") and f"setting {setting} must be 0" in finished.stderr


@pytest.mark.parametrize(
    ("name", "settings"),
    [
        ("cadical300", {"factor": 0, "checkfrozen": -1}),
        ("cadical", {"factor": 1}),
        ("cadical153", {"unknown": 1, "": 1, "a\0b": 1, "\ud800": 1}),
    ],
)
def test_a_setting_that_is_off_or_unknown_is_accepted(name, settings):
    assert pqecheck.verify(PROBLEM, SOLUTION, backend={"name": name, "settings": settings})


@pytest.mark.parametrize("cls", TUNABLE, ids=lambda cls: cls.__name__)
@pytest.mark.parametrize("value", [0, 1, 2**31, 2**32, 2**64, -(2**32) + 1, -(2**64)])
def test_a_setting_acts_and_does_not_wrap_around(cls, value):
    with closing(cls({"phase": value})) as solver:
        solver.add_clauses([[1, -1]])
        assert solver.solve() and list(solver.model()) == [1 if value > 0 else -1]


@pytest.mark.parametrize(
    "plugin",
    [
        *({"name": name} for name in ("cadical103", "cadical153", "cadical", "cadical300", "lingeling", "ipasir")),
        {"name": "cadical153", "settings": {"check": 1}},
    ],
    ids=lambda plugin: "-".join([plugin["name"], *plugin.get("settings", ())]),
)
def test_the_environment_changes_no_backend(plugin, request, tmp_path):
    config = {"backend": plugin, "prover": plugin}
    if plugin["name"] == "ipasir":
        config = {"backend": plugin | {"library": str(request.getfixturevalue("library"))}}
    files = ["CADICALAPITRACE", "CADICAL_API_TRACE", "CADICALLIDRUPTRACE", "CADICAL_LIDRUP_TRACE", "LGLAPITRACE"]
    options = ["CADICAL_CHECKFROZEN", "CADICAL_VERBOSE", "LGLVERBOSE", "DRUPLIGCHECK", "DRUPLIGTRACEORIG"]
    env = os.environ | {name: name for name in files} | dict.fromkeys(options, "1") | {"DRUPLIGTRACE": "stderr"}
    command = ["verify", PROBLEM, SOLUTION, "--certificate", "proof", "--json"]
    command += ["--config", write(tmp_path / "c.yaml", json.dumps(config))]
    plain, finished = run(*command, cwd=tmp_path), run(*command, cwd=tmp_path, env=env)
    assert (finished.returncode, finished.stderr) == (0, plain.stderr)
    assert json.loads(finished.stdout)["verdict"] == "valid"
    assert sorted(os.listdir(tmp_path)) == ["c.yaml", "proof"]
    assert pqecheck.audit(PROBLEM, SOLUTION, tmp_path / "proof").verdict == "valid"


def test_the_backends_have_the_capabilities_that_the_docs_give():
    """The contract skips the tests of a capability that is gone."""
    everything = {"assumptions", "cores", "phases", "budgets", "proofs"}
    rows = re.search(
        r"(?s)\| backend \| capabilities \|\n.*?\n(.*?)\n\n", (ROOT / "docs/configuration.md").read_text()
    )[1]
    actual = {entry["name"]: set(entry["capabilities"]) for entry in entries(BACKENDS) if "error" not in entry}
    for names, text in (row.split("|")[1:3] for row in rows.splitlines()):
        named = everything.intersection(re.findall(r"\w+", text))
        for name in re.findall(r"`(.*?)`", names):
            assert actual[name] == named, name


def test_every_solver_of_python_sat_has_a_name_but_one():
    ours = {entry["name"] for entry in entries(BACKENDS) if "error" not in entry}
    theirs = {key: names for key, names in vars(pysat.solvers.SolverNames).items() if isinstance(names, tuple)}
    assert [key for key, names in theirs.items() if ours.isdisjoint([key, *names])] == ["cryptosat"]


def test_the_first_four_names_keep_their_meaning():
    versions = {entry["name"]: entry.get("version") for entry in json.loads(run("list", "--json").stdout)["backends"]}
    releases = [versions[name].split(",")[0] for name in ("minisat", "glucose", "cadical", "picosat")]
    assert releases == ["Minisat 2.2", "Glucose 4.1", "CaDiCaL 1.9.5", "PicoSAT"]


@pytest.mark.parametrize("cls", CLASSES, ids=lambda cls: cls.__name__)
def test_no_solver_takes_the_callers_alarm(cls):
    rung = []
    before = signal.signal(signal.SIGALRM, lambda *_: rung.append(True))
    try:
        signal.alarm(1000)
        with closing(cls()) as solver:
            solver.add_clauses([[1, 2], [-1, 2]])
            assert solver.solve()
        assert 0 < signal.alarm(0) <= 1000
        signal.raise_signal(signal.SIGALRM)
        assert rung
    finally:
        signal.signal(signal.SIGALRM, before)


def test_a_library_is_found_beside_its_configuration(library, tmp_path):
    config = write(library.parent / "c.yaml", "backend: {name: ipasir, library: ./libsat.so}")
    assert run("verify", PROBLEM, SOLUTION, "--config", config, cwd=tmp_path).returncode == 0


@pytest.mark.parametrize(
    ("backend", "cause"),
    [
        ("ipasir", "option library"),
        ("{name: ipasir, library: ./absent.so}", "cannot load the library"),
        ("{name: ipasir, library: libm.so.6}", "no function ipasir_init"),
        ("{name: program, run: absent-solver}", "absent-solver"),
        ("{name: program, run: 'true {file}'}", "unknown placeholder 'file'"),
    ],
)
def test_a_solver_that_is_not_there_is_bad_input(backend, cause):
    finished = run("verify", PROBLEM, SOLUTION, "--backend", backend)
    assert (finished.returncode, finished.stdout) == (2, "") and cause in finished.stderr


@pytest.mark.parametrize(
    ("code", "cause"),
    [
        ("pass", "no `s` line"),
        ("print('s UNKNOWN')", "s UNKNOWN"),
        ("print('s UNSATISFIABLE'); exit(1)", "status 1"),
        ("print('s UNSATISFIABLE'); exit(10)", "status 10"),
        ("print('s UNSATISFIABLE'); print('s SATISFIABLE')", "` and `"),
        ("print('s SATISFIABLE')", "no `v` line"),
        ("print('s SATISFIABLE'); print('v 0')", "wrong model"),
        ("exit('out of licences')", "out of licences"),
    ],
)
def test_a_program_that_fails_gives_no_verdict(code, cause):
    with pytest.raises(pqecheck.Fault, match=cause):
        backend = {"name": "program", "run": [sys.executable, "-c", code]}
        pqecheck.verify(PROBLEM, EXAMPLES / "worked-weak.cnf", backend=backend)


def test_a_command_meets_no_shell(tmp_path):
    finished = run("verify", PROBLEM, SOLUTION, "--backend", "{name: program, run: 'true; touch x'}", cwd=tmp_path)
    assert finished.returncode == 2 and not list(tmp_path.iterdir())


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL])
def test_a_program_and_its_files_end_with_the_command(endless, tmp_path, monkeypatch, ending):
    require(shutil.which("cadical"), "cadical")
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    process = start("verify", *endless, "--backend", "{name: program, run: 'cadical -q {cnf}'}")
    family = psutil.Process(process.pid)
    solver = wait_for(lambda: [child for child in family.children(recursive=True) if child.name() == "cadical"])[0]
    assert list(tmp_path.iterdir())
    process.send_signal(ending)
    process.communicate()
    wait_for(lambda: has_ended(solver) and not list(tmp_path.iterdir()))
