"""The flat arrays that the passes work on, against plain sets."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from formulas import clauses, formulas
from pqecheck.engine.clause_store import Store
from pqecheck.engine.clause_table import Table, grown, zeros
from pqecheck.engine.task import Task

pytestmark = pytest.mark.soundness

NAMES = [sign * variable for variable in (*range(1, 20), 1000, 2**31, 2**70) for sign in (1, -1)]


@given(st.lists(st.lists(st.sampled_from(NAMES[:6]) | st.sampled_from(NAMES), max_size=4), max_size=60))
def test_a_table_holds_each_set_of_literals_once_and_no_tautology(formula):
    """It starts with no room, so every array has to grow."""
    table, indices = Table(0, 0), {}
    for clause in formula + formula[::-1]:
        if any(-literal in clause for literal in clause):
            assert not table.entered(clause)
        else:
            assert table.entered(clause) == indices.setdefault(frozenset(clause), len(indices) + 1)
    assert all(frozenset(table.written(index)) == clause for clause, index in indices.items())
    assert all(table.names[table.code(literal) ^ 1] == -literal for literal in NAMES)


def test_clauses_with_one_hash_stay_apart():
    """Of 40 keys with 31 bits, the XOR of some is 0. Gaussian elimination finds them."""
    basis, key = {}, 1
    for variable in range(1, 41):
        key = key * 48271 % (2**31 - 1)
        bits, members, key = key, {variable}, key * 48271 % (2**31 - 1)
        while bits and bits.bit_length() in basis:
            bits, members = bits ^ basis[bits.bit_length()][0], members ^ basis[bits.bit_length()][1]
        basis[bits.bit_length()] = bits, members
    table, zero = Table(0, 0), sorted(basis[0][1])
    table.entered(range(1, 41))
    colliding = [[], zero, *(part for cut in range(1, len(zero)) for part in (zero[:cut], zero[cut:]))]
    assert [table.entered(clause) for clause in colliding] == list(range(2, len(colliding) + 2))


def test_an_index_never_overflows():
    with pytest.raises(MemoryError):
        grown(zeros("b", 1), 2**31)


@given(formulas(3, 8), formulas(3, 4), st.lists(st.tuples(clauses(4), st.integers(0, 5)), max_size=30))
def test_a_store_changes_as_sets_do_and_undo_restores_it(goals, premises, changes):
    h = [*map(sorted, premises), [4, -4]]  # a variable that comes later is free
    store = Store(Task.with_goals_first([*map(sorted, goals)], [], h, {4}, 4))
    is_goal = dict.fromkeys(goals, True) | dict.fromkeys(premises, False)
    committed, first = dict(is_goal), store.count
    for clause, change in [*changes, ((), 4)]:
        if change == 0:
            store.add_goal(store.entered(sorted(clause)))
            is_goal.setdefault(clause, True)
        elif change == 1:
            store.add_premise(store.entered(sorted(clause)))
            is_goal[clause] = False
        elif change == 2:
            store.remove(store.entered(sorted(clause)))
            is_goal.pop(clause, None)
        elif change == 3:
            store.commit()
            committed = dict(is_goal)
        elif change == 4:
            store.undo()
            is_goal = dict(committed)
        else:
            store.compact(first)
            committed = dict(is_goal)
            assert all(map(store.has, range(first, store.count)))
        (f, _, take), h, _ = store.reduction().task.claim()
        assert {frozenset(clause): index < len(take) for index, clause in enumerate([*f, *h])} == is_goal
        assert (store.goals, store.premises) == (len(take), len(is_goal) - len(take))
        assert bool(store.quantified()) == any(4 in map(abs, clause) for clause in is_goal)
        for literal in (1, -1, 2, -2, 3, -3, 4, -4):
            holding = [frozenset(store.written(clause)) for clause in store.holding(store.code(literal))]
            assert len(holding) == len(set(holding)) and set(holding) == {c for c in is_goal if literal in c}
