"""The problems that a tool is tried on: generated ones, or the user's files."""

import os
import re
from collections.abc import Iterator, Sequence
from random import Random
from typing import NamedTuple

from pqecheck.checks.base import Inputs
from pqecheck.errors import InputError
from pqecheck.formats.text import Path, name_of
from pqecheck.fuzzing.trial import Subject
from pqecheck.generators.random import generate_random
from pqecheck.generators.shapes import small_problem
from pqecheck.limits import DEFAULT_LIMITS
from pqecheck.problem import Problem


class Case(NamedTuple):
    problem: Problem
    label: str
    """For the folder of a finding."""
    file: str = ""


def generated(subject: Subject, seed: int, runs: int, variables: int) -> Iterator[Case]:
    """Small problems come first: they fail as readily, and shrink faster."""
    for run in range(runs):
        random, size = Random(f"{seed}/{run}"), max(3, min(6 + run // 10, variables))
        while not subject.answerable(problem := _drawn(random, size, run)):
            size = max(size - (random.random() < 0.1), 3)  # few large 2QBFs are true
        yield Case(
            problem if "take" in subject.check.options else problem._replace(take=[]), f"seed{seed}-run{run + 1}"
        )


def _drawn(random: Random, size: int, run: int) -> Problem:
    if run % 8 == 7:
        return generate_random(size, seed=random.getrandbits(32), taken=random.choice((1, 1, 2, 4)))
    return small_problem(random, size)


def read(subject: Subject, files: Sequence[Path]) -> Iterator[Case]:
    for number, file in enumerate(files, 1):
        name, force = name_of(file), subject.judging.get("force")
        inputs = Inputs.of(subject.check.name, file, [], subject.strict, force=force, **subject.reading)
        if not subject.answerable(problem := subject.check.problem_in(inputs, DEFAULT_LIMITS)):
            raise InputError(f"{name}: no answer to it could be VALID, since X is in no clause or the 2QBF is false")
        stem = re.sub(r"(\.(q?cnf|q?dimacs|gz|bz2|xz))+$", "", os.path.basename(name))
        yield Case(problem, f"file{number}-{stem[:40]}", name)
