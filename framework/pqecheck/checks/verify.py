"""`verify`: H solves the problem of taking G out of ∃X[F]."""

from typing import TYPE_CHECKING, Any, NamedTuple

from pqecheck.checks.base import ANSWER_OPTIONS, FORCE, Check, Decision, Sizes
from pqecheck.claims.options import Options, ProblemSource, SolutionSource
from pqecheck.claims.verify import VerifyReading, read_verify
from pqecheck.formats.names import believable, names_of
from pqecheck.formats.writers import format_cnf, format_problem, format_qbf, format_take
from pqecheck.problem import Claim, Problem, variables_in
from pqecheck.result import Counterexample, Wording

if TYPE_CHECKING:
    from pqecheck.certificates.prover import Prover
    from pqecheck.checks.resources import Resources
    from pqecheck.engine.evidence import Success
    from pqecheck.engine.search import Search


class _Evidence(NamedTuple):
    success: "Success | None" = None
    """For VALID: how G was taken out."""
    search: "Search | None" = None
    """For INVALID: the solvers that found the counterexample, if they can help to explain it."""


class Verify(Check[VerifyReading]):
    name = "verify"
    purpose = "say whether H is a solution, and if not, why"
    extension = ".qdimacs"
    files = {"PROBLEM": "F and X in QDIMACS", "SOLUTION": "H, in DIMACS or another form"}
    options = {
        "take": {"metavar": "3,7-9|all|none", "help": "G, as positions in F; overrides `c take`"},
        "quantified": {},
        **ANSWER_OPTIONS,
        **FORCE,
    }
    settled = "{implied} of {solution_clauses} clauses of H implied, {redundant} of {taken_clauses} of G redundant"
    reasons = {
        "not-implied": Wording(
            "H is too strong: F does not imply clause {clause} of H",
            "The assignment satisfies F and falsifies that clause.",
            unnamed="H is too strong: it is false for the assignment's y, with which F has a model",
        ),
        "not-redundant": Wording(
            "H is too weak: clause {clause} of F is not redundant",
            "The assignment satisfies H and F without G, but F has no model with its values for Y.",
            ("F implies this clause, which H lacks", "F has no model, so H lacks the clause"),
        ),
        "quantified-variable": Wording(
            "H must be over Y, but clause {clause} of H holds a variable of X",
            unnamed="H must be over Y, but it reads this variable of X",
        ),
    }

    def read(self, first: ProblemSource, second: SolutionSource, options: Options) -> VerifyReading:
        return read_verify(first, second, options)

    def sizes(self, reading: VerifyReading) -> Sizes:
        own = reading.own or reading.claim
        return Sizes(own.variables, len(own.problem.clauses), len(reading.claim.solution), len(own.problem.take))

    def decide(self, reading: VerifyReading, resources: "Resources") -> Decision[_Evidence]:
        from pqecheck.engine.evidence import Success
        from pqecheck.engine.verify import verify

        outcome, search = verify(reading.claim, resources.context, resources.cleanup)
        if isinstance(outcome, Success):
            return Decision(None, None, _Evidence(success=outcome))
        reason, example = outcome
        return Decision(reason, example, _Evidence(search=search))

    def certify(self, reading: VerifyReading, decision: Decision[_Evidence], prover: "Prover") -> str:
        from pqecheck.certificates.writing import to_text

        if decision.evidence.success is not None:
            return to_text(prover.valid(reading.claim, decision.evidence.success))
        assert decision.reason and isinstance(decision.example, Counterexample)
        return to_text(prover.invalid(reading.claim, decision.reason, decision.example))

    def explain(
        self, reading: VerifyReading, decision: Decision[_Evidence], resources: "Resources"
    ) -> tuple[Counterexample, list[str]]:
        from pqecheck.claims.hints import verify_hints  # it imports the readers of `equiv`

        reason, example, evidence = decision
        assert reason and isinstance(example, Counterexample)
        if reading.own:
            example = _without_gates(example, reason, reading.own)

        namings = reading.problem.source.namings
        names = names_of(namings if reading.own else believable(namings))
        named = sorted(names.keys() & variables_in([example.assignment, example.literals]))
        example = example._replace(names={variable: names[variable] for variable in named})

        if reason == "not-redundant":
            search = None if reading.own else evidence.search  # its solvers would hold the gates too
            missing = resources.missing_clause(reading.own or reading.claim, example.assignment, search)
            example = example._replace(missing=missing)

        if reading.why:  # the hints are for a solution that was simply paired by number
            return example, []
        return example, list(verify_hints(reading.claim, reason, example))

    def written(self, placeholder: str, claim: Claim) -> str:
        if placeholder == "qbf":
            return format_qbf(claim)
        if placeholder == "take":
            return format_take(claim.problem.take)
        if placeholder == "problem":
            return format_problem(claim.problem)
        return format_cnf(claim.solution)

    def posed(self, problem: Problem) -> tuple[str, dict[str, Any]]:
        return format_problem(problem), {}

    def problem_in(self, first: ProblemSource, options: Options) -> Problem:
        return read_verify(first, [], options).claim.problem

    def answer_clauses(self, reading: VerifyReading) -> int:
        own = reading.own or reading.claim
        definitions = len(reading.claim.problem.clauses) - len(own.problem.clauses)  # of a solution that is no CNF
        return definitions + len(reading.claim.solution)


def _without_gates(example: Counterexample, reason: str, own: Claim) -> Counterexample:
    """Return the counterexample to a solution that is no CNF, without the variables and clauses of its encoding."""
    assignment = [literal for literal in example.assignment if abs(literal) <= own.variables]
    if reason == "not-implied":
        y = [literal for literal in assignment if abs(literal) not in own.problem.quantified]
        return Counterexample(None, y, [])
    return example._replace(assignment=assignment, clause=example.clause if reason == "not-redundant" else None)


CHECK = Verify()
