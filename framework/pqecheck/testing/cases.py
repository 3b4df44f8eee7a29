"""Seeded small problems with solutions, right and spoiled, labelled by the oracle."""

from functools import cache
from random import Random
from typing import NamedTuple

from pqecheck.generate.shapes import shuffled, small_problem
from pqecheck.problem import Problem
from pqecheck.result import Counterexample, Result
from pqecheck.testing import oracle


class Case(NamedTuple):
    """A claim, and what the oracle says of it."""

    seed: int
    problem: Problem
    solution: list[list[int]]
    label: str
    """`valid`, or the reason why it is not."""

    def check(self, result: Result) -> None:
        """Assert that the result has the oracle's verdict, and a counterexample that holds."""
        message = f"{result}\nfor {self}"
        assert (result.reason or result.verdict) == self.label, message
        if self.label == "valid":
            return
        example = result.counterexample
        assert isinstance(example, Counterexample) and example.clause, message
        clauses, quantified, take = self.problem
        assignment = example.assignment
        assert assignment == sorted(assignment, key=abs), message
        assert oracle.refutes(clauses, quantified, take, self.solution, self.label, example.clause, assignment), message
        if self.label == "not-redundant":
            assert example.literals == list(clauses[example.clause - 1]), message
            assert example.missing is not None, message
            assert oracle.lacks(clauses, quantified, example.missing, assignment), message
        else:
            assert example.literals == list(self.solution[example.clause - 1]), message


@cache
def case(seed: int) -> Case:
    """Return the case with this seed. In every tenth one, the numbers of the variables have gaps."""
    random = Random(seed)
    problem = small_problem(random)
    if seed % 10 == 9:
        problem, _ = shuffled(problem, [], random, gaps=1000)
    solution = _perhaps_spoiled(oracle.solution(*problem), problem, random)
    return Case(seed, problem, solution, oracle.judge(*problem, solution))


def _perhaps_spoiled(solution: list[list[int]], problem: Problem, random: Random) -> list[list[int]]:
    """Return a valid solution as it is, or about half of the time with a change that may make it wrong."""
    variables = sorted({abs(literal) for clause in problem.clauses for literal in clause})
    unused = max(variables, default=0) + 1
    free = [variable for variable in variables if variable not in problem.quantified] + [unused]
    draw = random.random()
    if draw < 0.3 and solution:
        lost = random.randrange(len(solution))
        return solution[:lost] + solution[lost + 1 :]
    if draw < 0.35:
        return []
    if draw < 0.5:
        random_clause = [random.choice(free) * random.choice((1, -1)) for _ in range(random.randint(0, 3))]
        return [*solution, random_clause]
    if draw < 0.53:
        perhaps_quantified = random.choice(free + variables)
        return [*solution, [perhaps_quantified]]
    return solution
