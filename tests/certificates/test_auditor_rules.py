"""The prover builds its formulas with the auditor's code, so an honest certificate cannot show a flaw in that.

Here the gates and the rewrites meet truth tables on their own.
"""

from collections import Counter
from contextlib import suppress
from itertools import product
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from formulas import clauses, formulas, problems
from pqecheck.certificates.audit.rejection import Budget, Rejected
from pqecheck.certificates.audit.rewriting import _contradictory, _State, _tautology
from pqecheck.certificates.audit.tseitin import TRUE, Encoding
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


@given(formulas(3, 12))
def test_a_gate_forces_its_variable_exactly_if_the_rest_has_no_model(rest):
    for end in range(len(rest) + 1):
        assert _contradictory(rest[:end]) != oracle.satisfiable(rest[:end])


def holds(state):
    f = list(map(list, [*state.goals, *state.premises]))
    return oracle.judge(f, state.x, range(1, len(state.goals) + 1), []) == "valid"


PROBLEMS = problems(5, {3, 4, 5}, goals=5, premises=3)


def state_of(problem):
    return _State(Claim(problem, [], 5), Budget())


def test_a_blocked_goal_leaves_every_y_as_it_was():
    """`block` is for `equiv`, where the premises' variables outside Y are quantified too."""
    outcomes = Counter()

    @given(PROBLEMS)
    def check(problem):
        before = holds(state_of(problem))
        for clause, pivot in ((frozenset(c), literal) for c in problem.clauses for literal in c):
            try:
                (state := state_of(problem)).block({1, 2}, abs(pivot), [clause])
            except Rejected:
                outcomes["refused"] += 1
            else:
                assert holds(state) == before, (clause, pivot)
                outcomes[before, clause in state.goals | state.premises] += 1

    check()
    assert len(outcomes) == 5 and min(outcomes.values()) > SEEDS / 20, outcomes


def rewrites(x, y, z):
    return [
        ("resolve", []),
        ("resolve", [[x, -y, -z], [-x, y], [-x, z]]),
        ("resolve", [[x, y], [-x, -y]]),
        ("define", [[x, y], [-x, -y, z]]),
        ("subsume", [[y, z]]),
    ]


def test_no_rewrite_makes_a_false_claim_true_and_plain_resolution_changes_nothing():
    """Each rule is tried on each variable of X, and followed by two that are drawn."""
    accepted = Counter()

    @given(PROBLEMS, clauses(5, (2,)), st.permutations([3, 4, 5]), st.tuples(st.integers(0, 4), st.integers(0, 4)))
    def check(problem, inputs, order, later):
        for first, turn in product(range(5), range(3)):
            state = state_of(problem)
            with suppress(Rejected):
                for choice, x in zip([first, *later], order[turn:] + order[:turn], strict=True):
                    y, z = (literal if abs(literal) != x else literal // x for literal in inputs)
                    before, (rule, given_clauses) = holds(state), rewrites(x, y, z)[choice]
                    listed = [c for c in map(frozenset, given_clauses) if not _tautology(c)]
                    if rule == "subsume":
                        state.subsume(listed)
                    else:
                        getattr(state, rule)(x, listed)
                    assert holds(state) <= before and (given_clauses or holds(state) == before), (x, rule)
                    accepted[rule, before] += 1

    check()
    assert len(accepted) == 6 and min(accepted.values()) > SEEDS / 20, accepted
