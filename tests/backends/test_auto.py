"""The backend `auto` keeps the contract on both of its paths, and ends calls on which Minisat stalls."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from itertools import combinations

import pytest

import pqecheck
from pqecheck import testing
from pqecheck_backends.auto import Auto
from pqecheck_backends.pysat import Kissat
from support import PROBLEM, SOLUTION


class TestAuto(testing.BackendContract):
    plugin = "auto"


class TestAutoThatSwitchesEarly(testing.BackendContract):
    plugin = {"name": "auto", "conflicts": 1}


class TestAutoThatAlwaysSwitches(testing.BackendContract):
    plugin = {"name": "auto", "conflicts": 0}


@pytest.fixture
def kissat_calls(monkeypatch):
    calls, solve = [], Kissat.solve
    monkeypatch.setattr(Kissat, "solve", lambda solver: calls.append(solver) or solve(solver))
    return calls


def pigeonhole(holes, switch):
    """The formula has no model if `switch` is true."""
    pigeons = [[pigeon * holes + hole + 1 for hole in range(holes)] for pigeon in range(holes + 1)]
    conflicts = [[-one[hole], -other[hole]] for one, other in combinations(pigeons, 2) for hole in range(holes)]
    return conflicts + [[*pigeon, -switch] for pigeon in pigeons]


def test_only_a_call_that_stalls_goes_to_kissat_and_minisat_learns_the_answer(kissat_calls):
    with closing(Auto(conflicts=20)) as solver:
        solver.add_clauses(pigeonhole(6, switch=50))
        assert solver.solve() and not kissat_calls
        for _ in range(2):
            solver.assume([50])
            assert solver.solve() is False and list(solver.core()) == [50] and len(kissat_calls) == 1
        assert solver.solve() and -50 in solver.model()


@pytest.mark.parametrize("settings", [{"backend": "minisat"}, {"config": "paper"}])
def test_a_backend_that_is_named_works_alone(monkeypatch, settings):
    monkeypatch.delattr(Auto, "solve")
    result = pqecheck.verify(PROBLEM, SOLUTION, **settings)
    assert result and result.config.backend.name == "minisat"


def test_a_negative_threshold_is_refused():
    with pytest.raises(pqecheck.InputError, match="conflicts must not be negative"):
        pqecheck.verify(PROBLEM, SOLUTION, backend={"name": "auto", "conflicts": -1})


@pytest.mark.parametrize(("backend", "other"), [("auto", "cadical"), ("minisat", "auto")])
def test_a_timeout_inside_one_call_says_what_to_try(endless, backend, other):
    with ThreadPoolExecutor(1) as pool:  # beside a thread, the note has to come from another interpreter
        result = pool.submit(pqecheck.verify, *endless, backend=backend, timeout=6).result()
    (note,) = result.notes
    assert result.limit == "time" and note.startswith("One SAT call took") and f"--backend {other}." in note
