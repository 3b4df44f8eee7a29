"""`skolem`: wherever F has a model for y, the functions give one."""

from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from pqecheck.certificates.audit.format import Certificate, Witness
from pqecheck.certificates.writing import to_text
from pqecheck.checks.base import ANSWER_OPTIONS, FORCE, Check, Decision, Declared, Inputs
from pqecheck.claims.problems import read_problem
from pqecheck.claims.skolem import SkolemReading, read_skolem
from pqecheck.errors import InputError
from pqecheck.limits import Limits
from pqecheck.problem import Pair, Problem, variables_in
from pqecheck.result import Counterexample, Wording

if TYPE_CHECKING:
    from pqecheck.checks.running import Runner


class Skolem(Check[SkolemReading]):
    name, purpose, extension = "skolem", "say whether functions of Y give F a model wherever it has one", ".qdimacs"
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

    def read(self, inputs: Inputs, limits: Limits) -> SkolemReading:
        return read_skolem(inputs.problem, inputs.solution, inputs.reading_options(limits))

    def sizes(self, reading: SkolemReading) -> tuple[int, int, int, int]:
        f = reading.problem.clauses
        return max(variables_in(f), default=0), len(f), 0, 0

    def answer_clauses(self, reading: SkolemReading) -> int:
        return reading.definitions

    def decide(self, reading: SkolemReading, runner: "Runner") -> Decision:
        from pqecheck.engine.directions import Directions, Kept

        prover, (premise, goal) = runner.load(), reading.claim
        outcome, certificate = Directions(reading.claim, runner.context).run(), None
        runner.decided()
        if prover:
            from pqecheck.certificates.audit.directions import digest

            if isinstance(outcome, Kept):
                parts = {"not-falsified": runner.certifying(prover.direction, premise, goal, outcome)}
                certificate = to_text(Certificate("skolem", digest(reading.claim), None, directions=parts))
            else:
                proof = runner.certifying(prover.no_model, goal, outcome.y)
                witness = Witness(None, outcome.y, sorted(outcome.model, key=abs))
                certificate = to_text(
                    Certificate(
                        "skolem", digest(reading.claim), "falsified", counterexample=witness, unsatisfiable=proof
                    )
                )
        if isinstance(outcome, Kept):
            runner.context.progress.set("implied", len(goal.clauses))
            return Decision(product=certificate)
        false, y = {-literal for literal in outcome.y}, outcome.y[: len(reading.y)]
        position = next((p for p, clause in enumerate(goal.clauses, 1) if false.issuperset(clause)), None)
        clause = list(reading.problem.clauses[position - 1]) if position else []
        names = {v: reading.names[v] for v in sorted(reading.names.keys() & map(abs, y + clause))}
        return Decision("falsified", Counterexample(position, y, clause, None, names), certificate)

    def written(self, placeholder: str, claim: Pair) -> str:
        raise InputError(f"`skolem` has neither `plain` files nor a {{qbf}}, so {{{placeholder}}} cannot be made")

    def posed(self, problem: Problem) -> tuple[str, dict[str, Any]]:
        """With an `a` block, which tools for 2QBF need."""
        from pqecheck.formats.writers import format_cnf

        y = variables_in(problem.clauses).union(range(1, getattr(problem, "variables", 0) + 1)) - problem.quantified
        return format_cnf(problem.clauses, [*[("a", y)] * bool(y), ("e", problem.quantified)]), {}

    def problem_in(self, inputs: Inputs, limits: Limits) -> Problem:
        reading = read_problem(inputs.problem, replace(inputs.reading_options(limits), take="none"))
        problem = Declared(*reading.problem)
        problem.variables = reading.above()
        return problem

    def answerable(self, problem: Problem, options: Mapping[str, Any]) -> bool:
        """There has to be a function to write, and for `total` the 2QBF has to be true."""
        from pqecheck.checks.running import decide
        from pqecheck.configuration.config import Config

        if problem.quantified.isdisjoint(variables_in(problem.clauses)):
            return False
        true = Inputs.of("verify", problem, [], take="all")
        return not options.get("total") or not decide(true, Config(timeout=60, isolate=False)).reason


CHECK = Skolem()
