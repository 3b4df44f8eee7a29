"""A long search that goes to a simplified copy, here at once and on small formulas."""

from collections import Counter

import pytest

import pqecheck
from certified import proved
from large_cases import large_case
from pqecheck.engine import effort
from pqecheck.engine.passes import simplification
from pqecheck.testing import oracle
from pqecheck.testing.cases import case
from pqecheck_backends.pysat import Minisat
from support import PLUGS_ONLY, SEEDS

pytestmark = pytest.mark.soundness

PATIENCE = 77


class Impatient(Minisat):
    giving_up = False

    def limit(self, conflicts):
        self.giving_up = conflicts == PATIENCE
        super().limit(conflicts)

    def solve(self):
        giving_up, self.giving_up = self.giving_up, False
        answer = super().solve()
        return None if giving_up else answer


@pytest.fixture
def answers(monkeypatch):
    """How often a copy had a model, how often none, and how often it had equivalent gates."""
    seen, solved, equivalences = Counter(), simplification.solved_by_a_copy, simplification.equivalences

    def watched(*arguments):
        seen[answer := solved(*arguments)] += 1
        return answer

    def swept(*arguments):
        seen["swept"] += bool(equal := equivalences(*arguments))
        return equal

    monkeypatch.setattr(effort, "LARGE_F", 0)
    monkeypatch.setattr(effort, "PATIENCE", [PATIENCE] * 6)
    monkeypatch.setattr(simplification, "solved_by_a_copy", watched)
    monkeypatch.setattr(simplification, "equivalences", swept)
    return seen


def configuration(seed):
    return PLUGS_ONLY | {"isolate": False, "resolution": True, "windows": seed % 3 == 0, "joint": seed % 2 == 0}


def test_verdicts_agree_with_the_oracle_and_are_certified(answers, monkeypatch, tmp_path):
    monkeypatch.setattr(effort, "LARGE_SHARE", 2)
    for seed in range(SEEDS // 2):
        for c in case(seed), large_case(seed):
            options = {"backend": Impatient, "config": configuration(seed), "certificate": tmp_path / "c"}
            c.check(result := pqecheck.verify(c.problem, c.solution, **options))
            assert proved(c.problem, c.solution, tmp_path / "c") == result[:2]
    assert min(answers[True], answers[False], answers["swept"]) > SEEDS / 5, answers


def test_the_oracle_accepts_what_solve_finds(answers, monkeypatch):
    monkeypatch.setattr(effort, "LARGE_SHARE", 2)
    for seed in range(SEEDS // 2):
        for c in case(seed), large_case(seed):
            solution = pqecheck.solve(c.problem, backend=Impatient, config=configuration(seed))
            assert oracle.judge(*c.problem, solution) == "valid", c
    assert min(answers[True], answers[False], answers["swept"]) > SEEDS / 5, answers


@pytest.mark.parametrize(("clause", "verdict"), [([1, 3], "valid"), ([1], "not-implied")])
def test_a_clause_of_h_goes_to_a_copy_too(answers, clause, verdict):
    problem = pqecheck.Problem([[1, 2], [-2, 3]], {2}, [])
    result = pqecheck.verify(problem, [clause], backend=Impatient, config=configuration(1))
    assert (result.reason or "valid") == verdict and answers[verdict != "valid"] == 1


def test_a_model_of_the_copy_that_does_not_extend_is_a_fault(answers, monkeypatch):
    monkeypatch.setattr(simplification, "extension", lambda *_: {1})
    with pytest.raises(pqecheck.Fault, match="does not extend"):
        pqecheck.verify(pqecheck.Problem([[1, 2], [2, 3]], {2}, [1]), [], backend=Impatient, config=configuration(1))


def test_it_can_be_turned_off(answers):
    problem, config = pqecheck.Problem([[1, 2], [2, 3]], {2}, [1]), configuration(1) | {"simplification": False}
    assert pqecheck.verify(problem, [], backend=Impatient, config=config) and not answers
