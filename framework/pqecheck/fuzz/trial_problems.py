"""The problems that a tool is tried on: generated ones, or the user's files."""

import os
import re
from collections.abc import Iterator, Sequence
from random import Random
from typing import NamedTuple

from pqecheck.checks.inputs import Inputs
from pqecheck.errors import InputError
from pqecheck.formats.text import Path, name_of
from pqecheck.fuzz.trial import Subject
from pqecheck.generate.random_cnf import generate_random
from pqecheck.generate.shapes import small_problem
from pqecheck.problem import Problem

_FEWEST_VARIABLES = 3
_FIRST_SIZE = 6
_RUNS_PER_SIZE = 10


class Case(NamedTuple):
    problem: Problem
    label: str
    """Ends the name of the folder of a finding."""
    file: str = ""
    """Where the problem is from, unless it was generated."""


def generated(subject: Subject, seed: int, runs: int, variables: int) -> Iterator[Case]:
    """Yield random problems that grow to `variables` variables. Small ones fail as readily, and shrink faster."""
    for run in range(runs):
        random = Random(f"{seed}/{run}")
        size = max(_FEWEST_VARIABLES, min(_FIRST_SIZE + run // _RUNS_PER_SIZE, variables))
        problem = _draw(random, size, run)
        while not subject.answerable(problem):
            if random.random() < 0.1:  # few large 2QBFs are true, so try smaller ones in time
                size = max(size - 1, _FEWEST_VARIABLES)
            problem = _draw(random, size, run)
        if not subject.has_g:
            problem = problem._replace(take=[])
        yield Case(problem, f"seed{seed}-run{run + 1}")


def _draw(random: Random, size: int, run: int) -> Problem:
    """Return a problem of the paper's random family in every eighth run, and otherwise one with corner cases."""
    if run % 8 == 7:
        return generate_random(size, seed=random.getrandbits(32), taken=random.choice((1, 1, 2, 4)))
    return small_problem(random, size)


def read(subject: Subject, files: Sequence[Path]) -> Iterator[Case]:
    """Yield the problem of each file, as the subject's kind of claim reads it."""
    force = subject.answer_options.get("force")
    for number, file in enumerate(files, 1):
        name = name_of(file)
        inputs = Inputs.of(subject.check.name, file, [], subject.strict, force=force, **subject.problem_options)
        problem = inputs.as_problem()
        if not subject.answerable(problem):
            raise InputError(f"{name}: no answer to it could be VALID, since X is in no clause or the 2QBF is false")
        stem = re.sub(r"(\.(q?cnf|q?dimacs|gz|bz2|xz))+$", "", os.path.basename(name))
        yield Case(problem, f"file{number}-{stem[:40]}", name)
