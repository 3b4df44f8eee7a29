"""`verify`: H solves the problem of taking G out of ∃X[F]."""

from typing import TYPE_CHECKING, Any

from pqecheck.certificates.writing import to_text
from pqecheck.checks.base import ANSWER_OPTIONS, FORCE, Check, Decision, Inputs
from pqecheck.claims.verify import VerifyReading, read_verify
from pqecheck.formats.names import believable, names_of
from pqecheck.limits import Limits
from pqecheck.problem import Claim, Problem
from pqecheck.result import Counterexample, Wording

if TYPE_CHECKING:
    from pqecheck.checks.running import Runner


class Verify(Check[VerifyReading]):
    name, purpose, extension = "verify", "say whether H is a solution, and if not, why", ".qdimacs"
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

    def read(self, inputs: Inputs, limits: Limits) -> VerifyReading:
        return read_verify(inputs.problem, inputs.solution, inputs.reading_options(limits))

    def sizes(self, reading: VerifyReading) -> tuple[int, int, int, int]:
        (f, _, take), _, variables = reading.own or reading.claim
        return variables, len(f), len(reading.claim.solution), len(take)

    def answer_clauses(self, reading: VerifyReading) -> int:
        return sum(map(len, reading.claim.formulas())) - self.sizes(reading)[1]

    def decide(self, reading: VerifyReading, runner: "Runner") -> Decision:
        from pqecheck.engine.evidence import Success
        from pqecheck.engine.verify import verify

        claim, context, prover = reading.claim, runner.context, runner.load()
        definitions = len(claim.problem.clauses) - len((reading.own or claim).problem.clauses)
        outcome, search = verify(claim, definitions, context, runner.cleanup)
        runner.decided()
        certificate = None
        if prover:
            prove = prover.valid if isinstance(outcome, Success) else prover.invalid
            certificate = to_text(runner.certifying(prove, claim, outcome))
        if isinstance(outcome, Success):
            return Decision(product=certificate)
        reason, example = outcome
        if not runner.explain:
            return Decision(reason, example, certificate)
        from pqecheck.claims.hints import verify_hints

        with context.progress.step("explaining"):
            if own := reading.own:
                example = _without_gates(example, reason, own)
            shown = set(map(abs, [*example.assignment, *example.literals]))
            namings = reading.problem.source.namings
            names = names_of(namings if own else believable(namings))
            example = example._replace(names={variable: names[variable] for variable in sorted(shown & names.keys())})
            if reason == "not-redundant":
                search = None if own else search
                example = example._replace(missing=runner.missing_clause(own or claim, example.assignment, search))
            return Decision(reason, example, certificate, () if reading.why else verify_hints(claim, reason, example))

    def written(self, placeholder: str, claim: Claim) -> str:
        from pqecheck.formats.writers import format_cnf, format_problem, format_qbf, format_take

        if placeholder == "qbf":
            return format_qbf(claim)
        if placeholder == "take":
            return format_take(claim.problem.take)
        return format_problem(claim.problem) if placeholder == "problem" else format_cnf(claim.solution)

    def posed(self, problem: Problem) -> tuple[str, dict[str, Any]]:
        return self.written("problem", Claim(problem, [], 0)), {}

    def problem_in(self, inputs: Inputs, limits: Limits) -> Problem:
        return self.read(inputs, limits).claim.problem


def _without_gates(example: Counterexample, reason: str, own: Claim) -> Counterexample:
    assignment = [literal for literal in example.assignment if abs(literal) <= own.variables]
    if reason == "not-implied":
        return Counterexample(
            None, [literal for literal in assignment if abs(literal) not in own.problem.quantified], []
        )
    return example._replace(assignment=assignment, clause=example.clause if reason == "not-redundant" else None)


CHECK = Verify()
