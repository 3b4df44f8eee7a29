"""Each of these passes alone, against truth tables or a plain version of itself."""

from collections import Counter

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from formulas import clauses, formulas
from legal_plugins import Unhelpful
from pqecheck.checks.resources import new_context
from pqecheck.checks.running import new_progress
from pqecheck.configuration.config import configure
from pqecheck.engine.clause_store import Store
from pqecheck.engine.implication import Implication
from pqecheck.engine.passes import probing
from pqecheck.engine.passes.definitions import define
from pqecheck.engine.passes.probing import fix_failed, probe
from pqecheck.engine.passes.reverse_propagation import unconfirmed
from pqecheck.engine.passes.unit_propagation import propagate
from pqecheck.engine.passes.variable_elimination import eliminate
from pqecheck.engine.schedules import PROVERS
from pqecheck.engine.task import Task
from pqecheck.engine.technique import findings
from pqecheck.problem import variables_in
from pqecheck.testing import oracle
from support import SEEDS

pytestmark = pytest.mark.soundness

TABLES = oracle.Tables(range(1, 9))


def context_of(backend="minisat"):
    return new_context(configure(backend=backend), new_progress())


def implies(premises, clause):
    return not TABLES.cnf(premises) & ~TABLES.cnf([clause])


def failing(goals, premises, x, tables=TABLES):
    """The y for which the premises have a model, and have none with the goals."""
    return tables.exists(x, tables.cnf(premises)) & ~tables.exists(x, tables.cnf([*goals, *premises]))


def rewritten(rewrite, goals, premises, x, *arguments, seen=()):
    """The rewrites, and the goals and the premises that they leave. The store numbers the variables of `seen` first."""
    goals, premises = list(map(sorted, goals)), list(map(sorted, premises))
    store = Store(Task.with_goals_first(goals, premises, [[*seen, 1, -1]], set(x), 8), True)
    rewrite(store, *arguments)
    rewrites, task = store.reduction()
    clauses = list(map(frozenset, task.clauses))
    return rewrites, set(clauses[: len(task.goals)]), set(clauses[len(task.goals) :])


def refuted_by_propagation(formula, literals):
    true = set(literals)
    while all(rests := [{x for x in clause if -x not in true} for clause in formula if true.isdisjoint(clause)]):
        if not (units := [rest for rest in rests if len(rest) == 1]):
            return False
        true |= units[0]
    return True


@pytest.mark.parametrize("rewrite", [propagate, fix_failed])
def test_unit_propagation_keeps_the_models_and_leaves_no_unit_to_propagate(rewrite):
    context, outcomes = context_of(), Counter()

    @given(formulas(6, 10), formulas(6, 3))
    @example([frozenset([1, 2]), frozenset()], [])
    @example([frozenset([1, 2])], [frozenset()])
    @example(list(map(frozenset, [[-3, 4, 5], [-2, 3], [-1, 2], [1]])), [])
    def check(goals, premises):
        rewrites, left, given = rewritten(rewrite, goals, premises, {2, 3, 5}, context)
        new = [frozenset(clause) for *_, clauses in rewrites for clause in clauses]
        assert given == set(premises) and TABLES.cnf([*left, *premises]) == TABLES.cnf([*goals, *premises])
        assert left <= {*goals, *new} and all(goal in left | given or any(map(goal.issuperset, new)) for goal in goals)
        units = {abs(literal) for clause in left | given if len(clause) == 1 for literal in clause}
        assert all(units.isdisjoint(map(abs, clause)) for clause in left if len(clause) > 1)
        outcomes["contradiction" if frozenset() in new else "forced" if set(new) - {*goals, *premises} else "idle"] += 1

    check()
    assert len(outcomes) == 3 and min(outcomes.values()) > SEEDS / 40, outcomes


def test_a_failed_literal_of_x_is_found_with_no_solver():
    goals = [[1, 2, 4], [-2, 3], [-2, -3]]
    assert rewritten(fix_failed, goals, [], {2}, context_of())[1] == {frozenset([1, 4]), frozenset([-2])}
    assert rewritten(fix_failed, goals, [], {1}, context_of())[1] == set(map(frozenset, goals))


