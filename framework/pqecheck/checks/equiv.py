"""`equiv`: two formulas allow the same values for Y. The engine runs once in each direction."""

from collections.abc import Generator, Iterable, Sequence
from contextlib import closing
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

from pqecheck.checks.base import ANSWER_OPTIONS, FORCE, Check, Decision, Declared, Sizes
from pqecheck.claims.counting import first_cube
from pqecheck.claims.equiv import EquivReading, read_equiv
from pqecheck.claims.hints import equiv_hints
from pqecheck.claims.options import Options, ProblemSource, SolutionSource
from pqecheck.claims.sides import CountedPair
from pqecheck.errors import InputError
from pqecheck.formats.writers import format_side
from pqecheck.problem import Claim, Pair, Problem, Side, largest_variable, renamed, variables_in
from pqecheck.result import Difference, Flaw, Wording
from pqecheck.runtime.isolation import side_by_side

if TYPE_CHECKING:
    from pqecheck.certificates.audit.format import Removal
    from pqecheck.certificates.prover import Prover
    from pqecheck.checks.resources import Resources
    from pqecheck.engine.directions import Directions, Kept, Lost

_UNPROJECTED = "RESULT reads variables outside Y. Have its tool project, or count those too with --show."
_MANY = 5000  # clauses, which take longer than two forks


class _Half(NamedTuple):
    """The outcome of one direction."""

    reason: str
    """What it is called if it fails: `too-strong` or `too-weak`."""
    lost: "Lost | None" = None
    """The counterexample, if it fails."""
    kept: "Kept | None" = None
    """The engine's evidence, if it holds. That is too large for a child to send."""
    proved: "Removal | None" = None
    """Its part of the certificate, which a child sends instead."""


class _Evidence(NamedTuple):
    halves: Sequence[_Half] = ()
    """Both directions for VALID, or the one that fails."""
    gate_values: Sequence[int] | None = None
    """For `not-deterministic`: values of the inputs and the gates under which two branches hold."""


def _wording(model: str, none: str) -> Wording:
    """Return the wording for the reason that one side has a model where the other has none."""
    missing = f"{none} implies this clause, and {model} does not", f"{none} has no model, and implies the clause"
    return Wording("", f"Under the assignment, {model} has a model and {none} has none.", missing)


