"""`verify`: H solves the problem of taking G out of ∃X[F]."""

from collections.abc import Iterable
from contextlib import nullcontext
from typing import TYPE_CHECKING, Any

from pqecheck.checks.base import Check, Decision, Inputs
from pqecheck.formats.inputs import ClaimReader, ClaimReading
from pqecheck.formats.names import believable, names_of
from pqecheck.limits import Limits
from pqecheck.problem import Claim, Problem
from pqecheck.result import Wording

if TYPE_CHECKING:
    from pqecheck.checks.running import Runner

_MANY = 500  # clauses of G, whose reduction takes longer than a fork


class Verify(Check[ClaimReading]):
    name, purpose, extension = "verify", "say whether H is a solution, and if not, why", ".qdimacs"
    files = {"PROBLEM": "F and X in QDIMACS", "SOLUTION": "H in DIMACS"}
    options = {
        "take": {"metavar": "3,7-9|all|none", "help": "G, as positions in F; overrides `c take`"},
        "quantified": {},
    }
    settled = "{implied} of {solution_clauses} clauses of H implied, {redundant} of {taken_clauses} of G redundant"
    reasons = {
        "not-implied": Wording(
            "H is too strong: F does not imply clause {} of H", "The assignment satisfies F and falsifies that clause."
        ),
        "not-redundant": Wording(
            "H is too weak: clause {} of F is not redundant",
            "The assignment satisfies H and F without G, but F has no model with its values for Y.",
            ("F implies this clause, which H lacks", "F has no model, so H lacks the clause"),
        ),
        "quantified-variable": Wording("H must be over Y, but clause {} of H holds a variable of X"),
    }

    def read(self, inputs: Inputs, limits: Limits) -> ClaimReading:
        return ClaimReader(inputs.problem, inputs.solution, strict=inputs.strict, **inputs.options).read(limits)

    def sizes(self, reading: ClaimReading) -> tuple[int, int, int, int]:
        (f, _, take), h, variables = reading.claim
        return variables, len(f), len(h), len(take)

    def decide(self, reading: ClaimReading, runner: "Runner") -> Decision:
        from pqecheck.engine import schedule
        from pqecheck.engine.evidence import Success

        claim, context = reading.claim, runner.context
        reduce = schedule.reducer(claim, context)
        # A large G is reduced on a second core, while the plugins load and H is checked.
        with runner.meanwhile(reduce) if reduce and len(claim.problem.take) >= _MANY else nullcontext(reduce) as reduce:
            prover = runner.load()
            paper = schedule.on_demand(claim, context, runner.cleanup)
            outcome = schedule.verify(claim, reduce, paper, context)
        runner.decided()
        certificate = prover and runner.certifying(prover.certificate, claim, outcome)
        if isinstance(outcome, Success):
            return Decision(product=certificate)
        reason, example = outcome
        if not runner.explain:
            return Decision(reason, example, certificate)
        from pqecheck.formats.hints import claim_hints

        with context.progress.step("explaining"):
            shown = set(map(abs, [*example.assignment, *example.literals]))
            names = names_of(believable(reading.namings()))
            example = example._replace(names={variable: names[variable] for variable in sorted(shown & names.keys())})
            if reason == "not-redundant":
                search = None if reduce else paper().search
                example = example._replace(missing=runner.missing_clause(claim, example.assignment, search))
            return Decision(reason, example, certificate, claim_hints(claim, reason, example))

    def duties(self, claim: Claim, certificate: Any, budget: Any) -> Iterable[Any]:
        from pqecheck.auditor.verify import duties

        return duties(claim, certificate, budget)

    def written(self, placeholder: str, claim: Claim) -> str:
        from pqecheck.formats.writers import format_cnf, format_problem, format_qbf, format_take

        if placeholder == "qbf":
            return format_qbf(claim)
        if placeholder == "take":
            return format_take(claim.problem.take)
        return format_problem(claim.problem) if placeholder == "problem" else format_cnf(claim.solution)

    def posed(self, problem: Problem) -> tuple[str, dict[str, Any]]:
        return self.written("problem", Claim(problem, [], 0)), {}


CHECK = Verify()