@pytest.mark.parametrize("padding", [0, 40], ids=["rare literals", "frequent ones"])
def test_a_clause_is_confirmed_exactly_if_its_negation_propagates_to_a_conflict(padding):
    context, outcomes = context_of(), Counter()
    idle = [[literal, 10 + 2 * pad, 11 + 2 * pad] for literal in (1, -2, 3, -3) for pad in range(padding)]

    @given(formulas(5, 14, (1, *[2, 2, 2, 3, 3] * 3)), formulas(6, 8, (0, 1, 2, 3, 3, 4)))
    @example([frozenset()], [frozenset([1])])
    def check(premises, clauses):
        doubtful = [i for i, c in enumerate(clauses) if not refuted_by_propagation(premises, [-x for x in c])]
        assert unconfirmed([*map(sorted, premises), *idle], [*map(sorted, clauses), [1, -1]], context) == doubtful
        outcomes.update((i in doubtful, any(map(c.issuperset, premises))) for i, c in enumerate(clauses))

    check()
    assert len(outcomes) == 3 and min(outcomes.values()) > SEEDS / 20, outcomes


def test_failed_literals_confirm_more_clauses_and_only_implied_ones(monkeypatch):
    monkeypatch.setattr("pqecheck.engine.passes.reverse_propagation.CALL_WATCHES", 10**6)
    context, outcomes = context_of(), Counter()

    @given(st.lists(clauses(5, (3,)), min_size=10, max_size=24), formulas(5, 8, (0, 1, 1, 2)))
    def check(premises, asked):
        premises, asked = list(map(sorted, premises)), list(map(sorted, asked))
        plain, probed = (set(unconfirmed(premises, asked, context, ahead)) for ahead in (False, True))
        assert probed <= plain and all(index in probed or implies(premises, c) for index, c in enumerate(asked))
        outcomes.update(index in probed for index in plain)

    check()
    assert min(outcomes[True], outcomes[False]) > SEEDS / 20, outcomes


def test_failed_literals_are_given_up_while_they_are_in_vain():
    """Each variable of the chain propagates to its end. Only the last clause is implied."""
    premises = [*([-v, v + 1] for v in range(4, 400)), *([1, a, b] for a in (2, -2) for b in (3, -3))]
    assert unconfirmed(premises, [[1]], context_of(), True) == []
    assert unconfirmed(premises, [*([-v, 500] for v in range(4, 400)), [1]], context_of(), True)[-1] == 396


def test_definitions_keep_the_y_that_fail():
    context, outcomes, x = context_of(), Counter(), {2, 3, 5, 6}

    @given(formulas(6, 12, (1, 2, 2, 2, 2, 3, 3, 3)), formulas(6, 2, (2,)))
    def check(goals, premises):
        rewrites, left, given = rewritten(define, goals, premises, x, context)
        defined, variables = {variable for _, variable, _ in rewrites}, variables_in([*given, range(1, 7)])
        tables = oracle.Tables(sorted(variables))
        assert tables.exists(defined, failing(left, given, x - defined, tables)) == failing(goals, premises, x, tables)
        assert defined.isdisjoint(variables_in(premises))
        outcomes[min(len(defined & x), 2)] += 1

    check()
    assert len(outcomes) == 3 and min(outcomes.values()) > SEEDS / 40, outcomes


@pytest.mark.parametrize(
    ("goals", "left"),
    [
        ([[1, 9], [2, -9], [1, 2, 3]], [[1, 2]]),
        ([[1, 9], [2, -9], [1, -2, 3]], [[1, 2], [1, 3]]),
        ([[1, 9], [2, 3, -9], [1, 2]], [[1, 2]]),
        ([[1, 9], [2, -9], [1, 3, 4], [-1, -2, 4], [-1, 3]], [[1, 2], [1, 3, 4], [-1, -2, 4], [-1, 3]]),
    ],
    ids=["a resolvent subsumes", "it shortens", "it is subsumed", "none of these"],
)
def test_subsumption_during_resolution(goals, left):
    assert rewritten(eliminate, goals, [], {9}, context_of())[1] == set(map(frozenset, left))


