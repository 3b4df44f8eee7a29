"""Seeded small pairs: a formula, and what a preprocessor, sound or not, has made of it."""

from functools import cache
from random import Random
from typing import NamedTuple

import large_cases
import preprocessing
from pqecheck.generate.shapes import small_problem
from pqecheck.testing import oracle
from support import random_clause

CHANGES = ["elimination", "blocked", "equivalent", "added", "pure", "renaming"]
DAMAGE = ["drop", "shorten", "lengthen", "flip", "add", "hide"]
_LOW = {
    "directions.SECOND_STAGE_GOALS": (0, 2, 1000, 1000),
    "passes.bulk_implication.CONFLICTS": ((), (1,)),
    "passes.colour_refinement.VISITS": (1, 100),
    "passes.matching.REFINING_CLAUSES": (1, 1, 200),
    "passes.matching.COPY_SHARE": (1 / 20, 1),
    "passes.probing.VARIABLES": (1, 1, 500),
    "passes.probing.CALLS": (1, 16),
    "passes.probing.WATCHES": (0, 5, 100),
}


class PairCase(NamedTuple):
    seed: int
    original: list
    result: list
    y: list
    history: tuple
    reasons: set

    def check(self, result):
        """A small pair is always tried for being too strong first."""
        assert (result.reason or result.verdict) == min(self.reasons, default="valid"), f"{result}\nfor {self}"
        if self.reasons:
            assignment, model, missing, _ = result.counterexample
            has, lacks = (self.original, self.result)[:: 1 if result.reason == "too-strong" else -1]
            assert list(map(abs, assignment)) == self.y and set(assignment) <= set(model), self
            assert len(set(map(abs, model))) == len(model) and all(set(model) & set(c) for c in has), self
            assert not oracle.satisfiable([*lacks, *([literal] for literal in assignment)]), self
            assert oracle.lacks(lacks, (), missing, assignment), self


def lower_bounds(monkeypatch, seed):
    large_cases.lower_bounds(monkeypatch, seed)
    random = Random(f"pair bounds {seed}")
    for name, values in _LOW.items():
        large_cases.set_limit(monkeypatch, name, random.choice(values))


def configuration(seed):
    steps = large_cases.STEPS if seed % 2 else large_cases.some_steps(seed // 2)
    return large_cases.configuration(seed, steps) | {"matching": seed % 7 > 0, "probing": seed % 5 > 0}


@cache
def pair_case(seed):
    random = Random(f"pair {seed}")
    original, quantified, _ = small_problem(random, random.choice((6, 9, 12)))
    top = max([*preprocessing.variables_of(original), *quantified], default=1)
    y = [variable for variable in range(1, top + 1) if variable not in quantified]
    history = random.choices(CHANGES, k=random.randint(1, 4))
    if random.random() < 0.55:
        history.insert(random.choice((0, 9, 9)), random.choice(DAMAGE))
    result = original
    for change in history:
        result = _changed(result, change, y, top, random)
    if seed % 5 == 4:  # so that each direction meets each change
        original, result = result, original
    if seed % 10 == 3:
        spread = {variable: 1000 * variable for variable in range(1, top + 20)}
        original, result = (preprocessing.renamed(side, spread) for side in (original, result))
        y = [1000 * variable for variable in y]
    return PairCase(seed, original, result, y, tuple(history), oracle.differences(original, result, y))


def _changed(clauses, change, y, top, random):
    used = preprocessing.variables_of(clauses)
    hidden = [variable for variable in used if variable not in y]
    unused = [variable for variable in range(1, top + 6) if variable not in y and variable not in used]
    place = random.randrange(len(clauses)) if clauses else 0
    clause, rest = list(clauses[place]) if clauses else [], [*clauses[:place], *clauses[place + 1 :]]
    match change:
        case "elimination":
            for variable in random.sample(hidden, random.randint(0, len(hidden))):
                clauses = preprocessing.eliminate(clauses, variable)
            return clauses
        case "blocked":
            return preprocessing.without_blocked(clauses, random.sample(hidden, min(len(hidden), 4)))
        case "equivalent":
            return preprocessing.without_equivalent(clauses, hidden)
        case "added":
            return preprocessing.with_new_variable(clauses, unused[0], random)
        case "pure":
            return preprocessing.with_pure_fixed(clauses, hidden)
        case "renaming":
            others = random.sample(hidden + unused[:1], len(hidden))
            return preprocessing.renamed(
                clauses, {v: random.choice((w, -w)) for v, w in zip(hidden, others, strict=True)}
            )
        case "drop":
            return rest
        case "shorten":
            return [*rest, clause[1:]]
        case "lengthen":
            return [*rest, clause + random_clause(random, range(1, top + 1), 1)]
        case "flip":
            return [*rest, [-literal for literal in clause[:1]] + clause[1:]]
        case "add":
            return [*clauses, random_clause(random, range(1, top + 2), 1, 2)]
        case "hide":
            return preprocessing.renamed(clauses, {random.choice(y): unused[0]} if y else {})
