"""Each of these passes alone, against truth tables or a plain version of itself."""

from collections import Counter
from itertools import chain

import pytest
from hypothesis import example, given

import preprocessing
from formulas import formulas, problems
from legal_plugins import Unhelpful
from pqecheck import Problem
from pqecheck.checks.running import Runner, new_progress
from pqecheck.configuration.config import configure
from pqecheck.engine import effort
from pqecheck.engine.passes.backbone_probing import with_forced_units
from pqecheck.engine.passes.blocked_clauses import without_blocked
from pqecheck.engine.passes.bulk_implication import not_implied, unsubsumed
from pqecheck.engine.passes.unit_propagation import propagated
from pqecheck.problem import Claim
from pqecheck.testing import oracle
from support import SEEDS

pytestmark = pytest.mark.soundness

TABLES = oracle.Tables(range(1, 9))


def context_of(backend="minisat"):
    return Runner(configure(backend=backend), new_progress()).context


def implies(premises, clause):
    return not TABLES.cnf(premises) & ~TABLES.cnf([clause])


def test_unit_propagation_keeps_the_models_and_leaves_no_unit_to_propagate():
    context, outcomes = context_of(), Counter()

    @given(formulas(6, 10), formulas(6, 3))
    @example([frozenset([1, 2]), frozenset()], [])
    @example([frozenset([1, 2])], [frozenset()])
    @example(list(map(frozenset, [[-3, 4, 5], [-2, 3], [-1, 2], [1]])), [])
    def check(goals, premises):
        same, new = propagated(goals, premises, context)
        new = list(map(frozenset, new))
        assert TABLES.cnf([*same, *new, *premises]) == TABLES.cnf([*goals, *premises])
        assert set(same) <= set(goals) and all(goal in same or any(map(goal.issuperset, new)) for goal in goals)
        units = {abs(literal) for clause in [*same, *new, *premises] if len(clause) == 1 for literal in clause}
        assert all(units.isdisjoint(map(abs, clause)) for clause in same + new if len(clause) > 1)
        outcomes["contradiction" if frozenset() in new else "forced" if set(new) - {*goals, *premises} else "idle"] += 1

    check()
    assert len(outcomes) == 3 and min(outcomes.values()) > SEEDS / 40, outcomes


@given(formulas(4, 5, (0, *[1, 2, 2, 3] * 5)), formulas(4, 5, (0, 1, 2, 3, 3, 4)))
def test_a_clause_is_subsumed_exactly_if_it_contains_a_premise(premises, clauses):
    doubtful = [index for index, clause in enumerate(clauses) if not any(map(clause.issuperset, premises))]
    assert list(unsubsumed(premises, clauses)) == doubtful


@pytest.mark.parametrize("backend", ["minisat", "picosat", Unhelpful], ids=["assuming", "restarting", "giving up"])
def test_bulk_implication_names_each_clause_that_is_not_implied_once(monkeypatch, backend):
    """`Unhelpful` spends every budget, so each clause waits for the last round."""
    monkeypatch.setattr(effort, "BATCH", 1)
    outcomes = Counter()

    def twice(first, second):
        """Two components at least."""
        return [*map(list, first), *([x + 4 if x > 0 else x - 4 for x in clause] for clause in second)]

    @given(formulas(4, 7), formulas(4, 3), formulas(4, 5), formulas(4, 2))
    def check(premises, more_premises, clauses, more_clauses):
        premises, clauses, context = twice(premises, more_premises), twice(clauses, more_clauses), context_of(backend)
        named = []
        for indices, model in not_implied(premises, clauses, context, "implied"):
            assert indices and all(-literal in model for index in indices for literal in clauses[index])
            assert all(any(x in model for x in c) for c in premises if c[0] in model or -c[0] in model)
            named += indices
        assert len(set(named)) == len(named) == len(clauses) - context.progress.statistics()["implied"]
        for index, clause in enumerate(clauses):
            assert index in named or implies(premises, clause)
            if TABLES.cnf(premises):
                assert index not in named or not implies(premises, clause)
                outcomes[index in named, any(map(set(clause).issuperset, premises))] += 1

    check()
    assert len(outcomes) == 3 and min(outcomes.values()) > SEEDS / 40, outcomes


def test_blocked_goals_go_until_none_is_left_and_no_y_changes():
    context, outcomes = context_of(), Counter()

    @given(problems(5, {4, 5}, 7, 2), formulas(3, 2))
    def check(problem, h):
        """Variable 3 is hidden and shared, so it is in H and not in X."""
        (f, x, take), hidden = problem, {3, 4, 5}
        rewrites, ((rest, new_x, left), new_h, variables), _ = without_blocked(Claim(problem, h, 5), hidden, context)
        assert (rest[len(left) :], new_x, new_h, variables) == (f[len(take) :], x, h, 5)
        assert list(left) == list(range(1, len(take) - len(rewrites) + 1))
        assert not oracle.differences([*f, *h], [*rest, *h], [1, 2])
        assert sorted([*rest, *chain(*(clauses for *_, clauses in rewrites))]) == sorted(f)
        if len(take) == len(f) and not h:
            assert set(map(tuple, rest)) == set(map(tuple, preprocessing.without_blocked(f, hidden)))
        outcomes[bool(rewrites), bool(left)] += 1

    check()
    assert len(outcomes) == 4 and min(outcomes.values()) > SEEDS / 60, outcomes


def test_probing_adds_the_literals_of_x_that_every_model_has(monkeypatch):
    monkeypatch.setattr(effort, "PROBING_COUNT", 1)
    context, outcomes = context_of(), Counter()

    @given(formulas(5, 10, (2, 2, 2, 3)))
    def check(f):
        f, x = list(map(sorted, f)), {2, 3, 5}
        rewrites, claim, _ = with_forced_units(Claim(Problem(f, x, range(1, len(f) + 1)), [[1]], 5), context)
        units = [unit for *_, clauses in rewrites for unit in clauses]
        assert claim == Claim(Problem(units + f, x, range(1, len(units + f) + 1)), [[1]], 5)
        forced = [[literal] for v in x for literal in (v, -v) if TABLES.cnf(f) and implies(f, [literal])]
        assert sorted(units) == sorted(forced)
        outcomes[bool(units)] += 1

    check()
    assert len(outcomes) == 2 and min(outcomes.values()) > SEEDS / 40, outcomes


def test_probing_takes_no_literal_from_a_call_that_was_given_up(monkeypatch):
    class Tiring(Unhelpful):
        def limit(self, conflicts):
            self.giving_up = conflicts == effort.PROBING_CONFLICTS

    monkeypatch.setattr(effort, "PROBING_COUNT", 1)
    claim = Claim(Problem([[1, 2], [2, 3]], {1, 2, 3}, range(1, 3)), [], 3)
    assert with_forced_units(claim, context_of(Tiring)).claim == claim
