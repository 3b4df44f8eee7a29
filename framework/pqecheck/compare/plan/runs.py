"""A run: one column on one instance, once."""

import hashlib
import json
from typing import NamedTuple

from pqecheck import __version__
from pqecheck.checks.inputs import Inputs
from pqecheck.compare.plan.columns import ANSWER_KEYS, Column
from pqecheck.compare.plan.instances import Instance
from pqecheck.compare.record import Row
from pqecheck.compare.style import Style


class Run(NamedTuple):
    instance: Instance
    column: Column
    repeat: int
    timeout: float
    memory: float | None
    """The limit, in MB."""
    reference: bool
    """Whether the other columns are measured against this one."""
    hashes: dict[str, str]
    """Those of the instance's files."""
    folder: str
    """Where an outside program runs."""
    command: list[str]
    """A program's words, with a placeholder for each input that they name."""
    files: dict[str, str]
    """The inputs, by placeholder."""
    style: Style
    check_timeout: float | None
    """The limit for checking a solver's answer. It is None if this is the run of a verifier."""
    reads_sizes: bool
    """Whether this run of a program or a function also finds the sizes of the instance, which no other run would."""
    earlier: Row | None = None
    """Its record, if only the check is to be done again. The answer is then among the files."""

    @property
    def is_solver(self) -> bool:
        return self.check_timeout is not None

    def judging(self, answer: str | None) -> Inputs:
        """Return the inputs of the check that decides whether this answer of a solver is right."""
        inputs = self.instance.inputs()
        options = dict(inputs.options)
        for key, value in self.column.settings.items():
            if key in ANSWER_KEYS and key in inputs.check.options:
                options[key] = value
        return Inputs.of(inputs.kind, inputs.problem, answer, **options)

    @property
    def key(self) -> str:
        """A hash that is equal for two runs exactly if the one can stand for the other."""
        instance, column = self.instance, self.column
        facts = [
            [instance.name, instance.check, instance.take, dict(instance.options), self.hashes],
            [column.name, column.backend, column.strategy, column.settings, column.version, column.code],
            [self.repeat, float(self.timeout), float(self.memory or 0), __version__],
        ]
        return hashlib.sha256(json.dumps(facts, sort_keys=True, default=str).encode()).hexdigest()[:24]
