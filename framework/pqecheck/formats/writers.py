"""Formulas, problems and claims as text."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import chain, count, groupby

from pqecheck.formats.names import spelled
from pqecheck.formats.text import printable
from pqecheck.problem import Claim, Clause, Problem, Side, largest_variable

_LONGEST_ARGUMENT = 2**17 - 1000  # Linux allows 2**17 bytes, and there may be a flag in front


def line_of(literals: Iterable[int], lead: str = "") -> str:
    return " ".join([*lead.split(), *map(str, literals), "0\n"])


def format_cnf(clauses: Iterable[Clause], prefix: Iterable[tuple[str, Iterable[int]]] = ()) -> str:
    """DIMACS, or QDIMACS if there is a prefix of ("a" or "e", variables) pairs."""
    clauses, blocks = list(clauses), [(kind, sorted(block)) for kind, block in prefix]
    variables = largest_variable(chain(clauses, (block for _, block in blocks)))
    lines = chain((line_of(block, kind) for kind, block in blocks), map(line_of, clauses))
    return f"p cnf {variables} {len(clauses)}\n" + "".join(lines)


def format_problem(problem: Problem, comments: Sequence[str] = ()) -> str:
    notes = "".join(" ".join(comment.split()) + "\n" for comment in comments)
    return notes + line_of(problem.take, "c take") + format_cnf(problem.clauses, [("e", problem.quantified)])


def format_solution(clauses: Sequence[Clause], names: Mapping[int, str], partial: bool = False) -> str:
    """Each clause that has a named variable comes after a comment that spells it out."""
    # No reader of DIMACS takes this for a header or a comment.
    lines = ["s PARTIAL\nc This is not a whole solution: F implies these clauses, and more may be needed.\n"] * partial
    lines.append(f"p cnf {largest_variable(clauses)} {len(clauses)}\n")
    for clause in clauses:
        if not names.keys().isdisjoint(map(abs, clause)):
            lines.append(f"c by name: {printable(' | '.join(spelled(clause, names)))}\n")
        lines.append(line_of(clause))
    return "".join(lines)


def format_side(side: Side) -> str:
    """DIMACS, with Y as model counters write it."""
    _, clauses = format_cnf(side.clauses).split("\n", 1)
    return f"p cnf {side.variables} {len(side.clauses)}\n{line_of(side.shown, 'c p show')}{clauses}"


def format_take(positions: Sequence[int]) -> str:
    """As for `--take`. Ranges, which fewer programs read, come in only where a list is too long for an argument."""
    text = ",".join(map(str, positions)) or "none"
    if len(text) < _LONGEST_ARGUMENT:
        return text
    runs = ([position for _, position in run] for _, run in groupby(enumerate(positions), lambda p: p[1] - p[0]))
    return ",".join(f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)


def format_qbf(claim: Claim) -> str:
    """The 2QBF ∀X,Y ∃X′ [(F(X,Y) → H(Y)) ∧ (H(Y) ∧ (F∖G)(X,Y) → F(X′,Y))], for a second opinion.

    A premise is denied by a selector that makes one of its clauses false, and each conclusion has a switch.
    There is no empty block, empty clause or tautology, since solvers differ on those.
    """
    (clauses, quantified, take), solution, _ = claim
    if any(abs(literal) in quantified for literal in chain(*solution)):
        return "c H holds a variable of X\n" + format_cnf([[1], [-1]], [("e", [1])])
    variables = sorted(set(map(abs, chain(*clauses, *solution))))
    fresh = count(1)
    universal = {variable: next(fresh) for variable in variables}
    primed = {variable: next(fresh) if variable in quantified else universal[variable] for variable in variables}
    matrix: list[Clause] = []

    def add(switch: int, clause: Clause, numbers: dict[int, int]) -> None:
        literals = {numbers[x] if x > 0 else -numbers[-x] for x in clause}
        if not any(-literal in literals for literal in literals):
            matrix.append([-switch, *sorted(literals, key=abs)])

    def falsifier(clause: Clause) -> int:
        selector = next(fresh)
        for literal in set(clause):
            add(selector, [-literal], universal)
        return selector

    f_false, h_false = list(map(falsifier, clauses)), list(map(falsifier, solution))
    h_holds, f_holds, taken = next(fresh), next(fresh), set(take)
    for clause in solution:
        add(h_holds, clause, universal)
    for clause in clauses:
        add(f_holds, clause, primed)
    matrix.append([*f_false, h_holds])
    matrix.append([*h_false, *(s for position, s in enumerate(f_false, 1) if position not in taken), f_holds])
    existential = set(map(abs, chain(*matrix))) - set(universal.values())
    prefix = [(kind, block) for kind, block in (("a", set(universal.values())), ("e", existential)) if block]
    return "c true exactly if H is a solution\n" + format_cnf(matrix, prefix)
