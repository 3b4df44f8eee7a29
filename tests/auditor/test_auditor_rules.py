"""The prover builds its formulas with the auditor's code, so an honest certificate cannot show a flaw in that.

Here the gates and the rewrites meet truth tables on their own.
"""

from collections import Counter
from contextlib import suppress
from itertools import product
from random import Random

import pytest

from pqecheck import Problem
from pqecheck.auditor.encoding import TRUE, Budget, Encoding, Rejected
from pqecheck.auditor.rewriting import _contradictory, _State
from pqecheck.problem import Claim
from pqecheck.testing import oracle
from support import SEEDS, random_clause

pytestmark = pytest.mark.soundness


@pytest.mark.parametrize("folding", [False, True])
def test_gates_have_the_values_of_their_inputs(folding):
    points = list(product((False, True), repeat=3))
    for random in map(Random, range(SEEDS)):
        cnf = Encoding(folding)
        tables = {TRUE: [True] * 8} | {cnf.literal(v + 1): [point[v] for point in points] for v in range(3)}
        for _ in range(25):
            inputs = random_clause(random, list(tables), 0, 1, 2, 2, 2, 3)
            build, meaning = random.choice([(cnf.conjunction, all), (cnf.disjunction, any)])
            table = [meaning(tables[abs(x)][row] == (x > 0) for x in inputs) for row in range(8)]
            output = build(inputs)
            table = [value == (output > 0) for value in table]
            assert tables.setdefault(abs(output), table) == table
        for row in range(8):
            assert all(any(tables[abs(x)][row] == (x > 0) for x in clause) for clause in cnf.clauses)


def test_a_gate_forces_its_variable_exactly_if_the_rest_has_no_model():
    for random in map(Random, range(4 * SEEDS)):
        clauses = [random_clause(random, [1, 2, 3], 1, 2, 2, 2, 3) for _ in range(random.randint(0, 7))]
        assert _contradictory(list(map(frozenset, clauses))) != oracle.satisfiable(clauses), clauses


def holds(state):
    clauses = list(map(list, [*state.goals, *state.premises]))
    return oracle.judge(clauses, state.x, range(1, len(state.goals) + 1), []) == "valid"


def test_a_blocked_goal_leaves_every_y_as_it_was():
    """`block` is for `equiv`, where the premises' variables outside Y are quantified too."""
    outcomes = Counter()
    for random in map(Random, range(10 * SEEDS)):
        f = [random_clause(random, range(1, 6), 1, 2, 2, 2, 3) for _ in range(random.randint(2, 7))]
        take = [position for position in range(1, len(f) + 1) if random.random() < 0.6]
        state = _State(Claim(Problem(f, {3, 4, 5}, take), [], 5), Budget())
        before, clause = holds(state), random.choice(f)
        try:
            state.block({1, 2}, abs(random.choice(clause)), [frozenset(clause)])
        except Rejected:
            outcomes["refused"] += 1
        else:
            assert holds(state) == before, (f, take, clause)
            outcomes[before, frozenset(clause) in state.goals | state.premises] += 1
    assert len(outcomes) == 5 and min(outcomes.values()) > SEEDS / 20


def test_no_rewrite_makes_a_false_claim_true_and_plain_resolution_changes_nothing():
    accepted = Counter()
    for random in map(Random, range(10 * SEEDS)):
        f = [random_clause(random, range(1, 6), 1, 2, 2, 2, 3) for _ in range(random.randint(2, 7))]
        take = [position for position in range(1, len(f) + 1) if random.random() < 0.6]
        state = _State(Claim(Problem(f, {3, 4, 5}, take), [], 5), Budget())
        with suppress(Rejected):
            for _ in range(3):
                before, x = holds(state), random.randint(3, 5)
                y, z = random_clause(random, [v for v in range(1, 6) if v != x], 2)
                rule, clauses = random.choice(
                    [
                        ("resolve", []),
                        ("resolve", [[x, -y, -z], [-x, y], [-x, z]]),
                        ("resolve", [[x, y], [-x, -y]]),
                        ("define", [[x, y], [-x, -y, z]]),
                        ("subsume", [[y, z]]),
                    ]
                )
                getattr(state, rule)(x, list(map(frozenset, clauses)))
                assert holds(state) <= before and (clauses or holds(state) == before), (f, take)
                accepted[rule, before] += 1
    assert len(accepted) == 6 and min(accepted.values()) > SEEDS / 20
