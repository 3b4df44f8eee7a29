import hashlib
from collections import Counter
from itertools import product
from random import Random

import pytest
from pysat.solvers import Minisat22

import pqecheck
from in_process import run
from support import EXAMPLES, write


def test_the_papers_random_family():
    clauses, quantified, (position,) = pqecheck.generate_random(85, seed=1)
    assert Counter(len(set(map(abs, clause))) for clause in clauses) == {2: 34, 3: 136}
    assert quantified == set(range(43, 86)) and quantified & set(map(abs, clauses[position - 1]))


def test_options_and_seeds(tmp_path):
    arguments = ["generate", "random", "--vars", 20, "--ratio", 3, "--free", 4, "--taken", 7, "--seed"]
    assert run(*arguments, 5, "-o", tmp_path / "p").returncode == 0
    clauses, quantified, take = pqecheck.read_problem(tmp_path / "p", strict=True)
    assert (len(clauses), len(quantified), len(take)) == (60, 16, 7)
    assert hashlib.sha256((tmp_path / "p").read_bytes()).hexdigest().startswith("29a432c58b7a5759")
    assert run(*arguments, 6).stdout != (tmp_path / "p").read_text()
    assert run("generate", "random", "--vars", 5, "--free", 6).returncode == 2


class Circuit:
    def __init__(self, random):
        self.inputs, latches, gates = random.randint(0, 3), random.randint(1, 4), random.randint(0, 10)
        self.latches = [2 * (self.inputs + 1 + index) for index in range(latches)]
        first = self.latches[-1] + 2
        self.gates = [
            (g, *sorted(random.choices(range(g), k=2), reverse=True)) for g in range(first, first + 2 * gates, 2)
        ]
        literals = range(first + 2 * gates)
        self.next = [random.choice(literals) for _ in self.latches]
        self.resets = [random.choice([0, 0, 1, latch]) for latch in self.latches]
        self.constraints = random.choices(literals, k=random.choice([0, 0, 1]))

    def file(self, binary, random):
        counts = [self.inputs, len(self.latches), 1, len(self.gates), 1, len(self.constraints), 1, 1]
        lines = [["aig" if binary else "aag", self.inputs + len(self.latches) + len(self.gates), *counts]]
        lines += [] if binary else [[2 * index + 2] for index in range(self.inputs)]
        lines += [row[binary:] for row in zip(self.latches, self.next, self.resets, strict=True)]
        lines += [[literal] for literal in [2, 3, *self.constraints, 2, 0, 3, 2]]
        lines += [] if binary else random.sample(self.gates, len(self.gates))
        deltas = bytes(delta for g, a, b in self.gates for delta in (g - a, a - b)) if binary else b""
        return "".join(" ".join(map(str, line)) + "\n" for line in lines).encode() + deltas + b"l0 q\nc\nanything\n"

    def reached(self, steps):
        states = set(product(*([reset] if reset < 2 else [0, 1] for reset in self.resets)))
        for _ in range(steps):
            previous, states = states, set()
            for state, inputs in product(previous, product([0, 1], repeat=self.inputs)):
                values = [bit for value in [0, *inputs, *state] for bit in (value, 1 - value)]
                for _, a, b in self.gates:
                    values += [values[a] & values[b], 1 - (values[a] & values[b])]
                if all(values[literal] for literal in self.constraints):
                    states.add(tuple(values[literal] for literal in self.next))
        return states


@pytest.mark.parametrize("binary", [False, True])
def test_f_allows_exactly_the_states_that_simulation_reaches(tmp_path, binary):
    for random in map(Random, range(400)):
        circuit, frames = Circuit(random), random.randint(1, 4)
        clauses, quantified, _ = pqecheck.generate_circuit(write(tmp_path / "c", circuit.file(binary, random)), frames)
        assert min(quantified, default=99) > len(circuit.latches)
        with Minisat22() as solver:
            for clause in clauses:
                solver.add_clause(clause)
            states = product([0, 1], repeat=len(circuit.latches))
            allowed = {s for s in states if solver.solve([v if bit else -v for v, bit in enumerate(s, 1)])}
        assert allowed == circuit.reached(frames)


def test_latch_names_are_kept_and_the_seed_picks_from_the_last_frame(tmp_path):
    counter = EXAMPLES / "counter.aag"
    text = run("generate", "circuit", counter, "--frames", 4).stdout
    assert "c latch 1 low\nc latch 2 high\nc latch 3 overflow\n" in text
    problems = [pqecheck.generate_circuit(counter, 4, seed=seed) for seed in range(30)]
    assert problems[0] == pqecheck.read_problem(write(tmp_path / "p", text), strict=True)
    from_the_end = {len(problem.clauses) - problem.take[0] for problem in problems}
    assert len(from_the_end) > 5 and max(from_the_end) < 3 * 6 + 2 * 3 < len(problems[0].clauses)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("aag 2 1 1 0 0\n2\n4 2 2\n", "c:3: reset functions are not supported"),
        ("aag 3 0 1 0 2\n2 4\n4 6 2\n6 4 2\n", "combinational cycles are not supported"),
        ("aag 1 0 1 0 0 0 0 0 0 1\n2 2\n", "c:1: header fields after B C J F"),
        ("aag 1 1 0 0 0\n2\n", "no latches"),
        ("aag 2 0 1 0 0\n2 4\n", "c:2: literal 4 is not an input"),
        ("aag 2 0 2 0 0\n2 2\n", "c:3: the file ends where a latch should be"),
        ("aig 2 0 1 0 1\n4\n\x01", "cut off"),
        ("p cnf 1 1\n", "c:1: expected an AIGER header"),
    ],
)
def test_what_is_unsupported_is_refused_by_name(tmp_path, text, cause):
    with pytest.raises(pqecheck.InputError, match=cause):
        pqecheck.generate_circuit(write(tmp_path / "c", text), 1)
