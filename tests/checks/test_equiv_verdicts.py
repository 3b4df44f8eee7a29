"""`equiv` and its certificates, against the definition on truth tables."""

import copy
import json
from collections import Counter
from contextlib import ExitStack
from random import Random

import pytest

import pqecheck
import support
from certified import audited, pair_of, proved, replayed
from forging import mutate
from pair_cases import CHANGES, DAMAGE, configuration, lower_bounds, pair_case
from pqecheck.certificates.audit.directions import digest
from pqecheck.checks.inputs import Inputs
from pqecheck.checks.running import judge, new_progress
from pqecheck.configuration.config import configure
from pqecheck.engine.clause_store import Store
from pqecheck.engine.directions import _Direction
from pqecheck.engine.evidence import Removable
from pqecheck.testing import oracle
from support import BACKENDS, marked, write

SEEDS = 2 * support.SEEDS


def test_the_cases_cover_each_change_and_each_kind_of_damage():
    cases = list(map(pair_case, range(3000)))
    for change in CHANGES:
        sound = [c for c in cases if change in c.history and set(c.history) <= set(CHANGES)]
        assert sum(c.original != c.result for c in sound) > 200 and not any(c.reasons for c in sound)
    for damage in DAMAGE:
        assert sum(damage in c.history and bool(c.reasons) for c in cases) > 30
    assert min(Counter(frozenset(c.reasons) for c in cases).values()) > 30


@pytest.mark.parametrize("backend", marked(BACKENDS, "cadical"))
def test_the_default_agrees_with_the_oracle(backend):
    for c in map(pair_case, range(SEEDS)):
        c.check(pqecheck.equiv(c.original, c.result, show=c.y, backend=backend, config={"isolate": False}))


@pytest.mark.parametrize("backend", marked(BACKENDS, "minisat", "picosat"))
def test_every_hand_over_agrees_with_the_oracle(monkeypatch, backend):
    seen, holds = Counter(), _Direction.holds

    def watched(direction, attempt):
        kept = holds(direction, attempt)
        if kept.matching:
            seen["first stage" if attempt is direction._first else "second stage"] += 1
        elif direction._matchings:
            seen["after a wrong matching"] += 1
        seen.update({rule for rule, *_ in kept.success.reduction.rewrites} if kept.success.reduction else ())
        return kept

    monkeypatch.setattr(_Direction, "holds", watched)
    monkeypatch.setattr("pqecheck.engine.driver.Store", lambda task, _: Store(task, certifying=True))
    for c in map(pair_case, range(SEEDS)):
        seed = c.seed + BACKENDS.index(backend)
        lower_bounds(monkeypatch, seed)
        c.check(pqecheck.equiv(c.original, c.result, show=c.y, backend=backend, config=configuration(seed)))
    paths = ["first stage", "second stage", "after a wrong matching", "subsume", "define", "resolve"]
    assert min(seen[key] for key in paths) >= SEEDS / 150, seen


@pytest.mark.parametrize("prover", marked(["cadical153", "glucose"], "cadical153"))
def test_each_verdict_is_certified(monkeypatch, tmp_path, prover):
    for c in map(pair_case, range(prover == "glucose", SEEDS, 1 + 2 * (prover == "glucose"))):
        lower_bounds(monkeypatch, c.seed)
        config = configuration(c.seed) | {"prover": prover}
        result = pqecheck.equiv(c.original, c.result, show=c.y, config=config, certificate=tmp_path / "c")
        c.check(result)
        assert proved(c.original, c.result, tmp_path / "c", show=c.y) == result[:2], c


