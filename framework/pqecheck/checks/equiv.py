"""`equiv`: two formulas allow the same values for Y. The engine runs once in each direction."""

from collections.abc import Callable
from contextlib import closing
from functools import partial
from typing import TYPE_CHECKING, Any

from pqecheck.certificates.audit.format import Certificate, Witness
from pqecheck.certificates.writing import to_text
from pqecheck.checks.base import ANSWER_OPTIONS, FORCE, Check, Decision, Declared, Inputs
from pqecheck.claims.counting import first_cube
from pqecheck.claims.equiv import EquivReading, read_equiv
from pqecheck.claims.sides import CountedPair
from pqecheck.errors import InputError
from pqecheck.limits import Limits
from pqecheck.problem import Claim, Pair, Problem, Side, largest_variable
from pqecheck.result import Difference, Flaw, Wording

if TYPE_CHECKING:
    from pqecheck.certificates.prover import Prover
    from pqecheck.checks.running import Runner
    from pqecheck.engine.directions import Directions

_UNPROJECTED = "RESULT reads variables outside Y. Have its tool project, or count those too with --show."
_MANY = 5000  # clauses, which take longer than two forks


def _wording(model: str, none: str) -> Wording:
    missing = f"{none} implies this clause, and {model} does not", f"{none} has no model, and implies the clause"
    return Wording("", f"Under the assignment, {model} has a model and {none} has none.", missing)


class Equiv(Check[EquivReading]):
    name, extension = "equiv", ".cnf"
    purpose = "say whether a preprocessor or a slicer kept the projection of a formula"
    files = {
        "ORIGINAL": "the tool's input, in DIMACS or another form",
        "RESULT": "its output, with variables of its own outside Y",
    }
    options = {
        "show": {"metavar": "1-20,31|@FILE", "help": "Y; by default what ORIGINAL says, or all its variables"},
        "hide": {"metavar": "NAME", "action": "append", "help": "take names, or patterns like 'k!*', out of Y"},
        **ANSWER_OPTIONS,
        "count": {"action": "store_true", "help": "also check that RESULT can be counted, and print the number of y"},
        **FORCE,
    }
    settled = "{implied} of {solution_clauses} clauses of RESULT confirmed, {redundant} of {clauses} of ORIGINAL"
    reasons = {
        "too-strong": _wording("ORIGINAL", "RESULT"),
        "too-weak": _wording("RESULT", "ORIGINAL"),
        "not-decomposable": Wording("Two children of an AND, at node {node} on line {line}, share variable {variable}"),
        "not-deterministic": Wording(
            "Two branches of an OR share a y, at node {node} on line {line}",
            "Under the assignment, both hold.",
            unnamed="The cubes on lines {earlier_line} and {line} share a y",
        ),
    }

    def read(self, inputs: Inputs, limits: Limits) -> EquivReading:
        return read_equiv(inputs.problem, inputs.solution, inputs.reading_options(limits))

    def sizes(self, reading: EquivReading) -> tuple[int, int, int, int]:
        original, result = reading.claim
        return (
            max(original.variables, result.variables),
            len(original.clauses),
            len(result.clauses),
            len(original.clauses),
        )

    def decide(self, reading: EquivReading, runner: "Runner") -> Decision:
        """The first counterexample ends it."""
        from pqecheck.engine.directions import Directions

        prover, reason, example, parts = runner.load(), None, None, {}
        directions, (ours, theirs) = Directions(reading.claim, runner.context), map(len, reading.claim.formulas())
        apart = ours + theirs >= _MANY and runner.has_room(ours + theirs)
        faults = "too-strong", "too-weak"
        works = [partial(_direction, reading, runner, directions, prover, apart, fault) for fault in faults]
        with closing(runner.side_by_side(works) if apart else (work() for work in works)) as halves:
            for fault, example, part in halves:
                parts[fault] = part
                if example:
                    reason, parts = fault, {fault: part}
                    break
        flaw, proof = None, dict[str, Any]()
        if isinstance(reading.claim, CountedPair) and not reason:
            reason, flaw, proof = _countability(reading, reading.claim, runner, prover)
        certificate = prover and _certificate(reading.claim, reason, example, parts, proof)
        if not (example and runner.explain):
            hidden = reason == "not-deterministic" and "outside Y hidden" in reading.why
            return Decision(reason, flaw or example, certificate, [_UNPROJECTED] * hidden)
        from pqecheck.claims.hints import equiv_hints

        if (visible := reading.visible[reason == "too-weak"]) is not None:
            model = (visible[abs(x)] * (1 if x > 0 else -1) for x in example.model if abs(x) in visible)
            example = example._replace(model=sorted(model, key=abs))
        return Decision(reason, example, certificate, equiv_hints(reading))

    def total(self, claim: Pair) -> int | None:
        return claim.counted.total if isinstance(claim, CountedPair) else None

    def written(self, placeholder: str, claim: Pair) -> str:
        from pqecheck.formats.writers import format_side

        if placeholder not in ("problem", "solution"):
            raise InputError(f"there is no {{{placeholder}}} for a pair of `equiv`")
        if isinstance(claim, CountedPair):
            raise InputError("`plain` would turn RESULT into a CNF, and `count` needs it as it is")
        (_, y, above, _), side = claim.original, claim[placeholder == "solution"]
        if side.shown != y:  # paired by name, and a plain file has no names
            new = {sign * old: sign * v for old, v in zip(side.shown, y, strict=True) for sign in (1, -1)}
            clauses = [[new.get(x, x + above if x > 0 else x - above) for x in clause] for clause in side.clauses]
            side = Side(clauses, y, above + side.variables)
        return format_side(side)

    def posed(self, problem: Problem) -> tuple[str, dict[str, Any]]:
        """Y is never empty, since many tools take that for all variables."""
        variables = max(largest_variable(problem.clauses), getattr(problem, "variables", 0), *problem.quantified)
        y = [variable for variable in range(1, variables + 1) if variable not in problem.quantified] or [variables + 1]
        side = Side(problem.clauses, y, max(variables, y[-1]))
        return self.written("problem", Pair(side, side)), {"show": y}

    def problem_in(self, inputs: Inputs, limits: Limits) -> Problem:
        clauses, y, variables, _ = self.read(inputs, limits).claim.original
        (problem := Declared(clauses, frozenset(range(1, variables + 1)).difference(y), [])).variables = variables
        return problem


