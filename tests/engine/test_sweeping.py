"""Sweeping, on circuits that compute the same functions in several ways."""

from collections import Counter
from itertools import combinations
from random import Random

import pytest

from pqecheck.checks.running import Runner, new_progress
from pqecheck.configuration.config import configure
from pqecheck.engine import effort
from pqecheck.engine.circuit import FALSE, Circuit
from pqecheck.engine.passes import sweeping
from pqecheck.problem import variables_in
from pqecheck.testing import oracle
from pqecheck_backends.pysat import Minisat
from support import SEEDS, random_clause

pytestmark = pytest.mark.soundness


class Undecided(Minisat):
    """Gives up on every other call that has a budget."""

    budgets = 0

    def limit(self, conflicts):
        self.budgets += 1
        self.giving_up = self.budgets % 2
        super().limit(conflicts)

    def solve(self):
        giving_up, answer = vars(self).pop("giving_up", False), super().solve()
        return None if giving_up else answer


class Careless:
    """A circuit that also proposes gates at random, since nothing may rest on simulation."""

    def __init__(self, table):
        self._circuit, self._random = Circuit(table), Random(table.count)

    def __getattr__(self, name):
        return getattr(self._circuit, name)

    def alike(self, one, other):
        return self._random.random() < 0.1

    def twin(self, output):
        earlier = [FALSE, *self.inputs, *self.outputs[: self.outputs.index(output)]]
        any_earlier = self._random.choice(earlier) ^ self._random.randrange(2)
        return self._random.choice([self._circuit.twin(output), any_earlier])


def gate(output, *operands):
    return [[output, *(-operand for operand in operands)], *([-output, operand] for operand in operands)]


def circuit(random):
    """Of 14 variables. Three inputs have few functions, and one of them is there in two shapes."""
    clauses = gate(4, 1, -2) + gate(5, -2, 3) + gate(6, 4, 3) + gate(-7, 1, 5)
    for output in range(8, 15):
        clauses += gate(output * random.choice((1, -1)), *random_clause(random, range(1, output), 1, 2, 2, 2, 2, 3))
    return clauses


def damaged(random):
    """Gates that lack a clause, second definitions, cycles and other clauses, in any order and numbering."""
    clauses = [clause for clause in circuit(random) if random.random() > 0.04]
    for _ in range(random.randrange(3)):
        clauses += gate(*random_clause(random, range(1, 15), 1, 2, 3, 3))
        clauses.append(random_clause(random, range(1, 15), 0, *[2, 3] * 10))
    names = [0, *random.sample(range(1, 40), 14)]
    clauses = [[names[abs(literal)] * (literal // abs(literal)) for literal in clause] for clause in clauses]
    return [random.sample(clause, len(clause)) for clause in random.sample(clauses, len(clauses))]


def swept(clauses, **options):
    context = Runner(configure({"isolate": False}, **options), new_progress()).context
    return sweeping.equivalences(clauses, context), context.progress.statistics()["sat_calls"]


def twice(length):
    """Two chains for the parity of 1 to `length`, of different gates. Also their outputs."""
    clauses, top, outputs = [], length, []
    for sign in (1, -1):
        last = 1
        for variable in range(2, length + 1):
            clauses += gate(top + 1, last, sign * variable) + gate(top + 2, -last, -sign * variable)
            clauses += gate(sign * (top + 3), -top - 1, -top - 2)
            last = top = top + 3
        outputs.append(last)
    return clauses, outputs


@pytest.mark.parametrize(("backend", "answer"), [("minisat", False), (Undecided, None)])
def test_the_formula_implies_what_is_found(monkeypatch, backend, answer):
    answers, differ = Counter(), sweeping._Sweep._differ

    def watched(*arguments):
        answers[found := differ(*arguments)] += 1
        return found

    monkeypatch.setattr(sweeping._Sweep, "_differ", watched)
    for seed in range(SEEDS):
        random = Random(seed)
        monkeypatch.setattr(sweeping, "Circuit", random.choice((Circuit, Careless, Careless)))
        monkeypatch.setattr(effort, "CLASS_SIZE", random.choice((2, 4096, 4096)))
        monkeypatch.setattr(effort, "SWEEPING_CREDIT", random.choice((2, 60, 60)))
        clauses = damaged(random) if seed % 3 else circuit(random)
        equal, _ = swept(clauses, backend=backend)
        assert oracle.judge(clauses, (), (), equal) == "valid" and variables_in(equal) <= variables_in(clauses), seed
    assert min(answers[True], answers[answer]) > SEEDS / 5, answers


def test_nearly_all_equivalences_of_a_circuit_are_found():
    missed = 0
    for seed in range(SEEDS // 5):
        clauses = circuit(Random(seed))
        tables, equal = oracle.tables_for(clauses), swept(clauses)[0]
        literals = [sign * variable for variable in variables_in(clauses) for sign in (1, -1)]
        pairs = [tables.cnf([[one, -other], [-one, other]]) for one, other in combinations(literals, 2)]
        sides = tables.cnf(clauses), tables.cnf(equal)
        missed += len({sum(not side & ~pair for pair in pairs) for side in sides}) > 1
    assert missed < SEEDS / 50


def test_equal_operands_need_no_search():
    equal, calls = swept(gate(3, 1, -2) + gate(-4, -2, 1) + gate(5, 3, 6) + gate(7, -4, 6) + gate(8, 5, -7))
    assert (sorted(equal), calls) == ([[-8], [-7, 5], [-4, -3], [4, 3], [7, -5]], 0)


def test_a_model_tells_many_pairs_apart(monkeypatch):
    """43 is like 42, except for one value of forty inputs. So the gates that read them look alike in pairs."""
    clauses = gate(41, *range(1, 21), *range(-40, -20)) + gate(43, 42, -41)
    for other in range(50, 80):
        clauses += gate(other + 100, 42, other) + gate(other + 200, 43, other)
    equal, calls = swept(clauses)
    monkeypatch.setattr(effort, "NEAR_WORDS", 0)
    assert equal == [] and 3 * calls < swept(clauses)[1]


def test_two_chains_of_different_gates_are_merged():
    clauses, (one, other) = twice(30)
    assert {(-other, one), (other, -one)} <= set(map(tuple, swept(clauses)[0]))


def test_searches_in_vain_end_with_the_credit(monkeypatch):
    monkeypatch.setattr(effort, "SWEEPING_CREDIT", 3)
    equal, calls = swept(twice(30)[0], backend=Undecided)
    assert equal == [] and 3 <= calls <= 2 * 3


@pytest.mark.parametrize("options", [{"backend": "picosat"}, {"sweeping": False}, {"simplification": False}])
def test_it_is_off_without_what_it_needs(options):
    assert swept(twice(3)[0], **options) == ([], 0)


@pytest.mark.parametrize("clauses", [[], [[]], [[1, -1]], [[1, 2]]])
def test_a_formula_may_have_no_gate(clauses):
    assert swept(clauses) == ([], 0)