@pytest.mark.soundness
def test_two_processes_give_a_true_verdict(monkeypatch, tmp_path):
    monkeypatch.setattr("pqecheck.checks.equiv._MANY", 0)
    monkeypatch.setattr("sys._current_frames", lambda: {0: None})  # the test runner has a thread
    for c in map(pair_case, range(SEEDS // 30)):
        result = pqecheck.equiv(c.original, c.result, show=c.y, certificate=tmp_path / "c")
        c._replace(reasons=c.reasons & {result.reason} or c.reasons).check(result)
        assert proved(c.original, c.result, tmp_path / "c", show=c.y) == result[:2]
        settled = result.statistics["implied"], result.statistics["redundant"]
        assert c.reasons or settled == (len(c.result), len(c.original))
        # mutmut gives a mutant only the tests that it has seen call its function, and it sees no child.
        assert pqecheck.equiv(c.original, c.result, show=c.y, config={"isolate": False}).verdict == result.verdict


@pytest.mark.soundness
def test_a_verdict_that_is_not_explained_is_the_same():
    """As `compare` and `fuzz` ask for it."""
    for c in map(pair_case, range(SEEDS // 10)):
        result, _ = judge(Inputs.of("equiv", c.original, c.result, show=c.y), configure(), ExitStack(), new_progress())
        assert result.reason == min(c.reasons, default=None) and bool(result.counterexample) == bool(c.reasons)


@pytest.mark.soundness
def test_a_side_that_is_found_late_to_have_no_model_loses_no_y(monkeypatch, tmp_path):
    """Its contradiction is in a component that the failing goal does not touch."""
    monkeypatch.setattr("pqecheck.engine.components.BATCH", 1)
    original, result = ([[y], *([a, b] for a in (x, -x) for b in (x + 1, -x - 1))] for y, x in ((1, 2), (-1, 4)))
    config = {"isolate": False, "resolution": False, "definitions": False}
    assert pqecheck.equiv(original, result, show=[1], config=config, certificate=tmp_path / "c")
    assert proved(original, result, tmp_path / "c", show=[1]) == ("valid", None)


@pytest.mark.soundness
def test_a_counterexample_is_in_order_and_has_the_names(tmp_path):
    original = write(tmp_path / "a", "c 1 one\nc 2 two\np cnf 2 1\n1 2 0\n")
    result = write(tmp_path / "b", "p cnf 2 2\n1 2 0\n-1 -2 0\n")
    example = pqecheck.equiv(original, result, config={"isolate": False}).counterexample
    assert example == ([1, 2], [1, 2], [-1, -2], {1: "one", 2: "two"})


@pytest.mark.soundness
@pytest.mark.parametrize("cube", [[1, -2, 3], [-1, 2, -3]])
def test_the_model_of_a_side_that_is_no_cnf_is_one_of_it(tmp_path, cube):
    cubes = write(tmp_path / "cubes", "p dnf 3 1\n{} {} {} 0\n".format(*cube))
    found = pqecheck.equiv([[1], [-1]], cubes, show=[1, 2, 3], config={"isolate": False})
    assert found.reason == "too-weak" and list(map(str, found.counterexample.model)) == list(map(str, cube))


@pytest.mark.soundness
def test_a_point_that_is_no_counterexample_is_a_fault(monkeypatch):
    monkeypatch.setattr("pqecheck.engine.driver.run_ver_pqe", lambda *_: Removable(set()))
    with pytest.raises(pqecheck.Fault, match="had none"):
        pqecheck.equiv([[1, 2]], [[1, 2]], show=[1], config={"isolate": False, "passes": False})


@pytest.mark.soundness
def test_no_mutation_makes_audit_accept_a_false_verdict(monkeypatch, tmp_path):
    """The forger also mends the digest."""
    outcomes = Counter()
    for c in map(pair_case, range(SEEDS // 3)):
        lower_bounds(monkeypatch, c.seed)
        pqecheck.equiv(c.original, c.result, show=c.y, config=configuration(c.seed), certificate=tmp_path / "c")
        parts = [c.original, c.result, c.y, json.loads((tmp_path / "c").read_text())]
        for random in (Random(f"{c.seed}/{attempt}") for attempt in range(16)):
            forged = copy.deepcopy(parts)
            for index in random.choices(range(4), k=random.randint(1, 2)):
                forged[index] = mutate(forged[index], random)
            try:
                pair = all(type(part) is list for part in forged[:3]) and pair_of(*forged[:3])
            except pqecheck.InputError:
                continue
            if pair:
                verdict, reason = replayed("equiv", pair, forged[3] | {"digest": digest(pair)})
                truth = oracle.differences(*forged[:3])
                assert verdict is None or (reason in truth if reason else not truth), forged
                outcomes["accepted" if verdict else "flipped" if truth != c.reasons else "rejected"] += 1
    assert len(outcomes) == 3 and min(outcomes.values()) > SEEDS / 6


def forged(original, result, y, **body):
    pair = pair_of(original, result, y)
    head = {"format": "pqecheck certificate", "version": 3, "check": "equiv", "digest": digest(pair)}
    verdict, cause = replayed("equiv", pair, head | body)
    assert verdict is None
    return cause


def reduction(*rewrites, goals=(), free=()):
    return {"rewrites": list(rewrites), "goals": list(goals), "bound": [], "free": list(free)}


def step(*values):
    repairs = [{"values": list(values), "gates": []}]
    return {"steps": [[1]], "redundant": [{"steps": [1], "window": [], "repairs": repairs, "proof": []}]}


# Y is {1}, and each result is too strong. But for its one flaw, each certificate would show that it is not.
@pytest.mark.parametrize(
    ("original", "result", "part", "cause"),
    [
        ([], [[1]], {"reduction": reduction(["block", 1, [[1]]])}, "blocked on a variable of Y"),
        ([], [[1, 2], [-2]], {"reduction": reduction(["block", 3, [[1, 3]]], ["block", 3, [[-3]]])}, "not blocked"),
        ([], [[1]], {"matching": [[1, 5]], "reduction": reduction(["resolve", 5, []])}, "not in X"),
        ([], [[1]], step(1), "not in X"),
        ([[-2]], [[1, 2], [-2]], {"matching": [[2, 2]], "reduction": reduction(["block", 2, [[1, 2]]])}, "not blocked"),
        (
            [[-2]],
            [[1, 2], [-2]],
            {"matching": [[2, 2]], "reduction": reduction(goals=[[1, 2]])} | step(2),
            "lacks a pre",
        ),
        (
            [[-2]],
            [[1, 2], [-2]],
            {"matching": [[2, 2]], "reduction": reduction(goals=[[1, 2]], free=[[-2]])} | step(2),
            "fails",
        ),
    ],
)
@pytest.mark.soundness
def test_forgeries_of_valid(original, result, part, cause):
    assert oracle.differences(original, result, [1]) == {"too-strong"}
    parts = {"not-too-strong": {"matching": [], "reduction": None, "steps": [], "redundant": []} | part}
    assert cause in forged(original, result, [1], verdict="valid", reason=None, **parts)


@pytest.mark.parametrize(
    ("assignment", "model", "cause"),
    [
        ([-1], [1, 2], "another y"),
        ([-1], [-1, 2], "fails a clause"),
        ([-1], [1, -1, 2], "contradicts itself"),
        ([1, 2], [1, 2], "outside Y"),
        ([1], [1, 2], "proof for `unsatisfiable` fails"),
    ],
)
@pytest.mark.soundness
def test_forgeries_of_invalid(assignment, model, cause):
    example, proof = {"assignment": assignment, "model": model}, {"window": [1, 2], "proof": []}
    body = {"verdict": "invalid", "reason": "too-strong", "counterexample": example, "unsatisfiable": proof}
    assert cause in forged([[1], [2]], [[1], [-2]], [1], **body)


@pytest.mark.soundness
def test_verify_may_not_use_blocked_clauses(tmp_path):
    problem = pqecheck.Problem([[1]], set(), [1])
    pqecheck.verify(problem, [[1]], certificate=tmp_path / "c")
    certificate = json.loads((tmp_path / "c").read_text())
    certificate |= {"reduction": reduction(["block", 1, [[1]]]), "steps": [], "redundant": []}
    (tmp_path / "c").write_text(json.dumps(certificate))
    assert "block" in audited(problem, [[1]], tmp_path / "c").reason
