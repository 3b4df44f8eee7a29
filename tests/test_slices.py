"""A proof that is checked in slices proves what it does whole, and nothing false."""

from collections import Counter
from itertools import product
from random import Random
from threading import Thread

import dratify
import pytest

from pqecheck.certificates import checker
from pqecheck.certificates.checker import proves
from support import SEEDS

pytestmark = [
    pytest.mark.soundness,
    pytest.mark.skipif(not dratify.native_available(), reason="slices need dratify's Rust build"),
]


@pytest.fixture
def sliced(monkeypatch):
    """Every proof counts as long. The list gets what the slices of each say."""
    outcomes, in_slices = [], checker._follow_in_slices

    def recorded(formula, steps):
        outcomes.append(in_slices(formula, steps))
        return outcomes[-1]

    monkeypatch.setattr(checker, "_LONG", -1000)
    monkeypatch.setattr(checker.os, "cpu_count", lambda: 2)
    monkeypatch.setattr(checker, "_follow_in_slices", recorded)
    return outcomes


def line(clause, prefix=""):
    return prefix + " ".join(map(str, [*clause, 0]))


def test_slices_agree_with_truth_tables(sliced):
    points = [set(point) for point in product(*((v, -v) for v in range(1, 6)))]
    seen = Counter()
    for seed in range(SEEDS):
        rng = Random(seed)
        pool = [[rng.choice((1, -1)) * rng.randint(1, 5) for _ in range(rng.randint(2, 3))] for _ in range(60)]
        f = [[1, 2, 3, 4, 5], *pool[:9]]
        models = [point for point in points if all(point.intersection(clause) for clause in f)]
        implied = [clause for clause in pool if all(model.intersection(clause) for model in models)]
        lemmas = rng.choices(implied, k=rng.randint(1, 12))
        if rng.random() < 0.5:
            lemmas[rng.randrange(len(lemmas))] = rng.choice(pool)
        proof = list(map(line, lemmas))
        proof.insert(rng.randint(0, len(proof)), line(rng.choice(f + lemmas), "d "))
        targets = rng.choices(lemmas, k=3)

        proves(f, proof, targets)
        true = all(lemma in implied for lemma in lemmas)
        assert true or not sliced[-1], seed
        seen[true, sliced[-1]] += 1
    assert min(seen[True, True], seen[False, False]) > SEEDS / 10


# Each unit follows only once the one before it is known.
LADDER = [clause for n in range(1, 12) for clause in ([-n, n + 1, 20 + n], [-n, n + 1, -20 - n])] + [[1]]
RUNGS = [line([n]) for n in range(2, 13)]


def test_a_slice_has_the_lemmas_before_it(sliced):
    assert proves(LADDER, RUNGS, [[12]]) and sliced == [True]


@pytest.mark.parametrize("position", range(len(RUNGS) + 1))
def test_a_false_lemma_is_refused_wherever_it_stands(sliced, position):
    assert not proves(LADDER, [*RUNGS[:position], "21 0", *RUNGS[position:]], [[21]]) and sliced == [False]


def test_a_clause_may_be_deleted_before_it_is_derived(sliced):
    f = [[1, 2, 3], [1, 2, -3], [1, -2, 4], [1, -2, -4]]
    assert proves(f, ["d 1 2 0", "1 2 0", "1 2 3 0"], [[1]]) and sliced == [False]


def test_no_slice_assumes_a_huge_variable(sliced):
    assert not proves(LADDER, [f"1 {10**12} 0", *RUNGS], [[12]]) and not sliced


def test_with_no_threads_a_proof_is_checked_whole(sliced, monkeypatch):
    def refuse(_):
        raise RuntimeError("can't start new thread")

    monkeypatch.setattr(Thread, "start", refuse)
    assert proves(LADDER, RUNGS, [[12]]) and not proves(LADDER, RUNGS, [[21]]) and sliced == [False, False]