def _direction(
    reading: EquivReading, runner: "Runner", directions: "Directions", prover: "Prover | None", apart: bool, fault: str
) -> tuple[str, Difference | None, Callable[[], Any]]:
    """An example of this fault if there is one, and what gives its part of a certificate."""
    from pqecheck.engine.directions import Kept

    premise, goal = reading.claim if fault == "too-strong" else reading.claim[::-1]
    outcome, example = directions.run(backwards=fault == "too-weak"), None
    runner.decided(wholly=not isinstance(outcome, Kept))
    if isinstance(outcome, Kept):
        runner.context.progress.set("implied" if fault == "too-strong" else "redundant", len(goal.clauses))
    else:
        ours = dict(zip(goal.shown, reading.claim.original.shown, strict=True))
        ours |= {-old: -new for old, new in ours.items()}
        example = Difference(list(map(ours.__getitem__, outcome.y)), sorted(outcome.model, key=abs))
        if runner.explain:
            with runner.context.progress.step("explaining"):
                missing = runner.missing_clause(Claim(Problem(goal.clauses, set(), []), [], goal.variables), outcome.y)
            known = reading.names
            names = {v: known[v] for v in reading.claim.original.shown if v in known}
            example = example._replace(missing=sorted(map(ours.__getitem__, missing), key=abs), names=names)
    if not prover:
        return fault, example, dict
    part: Callable[[], Any]
    if isinstance(outcome, Kept):
        part = partial(runner.certifying, prover.direction, premise, goal, outcome)
    else:
        part = partial(runner.certifying, prover.no_model, goal, outcome.y)
    return fault, example, partial(_same, part()) if apart else part  # a child cannot leave it for later


def _same(part: object) -> object:
    return part


def _countability(
    reading: EquivReading, pair: CountedPair, runner: "Runner", prover: "Prover | None"
) -> tuple[str | None, Flaw | None, dict[str, Any]]:
    """With its part of a certificate."""
    from pqecheck.engine.verify import unimplied_clause

    with runner.context.progress.step("counting"):
        _, shared, claim, places = pair.counted
    known = reading.names
    if shared:
        (line, node), variable = shared
        names = {variable: known[variable]} if variable in known else {}
        return "not-decomposable", Flaw(node, line, (reading.visible[1] or {}).get(variable), [], names), {}
    if found := unimplied_clause(claim, runner.context, counted=False):
        assert found.example.clause is not None
        (line, node), true = places[found.example.clause - 1], set(found.example.assignment)
        y = [v if v in true else -v for v in pair.original.shown]
        flaw = Flaw(node, line, None, y, {v: known[v] for v in pair.original.shown if v in known})
        if pair.source.graph.form == "cubes":
            flaw = flaw._replace(earlier_line=first_cube(pair.source.graph, pair.literals, set(y)))
        return "not-deterministic", flaw, {"counterexample": Witness(None, found[1].assignment)}
    return None, None, {"deterministic": runner.certifying(prover.implied, claim)} if prover else {}


def _certificate(
    pair: Pair,
    reason: str | None,
    example: Difference | None,
    parts: dict[str, Any],
    more: dict[str, Any],
) -> str:
    from pqecheck.certificates.audit.directions import digest

    if reason and example:
        more = {"counterexample": Witness(None, example.assignment, example.model), "unsatisfiable": parts[reason]()}
    elif not reason:
        more = more | {"directions": {f"not-{fault}": part() for fault, part in sorted(parts.items())}}
    return to_text(Certificate("equiv", digest(pair), reason, **more), counted=isinstance(pair, CountedPair))


CHECK = Equiv()