@pytest.mark.parametrize("growth", [(-2, 0), (0, 8)])
def test_resolution_keeps_the_y_that_fail(monkeypatch, growth):
    """Variables that are 31 apart in the store share their bits in the signatures."""
    apart = [variable for v in range(1, 8) for variable in range(v, 310, 10)]
    monkeypatch.setattr("pqecheck.engine.passes.variable_elimination.GROWTH", growth)
    monkeypatch.setattr("pqecheck.engine.passes.variable_elimination.KEPT_SHARE", 1)
    context, outcomes, x = context_of(), Counter(), {4, 5, 6, 7}

    @given(formulas(7, 14, (1, 2, 2, 3, 3, 3)), formulas(7, 4, (2, 2, 3)))
    def check(goals, premises):
        for seen in ((), apart):
            rewrites, left, given = rewritten(eliminate, goals, premises, x, context, seen=seen)
            assert failing(left, given, x) == failing(goals, premises, x)
            outcomes.update({rule for rule, *_ in rewrites})

    check()
    assert min(outcomes[rule] for rule in ("resolve", "subsume")) > SEEDS / 20, outcomes


@pytest.mark.parametrize("backend", ["minisat", "picosat", Unhelpful], ids=["assuming", "restarting", "giving up"])
@pytest.mark.parametrize("propagation", [True, False])
def test_bulk_implication_names_each_clause_that_is_not_implied_once(monkeypatch, backend, propagation):
    """`Unhelpful` spends every budget, so each clause waits for the last round."""
    monkeypatch.setattr("pqecheck.engine.components.BATCH", 1)
    outcomes = Counter()

    def twice(first, second):
        """Two components at least."""
        return [*map(list, first), *([x + 4 if x > 0 else x - 4 for x in clause] for clause in second)]

    @given(formulas(4, 7), formulas(4, 3), formulas(4, 5), formulas(4, 2))
    def check(premises, more_premises, clauses, more_clauses):
        premises, clauses, context = twice(premises, more_premises), twice(clauses, more_clauses), context_of(backend)
        context, named = context if propagation else context._replace(passes=frozenset(["bulk"])), []
        formula = clauses + premises
        given = range(len(clauses), len(formula))
        implication = Implication(formula, given, range(len(clauses)), progress=context.progress)
        for indices, model in findings(PROVERS, implication, context):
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


def test_probing_adds_the_literals_of_x_that_every_model_has():
    context, outcomes = context_of(), Counter()

    @given(formulas(5, 14, (2, 2, 3, 3)))
    def check(f):
        _, left, _ = rewritten(probe, f, [], {2, 3, 5}, context)
        assert TABLES.cnf(left) == TABLES.cnf(f)
        forced = {frozenset([x]) for v in (2, 3, 5) for x in (v, -v) if TABLES.cnf(f) and implies(f, [x])}
        assert forced <= left
        outcomes[bool(forced)] += 1

    check()
    assert len(outcomes) == 2 and min(outcomes.values()) > SEEDS / 40, outcomes


def test_probing_takes_no_literal_from_a_call_that_was_given_up():
    class Tiring(Unhelpful):
        def limit(self, conflicts):
            self.giving_up = conflicts == probing.CONFLICTS

    assert rewritten(probe, [[1, 2], [2, 3]], [], {1, 2, 3}, context_of(Tiring))[1] == {
        frozenset([1, 2]),
        frozenset([2, 3]),
    }


def test_a_model_finds_a_forced_literal_that_propagation_does_not():
    goals = [[1, a, b] for a in (2, -2) for b in (3, -3)]
    assert frozenset([1]) in rewritten(probe, goals, [], {1}, context_of())[1]
