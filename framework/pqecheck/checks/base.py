"""What a kind of claim has to say about itself. Each imports the engine only to decide."""

import re
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, TypeVar

from pqecheck.checks import check_named
from pqecheck.claims.options import Options
from pqecheck.errors import InputError
from pqecheck.formats.forms import FORMS
from pqecheck.formats.text import ordinary_file
from pqecheck.limits import Limits
from pqecheck.problem import Problem
from pqecheck.result import Counterexample, Difference, Flaw, Result, Wording

if TYPE_CHECKING:
    from pqecheck.checks.running import Runner

Reading = TypeVar("Reading")
"""Has the `claim`, and in `why` what the inputs were taken to mean."""


ANSWER_OPTIONS: dict[str, dict[str, Any]] = {
    "format": {"metavar": "|".join(FORMS), "help": "the form of the second file, where its content does not tell"},
    "map": {"metavar": "FILE", "help": "lines that pair a name or literal of the second file with one of the first"},
    "by_name": {"action": "store_true", "help": "pair the variables by their names, as in `c 12 NAME`"},
    "by_number": {"action": "store_true", "help": "pair them by their numbers, whatever their names suggest"},
    "root": {"metavar": "NAME", "help": "the output to check, of a file that has several"},
}

FORCE = {"force": {"action": "store_true", "help": "read the clauses as they stand, even if a file looks cut off"}}

ANSWER_EXTENSIONS = {name: form.extensions for name, form in FORMS.items()}


def as_flags(options: Mapping[str, Any]) -> list[str]:
    """The words of a command line."""
    flags = {f"--{name.replace('_', '-')}": value for name, value in options.items()}
    return [word for flag, value in flags.items() for word in ([flag] if value is True else [flag, str(value)])]


class Declared(Problem):
    """From a file, whose last variables may be in no clause and yet in Y."""

    variables = 0


class Inputs(NamedTuple):
    kind: str
    problem: Any
    solution: Any
    strict: bool
    options: Mapping[str, Any]
    reading: Any = None
    """In place of the others."""

    @classmethod
    def of(cls, kind: str, problem: object, solution: object, strict: bool = False, **options: object) -> "Inputs":
        """Options that are None or False were not given."""
        return cls(
            kind, problem, solution, strict, {k: v for k, v in options.items() if v is not None and v is not False}
        )

    @property
    def check(self) -> "Check[Any]":
        return check_named(self.kind)

    def files(self) -> list[Any]:
        lists = (value[1:] for value in self.options.values() if isinstance(value, str) and value.startswith("@"))
        return [self.problem, self.solution, *lists, *filter(None, [self.options.get("map")])]

    def reading_options(self, limits: Limits) -> Options:
        return Options(**self.options, strict=self.strict, limits=limits)

    def read(self, limits: Limits) -> Any:
        self.check_standard_input()
        return self.reading or self.check.read(self, limits)

    def check_standard_input(self, *others: object) -> None:
        if sum(isinstance(file, str) and file == "-" for file in [*self.files(), *others]) > 1:
            raise InputError("only one of the files can come from standard input")

    def portable(self, limits: Limits) -> "Inputs":
        """The same inputs for another interpreter, which has neither our objects nor our open files."""
        problem, solution, *lists = ([] if type(x) is list and not x else ordinary_file(x) for x in self.files())
        if "" in (problem, solution, *lists) or not all(isinstance(x, str | bool) for x in self.options.values()):
            return Inputs(self.kind, [], [], False, {}, self.read(limits))
        return self._replace(problem=problem, solution=solution)


class Decision(NamedTuple):
    reason: str | None = None
    example: Counterexample | Difference | Flaw | None = None
    product: Any = None
    """The text of a certificate, or the clauses that `solve` found."""
    notes: Iterable[str] = ()


class Check(ABC, Generic[Reading]):
    name: str
    purpose: str
    files: Mapping[str, str]
    """What its two files are called, and hold."""
    options: Mapping[str, dict[str, Any]]
    """Each with what `argparse` needs for its flag, if it has one."""
    reasons: Mapping[str, Wording]
    settled: str
    """How far a run has got, as a template for its statistics."""
    extension: str
    """Of its first file."""

    @abstractmethod
    def read(self, inputs: Inputs, limits: Limits) -> Reading: ...

    @abstractmethod
    def sizes(self, reading: Reading) -> tuple[int, int, int, int]:
        """The statistics `variables`, `clauses`, `solution_clauses` and `taken_clauses`."""

    @abstractmethod
    def decide(self, reading: Reading, runner: "Runner") -> Decision: ...

    @abstractmethod
    def written(self, placeholder: str, claim: Any) -> str:
        """For an outside program: the `problem` or the `solution` in the plainest form, or something else it knows."""

    @abstractmethod
    def posed(self, problem: Problem) -> tuple[str, dict[str, Any]]:
        """For `fuzz`, which generates and shrinks problems: the tool's input, and the options to judge its answer."""

    @abstractmethod
    def problem_in(self, inputs: Inputs, limits: Limits) -> Problem:
        """For `fuzz --from`: the first file, such that `posed` means the same."""

    def answerable(self, problem: Problem, options: Mapping[str, Any]) -> bool:
        """Whether any answer would be VALID. If not, `fuzz` cannot hold a wrong one against the tool."""
        return True

    def answer_clauses(self, reading: Reading) -> int:
        """The size of the second file, or of its encoding if it is no CNF."""
        return self.sizes(reading)[2]

    def total(self, claim: Any) -> int | None:
        """The number of y, for a claim that is VALID and has one."""
        return None

    def summary(self, statistics: Mapping[str, Any]) -> str:
        reduced = "{defined} variables defined, {eliminated} eliminated; "
        reduced *= bool(statistics["defined"] or statistics["eliminated"])
        text = f"{self.settled}; {reduced}{{sat_calls}} SAT calls, {{plugs}} plugs, {{seconds:.2f}} s"
        return re.sub(r"\b(1 (?:clause|variable|SAT call|plug))s", r"\1", text.format_map(statistics))

    def printed(self, result: Result, terminal: bool = False) -> str:
        from pqecheck.formats.result_lines import format_result

        return format_result(result, self.summary(result.statistics), self.reasons, terminal)
