"""`audit` accepts nothing that is false."""

import copy
import json
from collections import Counter
from random import Random

import pytest
from pysat.formula import CNF

import pqecheck
from certified import audited, claim_of, replayed
from forging import mutate
from large_cases import configuration, large_case, lower_bounds, some_steps
from pqecheck.certificates.audit.obligations import FormulaBuilder
from pqecheck.certificates.audit.proof_checker import proves
from pqecheck.certificates.audit.rejection import Rejected
from pqecheck.certificates.audit.verify import digest
from pqecheck.certificates.proof_files import as_refutation
from pqecheck.testing import oracle
from pqecheck.testing.cases import case
from support import SEEDS, WORKED

pytestmark = pytest.mark.soundness


def rejection(problem, solution, **parts):
    """Why a certificate of VALID with these parts is refused. The claim has to be false."""
    claim = claim_of(problem, solution)
    assert oracle.judge(*problem, solution) != "valid"
    head = {"format": "pqecheck certificate", "version": 2, "digest": digest(claim), "verdict": "valid", "reason": None}
    body = {"implied": {"window": [], "proof": []}, "reduction": None, "steps": [], "redundant": []}
    verdict, reason = replayed("verify", claim, head | body | parts)
    assert verdict is None
    return reason


@pytest.mark.parametrize("cases", [case, large_case])
def test_no_mutation_makes_audit_accept_a_false_verdict(monkeypatch, tmp_path, cases):
    """The forger also mends the digest, or it alone would stop every change to the inputs."""
    outcomes = Counter()
    for c in map(cases, range(SEEDS // 2)):
        lower_bounds(monkeypatch, c.seed)
        pqecheck.verify(
            c.problem, c.solution, config=configuration(c.seed, some_steps(c.seed)), certificate=tmp_path / "c"
        )
        clauses, quantified, take = c.problem
        parts = [clauses, sorted(quantified), take, c.solution, json.loads((tmp_path / "c").read_text())]
        for random in (Random(f"{c.seed}/{attempt}") for attempt in range(16)):
            forged = copy.deepcopy(parts)
            for index in random.choices([0, 0, 1, 2, 3, 3, 4, 4], k=random.randint(1, 2)):
                forged[index] = mutate(forged[index], random)
            try:
                claim = (
                    claim_of(pqecheck.Problem(*forged[:3]), forged[3])
                    if all(type(p) is list for p in forged[:4])
                    else None
                )
            except pqecheck.InputError:
                continue
            if claim:
                verdict, reason = replayed("verify", claim, forged[4] | {"digest": digest(claim)})
                truth = oracle.judge(*claim.problem, claim.solution)
                assert verdict in (None, "valid" if truth == "valid" else "invalid"), forged
                outcomes["accepted" if verdict else "flipped" if truth != c.label else "rejected"] += 1
    assert outcomes.total() > 4 * SEEDS and min(outcomes.values()) > SEEDS / 6


@pytest.mark.parametrize(
    ("step", "cause"),
    [
        ({"window": [1]}, "clause 1 may not be in this window"),
        ({"repairs": [{"values": [1, 4], "gates": []}]}, "not in X"),
        ({"repairs": [{"values": [], "gates": [[1, []]]}]}, "not in X"),
        ({"repairs": [{"values": [], "gates": []}]}, "proof for `step-1` fails"),
        ({"repairs": [{"values": [4], "gates": []}]}, "proof for `step-1` fails"),
        ({"take": []}, "do not take out all of G"),
        ({"take": [2]}, "takes a wrong clause"),
    ],
)
def test_forgeries_of_version_1_that_would_prove_the_weak_solution(step, cause):
    claim = claim_of(WORKED, [])
    head = {"format": "pqecheck certificate", "version": 1, "digest": digest(claim), "verdict": "valid", "reason": None}
    steps = [{"take": [1], "window": [2, 3, 4], "repairs": [], "proof": []} | step]
    verdict, reason = replayed("verify", claim, head | {"implied": {"window": [], "proof": []}, "steps": steps})
    assert verdict is None and cause in reason


def test_h_and_removed_clauses_are_no_premises():
    builder = FormulaBuilder(claim_of(WORKED, [[2]]), [[2], [1], [3]])
    for build in (builder.implied, lambda window: builder.unsatisfiable(window, [])):
        with pytest.raises(Rejected):
            build([5])
    for position in (1, 2):
        with pytest.raises(Rejected):
            builder.redundant([2, 3], [position], [])


def test_a_rat_step_cannot_refute_a_satisfiable_formula():
    assert not proves([[1], [-1, 2]], ["d -1 2 0", "-2 0", "0"])


@pytest.mark.parametrize("proof", [["d"], ["1"], ["c"], ["-2 0"]])
def test_a_proof_cannot_swallow_or_weaken_a_target(proof):
    assert proves([[1, 2]], [], [[1, 2, 3]]) and not proves([[1, 2]], proof, [[2], [1, 2]])


# Y is {1, 2}, X is {3, 4}, and H is empty. But for its one flaw, each would leave nothing to prove.
@pytest.mark.parametrize(
    ("f", "take", "rewrites", "reduced", "cause"),
    [
        ([[1, 3], [-3]], [1, 2], [["resolve", 3, []]], {}, "lacks a goal"),
        ([[1, 3], [-3]], [1], [["resolve", 3, []]], {}, "lacks a goal"),
        ([[1]], [1], [["resolve", 1, []]], {}, "resolved variable is not in X"),
        ([[1, 3], [2, -3]], [1, 2], [["resolve", 3, [[3, -2]]], ["resolve", 4, []]], {}, "does not force"),
        ([[1, 3], [2, -3]], [1, 2], [["resolve", 3, [[-2], [2]]]], {}, "lacks its variable"),
        ([[1, 3], [2, -3]], [1, 2], [["resolve", 3, [[3, -3]]]], {}, "tautology"),
        ([[1, 3], [2, -3]], [1, 2], [["subsume", 0, [[1, 3, 2], [2, -3, 4]]]], {}, "lacks a goal"),
        ([[1, 2]], [1], [["subsume", 0, [[1]]]], {}, "lacks a goal"),
        ([[1]], [1], [["define", 1, [[1]]]], {}, "variable of Y"),
        ([[1]], [1], [["define", 5, [[1]]]], {}, "lacks its variable"),
        ([[1, 3], [-3]], [1, 2], [["define", 3, [[1, 3], [-3]]]], {}, "may have no value"),
        ([[1, 3], [-3]], [2], [["define", 3, [[-3]]]], {}, "is in a premise"),
        ([[3], [-3]], [1, 2], [["define", 3, [[3]]], ["define", 3, [[-3]]]], {}, "variable of Y"),
        (
            [[3, 4], [-3, 4], [-4, 1]],
            [1, 2, 3],
            [["define", 4, [[-4, 1]]], ["define", 3, [[3, 4], [-3, 4]]]],
            {},
            "no value",
        ),
        (
            [[3, 4], [-3], [-4]],
            [1, 2, 3],
            [["define", 3, [[3, 4]]], ["define", 4, [[-4]]]],
            {},
            "reads a variable of X",
        ),
        ([[1]], [1], [["define", 5, [[5, 6], [-5, -6]]], ["define", 6, [[6]]]], {}, "variable of Y"),
        ([[1]], [1], [], {"goals": [[1]], "free": [[1]]}, "new premise"),
        ([[1, 3], [-3]], [1], [], {"goals": [[1, 3]]}, "other premises with X"),
        ([[1, 3], [-3]], [1], [], {"goals": [[1, 3]], "bound": [[-3], [3]]}, "other premises with X"),
    ],
)
def test_forged_reductions(f, take, rewrites, reduced, cause):
    reduction = {"rewrites": rewrites, "goals": [], "bound": [], "free": []} | reduced
    assert cause in rejection(pqecheck.Problem(f, {3, 4}, take), [], reduction=reduction)


@pytest.mark.parametrize(
    ("steps", "proofs", "cause"),
    [
        ([[1]], [([1], [2], [])], "do not take out exactly G"),
        ([[1], [1]], [([1, 2], [2], [])], "do not take out exactly G"),
        ([[1], [2]], [([1], [2, 3], [])], "no proof, or two"),
        ([[1], [2]], [([1], [2], []), ([2], [1], [])], "clause 1 may not be in this window"),
        ([[1], [2]], [([1, 2], [2, 3], [])], "`step-1` fails"),
        ([[1], [2]], [([1, 2], [2, 3], [{"values": [3], "gates": []}])], "`step-1` fails"),
        ([[1, 2]], [([1], [3], [{"values": [4], "gates": []}])], "`step-1` fails"),
        ([[1, 2]], [([1], [3], [{"values": [1], "gates": []}])], "not in X"),
    ],
)
def test_forged_steps(steps, proofs, cause):
    """The two clauses of G imply each other, and together they need y1."""
    problem = pqecheck.Problem([[1, 3], [3, 1], [-3]], {3, 4}, [1, 2])
    redundant = [dict(zip(("steps", "window", "repairs"), proof, strict=True), proof=[]) for proof in proofs]
    assert cause in rejection(problem, [], steps=steps, redundant=redundant)


def test_a_repair_does_not_excuse_a_clause_of_the_step_that_it_leaves_alone():
    problem = pqecheck.Problem([[3], [1]], {3}, [1, 2])
    redundant = [{"steps": [1], "window": [], "repairs": [{"values": [3], "gates": []}], "proof": []}]
    assert "`step-1` fails" in rejection(problem, [], steps=[[1, 2]], redundant=redundant)


@pytest.mark.parametrize(
    ("solution", "reason", "clause", "assignment", "cause"),
    [
        ([[1]], "quantified-variable", 1, [], "holds no variable of X"),
        ([[1], [3]], "quantified-variable", 1, [], "holds no variable of X"),
        ([[1], [3]], "quantified-variable", 3, [], "holds no variable of X"),
        ([[3]], "not-implied", 1, [1, 2, -3, 4], "another reason"),
        ([[1]], "not-implied", 1, [1, -1, 2, 3, 4], "contradicts itself"),
        ([[1]], "not-implied", 1, [1, 2, 3, 4], "does not falsify"),
        ([[1]], "not-implied", 1, [-1, 2, 3, 4], "fails a clause"),
        ([[1]], "not-implied", 2, [-1, 2, 3, 4], "no such clause"),
        ([[1]], "not-implied", 1, [-1, 0], "list of literals"),
        ([[1]], "not-implied", 1, [-1.0], "list of literals"),
        ([[1]], "not-implied", 1, {-1: 2}, "list of literals"),
        ([[1]], "not-redundant", 2, [-1, 2, -3, -4], "no such clause"),
        ([[1]], "not-redundant", 1, [-1, 2, 3, -4], "fails a clause"),
        ([[1]], "not-redundant", 1, [1, 2, 3, -4], "`unsatisfiable` fails"),
        ([], "other", 1, [-1, 2, 3, -4], "reason is unknown"),
    ],
)
def test_forged_counterexamples(solution, reason, clause, assignment, cause):
    claim = claim_of(WORKED, solution)
    head = {"format": "pqecheck certificate", "version": 2, "digest": digest(claim), "verdict": "invalid"}
    example, proof = {"clause": clause, "assignment": assignment}, {"window": [1, 2, 3, 4], "proof": []}
    verdict, message = replayed(
        "verify", claim, head | {"reason": reason, "counterexample": example, "unsatisfiable": proof}
    )
    assert verdict is None and cause in message


@pytest.mark.parametrize("solution", [[[1]], [], [[2]], [[1], [3]]])
def test_audit_reads_x_and_g_from_its_arguments(tmp_path, solution):
    (f, x, g), path = WORKED, tmp_path / "c"
    result = pqecheck.verify(WORKED, solution, config={"isolate": False}, certificate=path)
    audit = audited(f, solution, path, quantified=x, take=g)
    assert (audit.verdict, audit.reason) == (result.verdict, result.reason)
    assert "another F" in pqecheck.audit(f, solution, path, quantified=[3], take=g).reason
    assert "another F" in pqecheck.audit(f, solution, path, quantified=x, take=[2]).reason
    path.write_text("{")
    assert "not JSON" in pqecheck.audit(WORKED, solution, path).reason


def test_the_pair_of_a_false_claim_has_a_model():
    claim = claim_of(pqecheck.Problem([[1], [-2]], set(), []), [[2], [2]])
    head = {"format": "pqecheck certificate", "version": 2, "digest": digest(claim), "verdict": "valid", "reason": None}
    for window in ([1, 2], [2, 1], [2]):
        seen = []
        verdict, _ = replayed("verify", claim, head | {"implied": {"window": window, "proof": []}}, seen.append)
        assert verdict is None
        clauses = CNF(from_string=as_refutation(seen[0])["implied.cnf"]).clauses
        assert oracle.satisfiable(clauses) and len({abs(x) for clause in clauses for x in clause}) == 3 + len(window)


def test_every_clause_of_h_has_to_follow():
    implied = {"window": [1], "proof": []}
    for solution in ([[2], [1]], [[1], [2]], [[2]]):
        assert "`implied` fails" in rejection(pqecheck.Problem([[1]], set(), []), solution, implied=implied)
