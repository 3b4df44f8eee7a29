"""What every backend and every strategy must do, as pytest tests."""

from collections.abc import Iterator
from contextlib import closing
from random import Random
from typing import Any, ClassVar

import pytest

from pqecheck.api import verify
from pqecheck.backend import Backend
from pqecheck.certificates.audit.proof_checker import proves
from pqecheck.configuration.config import Choice, PluginSource
from pqecheck.configuration.registry import BACKENDS, ChosenPlugin
from pqecheck.runtime.progress import Progress
from pqecheck.testing.cases import case
from pqecheck.testing.oracle import satisfiable

# The cases take turns at these settings. With fewer passes, more of the work reaches the plugin.
_PLUGS_ONLY = dict.fromkeys(["bulk", "definitions", "resolution", "parts"], False)
_SETTINGS: list[dict[str, Any]] = [
    {},
    _PLUGS_ONLY,
    _PLUGS_ONLY | {"window_size": 1, "joint": False},
    _PLUGS_ONLY | {"windows": False, "joint": False},
]
_VARIABLES = 8
_RANDOM_FORMULAS = 40
_STAGES = 6  # in which each of them grows


class _Contract:
    """The test that both kinds of plugin must pass."""

    plugin: ClassVar[PluginSource]
    """The plugin's name or class, or a mapping of `name` and options."""
    cases: ClassVar[int] = 300
    """How many problems are checked against truth tables."""
    _kind: ClassVar[str]

    def test_verdicts_agree_with_truth_tables(self) -> None:
        for seed in range(self.cases):
            config = {self._kind: self.plugin, "isolate": False, **_SETTINGS[seed % len(_SETTINGS)]}
            expected = case(seed)
            expected.check(verify(expected.problem, expected.solution, config=config))


class StrategyContract(_Contract):
    """The tests of a strategy. The engine checks every repair, so a bad one fails here with the reason."""

    _kind = "strategy"


class BackendContract(_Contract):
    """The tests of a backend. Those of capabilities that it lacks are skipped."""

    _kind = "backend"

    def test_an_empty_formula_has_a_model(self) -> None:
        with self._solver() as solver:
            assert solver.solve() is True

    def test_an_empty_clause_has_none(self) -> None:
        with self._solver() as solver:
            solver.add_clauses([[1], []])
            assert solver.solve() is False
            assert solver.solve() is False

    def test_clauses_accumulate_between_calls(self) -> None:
        for solver, clauses, _ in self._growing():
            _check(solver, solver.solve(), clauses)

    def test_assumptions_last_for_one_call(self) -> None:
        for solver, clauses, literals in self._growing("assumptions"):
            solver.assume(literals)
            _check(solver, solver.solve(), clauses + [[literal] for literal in literals])
            _check(solver, solver.solve(), clauses)

    def test_a_core_is_assumptions_that_have_no_model(self) -> None:
        for solver, clauses, literals in self._growing("assumptions", "cores"):
            solver.assume(literals)
            if not solver.solve():
                core = set(solver.core())
                assert core <= set(literals)
                assert not satisfiable(clauses + [[literal] for literal in core])

    def test_phases_change_no_answer(self) -> None:
        for solver, clauses, literals in self._growing("phases"):
            solver.prefer(literals)
            _check(solver, solver.solve(), clauses)

    def test_a_budget_stops_one_call(self) -> None:
        with self._solver("budgets") as solver:
            solver.add_clauses(_pigeonhole(6))
            solver.limit(1)
            assert solver.solve() is None
            assert solver.solve() is False

    def test_a_proof_passes_the_auditors_checker(self) -> None:
        with self._solver("proofs") as solver:
            solver.trace()
            solver.add_clauses(_pigeonhole(5))
            assert solver.solve() is False
            assert proves(_pigeonhole(5), list(solver.proof()))

    def test_a_proof_does_not_rest_on_assumptions(self) -> None:
        with self._solver("proofs", "assumptions") as solver:
            solver.trace()
            solver.add_clauses([[1, 2], [1, -2]])
            solver.assume([-1])
            assert solver.solve() is False
            assert ["0"] not in (line.split() for line in solver.proof())

    def test_a_proof_covers_every_call(self) -> None:
        for seed in range(_RANDOM_FORMULAS):
            random = Random(seed)
            with self._solver("proofs", "assumptions") as solver:
                solver.trace()
                clauses: list[list[int]] = []
                refuted: list[list[int]] = []
                for _ in range(_STAGES):
                    more = _random_clauses(random)
                    solver.add_clauses(more)
                    clauses += more
                    for literals in [], _distinct_literals(random, 2), _distinct_literals(random, 4):
                        if literals:
                            solver.assume(literals)
                        if solver.solve() is False:
                            refuted.append([-literal for literal in literals])
                            lemmas = [line for line in solver.proof() if not line.startswith("d")]
                            assert proves(clauses, lemmas, refuted), f"{lemmas} do not give {refuted} from {clauses}"

    def _solver(self, *needs: str) -> closing[Backend]:
        """Return a new solver for a `with` statement, or skip the test if it lacks one of these capabilities."""
        plugin = ChosenPlugin(BACKENDS, Choice.parse(type(self).plugin), Progress())
        missing = set(needs) - plugin.cls.capabilities()
        if missing:
            pytest.skip(f"the backend has no {min(missing)}")
        return closing(plugin.create())

    def _growing(self, *needs: str) -> Iterator[tuple[Backend, list[list[int]], list[int]]]:
        """Yield a solver at each stage of a growing formula, with its clauses and some literals."""
        for seed in range(_RANDOM_FORMULAS):
            random = Random(seed)
            with self._solver(*needs) as solver:
                clauses: list[list[int]] = []
                for _ in range(_STAGES):
                    more = _random_clauses(random)
                    solver.add_clauses(more)
                    clauses += more
                    yield solver, clauses, _distinct_literals(random, 3)


def _check(solver: Backend, answer: bool | None, clauses: list[list[int]]) -> None:
    """Assert that the answer is right for these clauses, and that any model satisfies them."""
    assert answer is satisfiable(clauses), f"answered {answer} for {clauses}"
    if answer:
        given = set(solver.model())
        model = given | {-variable for variable in range(1, _VARIABLES + 1) if variable not in given}
        assert not any(-literal in model for literal in model), f"{given} has both values for a variable"
        assert all(model.intersection(clause) for clause in clauses), f"{given} is no model of {clauses}"


def _random_clauses(random: Random) -> list[list[int]]:
    return [_literals(random, random.randint(2, 3)) for _ in range(5)]


def _literals(random: Random, count: int) -> list[int]:
    return [random.randint(1, _VARIABLES) * random.choice((1, -1)) for _ in range(count)]


def _distinct_literals(random: Random, most: int) -> list[int]:
    return list(dict.fromkeys(_literals(random, most)))


def _pigeonhole(holes: int) -> list[list[int]]:
    """Return the clauses that put one pigeon too many into these holes. They are hard to refute for their size."""
    pigeons = [[pigeon * holes + hole + 1 for hole in range(holes)] for pigeon in range(holes + 1)]
    clauses = list(pigeons)
    for index, pigeon in enumerate(pigeons):
        for other in pigeons[:index]:
            clauses += [[-pigeon[hole], -other[hole]] for hole in range(holes)]
    return clauses
