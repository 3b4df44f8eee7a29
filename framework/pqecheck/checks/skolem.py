"""`skolem`: wherever F has a model for y, the functions give one."""

from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from pqecheck.checks.base import ANSWER_OPTIONS, FORCE, Check, Decision, Declared, Sizes
from pqecheck.claims.options import Options, ProblemSource
from pqecheck.claims.problems import read_problem
from pqecheck.claims.skolem import SkolemReading, read_skolem
from pqecheck.errors import InputError
from pqecheck.formats.text import Path
from pqecheck.formats.writers import format_cnf
from pqecheck.problem import Pair, Problem, variables_in
from pqecheck.result import Counterexample, Wording

if TYPE_CHECKING:
    from pqecheck.certificates.prover import Prover
    from pqecheck.checks.resources import Resources
    from pqecheck.engine.directions import Kept, Lost

_ANSWERABLE_SECONDS = 60


class Skolem(Check[SkolemReading]):
    name = "skolem"
    purpose = "say whether functions of Y give F a model wherever it has one"
    extension = ".qdimacs"
    files = {"PROBLEM": "F and X in QDIMACS", "FUNCTIONS": "one for each variable of X, in AIGER or SMT-LIB"}
    options = {
        "total": {"action": "store_true", "help": "they have to give a model for every y, so that the 2QBF is true"},
        "partial": {"action": "store_true", "help": "variables of X that have no function stay quantified"},
        "quantified": {},
        **{name: ANSWER_OPTIONS[name] for name in ("format", "map", "by_name", "by_number")},
        **FORCE,
    }
    settled = "{implied} of {clauses} clauses of F hold under the functions"
    reasons = {
        "falsified": Wording(
            "The functions falsify clause {clause} of F",
            "The assignment is a y for which they have to give a model, and do not.",
            unnamed="The functions leave F no model for the assignment's y, whatever the other variables of X are",
        )
    }

    def read(self, first: ProblemSource, second: Path, options: Options) -> SkolemReading:
        return read_skolem(first, second, options)

    def sizes(self, reading: SkolemReading) -> Sizes:
        f = reading.problem.clauses
        return Sizes(max(variables_in(f), default=0), len(f), solution_clauses=0, taken_clauses=0)

    def decide(self, reading: SkolemReading, resources: "Resources") -> "Decision[Kept | Lost]":
        """The reader has made the claim one direction of a pair, whose goal side is F with the functions put in."""
        from pqecheck.engine.directions import Directions, Kept

        outcome = Directions(reading.claim, resources.context).run()
        if isinstance(outcome, Kept):
            resources.progress.set("implied", len(reading.claim.result.clauses))
            return Decision(None, None, outcome)
        return Decision("falsified", _counterexample(reading, outcome.y), outcome)

    def certify(self, reading: SkolemReading, decision: "Decision[Kept | Lost]", prover: "Prover") -> str:
        from pqecheck.certificates.audit.directions import digest
        from pqecheck.certificates.audit.format import Certificate, Witness
        from pqecheck.certificates.writing import to_text
        from pqecheck.engine.directions import Kept

        premise, goal = reading.claim
        outcome = decision.evidence
        head = Certificate(self.name, digest(reading.claim), decision.reason)
        if isinstance(outcome, Kept):
            return to_text(replace(head, directions={"not-falsified": prover.direction(premise, goal, outcome)}))
        witness = Witness(None, outcome.y, sorted(outcome.model, key=abs))
        return to_text(replace(head, counterexample=witness, unsatisfiable=prover.no_model(goal, outcome.y)))

    def written(self, placeholder: str, claim: Pair) -> str:
        raise InputError(f"`skolem` has neither `plain` files nor a {{qbf}}, so {{{placeholder}}} cannot be made")

    def posed(self, problem: Problem) -> tuple[str, dict[str, Any]]:
        """The input has an `a` block, which tools for 2QBF need."""
        declared = range(1, getattr(problem, "variables", 0) + 1)
        y = variables_in(problem.clauses).union(declared) - problem.quantified
        blocks = [("a", y), ("e", problem.quantified)] if y else [("e", problem.quantified)]
        return format_cnf(problem.clauses, blocks), {}

    def problem_in(self, first: ProblemSource, options: Options) -> Problem:
        reading = read_problem(first, replace(options, take="none"))
        problem = Declared(*reading.problem)
        problem.variables = reading.above()
        return problem

    def answerable(self, problem: Problem, options: Mapping[str, Any]) -> bool:
        """There has to be a function to write, and for `total` the 2QBF has to be true."""
        from pqecheck.checks.inputs import Inputs
        from pqecheck.checks.supervising import decide
        from pqecheck.configuration.config import Config

        if problem.quantified.isdisjoint(variables_in(problem.clauses)):
            return False
        if not options.get("total"):
            return True
        # The 2QBF is true exactly if an empty H solves the problem of taking out all of F.
        inputs = Inputs.of("verify", problem, [], take="all")
        return decide(inputs, Config(timeout=_ANSWERABLE_SECONDS, isolate=False)).verdict != "invalid"

    def answer_clauses(self, reading: SkolemReading) -> int:
        return reading.definitions


def _counterexample(reading: SkolemReading, values: list[int]) -> Counterexample:
    """Return a y with the clause of F that the functions falsify, if one is false. The values are of Y, then gates."""
    false = {-literal for literal in values}
    falsified = (place for place, clause in enumerate(reading.claim.result.clauses, 1) if false.issuperset(clause))
    position = next(falsified, None)
    clause = list(reading.problem.clauses[position - 1]) if position else []
    y = values[: len(reading.y)]
    named = sorted(reading.names.keys() & variables_in([y, clause]))
    return Counterexample(position, y, clause, None, {variable: reading.names[variable] for variable in named})


CHECK = Skolem()
