"""The shortcuts do what they are for, judged by counts and not by time."""

from random import Random

import pytest

import pqecheck
from pqecheck.testing import oracle
from pqecheck.testing.cases import Case, case
from support import PLUGS_ONLY, WORKED


def beside(one, other):
    """A problem with another's formula added on new variables."""
    moved = [[x + 1000 if x > 0 else x - 1000 for x in clause] for clause in other.clauses]
    return pqecheck.Problem([*one.clauses, *moved], {*one.quantified, *(x + 1000 for x in other.quantified)}, one.take)


def test_a_2qbf_with_few_universals_takes_a_plug_for_each_y_at_most():
    problem = pqecheck.generate_random(200, seed=3, free=6, taken=400)
    result = pqecheck.verify(problem, pqecheck.solve(problem))
    assert result and result.statistics["sat_calls"] < 2 * 2**6 + 20


def test_a_window_settles_a_local_clause():
    chain = pqecheck.Problem([[-v, v + 1] for v in range(1, 5000)], set(range(1, 5000)), [1])
    result = pqecheck.verify(chain, [])
    assert result and result.statistics["windows"] == 1


def test_a_closed_window_is_invalid_only_if_the_rest_has_a_model():
    chain = [[-v, v + 1] for v in range(1, 30)]
    for ends, reason in (([[1]], "not-redundant"), ([[1], [-30]], None)):
        problem = beside(WORKED, pqecheck.Problem(chain + ends, set(range(1, 31)), []))
        result = pqecheck.verify(problem, [], config={"window_size": 5})
        assert result.reason == reason and result.statistics["windows"]


def test_independent_parts_agree_with_the_oracle():
    for c in map(case, range(400)):
        padding = pqecheck.Problem([Random(c.seed).choice([[1, 2], [-1]])] * 120 + [[c.seed % 2 or -2]], {1}, [])
        problem = beside(c.problem, padding)
        padded = Case(c.seed, problem, c.solution, oracle.judge(*problem, c.solution))
        padded.check(pqecheck.verify(problem, c.solution, config={"window_size": 8, "isolate": False}))


def test_a_rerouted_word_is_copied_and_not_enumerated():
    """y = s ? a : b on 24 bits, where s is an AND whose definition loses a clause."""
    clauses = [[3, -1, -2], [-3, 1], [-3, 2], [-1, 4], [1, -4], [-2, 5], [2, -5]]
    for a, b, out, y in (range(first, first + 4) for first in range(6, 102, 4)):
        clauses += [[-out, -3, a], [-out, 3, b], [out, -3, -a], [out, 3, -b], [-out, y], [out, -y]]
    problem = pqecheck.Problem(clauses, set(range(1, 102)) - {4, 5, *range(9, 102, 4)}, [1])
    for strategy in ("copies", "auto"):
        result = pqecheck.verify(problem, [], strategy=strategy, timeout=60)
        assert result and result.statistics["plugs"] < 200


def only(*steps):
    return PLUGS_ONLY | dict.fromkeys(steps, True)


def everything(clauses, quantified):
    return pqecheck.Problem(clauses, quantified, range(1, len(clauses) + 1))


def test_definitions_settle_a_circuit_with_no_plug():
    """A chain of majority gates, which have no special form, and half definitions that read it."""
    clauses = []
    for g in range(102, 150):
        a, b, c = g - 100, g - 50, g - 1 if g > 102 else 1
        clauses += [[-sign * g, sign * p, sign * q] for sign in (1, -1) for p, q in ((a, b), (a, c), (b, c))]
        clauses += [[g + 100, -a, -b], [g + 100, a, b]]
    result = pqecheck.verify(everything(clauses, set(range(102, 250))), [], config=only("definitions", "bulk"))
    assert result and (result.statistics["defined"], result.statistics["plugs"]) == (96, 0)


def test_resolution_works_where_g_is_a_small_share_of_f():
    chain, padding = [[-v, v + 1] for v in range(1, 100)], [[200 + v, 201 + v, 1] for v in range(2000)]
    problem = pqecheck.Problem(chain + padding, set(range(2, 100)), range(1, 100))
    result = pqecheck.verify(problem, [[-1, 100]], config=only("resolution"))
    assert result and (result.statistics["eliminated"], result.statistics["plugs"]) == (98, 0)
    assert pqecheck.solve(problem) == [[-1, 100]]


def test_the_plugs_of_parts_add_up():
    problem = everything([c for y in range(1, 9) for c in ([y, -y - 10], [-y, y + 10])], set(range(11, 19)))
    apart, together = (pqecheck.verify(problem, [], strategy="greedy", config=only(*s)) for s in (["parts"], []))
    assert apart and together and apart.statistics["plugs"] == 16 and together.statistics["plugs"] > 64


@pytest.mark.parametrize(("backend", "calls"), [("minisat", 48 + 2 * 49), ("picosat", 1)])
def test_only_the_clauses_of_h_that_propagation_leaves_cost_a_call(backend, calls):
    chain = [[-v, v + 1] for v in range(1, 50)]
    solution = [*chain, *([*clause, 60] for clause in chain), *([-1, v] for v in range(3, 51))]
    for propagation in (True, False):
        result = pqecheck.verify(
            pqecheck.Problem(chain, set(), []), solution, backend=backend, config={"propagation": propagation}
        )
        assert result and result.statistics["sat_calls"] == (0 if propagation else calls)


def test_skolem_copies_the_larger_of_two_words():
    """c is a or b, whichever has its top bit set. Constants for c would need 2**16 plugs."""
    a, b, c, is_a, is_b = range(1, 17), range(21, 37), range(41, 57), 61, 62
    clauses = [[is_a, is_b], [-is_a, a[0], -b[0]], [-is_b, b[0], -a[0]]]
    for choice, word in ((is_a, a), (is_b, b)):
        clauses += ([-choice, sign * p, -sign * q] for p, q in zip(word, c, strict=True) for sign in (1, -1))
    for strategy in ("skolem", "auto"):
        result = pqecheck.verify(everything(clauses, {*c, is_a, is_b}), [], strategy=strategy, config=PLUGS_ONLY)
        assert result and result.statistics["plugs"] < 10


def test_the_published_algorithm_and_the_debugger_take_no_shortcut():
    problem = pqecheck.generate_random(12, seed=1, taken=24)
    for preset in ("paper", "debug"):
        result = pqecheck.verify(problem, pqecheck.solve(problem), config=preset)
        assert result and not any(result.config.to_dict()[key] for key in PLUGS_ONLY)
        assert not any(result.statistics[key] for key in ("defined", "eliminated", "parts", "windows"))