class Equiv(Check[EquivReading]):
    name = "equiv"
    purpose = "say whether a preprocessor or a slicer kept the projection of a formula"
    extension = ".cnf"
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

    def read(self, first: ProblemSource, second: SolutionSource, options: Options) -> EquivReading:
        return read_equiv(first, second, options)

    def sizes(self, reading: EquivReading) -> Sizes:
        original, result = reading.claim
        variables = max(original.variables, result.variables)
        return Sizes(variables, len(original.clauses), len(result.clauses), len(original.clauses))

    def decide(self, reading: EquivReading, resources: "Resources") -> Decision[_Evidence]:
        """The first counterexample ends it. If there is none, a result that is to be counted is checked for that."""
        pair = reading.claim
        holding = []
        with closing(_halves(pair, resources)) as halves:
            for half in halves:
                if half.lost is not None:
                    _, goal = _sides(pair, half.reason)
                    example = Difference(_in_original(half.lost.y, goal, pair), sorted(half.lost.model, key=abs))
                    return Decision(half.reason, example, _Evidence([half]))
                holding.append(half)
        flaw = _uncountable(reading, pair, resources) if isinstance(pair, CountedPair) else None
        return flaw or Decision(None, None, _Evidence(holding))

    def certify(self, reading: EquivReading, decision: Decision[_Evidence], prover: "Prover") -> str:
        from pqecheck.certificates.audit.directions import digest
        from pqecheck.certificates.audit.format import Certificate, Witness
        from pqecheck.certificates.writing import to_text

        pair = reading.claim
        reason, example, evidence = decision
        certificate = Certificate(self.name, digest(pair), reason)
        if reason is None:
            halves = sorted(evidence.halves, key=lambda half: half.reason)
            directions = {f"not-{half.reason}": _proved(half, pair, prover) for half in halves}
            deterministic = prover.implied(pair.counted.determinism) if isinstance(pair, CountedPair) else None
            certificate = replace(certificate, directions=directions, deterministic=deterministic)
        elif isinstance(example, Difference):
            witness = Witness(None, example.assignment, example.model)
            proof = prover.no_model(*_refuted(evidence, pair))
            certificate = replace(certificate, counterexample=witness, unsatisfiable=proof)
        elif evidence.gate_values is not None:
            certificate = replace(certificate, counterexample=Witness(None, evidence.gate_values))
        return to_text(certificate, counted=isinstance(pair, CountedPair))

    def explain(
        self, reading: EquivReading, decision: Decision[_Evidence], resources: "Resources"
    ) -> tuple[Difference | Flaw, list[str]]:
        pair = reading.claim
        reason, example, evidence = decision
        if isinstance(example, Flaw):
            unprojected = reason == "not-deterministic" and "outside Y hidden" in reading.why
            return example, [_UNPROJECTED] if unprojected else []
        assert isinstance(example, Difference)

        goal, y = _refuted(evidence, pair)
        missing = resources.missing_clause(Claim(Problem(goal.clauses, set(), []), [], goal.variables), y)
        missing = sorted(_in_original(missing, goal, pair), key=abs)

        model: Sequence[int] = example.model
        of_original, of_result = reading.visible
        visible = of_original if reason == "too-strong" else of_result
        if visible is not None:  # the side has variables that the user does not know, or has other numbers for
            [model] = renamed([[literal for literal in model if abs(literal) in visible]], visible)
        example = Difference(example.assignment, sorted(model, key=abs), missing, _names(reading, pair.original.shown))
        return example, list(equiv_hints(reading))

    def count(self, reading: EquivReading) -> int | None:
        return reading.claim.counted.total if isinstance(reading.claim, CountedPair) else None

    def written(self, placeholder: str, claim: Pair) -> str:
        if placeholder not in ("problem", "solution"):
            raise InputError(f"there is no {{{placeholder}}} for a pair of `equiv`")
        if isinstance(claim, CountedPair):
            raise InputError("`plain` would turn RESULT into a CNF, and `count` needs it as it is")
        original, result = claim
        if placeholder == "problem":
            return format_side(original)
        if result.shown == original.shown:
            return format_side(result)
        # The sides are paired by name, and a plain file has no names. So the result takes the original's numbers.
        numbers = {variable: original.variables + variable for variable in variables_in(result.clauses)}
        numbers.update(zip(result.shown, original.shown, strict=True))
        clauses = renamed(result.clauses, numbers)
        return format_side(Side(clauses, original.shown, original.variables + result.variables))

    def posed(self, problem: Problem) -> tuple[str, dict[str, Any]]:
        """Y is never empty, since many tools take that for all variables."""
        variables = max(largest_variable(problem.clauses), getattr(problem, "variables", 0), *problem.quantified)
        y = [variable for variable in range(1, variables + 1) if variable not in problem.quantified] or [variables + 1]
        return format_side(Side(problem.clauses, y, max(variables, y[-1]))), {"show": y}

    def problem_in(self, first: ProblemSource, options: Options) -> Problem:
        original = read_equiv(first, [], options).claim.original
        x = frozenset(range(1, original.variables + 1)).difference(original.shown)
        problem = Declared(original.clauses, x, [])
        problem.variables = original.variables
        return problem


