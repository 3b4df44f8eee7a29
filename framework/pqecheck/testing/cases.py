"""Seeded small problems with solutions, right and spoiled, labelled by the oracle."""

from functools import cache
from random import Random
from typing import NamedTuple

from pqecheck.generators.shapes import shuffled, small_problem
from pqecheck.problem import Problem
from pqecheck.result import Counterexample, Result
from pqecheck.testing import oracle


class Case(NamedTuple):
    seed: int
    problem: Problem
    solution: list[list[int]]
    label: str

    def check(self, result: Result) -> None:
        """Assert that the result has the oracle's verdict, and a counterexample that holds."""
        assert (result.reason or result.verdict) == self.label, f"{result}\nfor {self}"
        if self.label != "valid":
            assert result.reason and isinstance(result.counterexample, Counterexample)
            clause, assignment, literals, missing, _ = result.counterexample
            assert clause
            holds = oracle.refutes(*self.problem, self.solution, result.reason, clause, assignment)
            source = self.problem.clauses if self.label == "not-redundant" else self.solution
            holds &= literals == list(source[clause - 1]) and assignment == sorted(assignment, key=abs)
            if self.label == "not-redundant":
                holds &= missing is not None and oracle.lacks(*self.problem[:2], missing, assignment)
            assert holds, f"{result}\nfor {self}"


@cache
def case(seed: int) -> Case:
    random = Random(seed)
    problem = small_problem(random)
    if seed % 10 == 9:
        problem = shuffled(problem, [], random, gaps=1000)[0]
    solution = oracle.solution(*problem)
    variables = sorted({abs(literal) for clause in problem.clauses for literal in clause})
    free = [variable for variable in variables if variable not in problem.quantified] + [max(variables, default=0) + 1]
    luck = random.random()
    if luck < 0.3 and solution:
        del solution[random.randrange(len(solution))]
    elif luck < 0.35:
        solution = []
    elif luck < 0.5:
        solution.append([random.choice(free) * random.choice((1, -1)) for _ in range(random.randint(0, 3))])
    elif luck < 0.53:
        solution.append([random.choice(free + variables)])
    return Case(seed, problem, solution, oracle.judge(*problem, solution))
