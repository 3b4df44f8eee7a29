"""What a kind of claim has to say about itself.

The `audit` command takes its flags from the kinds, and must not load the engine. So a kind imports the engine only
inside the methods that need it.
"""

import re
from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, TypeVar

from pqecheck.claims.options import Options, flag_of
from pqecheck.formats.forms import FORMS
from pqecheck.formats.result_lines import format_result
from pqecheck.problem import Problem
from pqecheck.result import Counterexample, Difference, Flaw, Result, Wording

if TYPE_CHECKING:
    from pqecheck.certificates.prover import Prover
    from pqecheck.checks.resources import Resources

Reading = TypeVar("Reading")
"""Has the `claim`, and in `why` what the inputs were taken to mean."""

Evidence = TypeVar("Evidence")

Example = Counterexample | Difference | Flaw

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
    """Return the words of a command line that give these options."""
    words = []
    for name, value in options.items():
        words.append(flag_of(name))
        if value is not True:
            words.append(str(value))
    return words


class Declared(Problem):
    """A problem from a file, whose last variables may be in no clause and yet in Y."""

    variables = 0


class Sizes(NamedTuple):
    """The statistics that are known once the files are read."""

    variables: int
    clauses: int
    solution_clauses: int
    taken_clauses: int


class Decision(NamedTuple, Generic[Evidence]):
    """What the engine has found. The claim is VALID exactly if there is no reason."""

    reason: str | None
    example: Example | None
    evidence: Evidence
    """Whatever else this kind of claim needs to certify and explain it."""


class Check(ABC, Generic[Reading]):
    """A kind of claim."""

    name: str
    purpose: str
    files: Mapping[str, str]
    """What its two files are called, and what they hold."""
    options: Mapping[str, dict[str, Any]]
    """Its options, each with what `argparse` needs for its flag, if it has one."""
    reasons: Mapping[str, Wording]
    settled: str
    """How far a run has got, as a template for its statistics."""
    extension: str
    """The extension of its first file."""

    # The stages of a run, in the order in which `running.judge` calls them.

    @abstractmethod
    def read(self, first: Any, second: Any, options: Options) -> Reading:
        """Read the two files, or the Python values in their place."""

    @abstractmethod
    def sizes(self, reading: Reading) -> Sizes:
        """Return the sizes of the claim, for the statistics."""

    @abstractmethod
    def decide(self, reading: Reading, resources: "Resources") -> Decision[Any]:
        """Have the engine decide the claim."""

    @abstractmethod
    def certify(self, reading: Reading, decision: Decision[Any], prover: "Prover") -> str:
        """Return the text of a certificate for the decision."""

    def explain(
        self, reading: Reading, decision: Decision[Any], resources: "Resources"
    ) -> tuple[Example | None, list[str]]:
        """Return the counterexample of an INVALID as the user should see it, and hints at what else was meant."""
        return decision.example, []

    def count(self, reading: Reading) -> int | None:
        """Return the number of y, for a claim that is VALID and has one."""
        return None

    # What `export`, `compare` and `fuzz` need, to hand a claim to an outside program.

    @abstractmethod
    def written(self, placeholder: str, claim: Any) -> str:
        """Return the text for a placeholder of a command, such as `problem` or `solution`, in the plainest form."""

    @abstractmethod
    def posed(self, problem: Problem) -> tuple[str, dict[str, Any]]:
        """Return a tool's input for a problem that `fuzz` has made, and the options with which to judge its answer."""

    @abstractmethod
    def problem_in(self, first: Any, options: Options) -> Problem:
        """Return the first file as a problem, such that `posed` means the same."""

    def answerable(self, problem: Problem, options: Mapping[str, Any]) -> bool:
        """Return whether any answer would be VALID. If not, `fuzz` cannot hold a wrong one against the tool."""
        return True

    def answer_clauses(self, reading: Reading) -> int:
        """Return the size of the second file, or of its encoding if it is no CNF."""
        return self.sizes(reading).solution_clauses

    # Printing.

    def summary(self, statistics: Mapping[str, Any]) -> str:
        """Return one line on how far a run has got."""
        parts = [self.settled]
        if statistics["defined"] or statistics["eliminated"]:
            parts.append("{defined} variables defined, {eliminated} eliminated")
        parts.append("{sat_calls} SAT calls, {plugs} plugs, {seconds:.2f} s")
        line = "; ".join(parts).format_map(statistics)
        return re.sub(r"\b(1 (?:clause|variable|SAT call|plug))s", r"\1", line)  # "1 clause", and not "1 clauses"

    def printed(self, result: Result, terminal: bool = False) -> str:
        """Return a result as the command prints it."""
        return format_result(result, self.summary(result.statistics), self.reasons, terminal)