def _halves(pair: Pair, resources: "Resources") -> Generator[_Half]:
    """Yield the outcomes of both directions, as they come. Those of a large pair are found on two cores."""
    from pqecheck.engine.directions import Directions

    directions = Directions(pair, resources.context)
    reasons = ("too-strong", "too-weak")
    clauses = len(pair.original.clauses) + len(pair.result.clauses)
    if clauses >= _MANY and resources.has_second_core(clauses):
        works = [partial(_half_in_child, reason, pair, directions, resources) for reason in reasons]
        yield from side_by_side(works, resources.progress)
    else:
        for reason in reasons:
            yield _half(reason, pair, directions, resources)


def _half(reason: str, pair: Pair, directions: "Directions", resources: "Resources") -> _Half:
    """Decide the direction that would fail for this reason."""
    from pqecheck.engine.directions import Lost

    outcome = directions.run(backwards=reason == "too-weak")
    if isinstance(outcome, Lost):
        return _Half(reason, lost=outcome)
    _, goal = _sides(pair, reason)
    resources.progress.set("implied" if reason == "too-strong" else "redundant", len(goal.clauses))
    return _Half(reason, kept=outcome)


def _half_in_child(reason: str, pair: Pair, directions: "Directions", resources: "Resources") -> _Half:
    """Decide a direction, and certify it at once if it holds, since the evidence ends with the child."""
    half = _half(reason, pair, directions, resources)
    if half.kept is None or resources.prover is None:
        return half._replace(kept=None)
    resources.progress.add("decided")
    with resources.progress.step("certifying"):
        return _Half(reason, proved=_proved(half, pair, resources.prover))


def _proved(half: _Half, pair: Pair, prover: "Prover") -> "Removal":
    """Return the part of the certificate for a direction that holds."""
    if half.proved is not None:
        return half.proved
    assert half.kept is not None
    return prover.direction(*_sides(pair, half.reason), half.kept)


def _sides(pair: Pair, reason: str) -> tuple[Side, Side]:
    """Return the side that has a model where there is this reason for INVALID, and the side that has none."""
    return (pair.original, pair.result) if reason == "too-strong" else (pair.result, pair.original)


def _refuted(evidence: _Evidence, pair: Pair) -> tuple[Side, list[int]]:
    """Return, for a direction that fails, the side that has no model, and the y in that side's numbers."""
    [half] = evidence.halves
    assert half.lost is not None
    _, goal = _sides(pair, half.reason)
    return goal, half.lost.y


def _in_original(literals: Sequence[int], side: Side, pair: Pair) -> list[int]:
    """Return literals of Y, given in the numbers of a side, in those of the original."""
    [clause] = renamed([literals], dict(zip(side.shown, pair.original.shown, strict=True)))
    return list(clause)


def _names(reading: EquivReading, variables: Iterable[int]) -> dict[int, str]:
    """Return the names of those variables of the original that have one."""
    names = reading.names
    return {variable: names[variable] for variable in variables if variable in names}


def _uncountable(reading: EquivReading, pair: CountedPair, resources: "Resources") -> Decision[_Evidence] | None:
    """Return an INVALID if the result is not decomposable or not deterministic, and otherwise None."""
    from pqecheck.engine.verify import unimplied_clause

    with resources.progress.step("counting"):
        count = pair.counted
    if count.shared:
        (line, node), variable = count.shared
        _, visible = reading.visible
        flaw = Flaw(node, line, (visible or {}).get(variable), [], _names(reading, [variable]))
        return Decision("not-decomposable", flaw, _Evidence())

    found = unimplied_clause(count.determinism, resources.context, counted=False)
    if found is None:
        return None
    assert found.example.clause is not None
    line, node = count.places[found.example.clause - 1]
    true = set(found.example.assignment)
    y = [variable if variable in true else -variable for variable in pair.original.shown]
    flaw = Flaw(node, line, None, y, _names(reading, pair.original.shown))
    if pair.source.graph.form == "cubes":
        flaw = flaw._replace(earlier_line=first_cube(pair.source.graph, pair.literals, set(y)))
    return Decision("not-deterministic", flaw, _Evidence(gate_values=found.example.assignment))


CHECK = Equiv()
