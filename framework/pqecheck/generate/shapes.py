"""Small problems of many shapes, with the corner cases that solvers get wrong."""

from random import Random

from pqecheck.problem import Problem, variables_in

Draft = tuple[list[list[int]], set[int]]
"""F and X."""


def small_problem(random: Random, size: int = 12) -> Problem:
    """Return a random formula or a circuit of at most about `size` variables."""
    draft = random.choice((_formula, _circuit))
    clauses, quantified = draft(random, random.randint(max(2, size // 4), size))
    variables = sorted(variables_in(clauses) | quantified) or [1]
    while random.random() < 0.3:
        _add_oddity(random, clauses, variables)
    if random.random() < 0.06:
        quantified = set(random.choice(([], variables)))
    if random.random() < 0.01:
        clauses = []
    count = min(len(clauses), random.choice((1, 1, 1, 1, 2, 2, 3, 5, len(clauses), len(clauses))))
    take = random.sample(range(1, len(clauses) + 1), count if random.random() < 0.97 else 0)
    problem = Problem(clauses, frozenset(quantified), sorted(take))
    problem, _ = shuffled(problem, [], random, gaps=2 if random.random() < 0.1 else 0)
    return problem


def shuffled(
    problem: Problem, solution: list[list[int]], random: Random, gaps: int = 0
) -> tuple[Problem, list[list[int]]]:
    """Return the same claim with variables renumbered, `gaps` numbers left out, signs flipped, and all reordered."""
    variables = sorted(variables_in([*problem.clauses, *solution]) | problem.quantified)
    numbers = random.sample(range(1, len(variables) + gaps + 1), len(variables))
    new = {variable: number * random.choice((1, -1)) for variable, number in zip(variables, numbers, strict=True)}
    new |= {-variable: -literal for variable, literal in new.items()}
    order = random.sample(range(len(problem.clauses)), len(problem.clauses))
    reordered = [problem.clauses[index] for index in order]
    clauses = [[new[x] for x in random.sample(clause, len(clause))] for clause in reordered]
    taken = set(problem.take)
    take = [position for position, index in enumerate(order, 1) if index + 1 in taken]
    quantified = frozenset(abs(new[variable]) for variable in problem.quantified)
    return Problem(clauses, quantified, take), [[new[x] for x in clause] for clause in solution]


def _signed(random: Random, variables: range | list[int], count: int) -> list[int]:
    return [variable * random.choice((1, -1)) for variable in random.sample(variables, min(count, len(variables)))]


def _formula(random: Random, size: int) -> Draft:
    variables = range(1, size + 1)
    count = round(size * random.choice((1, 1.5, 2, 2, 3, 4)))
    clauses = [_signed(random, variables, random.choice((2, 2, 3, 3, 3, 3, 4))) for _ in range(count)]
    return clauses, set(variables[random.randint(size // 4, 3 * size // 4) :])


def _circuit(random: Random, size: int) -> Draft:
    """Return AND, XOR, ITE and equivalence gates, now and then in a cycle, or with half of a definition."""
    inputs = random.randint(1, max(1, size // 2))
    cyclic = random.random() < 0.2
    halves = random.random() < 0.2
    clauses: list[list[int]] = []
    for gate in range(inputs + 1, size + 1):
        sources = [v for v in range(1, size + 1 if cyclic else gate) if v != gate]
        literals = _signed(random, sources, random.choice((1, 2, 2, 2, 3, 3)))
        if len(literals) == 1 or random.random() < 0.5:
            definition = [[gate, *(-x for x in literals)], *([-gate, x] for x in literals)]
        else:
            s, t, e = literals if len(literals) == 3 else (literals[0], -literals[1], literals[1])
            definition = [[-gate, -s, t], [-gate, s, e], [gate, -s, -t], [gate, s, -e]]
        half = random.choice((gate, -gate)) if halves and random.random() < 0.5 else None
        clauses += (clause for clause in definition if half not in clause)
    late = range(max(inputs, size // 2) + 1, size + 1)
    free = {v for v in range(1, size + 1) if random.random() < (0.65 if v in late else 0.12)}
    return clauses, set(range(1, size + 1)) - free


def _add_oddity(random: Random, clauses: list[list[int]], variables: list[int]) -> None:
    """Add a clause of a kind that solvers tend to forget."""
    some = _signed(random, variables, 2)
    unit = some[:1]
    tautology = [*some, -some[0]]
    repeated_literal = [*some, some[0]]
    duplicate = random.choice(clauses or [unit])
    clauses.append(list(random.choice((unit, unit, tautology, repeated_literal, duplicate, []))))
