"""Every verdict gets a certificate that `audit` accepts."""

import json
import subprocess
import sys

import pytest
from pysat.formula import CNF
from pysat.solvers import Minisat22

import faulty_plugins
import pqecheck
from certified import audited, proved
from pqecheck.certificates.audit.proof_checker import proves
from pqecheck.testing.cases import case
from support import BACKENDS, EXAMPLES, PROBLEM, SOLUTION, STORED, STRATEGIES, run, write


def certify(c, path, **config):
    config = {"isolate": False, "window_size": (1, 200)[c.seed % 2], "joint": c.seed % 3 > 0} | config
    return pqecheck.verify(c.problem, c.solution, config=config, certificate=path)


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_every_strategys_certificates_are_accepted(tmp_path, strategy):
    for c in map(case, range(400)):
        plugins = {"backend": BACKENDS[c.seed // 2 % 4], "prover": ("glucose", "cadical")[c.seed % 5 % 2]}
        certify(c, tmp_path / "c", strategy=strategy, **plugins)
        verdict, reason = proved(c.problem, c.solution, tmp_path / "c")
        assert (verdict, reason) == (("valid", None) if c.label == "valid" else ("invalid", c.label)), c


@pytest.mark.parametrize("prover", ["glucose", "cadical"])
def test_proofs_that_need_search_are_accepted(tmp_path, prover):
    for seed in range(8):
        problem = pqecheck.generate_random(50, seed=seed, ratio=2 + seed % 2 * 1.5, taken=3)
        solution = pqecheck.solve(problem)
        assert pqecheck.verify(problem, solution, config={"prover": prover}, certificate=tmp_path / "c")
        assert audited(problem, solution, tmp_path / "c")


def test_a_backend_that_falsely_answers_unsat_gets_no_wrong_verdict_past_audit(tmp_path):
    fooled = 0
    for c in map(case, range(600)):
        liar = {"name": faulty_plugins.Lies, "after": c.seed % 3}
        result = certify(c, None, backend=liar)
        if (result.verdict == "valid") != (c.label == "valid"):
            fooled += 1
            with pytest.raises(pqecheck.Fault, match="the engine, its backend 'Lies' or the prover is at fault"):
                certify(c, tmp_path / "c", backend=liar)
            certify(c, tmp_path / "c", backend=liar, prover=LyingProver)
            assert not audited(c.problem, c.solution, tmp_path / "c")
    assert fooled > 50


class LyingProver(faulty_plugins.Lies):
    def trace(self):
        pass

    def proof(self):
        return ["0"]

    def core(self):
        return self._assumed


def test_the_command(tmp_path):
    path, weak = tmp_path / "c", EXAMPLES / "worked-weak.cnf"
    for solution, other, status in ((SOLUTION, weak, 0), (weak, SOLUTION, 1)):
        assert run("verify", PROBLEM, solution, "--certificate", path).returncode == status
        accepted = run(
            "audit",
            PROBLEM,
            solution,
            path,
            "--proofs",
            tmp_path / f"pairs{status}",
            "--expect",
            ("valid", "invalid")[status],
        )
        assert list(tmp_path.glob(f"pairs{status}/*.drat"))
        assert accepted.returncode == 0 and accepted.stdout.endswith("s VERIFIED\n")
        for rejected in (run("audit", PROBLEM, other, path), run("audit", PROBLEM, solution, path, "--take", 2)):
            assert rejected.returncode == 1 and "another F, X, G or H" in rejected.stdout
    assert run("audit", PROBLEM, weak, write(path, path.read_text()[:-9])).returncode == 1
    assert (
        run(
            "verify", PROBLEM, weak, "--certificate", path, "--config", write(tmp_path / "y", "prover: minisat")
        ).returncode
        == 2
    )


@pytest.mark.soundness
def test_the_pairs_for_other_checkers_are_unsatisfiable(tmp_path):
    pqecheck.verify(PROBLEM, SOLUTION, config={"isolate": False}, certificate=tmp_path / "c")
    assert audited(PROBLEM, SOLUTION, tmp_path / "c", proofs=tmp_path / "pairs")
    assert sorted(path.stem for path in tmp_path.glob("pairs/*.cnf")) == ["implied", "step-1"]
    assert audited(STORED / "large.qdimacs", STORED / "large.cnf", STORED / "large-v2.json", proofs=tmp_path / "more")
    for path in tmp_path.glob("*/*.cnf"):
        clauses = CNF(from_file=path).clauses
        assert not Minisat22(bootstrap_with=clauses).solve()
        assert proves(clauses, path.with_suffix(".drat").read_text().splitlines())


def test_the_auditor_needs_no_solver_plugin_or_engine(tmp_path):
    pqecheck.verify(PROBLEM, SOLUTION, certificate=tmp_path / "c")
    code = "import sys; from pqecheck.cli import main; assert main(sys.argv[1:]) == 0; print(*sys.modules)"
    modules = subprocess.check_output(
        [sys.executable, "-c", code, "audit", PROBLEM, SOLUTION, tmp_path / "c"], text=True
    )
    banned = ("pysat", "pysolvers", "pycosat", "stevedore", "pqecheck_", "pqecheck.engine")
    assert not [module for module in modules.split() if module.startswith(banned)]


@pytest.mark.soundness
@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.parametrize("name", ["valid", "invalid"])
def test_stored_certificates_stay_readable(name, version):
    certificate = STORED / f"{name}-v{version}.json"
    assert json.loads(certificate.read_text())["version"] == version
    assert audited(STORED / "problem.qdimacs", STORED / f"{name}.cnf", certificate).verdict == name


@pytest.mark.soundness
def test_a_stored_reduction_stays_readable():
    certificate = json.loads((STORED / "large-v2.json").read_text())
    assert {rule for rule, _, _ in certificate["reduction"]["rewrites"]} == {"subsume", "define", "resolve"}
    assert any(len(part["steps"]) > 1 and part["repairs"] for part in certificate["redundant"])
    assert audited(STORED / "large.qdimacs", STORED / "large.cnf", STORED / "large-v2.json").verdict == "valid"


@pytest.mark.soundness
def test_a_stored_proof_that_relies_on_folded_gates_stays_readable():
    assert audited(STORED / "folded.qdimacs", STORED / "folded.cnf", STORED / "folded-v2.json")


def test_f_is_loaded_once_for_all_the_clauses_that_needed_it(tmp_path):
    problem = pqecheck.generate_random(30, seed=1, taken=60)
    solution = pqecheck.solve(problem)
    assert pqecheck.verify(problem, solution, config="debug", certificate=tmp_path / "c").statistics["plugs"] > 20
    certificate = json.loads((tmp_path / "c").read_text())
    assert (len(certificate["steps"]), len(certificate["redundant"])) == (len(problem.take), 1)
    assert audited(problem, solution, tmp_path / "c")
